import type { AnyModel, Pair, WorkingModel } from "../../models/types.js";
import { mapEntries, transpose } from "../../oracle/dense.js";
import type { Op, Rows } from "../../oracle/operations.js";
import { fillByColumns, misread, misreadGrids, readByColumns } from "./mistake.js";
import type { Imitation, Mistake } from "./mistake.js";
import { reordered } from "./sampler-mistakes.js";
import { inPbeStep } from "./rebuilt-ops.js";

function swap(model: AnyModel): AnyModel {
  if (model.kind === "sum") return { ...model, terms: model.terms.map(swap) };
  if (model.kind === "ma") return { ...model, theta: transpose(model.theta) };
  if (model.kind === "anisotropic-matern") return { ...model, angle: Math.PI / 2 - model.angle };
  return model.kind === "matern" ? model : { ...model, axis1: model.axis2, axis2: model.axis1 };
}

const swapModels = misread(({ model, working }) => ({
  model: model && swap(model),
  working: working && (swap(working) as WorkingModel),
}));

const swapEverywhere: Imitation = (base) => ({
  ...misreadGrids(transpose, transpose)(base),
  predict: swapModels(base).predict,
  covariance: swapModels(base).covariance,
  "spectral-density": swapModels(base)["spectral-density"],
  "asymptotic-covariance": swapModels(base)["asymptotic-covariance"],
});

const unsigned = ([a, b]: Pair): Pair => [Math.abs(a), Math.abs(b)];
const mirrored = ([a, b]: Pair): Pair => [a, -b];
const inRadians = ([a, b]: Pair): Pair => [2 * Math.PI * a, 2 * Math.PI * b];

const misreadPairs = (change: (pair: Pair) => Pair, ops?: Op[]): Imitation =>
  misread(
    ({ lags, frequencies, atoms }) => ({
      lags: lags?.map(change),
      frequencies: frequencies?.map(change),
      atoms: atoms?.map((atom) => ({ ...atom, lambda: change(atom.lambda) })),
    }),
    ops,
  );

const zeroWhereMissing = (grid: Rows, y: Rows): Rows =>
  grid.map((row, i) => row.map((value, j) => (y[i][j] === null ? 0 : value)));

/** Mistakes about where a number belongs. */
export const LAYOUT_MISTAKES: Mistake[] = [
  {
    id: "axes-swapped",
    title: "The two axes are swapped",
    remedy:
      "Axis 1 runs down the rows: grid[t1 - 1][t2 - 1]. The row-major vector has covariance " +
      "kron(Sigma1, Sigma2), and the column-major one kron(Sigma2, Sigma1).",
    imitations: [swapEverywhere, swapModels, inPbeStep(swapModels)],
  },
  {
    id: "column-major",
    title: "Row-major and column-major order are mixed",
    remedy:
      "kron(Sigma1, Sigma2) goes with the row-major vector. In R, MATLAB and Julia, transpose a " +
      "grid before flattening it, and fill a matrix from JSON by rows.",
    imitations: [
      misreadGrids(readByColumns, fillByColumns),
      misreadGrids(readByColumns, (grid) => grid),
      misreadGrids(fillByColumns, readByColumns),
      misreadGrids(fillByColumns, (grid) => grid),
      inPbeStep(misreadGrids(readByColumns, fillByColumns)),
    ],
    samplers: reordered,
  },
  {
    id: "output-transposed",
    title: "The output grid is transposed",
    remedy: "Write a grid as an array of rows. Julia and some other JSON writers emit columns.",
    imitations: [
      (base) => ({
        "kronecker-solve": (input) => ({ grid: transpose(base["kronecker-solve"](input).grid) }),
      }),
    ],
  },
  {
    id: "axial-symmetry-assumed",
    title: "The signs of lags or frequencies are dropped",
    remedy:
      "gamma(h1, -h2) differs from gamma(h1, h2) for a moving average, an anisotropic Matérn and a sample. Only " +
      "negating both components changes nothing.",
    imitations: [misreadPairs(unsigned)],
  },
  {
    id: "axis-mirrored",
    title: "One axis runs backwards",
    remedy: "Lag (h1, h2) pairs cell (t1, t2) with (t1 + h1, t2 + h2); t1 grows down the rows.",
    imitations: [misreadPairs(mirrored)],
  },
  {
    id: "frequency-in-cycles",
    title: "Frequencies are taken as cycles",
    remedy: "They are in radians, from -pi to pi: do not multiply them by 2 pi.",
    imitations: [misreadPairs(inRadians, ["spectral-density", "asymptotic-covariance"])],
  },
  {
    id: "horizon-off-by-one",
    title: "m is off by one",
    remedy:
      "The right-hand side is gamma(m), ..., gamma(m + n - 1), so m = 0 gives (1, 0, ..., 0).",
    imitations: [1, -1].map((step) =>
      misread(({ m = 0 }) => ({ m: m + step }), ["prediction-coefficients"]),
    ),
  },
  {
    id: "coefficients-reversed",
    title: "The prediction coefficients are in reverse order",
    remedy: "The first belongs to gamma(m): it weighs the most recent value.",
    imitations: [
      (base) => ({
        "prediction-coefficients": (input) => ({
          values: base["prediction-coefficients"](input).values.toReversed(),
        }),
      }),
    ],
  },
  {
    id: "missing-as-zero",
    title: "Missing cells are read as 0",
    remedy: "Leave a null cell out of y, of x, and of the rows and columns of the covariance.",
    imitations: [
      misread(({ y, x }) => ({
        y: y && zeroWhereMissing(y, y),
        x: x?.map((grid) => mapEntries(grid, (value) => value ?? 0)),
      })),
    ],
  },
  {
    id: "missing-cut-from-precision",
    title: "Missing cells are cut from the inverse covariance",
    remedy:
      "Cut them from the covariance and then invert. In terms of the full precision Q, that is " +
      "the Schur complement Q_oo - Q_om Q_mm^-1 Q_mo, not Q_oo.",
    imitations: [
      misread(
        ({ y = [], x }) => ({
          y: zeroWhereMissing(y, y),
          x: x?.map((grid) => zeroWhereMissing(grid, y)),
        }),
        ["glse", "pbe"],
      ),
    ],
  },
];
