// X' Sigma^-1 X for a separable model, which is a product of one such form for each axis.

import { arFactor, extendPredictor, nextPartial } from "../../models/ar.js";
import type { Axis, Pair } from "../../models/types.js";
import { Cholesky } from "../../numerics/cholesky.js";
import {
  addOuter,
  between,
  type FlatMatrix,
  flatMatrix,
  times,
  zeros,
} from "../../numerics/flat.js";
import { inverseGram } from "../../numerics/triangular.js";
import { addScaled, combine } from "../../numerics/vectors.js";
import { requireAffordable, spend } from "./budget.js";
import { type Terms, trendField, triangleOf } from "./reduced-lattice.js";
import type { Profile } from "./separable-terms.js";
import type { WaveBasis } from "./waves.js";

/** A Matérn axis is an AR of the order at which this many partial autocorrelations in a row vanish. */
const [VANISHED, RUN] = [1e-17, 8];

/** The operations for each coefficient in a step of Durbin and Levinson's recursion. */
const STEP_COST = 40;

/** The rows of the inverse Cholesky factor of an axis's correlation, read leftward. The last one repeats. */
function* whiteningRows(axis: Axis, profile: Profile, length: number): Generator<Float64Array> {
  if (axis.kind === "ar") {
    const { rows, innovationVariance } = arFactor({ ...axis, variance: 1 });
    const deviation = Math.sqrt(innovationVariance);
    yield* rows.slice(0, length).map((row) => row.map((weight) => weight / deviation));
    return;
  }
  const gamma = profile.table(length - 1);
  const reach = gamma.length;
  requireAffordable((STEP_COST * reach ** 2) / 2, `an axis is correlated over ${reach} cells`);
  let phi: number[] = [];
  for (let t = 1, variance = 1, run = 0; ; t++) {
    const deviation = Math.sqrt(variance);
    yield new Float64Array(t).map((_, k) => (k === 0 ? 1 : -phi[k - 1]) / deviation);
    if (t === length || run === RUN) return;
    const partial = nextPartial(phi, variance, gamma);
    phi = extendPredictor(phi, partial);
    variance *= (1 - partial) * (1 + partial);
    run = Math.abs(partial) < VANISHED ? run + 1 : 0;
  }
}

/** R with R'R = F' C^-1 F, for the waves F on an axis whose correlation matrix is C. */
function whitenedWaves(waves: WaveBasis, rows: Iterable<Float64Array>, length: number): FlatMatrix {
  const { size } = waves;
  const form = zeros(size);
  const latestFirst: Float64Array[] = [];
  let filter: Float64Array = new Float64Array(0);
  for (filter of rows) {
    const order = latestFirst.unshift(waves.values(length, latestFirst.length));
    spend(order * (size + STEP_COST), `an axis has a memory of over ${order} cells`);
    const white = combine(latestFirst, filter);
    addOuter(form, 1, white, white);
  }
  const [start, rest] = [filter.length, length - filter.length];
  if (rest > 0) {
    const filtered = zeros(size);
    filter.forEach((weight, k) =>
      addScaled(filtered.values, weight, waves.restrict(length, start - k, rest).values),
    );
    addScaled(form.values, 1, between(filtered, waves.gram(rest), filtered).values);
  }
  const factor = Cholesky.ridged(size, (i, j) => form.values[i * size + j], "X' Sigma^-1 X");
  return flatMatrix(size, size, (i, j) => factor.at(j, i));
}

/** The GLSE's D Var D, where the two axes have these correlations and D has these norms. */
export function separableGlse(
  axes: readonly Axis[],
  profiles: readonly Profile[],
  trends: readonly Terms[],
  bases: readonly WaveBasis[],
  sides: Pair,
  norms: readonly number[],
): number[][] {
  const roots = sides.map((side, k) =>
    whitenedWaves(bases[k], whiteningRows(axes[k], profiles[k], side), side),
  );
  const white = trends.map((trend, j) =>
    trendField(trend, sides, (wave, k) => {
      const values = bases[k].coordinates(wave, sides[k], 0, sides[k]);
      return times(roots[k], { rows: values.length, cols: 1, values }).values;
    }).map((value) => value / norms[j]),
  );
  const variance = axes[0].variance * axes[1].variance;
  return inverseGram(triangleOf(white)).map((row) => row.map((value) => variance * value));
}
