import { requireShape } from "../models/lattice.js";
import type { Atom, Lattice, Pair } from "../models/types.js";
import { RankDeficientError } from "../numerics/errors.js";
import {
  refuse,
  representable,
  requireEach,
  requireFinite,
  requireInteger,
  requirePair,
  requirePositive,
} from "../numerics/validate.js";
import { symmetric, tabulate } from "../numerics/vectors.js";
import { isSameFrequency, ROUNDING, wrapFrequency } from "./measure.js";

/** coefficient times, for each axis k, t_k^power_k cos(frequency_k t_k + phase_k), with t from 1. */
export interface TrendTerm {
  /** Default 1. */
  readonly coefficient?: number;
  /** Whole numbers. Default [0, 0], as for `frequency` and `phase`. */
  readonly power?: Pair;
  readonly frequency?: Pair;
  readonly phase?: Pair;
}

/**
 * One regressor, as a sum of terms.
 * @example [{}, { frequency: [Math.PI / 2, Math.PI / 2] }] // 1 + cos(pi t1 / 2) cos(pi t2 / 2)
 */
export type Trend = readonly TrendTerm[];

export function completeTerms(trend: Trend, place: string): Required<TrendTerm>[] {
  const terms: Required<TrendTerm>[] = [];
  const add = (term: TrendTerm, name: string): void => {
    if (typeof term !== "object" || term === null) refuse(name, "a trend term", term);
    const { coefficient = 1, power = [0, 0], frequency = [0, 0], phase = [0, 0], ...rest } = term;
    for (const key of Object.keys(rest)) {
      refuse(`a field of ${name}`, "coefficient, power, frequency or phase", key);
    }
    requireFinite(coefficient, `${name}.coefficient`);
    requirePair(power, `${name}.power`, (value, at) => requireInteger(value, at, 0));
    requirePair(frequency, `${name}.frequency`);
    requirePair(phase, `${name}.phase`);
    terms.push({ coefficient, power, frequency, phase });
  };
  requireEach(trend, place, add, 1);
  return terms;
}

/**
 * A trend's values, such as those of Section 4: the sum over its terms of the coefficient times,
 * for each axis k, t_k^power_k cos(frequency_k t_k + phase_k), with t from 1.
 *
 * @returns A rows x cols lattice.
 * @throws `invalid-input` for an unknown field, a power that is not whole, or values that overflow.
 * @example
 * toRows(trendLattice([{ power: [1, 1] }], 2, 2)); // [[1, 2], [2, 4]]
 */
export function trendLattice(trend: Trend, rows: number, cols: number): Lattice {
  requireShape(rows, cols);
  const values = new Float64Array(rows * cols);
  for (const { coefficient, power, frequency, phase } of completeTerms(trend, "trend")) {
    const [down, across] = [rows, cols].map((n, k) =>
      tabulate(n, (t) => (t + 1) ** power[k] * Math.cos(frequency[k] * (t + 1) + phase[k])),
    );
    for (let t = 0; t < rows; t++) {
      for (let c = 0; c < cols; c++) values[t * cols + c] += coefficient * down[t] * across[c];
    }
  }
  return { rows, cols, values: representable(values, "the trend") };
}

/** (re + i im) t1^power_1 t2^power_2 exp(i lambda.t) */
interface Wave {
  readonly lambda: Pair;
  readonly power: Pair;
  re: number;
  im: number;
  /** The sum of the moduli that went into it, which sets its rounding error. */
  gross: number;
}

/** A trend's waves of the highest degree: the others vanish beside them in the limit. */
function leadingWaves(trend: Trend, index: number): Wave[] {
  const waves: Wave[] = [];
  for (const { coefficient, power, frequency, phase } of completeTerms(trend, `trends[${index}]`)) {
    for (const [s1, s2] of [1, -1].flatMap((a) => [1, -1].map((b) => [a, b]))) {
      const lambda: Pair = [wrapFrequency(s1 * frequency[0]), wrapFrequency(s2 * frequency[1])];
      let wave = waves.find(
        (other) => isSameFrequency(other.lambda, lambda) && `${other.power}` === `${power}`,
      );
      if (!wave) waves.push((wave = { lambda, power, re: 0, im: 0, gross: 0 }));
      wave.re += (coefficient / 4) * Math.cos(s1 * phase[0] + s2 * phase[1]);
      wave.im += (coefficient / 4) * Math.sin(s1 * phase[0] + s2 * phase[1]);
      wave.gross += Math.abs(coefficient) / 4;
    }
  }
  const live = waves.filter(({ re, im, gross }) => Math.hypot(re, im) > ROUNDING * gross);
  if (live.length === 0) throw new RankDeficientError(index, []);
  const degree = ({ power }: Wave): number => power[0] + power[1];
  return live.filter((wave) => degree(wave) === Math.max(...live.map(degree)));
}

/**
 * The regression spectral measure M of p trends (Section 3), defined by R(h) = the integral of
 * exp(i h.lambda) dM. Waves of different frequencies are orthogonal in the limit, and at one
 * frequency the sums over the lattice become integrals of monomials over [0, 1] x [0, aspect].
 *
 * @param aspect - The limit of cols / rows as the lattice grows.
 * @returns The jumps of M, each with a p x p mass. Both of a +- pair are listed.
 * @throws `invalid-input` for a bad term; `rank-deficient` for a trend that is zero.
 * @example
 * regressionMeasure([[{ frequency: [1, 0] }]]).map(({ mass }) => mass); // [[[0.5]], [[0.5]]]
 */
export function regressionMeasure(trends: readonly Trend[], aspect = 1): Atom[] {
  requireEach(trends, "trends", completeTerms, 1);
  requirePositive(aspect, "aspect");
  const waves = trends.map(leadingWaves);
  const product = (i: number, j: number, lambda: Pair): number => {
    const [left, right] = [i, j].map((k) =>
      waves[k].filter((w) => isSameFrequency(w.lambda, lambda)),
    );
    let sum = 0;
    for (const a of left) {
      for (const b of right) {
        const [n1, n2] = [0, 1].map((k) => a.power[k] + b.power[k] + 1);
        sum += ((a.re * b.re + a.im * b.im) * aspect ** n2) / (n1 * n2);
      }
    }
    return sum;
  };
  const frequencies = waves
    .flat()
    .map((wave) => wave.lambda)
    .filter((lambda, k, all) => all.findIndex((other) => isSameFrequency(other, lambda)) === k);
  const norms = waves.map((_, i) =>
    Math.sqrt(frequencies.reduce((sum, lambda) => sum + product(i, i, lambda), 0)),
  );
  return frequencies.map((lambda) => {
    const mass = symmetric(waves.length, (i, j) => product(i, j, lambda) / (norms[i] * norms[j]));
    return { lambda, mass: mass.map((row) => representable(row, "the measure")) };
  });
}
