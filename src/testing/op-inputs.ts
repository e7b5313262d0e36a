import fc from "fast-check";
import type { Arbitrary } from "fast-check";
import type {
  AnyModel,
  ArAxis,
  Atom,
  Axis,
  Matern,
  Model,
  Pair,
  WorkingModel,
} from "../models/types.js";
import { DOUBLES, dots, range, tabulate } from "../oracle/dense.js";
import { noise } from "../oracle/large/recipe.js";
import type { Inputs, Op, Rows } from "../oracle/operations.js";
import { coefficientsOf } from "./arbitraries.js";

// Numbers are scaled integers: they spread evenly, print short, and shrink toward plain values.
export const integer = (min: number, max: number): Arbitrary<number> => fc.integer({ min, max });
const hundredths = (min: number, max: number): Arbitrary<number> =>
  integer(min, max).map((value) => value / 100);
/** From `min` to `max` tenths, shrinking toward 1. */
const aroundOne = (min: number, max: number): Arbitrary<number> =>
  integer(min - 10, max - 10).map((value) => (value + 10) / 10);
export const list = <T>(
  item: Arbitrary<T>,
  minLength: number,
  maxLength = minLength,
): Arbitrary<T[]> => fc.array(item, { minLength, maxLength, size: "max" });
const pair = (item: Arbitrary<number>): Arbitrary<Pair> => fc.tuple(item, item);
/** An even choice that shrinks toward the first. */
export const either = <T>(...choices: Arbitrary<T>[]): Arbitrary<T> =>
  fc.oneof({ withCrossShrink: true }, ...choices);

const variance = aroundOne(2, 50);

/** Drawn through partial autocorrelations, which reach every stationary model. */
export const ar = (mostOrder: number): Arbitrary<ArAxis> =>
  fc.tuple(list(hundredths(-90, 90), 0, mostOrder), variance).map(([partials, size]) => {
    const phi = coefficientsOf(partials);
    return { kind: "ar", phi: phi.map((value) => Number(value.toFixed(4)) + 0), variance: size };
  });

const matern: Arbitrary<Matern> = fc
  .tuple(aroundOne(3, 35), aroundOne(5, 30), variance)
  .map(([nu, rho, size]) => ({ kind: "matern", nu, rho, variance: size }));

export const separable = <A>(
  axis: Arbitrary<A>,
): Arbitrary<{ kind: "separable"; axis1: A; axis2: A }> =>
  fc.tuple(axis, axis).map(([axis1, axis2]) => ({ kind: "separable", axis1, axis2 }));

const working: Arbitrary<WorkingModel> = separable(ar(3));

/** The other weights sum to less than theta[0][0] in size, which keeps the density positive. */
const movingAverage: Arbitrary<Model> = fc
  .tuple(integer(1, 3), integer(1, 3), list(integer(-90, 90), 9), variance)
  .map(([rows, cols, weights, innovationVariance]) => {
    const weight = (k: number): number => Math.trunc(weights[k] / (rows * cols - 1)) / 100 + 0;
    const theta = range(rows).map((l) => range(cols).map((m) => (l + m ? weight(3 * l + m) : 1)));
    return { kind: "ma", theta, innovationVariance };
  });

export const model = either<Model>(
  working,
  movingAverage,
  matern,
  separable(either<ArAxis | Matern>(ar(2), matern)),
);

// Every grid is drawn at full size and then cut, so that its shape shrinks apart from its values.
const SIDE = 6;
const shape = (least: number): Arbitrary<Pair> => pair(integer(least, SIDE));
const full = <T>(cell: Arbitrary<T>): Arbitrary<T[][]> => list(list(cell, SIDE), SIDE);
const numbers = full(integer(-99, 99).map((value) => value / 10));
const cut = (grid: Rows, [rows, cols]: Pair): Rows =>
  grid.slice(0, rows).map((row) => row.slice(0, cols));

const grid = (least: number): Arbitrary<Rows> =>
  fc.tuple(shape(least), numbers).map(([size, values]) => cut(values, size));

const trend = (value: (t1: number, t2: number) => number): Rows =>
  range(SIDE).map((i) => range(SIDE).map((j) => value(i + 1, j + 1)));
const TRENDS = [trend(() => 1), trend((t1) => t1), trend((_, t2) => t2), trend((a, b) => a * b)];
const regressors = list(either<Rows>(fc.constantFrom(...TRENDS), numbers), 1, 3);

const sample = (least: number, mostMissing: number): Arbitrary<{ y: Rows; x: Rows[] }> =>
  fc
    .tuple(shape(least), regressors, list(pair(integer(0, SIDE - 1)), 0, mostMissing), numbers)
    .map(([size, x, missing, values]) => {
      const y = values.map((row, i) =>
        row.map((value, j) => (missing.some(([a, b]) => a === i && b === j) ? null : value)),
      );
      return { y: cut(y, size), x: x.map((each) => cut(each, size)) };
    });

const estimator = either<object>(
  fc.constant({ estimator: "lse" }),
  fc.constant({ estimator: "glse" }),
  working.map((value) => ({ estimator: "pbe", working: value })),
);

const frequency = pair(hundredths(-314, 314));

/** Each mass is L L' / 64 for whole numbers L, so it is positive semidefinite in doubles too. */
const atoms: Arbitrary<Atom[]> = fc
  .tuple(integer(1, 3), list(fc.tuple(frequency, list(list(integer(-4, 4), 2), 3)), 1, 3))
  .map(([p, jumps]) =>
    jumps.flatMap(([lambda, factor]): Atom[] => {
      const rows = factor.slice(0, p);
      const mass = dots(DOUBLES, rows, rows).map((row) => row.map((value) => value / 64 + 0));
      const mirrored: Atom = { lambda: [0 - lambda[0], 0 - lambda[1]], mass };
      return lambda.some(Boolean) ? [{ lambda, mass }, mirrored] : [{ lambda, mass }];
    }),
  );

export const merged = (...parts: Arbitrary<object>[]): Arbitrary<object> =>
  fc.tuple(...parts).map((values) => Object.assign({}, ...values) as object);
export const fields = (entries: Record<string, Arbitrary<unknown>>): Arbitrary<object> =>
  fc.record(entries, { noNullPrototype: true });

const order = pair(integer(0, 3));

export const nugget: Arbitrary<WorkingModel> = separable(ar(0));

export const sumOf = (first: Arbitrary<Model>): Arbitrary<Model> =>
  fc
    .tuple(first, list(either<Model>(nugget, nugget, model), 1, 2))
    .map(([head, rest]) => ({ kind: "sum", terms: [head, ...rest] }));

/** A response with AR(1) x AR(1) errors: on white noise, few likelihoods have a clear maximum. */
const correlatedSample: Arbitrary<object> = fc
  .tuple(
    either<Pair>(
      pair(integer(6, 14)),
      fc.tuple(integer(40, 150), integer(1, 2)),
      fc.tuple(integer(1, 2), integer(40, 150)),
    ),
    pair(hundredths(-70, 85)),
    pair(either(fc.constant(1), integer(0, 2))),
    integer(1, 3),
    list(integer(0, 299), 0, 6),
    fc.noShrink(integer(0, 1e6)),
  )
  .map(([[rows, cols], phi, orders, count, gaps, seed]) => {
    const draw = noise(seed, 0, 300);
    const errors = tabulate(rows, cols, draw);
    const at = (t: number, c: number): number => errors[t]?.[c] ?? 0;
    errors.forEach((row, t) =>
      row.forEach(
        (_, c) =>
          (row[c] += phi[0] * at(t - 1, c) + phi[1] * (at(t, c - 1) - phi[0] * at(t - 1, c - 1))),
      ),
    );
    const columns = [() => 1, noise(seed, 1, 9), (t: number, c: number) => t + c];
    return {
      y: tabulate(rows, cols, (t, c) =>
        gaps.includes(t * cols + c) ? null : Math.round(400 + at(t, c)) / 100 + 0,
      ),
      x: columns.slice(0, count).map((column) => tabulate(rows, cols, column)),
      order: [rows, cols].map((side, k) => Math.min(orders[k], side - 1)),
    };
  });

/** Enough draws for 100,000 numbers to be whitened, of which a large draw gives about 1,200 unless the model is AR x AR. */
export function drawsOn(cells: number, { kind, ...axes }: AnyModel): number {
  const isWhole =
    kind === "separable" && Object.values(axes).every((axis) => (axis as Axis).kind === "ar");
  return Math.max(
    2,
    Math.min(10_000, Math.ceil(100_000 / (isWhole || cells <= 1250 ? cells : 1200))),
  );
}

export const simulation = (models: Arbitrary<Model>, shapes: Arbitrary<Pair>): Arbitrary<object> =>
  fc
    .tuple(models, shapes, fc.noShrink(integer(0, 2 ** 31 - 1)))
    .map(([drawn, [rows, cols], seed]) => ({
      model: drawn,
      rows,
      cols,
      draws: drawsOn(rows * cols, drawn),
      seed,
    }));

/** The first cell that is missing, if one is, and a few others. */
const kriging: Arbitrary<object> = fc
  .tuple(
    sample(1, 8),
    model,
    list(pair(integer(0, SIDE - 1)), 1, 3),
    either(fc.constant(0), variance),
    integer(0, 3),
  )
  .map(([{ y, x }, drawn, picks, error, most]) => {
    const [rows, cols, gap] = [y.length, y[0].length, y.flat().indexOf(null)];
    const cells = gap < 0 ? picks : [[Math.floor(gap / cols), gap % cols], ...picks];
    return {
      y,
      x: x.slice(0, most),
      model: drawn,
      cells: cells.map(([t, c]) => [1 + (t % rows), 1 + (c % cols)]),
      noise: error,
    };
  });

/** Inputs for each op. Some have no answer; the oracle weeds those out. */
export const ARBITRARIES = {
  covariance: fields({ model, lags: list(pair(integer(-4, 4)), 1, 6) }),
  "spectral-density": fields({ model, frequencies: list(frequency, 1, 3) }),
  "ar-precision": fields({ axis: ar(6), n: integer(1, 10) }),
  "kronecker-solve": fields({ working, grid: grid(1) }),
  "prediction-coefficients": fc
    .tuple(ar(6), integer(1, 10), integer(-3, 8))
    .map(([axis, n, m]) => ({ axis, n, m: Math.max(m, 1 - n) })),
  "sample-autocovariance": fields({ grid: grid(1), lags: list(pair(integer(-3, 3)), 1, 4) }),
  "yule-walker": fields({ order, grid: grid(2) }),
  lse: sample(1, 5),
  glse: merged(fields({ model }), sample(1, 5)),
  pbe: merged(fields({ working }), sample(1, 5)),
  "feasible-pbe": merged(fields({ order }), sample(2, 0)),
  "exact-covariance": merged(estimator, fields({ model, x: sample(1, 0).map(({ x }) => x) })),
  "asymptotic-covariance": merged(estimator, fields({ model, atoms })),
  "standard-errors": merged(fields({ model }), sample(1, 5)),
  "log-likelihood": merged(fields({ model, restricted: fc.boolean() }), sample(1, 5)),
  reml: correlatedSample,
  simulate: simulation(model, pair(integer(1, 9))),
  predict: kriging,
} satisfies Record<Op, Arbitrary<object>> as Record<Op, Arbitrary<Inputs[Op]>>;
