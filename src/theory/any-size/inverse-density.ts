// T(1/f), the matrix of the Fourier coefficients of 1 / f, as a sum of separable terms.

import { anisotropicDensity } from "../../models/anisotropic.js";
import { summands } from "../../models/model.js";
import type { AnyModel, Pair } from "../../models/types.js";
import { type FlatMatrix, separate, zeros } from "../../numerics/flat.js";
import { LineFft } from "../../numerics/line-fft.js";
import { combineEach } from "../../numerics/products.js";
import { largestMagnitude, tabulate } from "../../numerics/vectors.js";
import {
  type Profile,
  type SeparableTerm,
  separableTerms,
  tabulatedProfile,
} from "./separable-terms.js";

const MAX_FREQUENCIES = 2 ** 21;
/** Where each value of f is an integral of its own: from so many, this slack will do, as a share of the least 1 / f. */
const SETTLING = [
  { frequencies: 2 ** 12, share: 1e-6 },
  { frequencies: 2 ** 14, share: 1e-3 },
  { frequencies: 2 ** 16, share: Infinity },
];
const MAX_RANK = 100;

/** The rounding in the values of 1 / f, as a share of the largest. */
const NOISE = 32 * Number.EPSILON;

/** The terms' density plus the constant `slack` is above 1 / f everywhere. */
export interface InverseDensity {
  readonly terms: SeparableTerm[];
  readonly slack: number;
}

/** The even and the odd part of 1 / ((2 pi)^2 f), on steps[k] + 1 frequencies from 0 to pi. f is that of the terms plus `others`. */
function sampledInverse(
  terms: readonly SeparableTerm[],
  others: readonly ((lambda: Pair) => number)[],
  steps: readonly number[],
): FlatMatrix[] {
  const sampled = ({ transform }: Profile, count: number): Float64Array =>
    new Float64Array(count + 1).map((_, i) => transform((Math.PI * i) / count));
  const [even, odd] = [false, true].map((wanted) => {
    const own = terms.filter(({ isOdd }) => isOdd === wanted);
    const sum = zeros(steps[0] + 1, steps[1] + 1);
    if (own.length === 0) return sum;
    const [downs, acrosses] = steps.map((count, k) =>
      own.map(({ profiles }) => sampled(profiles[k], count)),
    );
    combineEach(
      acrosses,
      tabulate(sum.rows, (i) => own.map(({ weight }, t) => weight * downs[t][i])),
      tabulate(sum.rows, (i) => sum.values.subarray(i * sum.cols, (i + 1) * sum.cols)),
    );
    return sum;
  });
  for (let i = 0; i < even.values.length; i++) {
    // The density is even - odd here, and even + odd where one frequency changes sign.
    const [here, mirrored] = [1, -1].map((sign) => {
      const lambda: Pair = [
        (Math.PI * Math.floor(i / even.cols)) / steps[0],
        (sign * Math.PI * (i % even.cols)) / steps[1],
      ];
      const rest = others.reduce((sum, density) => sum + (2 * Math.PI) ** 2 * density(lambda), 0);
      return 1 / Math.max(0, even.values[i] - sign * odd.values[i] + rest);
    });
    even.values[i] = (here + mirrored) / 2;
    odd.values[i] = (mirrored - here) / 2;
  }
  return [even, odd];
}

/** The table whose `transform` has these values from 0 to pi. */
function coefficientsOf(samples: Float64Array, isOdd: boolean, fft: LineFft): Float64Array {
  const steps = samples.length - 1;
  const points = fft.begin().fill(0);
  for (let i = 0; i < 2 * steps; i++) {
    points[4 * i] = i <= steps ? samples[i] : (isOdd ? -1 : 1) * samples[2 * steps - i];
  }
  fft.transform();
  return samples.map(
    (_, h) => (isOdd ? -points[4 * h + 2] : points[4 * h]) / (h === steps ? 4 : 2) / steps,
  );
}

/** The longest lag in a parameter of the model, which the first grid must see. */
function longestLag(model: AnyModel): number {
  const lags = summands(model).flatMap((term) => {
    if (term.kind === "ma") return [term.theta.length, term.theta[0].length];
    const axes = term.kind === "separable" ? [term.axis1, term.axis2] : [];
    return axes.map((axis) => (axis.kind === "ar" ? axis.phi.length : 0));
  });
  return Math.max(0, ...lags);
}

/**
 * Samples 1 / f ever more finely, until the later half of its coefficients is rounding.
 * Returns null where that does not happen, as when f has a zero.
 */
export function inverseDensity(model: AnyModel): InverseDensity | null {
  // An anisotropic Matérn's terms are tables, whose sums would lose its high frequencies.
  const all = summands(model);
  const others = all.flatMap((term) =>
    term.kind === "anisotropic-matern" ? anisotropicDensity(term) : [],
  );
  const terms = all.flatMap((term) =>
    term.kind === "anisotropic-matern" ? [] : separableTerms(term),
  );
  let steps = tabulate(2, () => 2 ** Math.ceil(Math.log2(Math.max(16, 4 * longestLag(model)))));
  while (steps[0] * steps[1] <= MAX_FREQUENCIES) {
    const parts = sampledInverse(terms, others, steps);
    // A turned frequency is rounded, and a smooth density magnifies that.
    const noise = (others.length > 0 ? 8 : 1) * NOISE * largestMagnitude(parts[0].values);
    const least = parts[0].values.reduce((a, b) => Math.min(a, b));
    if (!Number.isFinite(noise)) return null;
    const ffts = steps.map((count) => new LineFft(2 * count));
    const inverse: SeparableTerm[] = [];
    const [largestLate, lateSum] = [
      [0, 0],
      [0, 0],
    ];
    for (const [index, part] of parts.entries()) {
      const isOdd = index === 1;
      const crosses = separate(part, noise, others.length > 0 ? Infinity : MAX_RANK);
      if (!crosses) return null;
      for (const { pivot, u, v } of crosses) {
        const tables = [u, v].map((samples, k) => coefficientsOf(samples, isOdd, ffts[k]));
        tables.forEach((table, k) => {
          for (const value of table.subarray(steps[k] / 2)) {
            largestLate[k] = Math.max(largestLate[k], Math.abs(pivot * value));
            lateSum[k] += 2 * Math.abs(pivot * value);
          }
        });
        const profiles = tables.map((table) => tabulatedProfile(table, isOdd));
        inverse.push({ weight: pivot, profiles, isOdd });
      }
    }
    const late = lateSum[0] + lateSum[1];
    const isEnough =
      others.length > 0 &&
      SETTLING.some(
        ({ frequencies, share }) => steps[0] * steps[1] >= frequencies && late <= share * least,
      );
    if (isEnough || Math.max(...largestLate) <= noise)
      return { terms: inverse, slack: 4 * noise + late };
    steps = steps.map((count, k) => (largestLate[k] > noise ? 2 * count : count));
  }
  return null;
}
