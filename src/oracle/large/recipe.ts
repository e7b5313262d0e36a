// A recipe stands for a large input: a few numbers, from which its grids are made by whole-number
// hashing. Published ids depend on every value here, so add to this file and change nothing.

import type { ArAxis, AnyModel, Pair, WorkingModel } from "../../models/types.js";
import { range } from "../dense.js";
import type { Rows } from "../operations.js";
import type { Shape } from "./convolution.js";

export interface Ingredients extends Shape {
  readonly seed: number;
  readonly regressors: number;
  readonly design: keyof typeof DESIGNS;
  readonly gaps: keyof typeof GAPS;
  /** The number of lags. */
  readonly count: number;
  /** The longest lag of `covariance`. */
  readonly lag: number;
  /** The AR coefficients of the field, for each axis. Without them it is a moving average. */
  readonly recursion?: readonly (readonly number[])[];
  // The rest go into the input as they are.
  readonly model: AnyModel;
  readonly working: WorkingModel;
  readonly axis: ArAxis;
  readonly estimator: "lse" | "glse" | "pbe";
  readonly order: Pair;
  readonly n: number;
  readonly m: number;
  readonly restricted: boolean;
  readonly noise: number;
}

/** Each op reads only some of the ingredients. */
export type Recipe = Partial<Ingredients>;

const WHITE: ArAxis = { kind: "ar", phi: [], variance: 1 };
const INDEPENDENT: WorkingModel = { kind: "separable", axis1: WHITE, axis2: WHITE };

// prettier-ignore
const DEFAULTS: Ingredients = {
  seed: 0, rows: 1, cols: 1, regressors: 3, design: "rough", gaps: "none", count: 24, lag: 1,
  model: INDEPENDENT, working: INDEPENDENT, axis: WHITE, estimator: "lse", order: [1, 1], n: 1, m: 1,
  restricted: false, noise: 0,
};

export const ingredientsOf = (recipe: Recipe): Ingredients => ({ ...DEFAULTS, ...recipe });

function stir(state: number, word: number): number {
  const once = Math.imul(state ^ word, 0x2c1b3c6d) + 0x3d4d51cb;
  const twice = Math.imul(once ^ (once >>> 15), 0x297a2d39);
  return twice ^ (twice >>> 14);
}

/** A function of a cell's row and column, from 0. */
type OfCell<T = number> = (t: number, c: number) => T;

/** Whole numbers from -reach to reach. A cell's value does not depend on the lattice's size. */
export function noise(seed: number, stream: number, reach: number): OfCell {
  const key = stir(stir(1, seed), stream);
  return (t, c) => ((stir(stir(stir(key, t), c), key) >>> 0) % (2 * reach + 1)) - reach;
}

/** Regressor j has the stream j. */
export const STREAMS = { gaps: -1, field: -2, residual: -3, lags: -4, levels: -5 };

export function latticeOf({ rows, cols }: Shape, value: OfCell): Float64Array {
  const values = new Float64Array(rows * cols);
  for (let t = 0; t < rows; t++) for (let c = 0; c < cols; c++) values[t * cols + c] = value(t, c);
  return values;
}

const scattered =
  (percent: number) =>
  ({ seed }: Ingredients): OfCell<boolean> => {
    const draw = noise(seed, STREAMS.gaps, 500);
    return (t, c) => draw(t, c) + 500 < 10 * percent;
  };

/** A triangular wave between 0 and 1. */
const zigzag = (phase: number): number => Math.abs(2 * (phase - Math.floor(phase)) - 1);

/** Which cells are missing. */
export const GAPS = {
  none: (): OfCell<boolean> => () => false,
  /** At most 300: the corners, and single cells and 2 x 2 blocks elsewhere. */
  few: ({ rows, cols }: Ingredients): OfCell<boolean> => {
    const [down, across] = [rows, cols].map((side) => Math.max(5, Math.ceil(side / 8)));
    return (t, c) =>
      ((t === 0 || t === rows - 1) && (c === 0 || c === cols - 1)) ||
      ((t + 2) % down < 2 + Number(rows < 4) &&
        (c + 2) % across < 2 + Number(cols < 4) &&
        (t + c) % 7 > 0);
  },
  tenth: scattered(10),
  most: scattered(70),
  block:
    ({ rows, cols }: Ingredients): OfCell<boolean> =>
    (t, c) =>
      4 * t + 3 >= rows && 4 * t < 3 * rows && 5 * c + 4 >= cols && 5 * c < 4 * cols,
  coast:
    ({ rows, cols }: Ingredients): OfCell<boolean> =>
    (t, c) =>
      (c + 0.5) / cols > 0.55 + 0.25 * zigzag(t / rows) + 0.06 * zigzag((7 * t) / rows),
  /** Whole rows and columns, the last of each among them. */
  lines:
    ({ rows, cols }: Ingredients): OfCell<boolean> =>
    (t, c) =>
      (rows > 2 && (rows - 1 - t) % 16 === 0) || (cols > 2 && (cols - 1 - c) % 23 < 2),
};

/** 1 at an observed cell, and 0 at a missing one. */
export function presence(ingredients: Ingredients): Float64Array {
  const isMissing = GAPS[ingredients.gaps](ingredients);
  return latticeOf(ingredients, (t, c) => (isMissing(t, c) ? 0 : 1));
}

/** Regressor j. */
export const DESIGNS = {
  /** A constant, then white noise in hundredths, so that every cell carries weight. */
  rough: ({ seed, regressors }: Ingredients, j: number): OfCell => {
    const draw = noise(seed, j, 100);
    if (regressors === 1) return (t, c) => (50 + draw(t, c)) / 100;
    return j === 0 ? () => 1 : (t, c) => draw(t, c) / 100;
  },
  /** A constant, t1 t2, then noise: whole numbers whose products overflow 32 bits. */
  whole: ({ seed }: Ingredients, j: number): OfCell =>
    j === 0 ? () => 1 : j === 1 ? (t, c) => (t + 1) * (c + 1) : noise(seed, j, 60_000),
  /** The indicators of a randomised factor. */
  factor: ({ seed, regressors }: Ingredients, j: number): OfCell => {
    const draw = noise(seed, STREAMS.levels, 1_000_000);
    return (t, c) => Number((draw(t, c) + 1_000_000) % regressors === j);
  },
};

export function regressorsOf(ingredients: Ingredients): Float64Array[] {
  return range(ingredients.regressors).map((j) =>
    latticeOf(ingredients, DESIGNS[ingredients.design](ingredients, j)),
  );
}

/** The points that a recursion runs before the lattice starts. */
const BURN_IN = 400;

/** An AR x AR field, in whole numbers with a spread of a few thousand. */
function autoregressive(
  { rows, cols, seed }: Ingredients,
  recursion: readonly (readonly number[])[],
): OfCell {
  const [top, left] = recursion.map((phi) => (phi.length > 0 ? BURN_IN : 0));
  const [draw, width] = [noise(seed, STREAMS.field, 1000), cols + left];
  const values = latticeOf(
    { rows: rows + top, cols: width },
    (t, c) => draw(t, 2 * c) + draw(t, 2 * c + 1),
  );
  recursion.forEach((phi, axis) => {
    for (let i = 0; i < values.length; i++) {
      const [place, stride] = axis === 0 ? [Math.floor(i / width), width] : [i % width, 1];
      for (let k = 1; k <= Math.min(place, phi.length); k++)
        values[i] += phi[k - 1] * values[i - k * stride];
    }
  });
  const at: OfCell = (t, c) => values[(t + top) * width + c + left];
  const size = latticeOf({ rows, cols }, at).reduce((total, value) => total + Math.abs(value), 0);
  return (t, c) => Math.round((3000 * rows * cols * at(t, c)) / size);
}

/**
 * Noise that is correlated differently along the two axes and the two diagonals, about a mean that
 * is not 0. It is in hundredths, or for the design "whole" in whole numbers beyond 16 bits.
 */
export function fieldOf(ingredients: Ingredients): Float64Array {
  if (ingredients.recursion) {
    const field = autoregressive(ingredients, ingredients.recursion);
    const isWhole = ingredients.design === "whole";
    return latticeOf(ingredients, (t, c) => (isWhole ? 16 * field(t, c) : field(t, c) / 100));
  }
  const draw = noise(ingredients.seed, STREAMS.field, 25);
  return latticeOf(ingredients, (t, c) => {
    const near = 5 * draw(t, c) + 3 * draw(t - 1, c) - 2 * draw(t, c - 1) + 2 * draw(t - 1, c - 1);
    const value = 40 + near + draw(t - 2, c) + draw(t, c - 3);
    return ingredients.design === "whole" ? 401 * value : value / 100;
  });
}

/** `count` lags up to `reach`: the nearest, the farthest, those round each power of 2, then any. */
export function lagsOf({ seed, count }: Ingredients, [down, across]: Pair): Pair[] {
  // prettier-ignore
  const fixed: Pair[] = [[0, 0], [down, 0], [0, -across], [1, 0], [0, 1], [1, -1], [-down, across], [-2, -3]];
  for (let h = 32; h <= Math.max(down, across); h *= 2) {
    fixed.push([h, 0], [-h - 1, 1], [0, h], [1, h + 1]);
  }
  const draws = [down, across].map((reach) => noise(seed, STREAMS.lags, reach));
  return [...fixed, ...range(count).map((k): Pair => [draws[0](k, 0), draws[1](k, 1)])]
    .filter(([h1, h2]) => Math.abs(h1) <= down && Math.abs(h2) <= across)
    .slice(0, count)
    .map(([h1, h2]) => [h1 + 0, h2 + 0]);
}

export function toRows({ rows, cols }: Shape, values: Float64Array, present?: Float64Array): Rows {
  return range(rows).map((t) => {
    const row: (number | null)[] = [];
    for (let i = t * cols; i < (t + 1) * cols; i++)
      row.push(present?.[i] === 0 ? null : values[i] + 0);
    return row;
  });
}
