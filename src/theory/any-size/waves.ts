// Polynomials times sinusoids along one axis. On a stretch of n points the basis is
// T_k((2 t + 1) / n - 1) times cos or sin(2 pi turns t), for t from 0, with T_k Chebyshev's
// polynomials. A shift or a cut keeps the span, so sums over a stretch of any length are cheap.

import { addOuter, between, type FlatMatrix, zeros } from "../../numerics/flat.js";
import { addScaled } from "../../numerics/vectors.js";
import { ROUNDING, wrapFrequency } from "../measure.js";

/** Up to here, a frequency's leading 24 bits times a position is exact. */
export const MAX_SIDE = 2 ** 29;

/** t^power cos(frequency t + phase), with t from 1. */
export interface Wave {
  readonly power: number;
  readonly frequency: number;
  readonly phase: number;
}

/** The basis functions of one frequency. Function (k, cos or sin) is at offset + k * width + (0 or 1). */
interface Band {
  /** Cycles a cell, from 0 to 1/2. */
  readonly turns: number;
  /** 1 at the frequencies 0 and pi, which have no sine. */
  readonly width: number;
  degree: number;
  offset: number;
}

function turnsOf(frequency: number): number {
  const folded = Math.abs(wrapFrequency(frequency));
  return folded < ROUNDING ? 0 : folded / (2 * Math.PI);
}

const rotation = { cos: 1, sin: 0 };

/** cos and sin of 2 pi turns t, exact at quarter turns. The next call overwrites the result. */
function rotate(turns: number, t: number): typeof rotation {
  const leading = Math.fround(turns);
  const cycles = leading * t - Math.floor(leading * t) + (turns - leading) * t;
  const quarters = Math.round(4 * cycles);
  const angle = 2 * Math.PI * (cycles - quarters / 4);
  const sign = quarters & 2 ? -1 : 1;
  rotation.cos = sign * (quarters & 1 ? -Math.sin(angle) : Math.cos(angle));
  rotation.sin = sign * (quarters & 1 ? Math.cos(angle) : Math.sin(angle));
  return rotation;
}

/** Adds (slope y + intercept) times a Chebyshev series in y to `sum`, which has room for it. */
function addAffineMultiple(
  sum: Float64Array,
  series: Float64Array,
  slope: number,
  intercept: number,
): Float64Array {
  for (let j = 0; j + 1 < sum.length; j++) {
    sum[j] += intercept * series[j];
    sum[j + 1] += (slope * series[j]) / 2;
    sum[Math.abs(j - 1)] += (slope * series[j]) / 2;
  }
  return sum;
}

export class WaveBasis {
  readonly size: number;
  readonly degree: number;
  private readonly bands: Band[] = [{ turns: 0, width: 1, degree: 0, offset: 0 }];
  private readonly grams = new Map<number, FlatMatrix>();
  /** Scratch for `restrict`. */
  private readonly substituted: Float64Array[];

  /** The smallest such basis that spans the constant and the waves. */
  constructor(waves: readonly Wave[]) {
    for (const { power, frequency } of waves) {
      const turns = turnsOf(frequency);
      const band = this.bandOf(frequency);
      if (band) band.degree = Math.max(band.degree, power);
      else this.bands.push({ turns, width: turns === 0.5 ? 1 : 2, degree: power, offset: 0 });
    }
    let size = 0;
    for (const band of this.bands) {
      band.offset = size;
      size += band.width * (band.degree + 1);
    }
    this.size = size;
    this.degree = Math.max(...this.bands.map(({ degree }) => degree));
    const length = this.degree + 1;
    this.substituted = Array.from({ length }, () => new Float64Array(length));
  }

  equals(other: WaveBasis): boolean {
    return JSON.stringify(this.bands) === JSON.stringify(other.bands);
  }

  private bandOf(frequency: number): Band | undefined {
    const turns = turnsOf(frequency);
    return this.bands.find((band) => 2 * Math.PI * Math.abs(band.turns - turns) < ROUNDING);
  }

  /** Each basis function of a stretch of n points, at its point t. */
  values(n: number, t: number, values = new Float64Array(this.size)): Float64Array {
    const y = (2 * t + 1) / n - 1;
    for (const { turns, width, degree, offset } of this.bands) {
      const { cos, sin } = rotate(turns, t);
      for (let k = 0, previous = y, current = 1; k <= degree; k++) {
        values[offset + k * width] = current * cos;
        if (width === 2) values[offset + 2 * k + 1] = current * sin;
        const next = 2 * y * current - previous;
        previous = current;
        current = next;
      }
    }
    return values;
  }

  /** The coordinates of wave(t) / unit^power, on the stretch of n points that follows the first `skipped`. */
  coordinates(wave: Wave, unit: number, skipped: number, n: number): Float64Array {
    const { turns, width, offset } = this.bandOf(wave.frequency) as Band;
    let series: Float64Array = new Float64Array(wave.power + 1);
    series[0] = 1;
    const [slope, intercept] = [n / 2 / unit, (skipped + (n + 1) / 2) / unit];
    for (let k = 0; k < wave.power; k++) {
      series = addAffineMultiple(new Float64Array(series.length), series, slope, intercept);
    }
    const phase = wrapFrequency(wave.frequency) < 0 ? -wave.phase : wave.phase;
    // sin(pi t) is 0, though the cosine of pi / 2 is not in doubles.
    const own = Math.abs(Math.cos(phase)) < ROUNDING ? 0 : Math.cos(phase);
    const { cos, sin } = rotate(turns, skipped + 1);
    const parts = [own * cos - Math.sin(phase) * sin, -own * sin - Math.sin(phase) * cos];
    const coordinates = new Float64Array(this.size);
    series.forEach((value, k) => {
      for (let s = 0; s < width; s++) coordinates[offset + k * width + s] = value * parts[s];
    });
    return coordinates;
  }

  /** Row i writes function i of a stretch of n points in the basis of its `part` points from `from`. */
  restrict(n: number, from: number, part: number, matrix = zeros(this.size)): FlatMatrix {
    const { size, substituted } = this;
    const { values } = matrix;
    substituted[0][0] = 1;
    for (let k = 1; k <= this.degree; k++) {
      const twice = k === 1 ? 1 : 2;
      substituted[k].fill(0);
      if (k > 1) addScaled(substituted[k], -1, substituted[k - 2]);
      const intercept = (2 * from + part - n) / n;
      addAffineMultiple(substituted[k], substituted[k - 1], (twice * part) / n, twice * intercept);
    }
    for (const { turns, width, degree, offset } of this.bands) {
      const { cos, sin } = rotate(turns, from);
      for (let k = 0; k <= degree; k++) {
        for (let j = 0; j <= k; j++) {
          const at = (offset + k * width) * size + offset + j * width;
          values[at] = substituted[k][j] * cos;
          if (width === 1) continue;
          values[at + size + 1] = values[at];
          values[at + size] = substituted[k][j] * sin;
          values[at + 1] = -values[at + size];
        }
      }
    }
    return matrix;
  }

  /** The sums of products of the basis functions over n points, from those over each half. */
  gram(n: number): FlatMatrix {
    const known = this.grams.get(n);
    if (known) return known;
    const [gram, half] = [zeros(this.size), Math.floor(n / 2)];
    for (const from of half > 0 ? [0, n - half] : []) {
      const part = this.restrict(n, from, half);
      addScaled(gram.values, 1, between(part, this.gram(half), part).values);
    }
    if (n % 2 === 1) addOuter(gram, 1, this.values(n, half), this.values(n, half));
    if (this.grams.size * this.size ** 2 > 2 ** 22) this.grams.clear();
    this.grams.set(n, gram);
    return gram;
  }
}
