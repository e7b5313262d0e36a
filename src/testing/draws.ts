// What `check --random` draws in each suite: small inputs, the same with special values, and recipes.

import fc from "fast-check";
import type { Arbitrary } from "fast-check";
import type { ArAxis, Model, Pair, WorkingModel } from "../models/types.js";
import { range } from "../oracle/dense.js";
import type { Recipe } from "../oracle/large/recipe.js";
import type { Inputs, Op, Rows } from "../oracle/operations.js";
import {
  ARBITRARIES,
  ar,
  either,
  integer,
  list,
  merged,
  fields,
  model,
  nugget,
  separable,
  simulation,
  sumOf,
} from "./op-inputs.js";

export type Draw = { readonly input: Inputs[Op] } | { readonly recipe: Recipe };

/** Values at which code may branch, or lose its footing. `undefined` leaves what was drawn. */
const SPECIALS = fc.record({
  nu: fc.constantFrom(undefined, 0.5, 1.5, 2.5, 3.5, 4.5, 5.5, 1, 2, 3),
  phi: fc.constantFrom(undefined, 0.999, -0.999, 0.99, 0),
  cells: list(fc.tuple(integer(0, 35), fc.constantFrom(0, 0, -9999, null)), 0, 3),
  addend: fc.oneof({ arbitrary: fc.constant(undefined), weight: 5 }, nugget, sumOf(model)),
});

function withSpecialValues(op: Op): Arbitrary<Inputs[Op]> {
  return fc.tuple(ARBITRARIES[op], SPECIALS).map(([input, { nu, phi, cells, addend }]) => {
    let unusedPhi = phi;
    const change = (grid: Rows, mayBeMissing: boolean): Rows =>
      grid.map((row, t) =>
        row.map((value, c) => {
          const found = cells.find(
            ([at, to]) =>
              at % (grid.length * row.length) === t * row.length + c &&
              (to !== null || mayBeMissing),
          );
          return found ? found[1] : value;
        }),
      );
    return JSON.parse(JSON.stringify(input), (key, value: unknown) => {
      if (key === "nu") return nu ?? value;
      if (key === "model") return addend ? { kind: "sum", terms: [value, addend] } : value;
      if (key === "y" || key === "grid") return change(value as Rows, key === "y");
      // One axis only: two near-unit roots leave too few digits to judge.
      if (key !== "phi" || unusedPhi === undefined) return value;
      const special = [unusedPhi];
      unusedPhi = undefined;
      return special;
    }) as Inputs[Op];
  });
}

/** From `least` to `most`, evenly in the logarithm. */
const spreadOut = (least: number, most: number): Arbitrary<number> =>
  integer(0, 1000).map((k) => Math.round(least * (most / least) ** (k / 1000)));

/** A length up to `most`: any, or one beside a usual block size. */
function side(most: number): Arbitrary<number> {
  const blocks = [16, 32, 50, 64, 100, 128, 256, 512, 1000, 1024].filter((block) => block < most);
  if (blocks.length === 0) return integer(1, most);
  return either(
    spreadOut(1, most),
    fc.tuple(fc.constantFrom(...blocks), integer(-1, 1)).map(([block, step]) => block + step),
  );
}

const shape = (mostCells: number): Arbitrary<{ rows: number; cols: number }> =>
  fc
    .tuple(side(Math.min(mostCells, 100_000)), integer(0, 1000), fc.boolean())
    .map(([first, share, isTall]) => {
      const second = Math.max(1, Math.floor((mostCells / first) ** (0.3 + (0.7 * share) / 1000)));
      return isTall ? { rows: first, cols: second } : { rows: second, cols: first };
    });

/** Coefficients in 256ths whose sizes add up to under 1, so the axis is stationary at any order. */
const highOrder: Arbitrary<ArAxis> = fc
  .tuple(integer(7, 24), list(integer(-6, 6), 23), integer(20, 100))
  .map(([order, early, last]) => ({
    kind: "ar",
    phi: [...range(order - 1).map((k) => early[k] / 256 + 0), last / 256],
    variance: 1,
  }));

const nearUnit: Arbitrary<ArAxis> = fc
  .constantFrom(0.95, 0.99, 0.999, -0.99)
  .map((phi) => ({ kind: "ar", phi: [phi], variance: 1 }));
const axis = either(ar(3), ar(3), highOrder, nearUnit);
const working: Arbitrary<WorkingModel> = separable(axis);

const longMatern: Arbitrary<Model> = fc
  .tuple(fc.constantFrom(0.5, 0.7, 1, 1.5), spreadOut(2, 40))
  .map(([nu, rho]) => ({ kind: "matern", nu, rho, variance: 1 }));
const anyModel = either<Model>(
  model,
  working,
  longMatern,
  sumOf(either<Model>(model, working, longMatern)),
);

/** These keep the oracle's work, and a sound adapter's, to seconds. */
const MOST = {
  entries: 4e6,
  cellsOfAnyModel: 40_000,
  cellsWithGaps: 100_000,
  matrixSide: 700,
  cellsOfDeterminant: 1200,
  cellsOfReml: 8000,
  denseCellsOfReml: 500,
};

export function recipes(op: Op, mostCells: number): Arbitrary<object> | undefined {
  const grid = (cells = mostCells): Arbitrary<object> =>
    merged(fields({ seed: integer(0, 1e6) }), shape(Math.min(cells, mostCells)));
  const design = fc.constantFrom("rough", "rough", "whole", "factor");
  const sample = (cells?: number): Arbitrary<object> =>
    merged(
      grid(cells),
      fields({ design, regressors: either(integer(1, 4), integer(1, 4), spreadOut(5, 70)) }),
    ).map((drawn) => {
      const { rows, cols, regressors } = drawn as Required<Recipe>;
      const most = Math.max(
        1,
        Math.floor(
          Math.min(
            MOST.entries / (rows * cols),
            Math.sqrt((10 * MOST.entries) / (rows * cols)),
            (rows * cols) / 4,
          ),
        ),
      );
      return { ...drawn, regressors: Math.min(regressors, most) };
    });
  const gaps = fields({
    gaps: either(
      fc.constant("none"),
      fc.constantFrom("few", "tenth", "most", "block", "coast", "lines"),
    ),
  });
  const order = fields({
    order: fc.tuple(...[1, 2].map(() => either(integer(0, 3), integer(0, 3), integer(4, 12)))),
  });
  const table: Partial<Record<Op, Arbitrary<object>>> = {
    covariance: fields({ model: anyModel, lag: spreadOut(5, 3000), count: spreadOut(8, 80) }),
    "ar-precision": fields({ axis, n: side(mostCells > 2500 ? MOST.matrixSide : 260) }),
    "kronecker-solve": merged(grid(), fields({ working })),
    "prediction-coefficients": fields({
      axis,
      n: side(Math.min(mostCells, 100_000)),
      m: either(spreadOut(1, 500), integer(-20, 0)),
    }),
    "sample-autocovariance": merged(grid(), fields({ design })),
    "yule-walker": merged(grid(), order, fields({ design })),
    lse: merged(sample(), gaps),
    glse: either(
      merged(sample(MOST.cellsOfAnyModel), fields({ model: anyModel })),
      merged(sample(2500), gaps, fields({ model: anyModel })),
      merged(sample(MOST.cellsOfAnyModel), gaps, fields({ model })),
    ),
    pbe: either(
      merged(sample(), fields({ working })),
      merged(sample(2500), gaps, fields({ working })),
      merged(sample(MOST.cellsWithGaps), gaps, fields({ working: separable(ar(2)) })),
    ),
    "feasible-pbe": merged(
      sample(250_000),
      order,
      fields({ gaps: fc.constantFrom("none", "few") }),
    ),
    "standard-errors": either(
      merged(sample(MOST.cellsWithGaps), fields({ model: separable(ar(2)) }), gaps),
      merged(sample(10_000), fields({ model: anyModel })),
      merged(sample(2500), gaps, fields({ model: anyModel })),
    ),
    "log-likelihood": merged(
      fields({ restricted: fc.boolean() }),
      either(
        merged(sample(MOST.cellsWithGaps), fields({ model: working })),
        merged(
          sample(MOST.cellsWithGaps),
          fields({ model: separable(ar(2)), gaps: fc.constant("few") }),
        ),
        merged(sample(MOST.cellsOfDeterminant), gaps, fields({ model: anyModel })),
      ),
    ),
    reml: merged(
      grid(mostCells > 2500 ? MOST.cellsOfReml : MOST.denseCellsOfReml),
      fields({
        regressors: integer(1, 4),
        order: fc.constantFrom([1, 1], [1, 0], [0, 1], [2, 1], [1, 2]),
      }),
    ),
    "exact-covariance": merged(
      sample(10_000),
      fields({ model: anyModel }),
      either<object>(
        fields({ estimator: fc.constantFrom("lse", "glse") }),
        fields({ estimator: fc.constant("pbe"), working }),
      ),
    ),
  };
  return table[op];
}

function largeSimulations(mostCells: number): Arbitrary<Draw> {
  const sides = (cells: number): Arbitrary<Pair> =>
    shape(Math.min(cells, mostCells)).map(({ rows, cols }) => [rows, cols]);
  return either(
    simulation(working, sides(250_000)),
    simulation(either(model, sumOf(model)), sides(10_000)),
  ).map((input) => ({ input: input as Inputs["simulate"] }));
}

export function drawsFor(op: Op, suite: "core" | "standard" | "full"): Arbitrary<Draw> {
  if (suite === "core") return ARBITRARIES[op].map((input) => ({ input }));
  const small = withSpecialValues(op).map((input): Draw => ({ input }));
  const mostCells = suite === "full" ? 1_000_000 : 2500;
  if (op === "simulate") return fc.oneof(small, largeSimulations(mostCells));
  const large = recipes(op, mostCells)?.map((recipe): Draw => ({
    recipe,
  }));
  return large ? fc.oneof(small, { arbitrary: fc.noShrink(large), weight: 2 }) : small;
}
