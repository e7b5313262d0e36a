import type { ArAxis, EstimatorChoice, AnyModel, Pair } from "../../models/types.js";
import { DOUBLES, dots, mapEntries, range, sum } from "../../oracle/dense.js";
import type { Sample } from "../../oracle/operations.js";
import type { Solver } from "../protocol.js";
import type { Imitation, Mistake } from "./mistake.js";
import {
  WHITE,
  covarianceAt,
  feasibleFrom,
  innovationShare,
  weightedFit,
  withAutocovariance,
  withPrecision,
} from "./rebuilt-ops.js";

/** B'B / sigma^2, where B applies the AR filter at each t from `first` on, counting from 0. */
function filterProduct({ phi, variance }: ArAxis, n: number, first: number): number[][] {
  const filter = [1, ...phi.map((value) => -value)];
  const innovation = variance * innovationShare(phi);
  const product = range(n).map(() => new Array<number>(n).fill(0));
  for (let t = first; t < n; t++) {
    const reach = filter.slice(0, t + 1);
    reach.forEach((a, k) =>
      reach.forEach((b, l) => (product[t - k][t - l] += (a * b) / innovation)),
    );
  }
  return product;
}

/** Time-series code, such as statsmodels' GLSAR, sees one row or column and ignores the other axis. */
const seriesWithoutStart = withPrecision((axis, n) =>
  n === 1 ? [[1 / axis.variance]] : filterProduct(axis, n, axis.phi.length),
);

interface Habits {
  readonly divisor?: (pairs: number, cells: number) => number;
  readonly centred?: boolean;
  readonly wraps?: boolean;
}

const habitsOf = new WeakMap<Solver["sample-autocovariance"], Habits>();

/** With these habits, and any that the solver beneath has. */
const autocovariance =
  (own: Habits): Imitation =>
  (base) => {
    const habits = { ...habitsOf.get(base["sample-autocovariance"]), ...own };
    const ops = withHabits(habits)(base);
    habitsOf.set(ops["sample-autocovariance"] as Solver["sample-autocovariance"], habits);
    return ops;
  };

const withHabits = ({ divisor = (n) => n, centred = true, wraps }: Habits): Imitation =>
  withAutocovariance((grid, [h1, h2]: Pair) => {
    const [rows, cols] = [grid.length, grid[0].length];
    const observed = grid.flat().filter((value) => value !== null);
    const mean = centred ? sum(DOUBLES, observed) / observed.length : 0;
    const products = grid.flatMap((row, i) =>
      row.flatMap((value, j) => {
        const other = wraps
          ? grid[(i + h1 + rows) % rows][(j + h2 + cols) % cols]
          : grid[i + h1]?.[j + h2];
        return other === undefined || other === null || value === null
          ? []
          : [(value - mean) * (other - mean)];
      }),
    );
    return sum(DOUBLES, products) / divisor(products.length, observed.length);
  });

const overAllCells = autocovariance({ divisor: (_, cells) => cells });

/** R's ar.yw also takes the fitted parameters from the degrees of freedom of its variance. */
const likeArYw: Imitation = (base) => ({
  "yule-walker": (input) => {
    const fit = { ...base, ...overAllCells(base) }["yule-walker"](input);
    const cells = input.grid.flat().length;
    const factor = cells / (cells - input.order[0] - input.order[1] - 1);
    return { ...fit, innovationVariance: factor * fit.innovationVariance };
  },
});

/** The variance that an estimator would have if the covariance that it assumes were true. */
const naiveVariance =
  (rescaled: boolean): Imitation =>
  (base) => {
    const variance = (model: AnyModel): number =>
      base.covariance({ model, lags: [[0, 0]] }).values[0];
    const naive =
      <I extends EstimatorChoice & { model: AnyModel }>(op: (input: I) => { matrix: number[][] }) =>
      (input: I): { matrix: number[][] } => {
        if (input.estimator === "glse") return op(input);
        const model = input.estimator === "pbe" ? input.working : WHITE;
        const factor = rescaled ? variance(input.model) / variance(model) : 1;
        return { matrix: mapEntries(op({ ...input, model }).matrix, (value) => value * factor) };
      };
    return {
      "exact-covariance": naive(base["exact-covariance"]),
      "asymptotic-covariance": naive(base["asymptotic-covariance"]),
    };
  };

const forBothGls =
  (fit: (base: Solver, sample: Sample, model: AnyModel) => { beta: number[] }): Imitation =>
  (base) => ({
    glse: (input) => fit(base, input, input.model),
    pbe: (input) => fit(base, input, input.working),
  });

/** Mistakes in the formulas of the estimators. */
export const METHOD_MISTAKES: Mistake[] = [
  {
    id: "start-rows-dropped",
    title: "The first P rows of the AR factor are dropped",
    remedy:
      "That is conditional least squares (Cochrane-Orcutt). The exact inverse keeps the start " +
      "rows, which whiten the first P values: sqrt(1 - phi^2) z_1 for an AR(1).",
    imitations: [withPrecision((axis, n) => filterProduct(axis, n, axis.phi.length))],
    variants: [seriesWithoutStart],
    definition: seriesWithoutStart,
  },
  {
    id: "start-rows-unscaled",
    title: "The AR filter starts from zeros",
    remedy:
      "The first P values have their stationary variance, so their rows of the factor differ from " +
      "the rest: sqrt(1 - phi^2) z_1, not z_1, for an AR(1).",
    imitations: [withPrecision((axis, n) => filterProduct(axis, n, 0))],
  },
  {
    id: "divisor-all-cells",
    title: "Autocovariances are divided by N^2, the number of cells",
    remedy:
      "Divide by N(h) = (rows - |h1|) (cols - |h2|), the number of pairs at that lag. " +
      "R's ar.yw divides by n, and then multiplies the variance by n / (n - order - 1).",
    imitations: [overAllCells],
    variants: [likeArYw],
  },
  {
    id: "divisor-minus-one",
    title: "Autocovariances are divided by N(h) - 1",
    remedy: "Divide by N(h), the number of pairs, with no correction for the mean.",
    imitations: [autocovariance({ divisor: (pairs) => pairs - 1 })],
  },
  {
    id: "not-centred",
    title: "The mean is not subtracted",
    remedy: "Subtract the mean of the whole grid first, from residuals too.",
    imitations: [autocovariance({ centred: false })],
  },
  {
    id: "lags-wrap-around",
    title: "Lags wrap around the edges",
    remedy: "Use only pairs inside the lattice: pad with zeros before an FFT, and do not roll.",
    imitations: [autocovariance({ wraps: true })],
  },
  {
    id: "fit-to-response",
    title: "The working model is fitted to y",
    remedy: "Fit Yule-Walker to the residuals of the LSE.",
    imitations: [(base) => ({ "feasible-pbe": (input) => feasibleFrom(base, input, input.y) })],
  },
  {
    id: "covariance-ignored",
    title: "The estimate is the LSE",
    remedy: "The covariance has no effect. Whiten both y and x with it before least squares.",
    imitations: [
      (base) => ({
        ...forBothGls((_, { y, x }) => base.lse({ y, x }))(base),
        "feasible-pbe": (input) => ({ ...base["feasible-pbe"](input), ...base.lse(input) }),
        "standard-errors": (input) => base["standard-errors"]({ ...input, model: WHITE }),
      }),
    ],
  },
  {
    id: "covariance-not-inverted",
    title: "The covariance stands where its inverse belongs",
    remedy: "The estimate is (X' Sigma^-1 X)^-1 X' Sigma^-1 y: solve with Sigma, do not multiply.",
    imitations: [
      forBothGls((base, sample, model) =>
        weightedFit(sample, (cells, columns) =>
          dots(DOUBLES, columns, covarianceAt(base, model, cells)),
        ),
      ),
    ],
  },
  {
    id: "naive-variance",
    title: "The naive variance stands in for the sandwich",
    remedy:
      "(X' V^-1 X)^-1 holds only if the assumed covariance V is true. Use G Sigma G' with " +
      "G = (X' V^-1 X)^-1 X' V^-1; in the limit, Theorem 2 or 4.",
    imitations: [naiveVariance(false), naiveVariance(true)],
  },
  {
    id: "scaling-omitted",
    title: "The covariance is not scaled by D",
    remedy: "Return D Var D, where D is diagonal and holds each regressor's Euclidean length.",
    imitations: [
      (base) => ({
        "exact-covariance": (input) => {
          const lengths = input.x.map((grid) => Math.hypot(...grid.flat().map(Number)));
          const { matrix } = base["exact-covariance"](input);
          return {
            matrix: matrix.map((row, i) => row.map((value, j) => value / lengths[i] / lengths[j])),
          };
        },
      }),
    ],
  },
];
