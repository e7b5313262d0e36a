import type { AnisotropicMatern, AnyModel, Pair } from "../../models/types.js";
import { measuredModel } from "../../oracle/kriging.js";
import type { Inputs, Outputs, Rows } from "../../oracle/operations.js";
import type { Solver } from "../protocol.js";
import { eachTerm, misread } from "./mistake.js";
import type { Imitation, Mistake } from "./mistake.js";

type Request = Inputs["predict"];
type Prediction = Outputs["predict"];

const kriging =
  (change: (input: Request, base: Solver) => Partial<Prediction>): Imitation =>
  (base) => ({ predict: (input) => ({ ...base.predict(input), ...change(input, base) }) });

const asked = (change: (input: Request) => Partial<Request>): Imitation =>
  kriging((input, base) => base.predict({ ...input, ...change(input) }));

const eachVariance = (change: (variance: number, input: Request) => number): Imitation =>
  kriging((input, base) => ({
    variance: base.predict(input).variance.map((variance) => change(variance, input)),
  }));

/** x' beta at a cell, which counts from 1. */
const trendAt = (x: readonly Rows[], beta: readonly number[], [t1, t2]: Pair): number =>
  beta.reduce((total, value, j) => total + value * Number(x[j][t1 - 1][t2 - 1]), 0);

/** The trend with these coefficients, plus simple kriging of its residuals. */
function meanAround(input: Request, base: Solver, beta: readonly number[]): number[] {
  const { y, x, cells } = input;
  const residuals = y.map((row, i) =>
    row.map((value, j) => (value === null ? null : value - trendAt(x, beta, [i + 1, j + 1]))),
  );
  const { mean } = base.predict({ ...input, y: residuals, x: [] });
  return mean.map((value, k) => value + trendAt(x, beta, cells[k]));
}

const glseOf = (input: Request, base: Solver): number[] =>
  input.x.length > 0 ? base.glse({ ...input, model: measuredModel(input) }).beta : [];

const simpleVariance = (input: Request, base: Solver): number[] =>
  base.predict({ ...input, x: [] }).variance;

const aroundLse = (input: Request, base: Solver): number[] =>
  meanAround(input, base, input.x.length > 0 ? base.lse(input).beta : []);

export const KRIGING_MISTAKES: Mistake[] = [
  {
    id: "trend-variance-omitted",
    title: "The kriging variance leaves out the uncertainty of beta",
    remedy:
      "Add u' (X' S^-1 X)^-1 u, with u = x0 - X' S^-1 c. Without it the variance is that of simple kriging, and too small.",
    imitations: [kriging((input, base) => ({ variance: simpleVariance(input, base) }))],
  },
  {
    id: "trend-by-least-squares",
    title: "The trend is fitted by ordinary least squares, and its residuals are kriged",
    remedy:
      "Use the GLSE's beta under S, the covariance of the observed cells with the noise in it.",
    imitations: [
      kriging((input, base) => ({
        mean: aroundLse(input, base),
        variance: simpleVariance(input, base),
      })),
      kriging((input, base) => ({ mean: aroundLse(input, base) })),
    ],
  },
  {
    id: "trend-or-residual-omitted",
    title: "The prediction is the trend alone, or lacks it",
    remedy: "The mean is x0' beta + c' S^-1 r. predict on a GLS fit gives only the first term.",
    imitations: [
      ...[0, 1].map((share) =>
        kriging((input, base) => {
          const [beta, { mean }] = [glseOf(input, base), base.predict(input)];
          const trend = input.cells.map((cell) => trendAt(input.x, beta, cell));
          return { mean: share ? mean.map((value, k) => value - trend[k]) : trend };
        }),
      ),
      asked(() => ({ x: [] })),
    ],
  },
  {
    id: "noise-predicted",
    title: "The noise is taken for a part of the field",
    remedy:
      "It joins the diagonal of S alone. Leave it out of c and of gamma(0), so that an observed cell is smoothed. " +
      "In gstat it is Err, not the nugget; in scikit-learn alpha, not a WhiteKernel.",
    imitations: [
      eachVariance((variance, { noise }) => variance + noise),
      asked((input) => ({ model: measuredModel(input), noise: 0 })),
    ],
  },
  {
    id: "noise-misread",
    title: "The noise is ignored, or is taken as a standard deviation",
    remedy: "noise is a variance: S is the covariance of the observed cells plus noise times I.",
    imitations: [0, 1].map((factor) => asked(({ noise }) => ({ noise: factor * noise * noise }))),
  },
  {
    id: "deviation-for-variance",
    title: "The kriging standard deviation stands in for the variance",
    remedy: "Square it. scikit-learn's return_std and fields' predictSE give the root.",
    imitations: [eachVariance(Math.sqrt)],
  },
  {
    id: "cells-misplaced",
    title: "The cells are read from 0, or with the column first",
    remedy: "A cell [t1, t2] is y[t1 - 1][t2 - 1]: the row and then the column, each from 1.",
    imitations: [
      ([t1, t2]: Pair): Pair => [t1 + 1, t2 + 1],
      ([t1, t2]: Pair): Pair => [t2, t1],
    ].map((moved) => asked(({ cells }) => ({ cells: cells.map(moved) }))),
  },
];

const misreadAnisotropy = (
  change: (model: AnisotropicMatern) => Partial<AnisotropicMatern>,
): Imitation => {
  const changed = (term: AnyModel): AnyModel =>
    term.kind === "anisotropic-matern" ? { ...term, ...change(term) } : term;
  return misread(({ model }) => ({ model: model && eachTerm(model, changed) }));
};

const DEGREE = Math.PI / 180;
const ANGLE_REMEDY =
  "The angle is in radians, from axis 1 (down the rows) toward axis 2, and rho[0] is the range in that direction.";

export const ANISOTROPY_MISTAKES: Mistake[] = [
  {
    id: "angle-reversed",
    title: "The anisotropy turns the wrong way",
    remedy: `${ANGLE_REMEDY} Use u = h1 cos a + h2 sin a and w = h2 cos a - h1 sin a, not the transposed rotation.`,
    imitations: [misreadAnisotropy(({ angle }) => ({ angle: -angle }))],
  },
  {
    id: "angle-from-other-axis",
    title: "The angle is measured from axis 2",
    remedy: `${ANGLE_REMEDY} gstat wants the azimuth 90 - degrees(a), on the coordinates (t1, t2).`,
    imitations: [misreadAnisotropy(({ angle }) => ({ angle: Math.PI / 2 - angle }))],
  },
  {
    id: "angle-in-degrees",
    title: "Degrees and radians are mixed",
    remedy: ANGLE_REMEDY,
    imitations: [
      (angle: number): number => angle * DEGREE,
      (angle: number): number => angle / DEGREE,
      (angle: number): number => Math.PI / 2 - angle * DEGREE,
    ].map((read) => misreadAnisotropy(({ angle }) => ({ angle: read(angle) }))),
  },
  {
    id: "ranges-swapped",
    title: "The two ranges are swapped",
    remedy: `${ANGLE_REMEDY} Either range may be the longer.`,
    imitations: [misreadAnisotropy(({ rho }) => ({ rho: [rho[1], rho[0]] }))],
    variants: [misreadAnisotropy(({ rho }) => ({ rho: [Math.max(...rho), Math.min(...rho)] }))],
  },
  {
    id: "ratio-inverted",
    title: "The ratio of the ranges is upside down",
    remedy:
      "Software that takes one range and a ratio wants rho[0] and rho[1] / rho[0], as gstat does, or its reciprocal, as geoR does.",
    imitations: [
      misreadAnisotropy(({ rho: [along, across] }) => ({ rho: [along, along ** 2 / across] })),
    ],
  },
  {
    id: "anisotropy-ignored",
    title: "The angle or the second range is ignored, or the lag is scaled before it is turned",
    remedy:
      "Turn the lag first, and then divide its two parts by their ranges. In the other order the turn changes no distance.",
    imitations: [
      misreadAnisotropy(() => ({ angle: 0 })),
      misreadAnisotropy(({ rho }) => ({ rho: [rho[0], rho[0]] })),
    ],
  },
];
