import type {
  AnisotropicMatern,
  Axis,
  Matern,
  AnyModel,
  MovingAverage,
  Pair,
  AnySum,
} from "../models/types.js";
import { anisotropicCovariance, anisotropicDensity } from "./anisotropic.js";
import { arCorrelations, arShare } from "./autoregression.js";
import { cached } from "./cache.js";
import { range, sum, transpose } from "./dense.js";
import type { Matrix } from "./dense.js";
import { maternCovariance, maternDensity } from "./matern.js";
import { ONE, REALS, TWO_PI, ZERO, real } from "./numbers.js";
import type { Real } from "./numbers.js";
import { Refusal, demand } from "./operations.js";

/** The oracle's work grows with the cube of the cells, and with the lag of an AR axis. */
const MOST_CELLS = 400;
const LONGEST_LAG = 100_000;

export function limitCells(count: number): void {
  if (count > MOST_CELLS) {
    throw new Refusal("too-large", `the oracle takes at most ${MOST_CELLS} cells`);
  }
}

export function axisCovariances(axis: Axis, lags: readonly number[]): Real[] {
  demand(lags.every(Number.isInteger), "a lag must be a whole number");
  if (axis.kind === "matern") return lags.map((h) => maternCovariance(axis, h * h));
  demand(axis.variance > 0, "variance must be positive");
  const longest = lags.reduce((most, h) => Math.max(most, Math.abs(h)), 0);
  if (longest > LONGEST_LAG) {
    throw new Refusal("too-large", `the oracle takes lags up to ${LONGEST_LAG}`);
  }
  const correlations = arCorrelations(axis.phi, longest + 1);
  const variance = real(axis.variance);
  return lags.map((h) => correlations[Math.abs(h)].times(variance));
}

function terms({ theta, innovationVariance }: MovingAverage): { lag: Pair; weight: Real }[] {
  demand(innovationVariance > 0, "innovationVariance must be positive");
  demand(theta[0]?.[0] === 1, "theta[0][0] must be 1");
  return theta.flatMap((row, l) => row.map((value, m) => ({ lag: [l, m], weight: real(value) })));
}

export function summands({ terms: all }: AnySum): readonly AnyModel[] {
  demand(all.length > 0, "a sum must have a term");
  return all;
}

export function covariances(model: AnyModel, lags: readonly Pair[]): Real[] {
  demand(lags.flat().every(Number.isInteger), "a lag must be a whole number");
  if (model.kind === "sum") {
    return transpose(summands(model).map((term) => covariances(term, lags))).map((each) =>
      sum(REALS, each),
    );
  }
  if (model.kind === "matern") return lags.map(([a, b]) => maternCovariance(model, a * a + b * b));
  if (model.kind === "anisotropic-matern") {
    // A lag and its negative are one computation.
    return lags.map(([a, b]) => anisotropicCovariance(model, (a || b) < 0 ? [-a, -b] : [a, b]));
  }
  if (model.kind === "separable") {
    const [down, across] = [model.axis1, model.axis2].map((axis, index) =>
      axisCovariances(
        axis,
        lags.map((lag) => lag[index]),
      ),
    );
    return down.map((value, i) => value.times(across[i]));
  }
  // s times the sum of theta[l][m] theta[l + h1][m + h2]
  const all = terms(model);
  return lags.map(([h1, h2]) =>
    sum(
      REALS,
      all.map(({ lag: [l, m], weight }) => weight.times(real(model.theta[l + h1]?.[m + h2] ?? 0))),
    ).times(real(model.innovationVariance)),
  );
}

/** The covariance matrix of the field at `cells`. */
export function covarianceMatrix(model: AnyModel, cells: readonly Pair[]): Matrix<Real> {
  limitCells(cells.length);
  const lags = new Map<string, Pair>();
  const keys = cells.map(([s1, s2]) =>
    cells.map(([t1, t2]) => {
      const key = `${s1 - t1},${s2 - t2}`;
      lags.set(key, [s1 - t1, s2 - t2]);
      return key;
    }),
  );
  const values = covariances(model, [...lags.values()]);
  const byKey = new Map([...lags.keys()].map((key, i) => [key, values[i]]));
  return keys.map((row) => row.map((key) => byKey.get(key) as Real));
}

const phase = cached(5000, (frequency: number, h: number) => {
  const angle = real(frequency).times(h);
  return { cos: angle.cos(), sin: angle.sin() };
});

/** |sum of weight exp(-i lag . frequency)|^2 */
function squaredGain(filter: readonly { lag: Pair; weight: Real }[], frequency: Pair): Real {
  let [re, im] = [ZERO, ZERO];
  for (const { lag, weight } of filter) {
    const [a, b] = [phase(frequency[0], lag[0]), phase(frequency[1], lag[1])];
    re = re.plus(weight.times(a.cos.times(b.cos).minus(a.sin.times(b.sin))));
    im = im.plus(weight.times(a.sin.times(b.cos).plus(a.cos.times(b.sin))));
  }
  return re.times(re).plus(im.times(im));
}

/** The density of a Matérn axis at one frequency, or of a whole model at two. */
export type MaternDensity = (
  model: Matern | AnisotropicMatern,
  frequency: readonly number[],
) => Real;

const aliased: MaternDensity = (model, frequency) =>
  model.kind === "matern"
    ? maternDensity(model, frequency)
    : anisotropicDensity(model, frequency as Pair);

export function axisDensity(axis: Axis, frequency: number, ofMatern = aliased): Real {
  if (axis.kind === "matern") return ofMatern(axis, [frequency]);
  const [variance] = axisCovariances(axis, [0]);
  const phi = axis.phi.map(real);
  const filter = [ONE, ...phi.map((value) => value.neg())];
  const gain = squaredGain(
    range(filter.length).map((k) => ({ lag: [k, 0], weight: filter[k] })),
    [frequency, 0],
  );
  return variance.times(arShare(axis.phi)).div(gain).div(TWO_PI);
}

/** (2 pi)^-2 times the sum over all lags h of gamma(h) exp(-i h . frequency). */
export function density(model: AnyModel, frequency: Pair, ofMatern = aliased): Real {
  if (model.kind === "sum")
    return sum(
      REALS,
      summands(model).map((term) => density(term, frequency, ofMatern)),
    );
  if (model.kind === "matern" || model.kind === "anisotropic-matern")
    return ofMatern(model, frequency);
  if (model.kind === "separable") {
    return axisDensity(model.axis1, frequency[0], ofMatern).times(
      axisDensity(model.axis2, frequency[1], ofMatern),
    );
  }
  const gain = squaredGain(terms(model), frequency);
  return gain.times(real(model.innovationVariance)).div(TWO_PI.pow(2));
}

export type Density = (model: AnyModel, frequency: Pair) => Real;
