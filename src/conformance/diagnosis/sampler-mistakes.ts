// Mistakes of samplers, each as the covariance matrix that its fields have.

import { isWorkingModel } from "../../models/model.js";
import type { ArAxis, Pair } from "../../models/types.js";
import { Cholesky } from "../../numerics/cholesky.js";
import { DOUBLES, dots, range, tabulate } from "../../oracle/dense.js";
import type { Matrix } from "../../oracle/dense.js";
import type { Inputs } from "../../oracle/operations.js";
import type { Solver } from "../protocol.js";
import type { Mistake } from "./mistake.js";
import { covarianceAt, innovationShare } from "./rebuilt-ops.js";

type Simulation = Inputs["simulate"];

export const cellsOf = ({ rows, cols }: Simulation): Pair[] =>
  tabulate(rows, cols, (t, c): Pair => [t, c]).flat();

/** The column-major place of each cell, in row-major order; and the reverse. */
const ordersOf = ({ rows, cols }: Simulation): number[][] => [
  tabulate(rows, cols, (t, c) => c * rows + t).flat(),
  tabulate(cols, rows, (c, t) => t * cols + c).flat(),
];

const permuted = (matrix: Matrix<number>, order: readonly number[]): Matrix<number> =>
  order.map((i) => order.map((j) => matrix[i][j]));

/** A vector in one order, poured into the grid in the other. */
export function reordered(input: Simulation, base: Solver): Matrix<number>[] {
  const sigma = covarianceAt(base, input.model, cellsOf(input));
  return ordersOf(input).map((order) => permuted(sigma, order));
}

/** L'L in place of L L', with the cells in either order. */
function wrongTriangle(input: Simulation, base: Solver): Matrix<number>[] {
  const swapped = (sigma: Matrix<number>): Matrix<number> => {
    const factor = Cholesky.dense(sigma.length, (i, j) => sigma[i][j], "the covariance");
    const upper = tabulate(sigma.length, sigma.length, (i, j) => factor.at(j, i));
    return dots(DOUBLES, upper, upper);
  };
  const [sigma, [back, byColumns]] = [
    covarianceAt(base, input.model, cellsOf(input)),
    ordersOf(input),
  ];
  return [swapped(sigma), permuted(swapped(permuted(sigma, byColumns)), back)];
}

/** The covariance of the last n points of a recursion that starts from zeros, `burnIn` points before them. */
function fromZeros({ phi, variance }: ArAxis, n: number, burnIn: number): Matrix<number> {
  const response = [Math.sqrt(variance * innovationShare(phi))];
  while (response.length < n + burnIn)
    response.push(phi.reduce((sum, a, k) => sum + a * (response[response.length - 1 - k] ?? 0), 0));
  const factor = tabulate(n, n + burnIn, (i, j) => response[burnIn + i - j] ?? 0);
  return dots(DOUBLES, factor, factor);
}

const afterBurnIn =
  (lengths: readonly number[]) =>
  (input: Simulation): Matrix<number>[] => {
    const { model, rows, cols } = input;
    if (!isWorkingModel(model)) return [];
    const cells = cellsOf(input);
    return lengths.map((burnIn) => {
      const [down, across] = [
        fromZeros(model.axis1, rows, burnIn),
        fromZeros(model.axis2, cols, burnIn),
      ];
      return cells.map(([s1, s2]) => cells.map(([t1, t2]) => down[s1][t1] * across[s2][t2]));
    });
  };

/** The real part of the 2-d Fourier transform of a table: cos(a + b) = cos a cos b - sin a sin b. */
function cosineTransform(table: Matrix<number>): Matrix<number> {
  const [even, odd] = [Math.cos, Math.sin].map((wave) => {
    const [down, across] = [table.length, table[0].length].map((n) =>
      tabulate(n, n, (i, j) => wave((2 * Math.PI * i * j) / n)),
    );
    return dots(DOUBLES, down, dots(DOUBLES, across, table));
  });
  return even.map((row, i) => row.map((value, j) => value - odd[i][j]));
}

/** The covariance of the lattice as a corner of a torus with these eigenvalues. */
function cornerOf(input: Simulation, eigenvalues: Matrix<number>): Matrix<number> {
  const [height, width, cells] = [eigenvalues.length, eigenvalues[0].length, cellsOf(input)];
  const table = cosineTransform(eigenvalues);
  return cells.map(([s1, s2]) =>
    cells.map(
      ([t1, t2]) =>
        table[(s1 - t1 + height) % height][(s2 - t2 + width) % width] / (height * width),
    ),
  );
}

const rowsOf = (values: number[], width: number): Matrix<number> =>
  range(values.length / width).map((i) => values.slice(i * width, (i + 1) * width));

/** Embeds the covariance in a torus, and makes its negative eigenvalues 0, or positive. */
function mended(
  input: Simulation,
  base: Solver,
  [height, width]: readonly number[],
): Matrix<number>[] {
  const nearest = (h: number, n: number): number => (2 * h > n ? h - n : h);
  const lags = tabulate(height, width, (i, j): Pair => [
    nearest(i, height),
    nearest(j, width),
  ]).flat();
  const eigenvalues = cosineTransform(
    rowsOf(base.covariance({ model: input.model, lags }).values, width),
  );
  return [(value: number) => Math.max(0, value), Math.abs].map((mend) =>
    cornerOf(
      input,
      eigenvalues.map((row) => row.map(mend)),
    ),
  );
}

/** On the lattice's own torus: from the covariances, or from the density at its Fourier frequencies. */
function wrapped(input: Simulation, base: Solver): Matrix<number>[] {
  const { model, rows, cols } = input;
  const frequencies = cellsOf(input).map(([i, j]): Pair => [
    (2 * Math.PI * i) / rows,
    (2 * Math.PI * j) / cols,
  ]);
  const densities = base["spectral-density"]({ model, frequencies }).values.map(
    (f) => (2 * Math.PI) ** 2 * f,
  );
  return [...mended(input, base, [rows, cols]), cornerOf(input, rowsOf(densities, cols))];
}

const powerOfTwo = (n: number): number => 2 ** Math.ceil(Math.log2(n));
const PADDINGS = [
  (n: number) => 2 * n,
  (n: number) => 2 * n - 1,
  (n: number) => 2 * n - 2,
  (n: number) => 3 * n,
  (n: number) => 4 * n,
  (n: number) => powerOfTwo(2 * n),
  (n: number) => powerOfTwo(2 * n - 2),
];

export const SAMPLER_MISTAKES: Mistake[] = [
  {
    id: "embedding-clipped",
    title: "The circulant embedding's negative eigenvalues are clipped",
    remedy:
      "Setting them to 0 changes the covariance. Enlarge the torus until none is negative, or use a " +
      "Cholesky factor on a small lattice.",
    samplers: (input, base) =>
      PADDINGS.flatMap((padded) =>
        mended(
          input,
          base,
          [input.rows, input.cols].map((n) => (n > 1 ? padded(n) : 1)),
        ),
      ),
  },
  {
    id: "field-wraps-around",
    title: "The field is periodic",
    remedy:
      "An FFT on the lattice itself joins opposite edges. Simulate on a torus at least twice as long, and keep a corner.",
    samplers: wrapped,
  },
  {
    id: "no-burn-in",
    title: "The AR recursion starts from zeros",
    remedy:
      "Draw the first P values of each axis from their stationary distribution, or discard a long run first.",
    samplers: afterBurnIn([0]),
  },
  {
    id: "short-burn-in",
    title: "The AR recursion's burn-in is too short",
    remedy:
      "Near a unit root the start is remembered for many times 1 / (1 - phi) steps. Draw the first P values of each axis from their stationary distribution.",
    samplers: afterBurnIn([5, 10, 20, 50, 100, 200, 500, 1000, 2000]),
  },
  {
    id: "wrong-triangle",
    title: "The noise is multiplied by the wrong triangle of the Cholesky factor",
    remedy:
      "With Sigma = L L', a field is L z. chol in R and MATLAB, and cholesky in SciPy, return L', so transpose it.",
    samplers: wrongTriangle,
  },
];
