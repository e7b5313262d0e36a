// Every real number is a scaled integer, since fast-check's doubles crowd round 0.

import fc from "fast-check";
import type { Arbitrary } from "fast-check";
import type {
  ArAxis,
  Atom,
  Axis,
  Matern,
  Model,
  MovingAverage,
  Pair,
  Separable,
  WorkingModel,
} from "../models/types.js";
import { gridOf } from "./dense.js";

export const count = (min: number, max: number): Arbitrary<number> =>
  fc.noBias(fc.integer({ min, max }));

/** Evenly spread over [low, high], in steps of 1/1000. */
export const between = (low: number, high: number): Arbitrary<number> =>
  count(Math.round(low * 1000), Math.round(high * 1000)).map((n) => n / 1000);

export const listOf = <T>(item: Arbitrary<T>, length: number): Arbitrary<T[]> =>
  fc.array(item, { minLength: length, maxLength: length });

export interface ArOptions {
  /** Default 0. */
  readonly minOrder?: number;
  /** Default 3. */
  readonly maxOrder?: number;
  /** The largest size of a partial autocorrelation, under 1. Default 0.9. */
  readonly strength?: number;
}

/** Levinson's step. Any partial autocorrelations inside (-1, 1) give a stationary model, and all such models arise. */
export const coefficientsOf = (partials: readonly number[]): number[] =>
  partials.reduce<number[]>(
    (phi, last) => [...phi.map((a, j) => a - last * phi[phi.length - 1 - j]), last],
    [],
  );

/** A stationary AR model for one axis. */
export function arAxis({
  minOrder = 0,
  maxOrder = 3,
  strength = 0.9,
}: ArOptions = {}): Arbitrary<ArAxis> {
  if (!(strength >= 0 && strength <= 0.999))
    throw new Error(`strength must be from 0 to 0.999, not ${strength}`);
  const partials = count(minOrder, maxOrder).chain((order) =>
    listOf(between(-strength, strength), order),
  );
  return fc
    .tuple(partials, between(0.2, 5))
    .map(([values, variance]) => ({ kind: "ar", phi: coefficientsOf(values), variance }));
}

/** An isotropic Matérn model, or one axis of a product. By default nu is 1/2, 3/2 or 5/2. */
export const matern = (
  nu: Arbitrary<number> = fc.constantFrom(0.5, 1.5, 2.5),
  rho = between(0.3, 4),
): Arbitrary<Matern> =>
  fc.record({ kind: fc.constant("matern"), nu, rho, variance: between(0.2, 5) });

export const product = <A extends Axis>(axis: Arbitrary<A>): Arbitrary<Separable<A>> =>
  fc.record({ kind: fc.constant("separable"), axis1: axis, axis2: axis });

/** A separable AR x AR model. */
export const workingModel = (options?: ArOptions): Arbitrary<WorkingModel> =>
  product(arAxis(options));

/** An array of rows, by default of numbers from -5 to 5. */
export const grid = (rows: number, cols: number, cell = between(-5, 5)): Arbitrary<number[][]> =>
  listOf(listOf(cell, cols), rows);

/** A moving average whose density is positive: the weights after the first add up to less than 1. */
export const movingAverage: Arbitrary<MovingAverage> = fc
  .tuple(count(1, 3), count(1, 3))
  .chain(([rows, cols]) => fc.tuple(grid(rows, cols, between(-0.9, 0.9)), between(0.2, 5)))
  .map(([weights, innovationVariance]) => {
    const terms = weights.flat().length - 1;
    const theta = weights.map((row, l) =>
      row.map((weight, m) => (l + m === 0 ? 1 : weight / terms)),
    );
    return { kind: "ma", theta, innovationVariance };
  });

const term: Arbitrary<Model> = fc.oneof(
  matern(),
  movingAverage,
  product<Axis>(fc.oneof(arAxis({ maxOrder: 2 }), matern())),
);

export const nugget: Arbitrary<WorkingModel> = workingModel({ maxOrder: 0 });

export const sumOf = (...terms: Arbitrary<Model>[]): Arbitrary<Model> =>
  fc.record({ kind: fc.constant("sum"), terms: fc.tuple(...terms) });

/** A model of any kind. */
export const model: Arbitrary<Model> = fc.oneof(
  { arbitrary: term, weight: 3 },
  sumOf(term, fc.oneof(nugget, term)),
);

/** Rows and columns. Sides of 1 and 2 are as likely as any other. */
export const shape = (max = 6): Arbitrary<Pair> => fc.tuple(count(1, max), count(1, max));

export interface Regression {
  readonly y: (number | null)[][];
  readonly x: number[][][];
}

/** A response and regressors, with sides up to `max`. With `gaps`, about one response in five is missing. */
export function regression({
  max = 6,
  maxRegressors = 3,
  gaps = false,
} = {}): Arbitrary<Regression> {
  const cell = gaps
    ? fc.oneof({ weight: 4, arbitrary: between(-5, 5) }, fc.constant(null))
    : between(-5, 5);
  return fc
    .tuple(shape(max), count(1, maxRegressors))
    .chain(([[rows, cols], p]) =>
      fc.record({
        y: listOf(listOf(cell, cols), rows),
        x: listOf(grid(rows, cols), Math.min(p, rows * cols)),
      }),
    )
    .filter(({ y, x }) => y.flat().filter((value) => value !== null).length >= x.length);
}

export const frequency: Arbitrary<Pair> = fc.tuple(between(-3.141, 3.141), between(-3.141, 3.141));

/** A regression measure: atoms in +- pairs with masses v v' of rank 1, more of them than regressors. */
export const measure: Arbitrary<Atom[]> = count(1, 3)
  .chain((p) =>
    fc.array(fc.tuple(frequency, listOf(between(-1, 1), p)), {
      minLength: p + 1,
      maxLength: p + 3,
    }),
  )
  .map((jumps) =>
    jumps.flatMap(([[a, b], v]) =>
      [1, -1].map((sign): Atom => ({
        lambda: [sign * a, sign * b],
        mass: gridOf(v.length, v.length, (i, j) => (v[i] * v[j]) / 2),
      })),
    ),
  );
