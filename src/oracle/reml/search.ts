// The one clear minimum of a deviance over partial autocorrelations, or a refusal.

import { largest } from "../condition/models.js";
import { DOUBLES, range, solveDefinite, tabulate } from "../dense.js";
import type { Matrix } from "../dense.js";
import { Refusal, demand } from "../operations.js";
import type { Edition } from "../operations.js";

type Objective = (point: readonly number[]) => number;

/** A clear minimum lies within `interior`, and is `MARGIN` lower than any grid point at the `edge`. */
interface Region {
  readonly interior: number;
  readonly edge: number;
}
const MARGIN = 2;
const MODERATE: Region = { interior: 0.95, edge: 0.99 };
const PERSISTENT: Region = { interior: 0.996, edge: 0.9995 };
const STEP = 2 ** -13;
const MOST_ITERATIONS = 60;

const moved = (point: readonly number[], i: number, step: number): number[] =>
  point.with(i, point[i] + step);

/** The derivatives of `f` by each coordinate, with an error in the fourth power of the step. */
export const gradientOf = (f: Objective, point: readonly number[]): number[] =>
  point.map((_, i) => {
    const across = (step: number): number => f(moved(point, i, step)) - f(moved(point, i, -step));
    return (8 * across(STEP) - across(2 * STEP)) / (12 * STEP);
  });

export const hessianOf = (f: Objective, point: readonly number[]): Matrix<number> =>
  tabulate(point.length, point.length, (row, col) => {
    const [i, j] = [Math.min(row, col), Math.max(row, col)];
    const at = (a: number, b: number): number => f(moved(moved(point, i, a * STEP), j, b * STEP));
    return (at(1, 1) - at(1, -1) - (at(-1, 1) - at(-1, -1))) / (4 * STEP * STEP);
  });

/** Newton's step, or where the surface is not convex a short one straight downhill. */
function stepFrom(f: Objective, point: readonly number[]): number[] {
  const downhill = gradientOf(f, point).map((value) => -value);
  try {
    return solveDefinite(DOUBLES, hessianOf(f, point), [downhill])[0];
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return downhill.map((value) => (0.1 * value) / largest(downhill));
  }
}

function descend(f: Objective, start: readonly number[], edge: number): number[] {
  let point = [...start];
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    let step = stepFrom(f, point);
    const next = (): number[] => point.map((value, i) => value + step[i]);
    // Rounding hides the gain from so short a step, and the one after it would be under 1e-10.
    if (largest(step) < 1e-6) return next();
    while (largest(next()) > edge || f(next()) >= f(point)) {
      step = step.map((value) => value / 2);
      demand(largest(step) > 1e-8, "the likelihood rises toward the edge of stationarity");
    }
    point = next();
  }
  throw new Refusal("invalid-input", "the likelihood has no clear maximum");
}

/** Descends from every grid point that is lower than its neighbours. All must reach one point. */
function minimumIn({ interior, edge }: Region, f: Objective, dimensions: number): number[] {
  const inner = dimensions <= 2 ? [-0.8, -0.4, 0, 0.4, 0.8] : [-0.5, 0, 0.5];
  const levels = [-edge, ...(edge > MODERATE.edge ? [-0.95, ...inner, 0.95] : inner), edge];
  const grid = range(dimensions).reduce<number[][]>(
    (points) => points.flatMap((point) => levels.map((_, level) => [...point, level])),
    [[]],
  );
  const place = (indices: number[]): number[] => indices.map((level) => levels[level]);
  const isLowest = (indices: number[]): boolean =>
    f(place(indices)) < Infinity &&
    indices.every((level, i) =>
      [level - 1, level + 1].every(
        (other) => !(other in levels) || f(place(indices)) <= f(place(indices.with(i, other))),
      ),
    );
  const [best, ...others] = grid
    .filter(isLowest)
    .map((indices) => descend(f, place(indices), edge));
  const isSame = (other: number[]): boolean =>
    largest(other.map((value, i) => value - best[i])) < 1e-6;
  demand(others.every(isSame), "the likelihood has several maxima");
  const atEdge = grid.map(place).filter((point) => largest(point) === edge);
  demand(
    largest(best) <= interior && atEdge.every((point) => f(point) > f(best) + MARGIN),
    "the maximum is not clear of the edge of stationarity",
  );
  return best;
}

/** Where several partials are at the edge at once, the covariance can be singular in doubles. */
function outsideCorners(f: Objective, point: readonly number[]): number {
  try {
    return f(point);
  } catch (error) {
    const isCorner = point.filter((value) => Math.abs(value) >= MODERATE.interior).length > 1;
    if (error instanceof Refusal && isCorner) return Infinity;
    throw error;
  }
}

/** From edition 2, a minimum that is not clear of 0.99 is looked for again, nearer to a unit root. */
export function clearMinimum(f: Objective, dimensions: number, edition: Edition = 1): number[] {
  try {
    return minimumIn(MODERATE, f, dimensions);
  } catch (error) {
    if (!(error instanceof Refusal) || edition === 1) throw error;
    return minimumIn(PERSISTENT, (point) => outsideCorners(f, point), dimensions);
  }
}
