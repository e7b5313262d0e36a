// Every real number is a scaled integer, since fast-check's doubles crowd round 0.

import fc from "fast-check";
import { Matrix } from "ml-matrix";
import { gridOf, range } from "./dense.js";

/** Evenly spread over [low, high], in steps of 1/1000. */
export const between = (low: number, high: number) =>
  fc
    .noBias(fc.integer({ min: Math.round(low * 1000), max: Math.round(high * 1000) }))
    .map((n) => n / 1000);

export const count = (min: number, max: number) => fc.noBias(fc.integer({ min, max }));
export const listOf = (item, length: number) =>
  fc.array(item, { minLength: length, maxLength: length });

/** Any partial autocorrelations inside (-1, 1) give a stationary model, and all such models arise. */
export function arAxis({ minOrder = 0, maxOrder = 3, strength = 0.9 } = {}) {
  const partials = count(minOrder, maxOrder).chain((order) =>
    listOf(between(-strength, strength), order),
  );
  return fc.tuple(partials, between(0.2, 5)).map(([values, variance]) => ({
    kind: "ar",
    phi: values.reduce((phi, last) => [...phi.map((a, j) => a - last * phi.at(-1 - j)), last], []),
    variance,
  }));
}

/** The smoothnesses with a closed form, which the dense twins need. */
const halfIntegerNu = fc.constantFrom(0.5, 1.5, 2.5);

export const matern = (nu = halfIntegerNu, rho = between(0.3, 4)) =>
  fc.record({ kind: fc.constant("matern"), nu, rho, variance: between(0.2, 5) });

export const product = (axis) =>
  fc.record({ kind: fc.constant("separable"), axis1: axis, axis2: axis });

export const workingModel = (options?) => product(arAxis(options));

export const grid = (rows: number, cols: number, cell = between(-5, 5)) =>
  listOf(listOf(cell, cols), rows);

/** The weights after the first add up to less than 1, so the density is positive. */
export const movingAverage = fc
  .tuple(count(1, 3), count(1, 3))
  .chain(([rows, cols]) => fc.tuple(grid(rows, cols, between(-0.9, 0.9)), between(0.2, 5)))
  .map(([weights, innovationVariance]) => {
    const terms = weights.flat().length - 1;
    const theta = weights.map((row, l) =>
      row.map((weight, m) => (l + m === 0 ? 1 : weight / terms)),
    );
    return { kind: "ma", theta, innovationVariance };
  });

export const model = fc.oneof(
  matern(),
  movingAverage,
  product(fc.oneof(arAxis({ maxOrder: 2 }), matern())),
);

/** Sides of 1 and 2 are as likely as any other. */
export const shape = (max = 6) => fc.tuple(count(1, max), count(1, max));

/** A response and regressors. With `gaps`, about one response in five is missing. */
export function regression({ max = 6, maxRegressors = 3, gaps = false } = {}) {
  const cell = gaps
    ? fc.oneof({ weight: 4, arbitrary: between(-5, 5) }, fc.constant(null))
    : undefined;
  return fc
    .tuple(shape(max), count(1, maxRegressors))
    .chain(([[rows, cols], p]) =>
      fc.record({
        y: grid(rows, cols, cell),
        x: listOf(grid(rows, cols), Math.min(p, rows * cols)),
      }),
    )
    .filter(({ y, x }) => y.flat().filter((value) => value !== null).length >= x.length);
}

export const frequency = fc.tuple(between(-3.141, 3.141), between(-3.141, 3.141));

/** Atoms in +- pairs with masses v v' of rank 1, more of them than regressors. */
export const measure = count(1, 3)
  .chain((p) =>
    fc.array(fc.tuple(frequency, listOf(between(-1, 1), p)), {
      minLength: p + 1,
      maxLength: p + 3,
    }),
  )
  .map((jumps) =>
    jumps.flatMap(([[a, b], v]) =>
      [1, -1].map((sign) => ({
        lambda: [sign * a, sign * b],
        mass: gridOf(v.length, v.length, (i, j) => (v[i] * v[j]) / 2),
      })),
    ),
  );

export const totalMass = (atoms) =>
  atoms.reduce(
    (sum, { mass }) => Matrix.add(sum, mass),
    Matrix.zeros(atoms[0].mass.length, atoms[0].mass.length),
  );

/** Irregular but fixed values in (-1, 1), for examples too large to generate and shrink. */
export const scramble = (length: number, salt = 0) =>
  range(length).map((i) => Math.sin((i + 1) * (i + 2 + salt) * 12.9898 + salt));

export function scrambledGrid(rows: number, cols: number, salt = 0) {
  const values = scramble(rows * cols, salt);
  return gridOf(rows, cols, (i, j) => values[i * cols + j]);
}
