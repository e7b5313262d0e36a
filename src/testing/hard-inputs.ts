// Inputs in the regions where code gives way: extreme units, roots near the unit circle, whole
// numbers and single series. Edition 2 makes its cases and its draws from these. Published ids
// depend on every value here, so add to this file and change nothing.

import type {
  AnyModel,
  ArAxis,
  Atom,
  EstimatorChoice,
  Pair,
  WorkingModel,
} from "../models/types.js";
import { mapEntries, range } from "../oracle/dense.js";
import { ingredientsOf } from "../oracle/large/recipe.js";
import type { Ingredients } from "../oracle/large/recipe.js";
import { noisyRegression } from "../oracle/large/regression.js";
import type { Inputs, Op, Rows, Sample } from "../oracle/operations.js";
import { drawsOn } from "./op-inputs.js";

export interface Traits extends Partial<
  Pick<Ingredients, "gaps" | "regressors" | "estimator" | "restricted" | "noise">
> {
  readonly seed: number;
  readonly rows: number;
  readonly cols: number;
  /** Each axis's AR coefficients: those of the data, of the order to fit, and of the model unless that is given. */
  readonly recursion: readonly (readonly number[])[];
  readonly model?: AnyModel;
  /** The data are multiplied by 10 to this power, and the variances by its square. */
  readonly power?: number;
  /** "whole" has whole numbers beyond 16 bits, and "counts" small ones. */
  readonly numbers?: "whole" | "counts";
}

const shifted = (value: number, power: number): number => Number(`${value}e${power}`) + 0;

function inUnits<M extends AnyModel>(model: M, power: number): M {
  const scaled = <P extends { variance: number }>(part: P): P => ({
    ...part,
    variance: shifted(part.variance, 2 * power),
  });
  if (model.kind === "sum")
    return { ...model, terms: model.terms.map((term) => inUnits(term, power)) };
  if (model.kind === "separable") return { ...model, axis1: scaled(model.axis1) };
  if (model.kind !== "ma") return scaled(model as M & { variance: number });
  return { ...model, innovationVariance: shifted(model.innovationVariance, 2 * power) };
}

function sampleOf({
  seed,
  rows,
  cols,
  recursion,
  gaps = "none",
  regressors = 2,
  numbers,
  power = 0,
}: Traits): Sample {
  const design = numbers === "whole" ? "whole" : "rough";
  const recipe = { seed, rows, cols, recursion, gaps, regressors, design } as const;
  const { y, x } = noisyRegression(ingredientsOf(recipe)).sample();
  const each = (grid: Rows, change: (value: number) => number): Rows =>
    mapEntries(grid, (value) => (value === null ? null : change(value)));
  if (numbers === "counts") {
    const counted = (grid: Rows, factor: number): Rows =>
      each(grid, (value) => Math.round(factor * value) + 0);
    return {
      y: counted(y, 0.25),
      x: x.map((grid, j) => counted(grid, j > 0 || regressors === 1 ? 4 : 1)),
    };
  }
  // The field's spread is some tens.
  return { y: numbers ? y : each(y, (value) => shifted(value, power - 1)), x };
}

// prettier-ignore
const LAGS: Pair[] = [[0, 0], [1, 0], [0, 1], [2, 0], [0, -2], [1, -1], [-2, -3], [7, 0], [0, 7], [-19, 0], [0, 19]];
// prettier-ignore
const FREQUENCIES: Pair[] = [[0, 0], [0.02, -0.01], [0.7, 1.9], [0.7, -1.9], [Math.PI, Math.PI]];
// prettier-ignore
const ATOMS: Atom[] = [
  { lambda: [0, 0], mass: [[0.5, 0.25], [0.25, 0.25]] },
  ...[1, -1].map((sign): Atom => ({ lambda: [sign * 0.75, sign * -0.5], mass: [[0.25, 0], [0, 0.375]] })),
];

/** The first three that are missing, the last cell and one inside. */
function cellsOf(y: Rows): Pair[] {
  const all = y.flatMap((row, t) => row.map((_, c): Pair => [t + 1, c + 1]));
  const missing = all.filter(([t1, t2]) => y[t1 - 1][t2 - 1] === null);
  return [
    ...new Set([...missing.slice(0, 3), all[all.length - 1], all[Math.floor(0.4 * all.length)]]),
  ];
}

export function hardInput(op: Op, traits: Traits): Inputs[Op] {
  const { rows, cols, recursion, seed, power = 0, estimator = "lse", restricted = false } = traits;
  const [axis1, axis2] = range(2).map((k): ArAxis => ({
    kind: "ar",
    phi: recursion[k],
    variance: k ? 1 : 1.5,
  }));
  const working: WorkingModel = inUnits({ kind: "separable", axis1, axis2 }, power);
  const model = traits.model ? inUnits(traits.model, power) : working;
  const axis = { ...working.axis1, phi: recursion[cols > rows ? 1 : 0] };
  const order: Pair = [recursion[0].length, recursion[1].length];
  const choice: EstimatorChoice = estimator === "pbe" ? { estimator, working } : { estimator };
  const n = Math.max(rows, cols);
  const grid = (): Rows => sampleOf({ ...traits, gaps: "none", regressors: 1 }).y;
  const inputs: { [O in Op]: () => Inputs[O] } = {
    covariance: () => ({ model, lags: LAGS }),
    "spectral-density": () => ({ model, frequencies: FREQUENCIES }),
    "ar-precision": () => ({ axis, n: Math.min(n, 9) }),
    "kronecker-solve": () => ({ working, grid: grid() }),
    "prediction-coefficients": () => ({ axis, n: Math.min(n, 9), m: 1 + (seed % 5) }),
    "sample-autocovariance": () => ({
      grid: grid(),
      lags: LAGS.filter(([h1, h2]) => Math.abs(h1) < rows && Math.abs(h2) < cols),
    }),
    "yule-walker": () => ({ grid: grid(), order }),
    lse: () => sampleOf(traits),
    glse: () => ({ ...sampleOf(traits), model }),
    pbe: () => ({ ...sampleOf(traits), working }),
    "feasible-pbe": () => ({ ...sampleOf(traits), order }),
    "exact-covariance": () => ({ ...choice, x: sampleOf(traits).x, model }),
    "asymptotic-covariance": () => ({ ...choice, atoms: ATOMS, model }),
    "standard-errors": () => ({ ...sampleOf(traits), model }),
    "log-likelihood": () => ({ ...sampleOf(traits), model, restricted }),
    reml: () => ({ ...sampleOf(traits), order }),
    simulate: () => ({ model, rows, cols, draws: drawsOn(rows * cols, model), seed }),
    predict() {
      const sample = sampleOf(traits);
      return {
        ...sample,
        model,
        cells: cellsOf(sample.y),
        noise: shifted(traits.noise ?? 0, 2 * power),
      };
    },
  };
  return inputs[op]();
}
