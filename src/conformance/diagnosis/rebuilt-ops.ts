import { isWorkingModel } from "../../models/model.js";
import type {
  AnisotropicMatern,
  ArAxis,
  Axis,
  Matern,
  AnyModel,
  Pair,
  WorkingModel,
} from "../../models/types.js";
import {
  DOUBLES,
  dot,
  dots,
  invertDefinite,
  mapEntries,
  range,
  congruence,
  solveDefinite,
  tabulate,
  toeplitz,
  transpose,
} from "../../oracle/dense.js";
import type { Matrix } from "../../oracle/dense.js";
import { observedCells, valuesAt } from "../../oracle/grids.js";
import type { Outputs, Rows, Sample } from "../../oracle/operations.js";
import { LIBRARY } from "../adapters/library.js";
import type { Solver } from "../protocol.js";
import { reshape } from "./mistake.js";
import type { Imitation } from "./mistake.js";

// Each function here rebuilds, around one wrong part, every op that uses that part.

const unitAr = (phi: readonly number[]): ArAxis => ({ kind: "ar", phi, variance: 1 });

export const WHITE: WorkingModel = { kind: "separable", axis1: unitAr([]), axis2: unitAr([]) };

/** The innovation variance over the marginal one. The precision's last entry is its reciprocal. */
export function innovationShare(phi: readonly number[]): number {
  const { matrix } = LIBRARY["ar-precision"]({ axis: unitAr(phi), n: phi.length + 1 });
  return 1 / matrix[phi.length][phi.length];
}

export function covarianceAt(
  base: Solver,
  model: AnyModel,
  cells: readonly Pair[],
): Matrix<number> {
  const [rows, cols] = [0, 1].map((axis) => Math.max(...cells.map((cell) => cell[axis])));
  const lags = tabulate(2 * rows + 1, 2 * cols + 1, (i, j): Pair => [i - rows, j - cols]).flat();
  const { values } = base.covariance({ model, lags });
  return cells.map(([s1, s2]) =>
    cells.map(([t1, t2]) => values[(s1 - t1 + rows) * (2 * cols + 1) + s2 - t2 + cols]),
  );
}

/** Applies a weight matrix Q to each of some columns, which hold values at `cells`. */
type Weigh = (cells: Pair[], columns: Matrix<number>) => Matrix<number>;

/** (X' Q X)^-1 X' Q, given Q X. */
function estimatorMatrix(columns: Matrix<number>, z: Matrix<number>): Matrix<number> {
  return transpose(solveDefinite(DOUBLES, dots(DOUBLES, z, columns), transpose(z)));
}

/** Weighted least squares on the observed cells. */
export function weightedFit({ y, x }: Sample, weigh: Weigh): { beta: number[] } {
  const cells = observedCells(y);
  const [response, ...columns] = [y, ...x].map((grid) => valuesAt(grid, cells));
  return {
    beta: estimatorMatrix(columns, weigh(cells, columns)).map((g) => dot(DOUBLES, g, response)),
  };
}

/** The feasible PBE from a Yule-Walker fit to `grid`. */
export function feasibleFrom(
  solver: Solver,
  { y, x, order }: Sample & { order: Pair },
  grid = residuals(solver, { y, x }),
): Outputs["feasible-pbe"] {
  const { phi1, phi2 } = solver["yule-walker"]({ grid, order });
  const working: WorkingModel = { kind: "separable", axis1: unitAr(phi1), axis2: unitAr(phi2) };
  return { ...solver.pbe({ y, x, working }), phi1, phi2 };
}

/** The same mistake, made in the last step of the feasible PBE alone. */
export const inPbeStep =
  (imitation: Imitation): Imitation =>
  (base) => ({
    "feasible-pbe": (input) =>
      feasibleFrom({ ...base, pbe: imitation(base).pbe ?? base.pbe }, input),
  });

function residuals(solver: Solver, { y, x }: Sample): Rows {
  const { beta } = solver.lse({ y, x });
  const fitted = (i: number, j: number): number =>
    beta.reduce((total, value, k) => total + value * Number(x[k][i][j]), 0);
  return y.map((row, i) => row.map((value, j) => (value === null ? null : value - fitted(i, j))));
}

/** With another inverse covariance for an AR axis. */
export function withPrecision(precision: (axis: ArAxis, n: number) => Matrix<number>): Imitation {
  const weighing =
    (working: WorkingModel, like: Rows): Weigh =>
    (cells, columns) => {
      const [down, across] = [
        precision(working.axis1, like.length),
        precision(working.axis2, like[0].length),
      ];
      return columns.map((column) => {
        const grid = mapEntries(like, () => 0);
        cells.forEach(([t, c], i) => (grid[t][c] = column[i]));
        return valuesAt(dots(DOUBLES, down, dots(DOUBLES, across, grid)), cells);
      });
    };
  const pbe: Solver["pbe"] = (input) => weightedFit(input, weighing(input.working, input.y));
  return (base) => ({
    pbe,
    glse: ({ y, x, model }) =>
      isWorkingModel(model) ? pbe({ y, x, working: model }) : base.glse({ y, x, model }),
    "prediction-coefficients": ({ axis, n, m }) => {
      const lags = range(n).map((i): Pair => [m + i, 0]);
      const { values } = base.covariance({ model: { ...WHITE, axis1: axis }, lags });
      return { values: dots(DOUBLES, [values], precision(axis as ArAxis, n))[0] };
    },
    "ar-precision": ({ axis, n }) => ({ matrix: precision(axis as ArAxis, n) }),
    "kronecker-solve": ({ working, grid }) => {
      const cells = observedCells(grid);
      const [solved] = weighing(working, grid)(cells, [valuesAt(grid, cells)]);
      return { grid: reshape(solved, grid) };
    },
    "feasible-pbe": (input) => feasibleFrom({ ...base, pbe }, input),
    "exact-covariance": (input) => {
      if (input.estimator !== "pbe") return base["exact-covariance"](input);
      const cells = observedCells(input.x[0]);
      const columns = input.x.map((grid) => valuesAt(grid, cells));
      const scaled = estimatorMatrix(
        columns,
        weighing(input.working, input.x[0])(cells, columns),
      ).map((row, j) => row.map((value) => value * Math.hypot(...columns[j])));
      return { matrix: congruence(DOUBLES, scaled, covarianceAt(base, input.model, cells)) };
    },
  });
}

/** With another sample autocovariance. */
export function withAutocovariance(at: (grid: number[][], lag: Pair) => number): Imitation {
  const yuleWalker: Solver["yule-walker"] = ({ grid, order }) => {
    const variance = at(grid as number[][], [0, 0]);
    const [down, across] = order.map((p, axis) => {
      const rho = range(p + 1).map(
        (h) => at(grid as number[][], axis ? [0, h] : [h, 0]) / variance,
      );
      const [phi] = solveDefinite(DOUBLES, toeplitz(rho.slice(0, p)), [rho.slice(1)]);
      return { phi, share: 1 - dot(DOUBLES, phi, rho.slice(1)) };
    });
    const innovationVariance = variance * down.share * across.share;
    return { phi1: down.phi, phi2: across.phi, innovationVariance };
  };
  return (base) => ({
    "sample-autocovariance": ({ grid, lags }) => ({
      values: lags.map((lag) => at(grid as number[][], lag)),
    }),
    "yule-walker": yuleWalker,
    "feasible-pbe": (input) => feasibleFrom({ ...base, "yule-walker": yuleWalker }, input),
  });
}

/** With another Matérn density, in one dimension or two. */
export function withDensity(
  matern: (model: Matern | AnisotropicMatern, frequency: readonly number[]) => number,
): Imitation {
  return (base) => {
    const right = (model: AnyModel, frequency: Pair): number =>
      base["spectral-density"]({ model, frequencies: [frequency] }).values[0];
    const ofAxis = (axis: Axis, lambda: number): number =>
      axis.kind === "matern"
        ? matern(axis, [lambda])
        : 2 * Math.PI * right({ ...WHITE, axis1: axis }, [lambda, 0]);
    const density = (model: AnyModel, frequency: Pair): number => {
      if (model.kind === "sum")
        return model.terms.reduce((total, term) => total + density(term, frequency), 0);
      if (model.kind === "ma") return right(model, frequency);
      if (model.kind !== "separable") return matern(model, frequency);
      return ofAxis(model.axis1, frequency[0]) * ofAxis(model.axis2, frequency[1]);
    };
    return {
      "spectral-density": ({ model, frequencies }) => ({
        values: frequencies.map((frequency) => density(model, frequency)),
      }),
      "asymptotic-covariance": (input) => {
        const { atoms, model } = input;
        const f = atoms.map(({ lambda }) => density(model, lambda));
        const working = input.estimator === "pbe" ? input.working : WHITE;
        const g =
          input.estimator === "glse" ? f : atoms.map(({ lambda }) => right(working, lambda));
        const p = atoms[0].mass.length;
        const integral = (value: (k: number) => number): Matrix<number> =>
          tabulate(p, p, (i, j) => atoms.reduce((s, { mass }, k) => s + mass[i][j] * value(k), 0));
        const outer = invertDefinite(
          DOUBLES,
          integral((k) => 1 / g[k]),
        );
        const middle = integral((k) => ((2 * Math.PI) ** 2 * f[k]) / g[k] ** 2);
        return { matrix: congruence(DOUBLES, outer, middle) };
      },
    };
  };
}
