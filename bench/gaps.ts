// What local whitening costs: each estimator's exact variance with gaps, over that of the exact PBE.

import { inverse, Matrix } from "ml-matrix";
import { toDesign } from "#dist/estimators/design.js";
import { solvePbe } from "#dist/estimators/pbe.js";
import { fitAutocovariances } from "#dist/estimators/yule-walker.js";
import type { Lattice, Model, WorkingModel } from "#dist/index.js";
import {
  arFromCoefficients,
  covariance,
  createSampler,
  separable,
  trendLattice,
} from "#dist/index.js";
import { markBroken } from "#dist/inference/order-selection.js";
import { latticeCovariance } from "#dist/models/embedding.js";
import { applyPrecision, whiten, workingFactor } from "#dist/models/kronecker.js";
import { colour } from "#dist/models/colouring.js";
import { localPrecision } from "#dist/models/whitening.js";
import { dot } from "#dist/numerics/vectors.js";
import { printHeader, printRow } from "./measure.js";
import { MASKS, type Problem, RARER_MASKS } from "./problem.js";

type Estimator = "local" | "dropping" | "lse";

/** The estimate (Z'X)^-1 Z'y of each estimator, and its largest variance over the exact PBE's among the coefficients. */
export function costsOf(
  { y, x }: Problem,
  truth: Model,
  working: WorkingModel,
): Record<Estimator, { beta: number[]; ratio: number }> {
  const [design, factor] = [toDesign(y, x), workingFactor(working)];
  const [{ rows, cols }, missing] = [y, y.missing as Uint8Array];
  const { correlate } = latticeCovariance(truth, rows, cols);
  const image = (apply: typeof correlate, column: Float64Array): Float64Array => {
    const result = new Float64Array(column.length);
    apply(column, result);
    return result;
  };
  const products = (left: Float64Array[], right: readonly Float64Array[]): Matrix =>
    new Matrix(left.map((a) => right.map((b) => dot(a, b))));
  function estimator(z: Float64Array[]): { beta: number[]; variances: number[] } {
    const bread = inverse(products(z, design.x));
    const middle = products(
      z,
      z.map((column) => image(correlate, column)),
    );
    return {
      beta: bread.mmul(products(z, [design.y])).to1DArray(),
      variances: bread.mmul(middle).mmul(bread.transpose()).diag(),
    };
  }
  const exact = estimator(
    solvePbe(design, factor).filled.x.map((column) => applyPrecision(factor, column, cols)),
  );
  const cost = (
    weigh: (column: Float64Array) => Float64Array,
  ): { beta: number[]; ratio: number } => {
    const { beta, variances } = estimator(design.x.map(weigh));
    return { beta, ratio: Math.max(...variances.map((value, j) => value / exact.variances[j])) };
  };
  const precision = localPrecision(factor, missing, cols);
  return {
    local: cost((column) => image(precision, column)),
    // W' is W'W times the inverse of W.
    dropping: cost((column) => {
      const kept = markBroken(factor, { ...y, values: whiten(factor, column, cols) }, 0);
      return applyPrecision(factor, colour(factor, kept, cols), cols);
    }),
    lse: cost((column) => column),
  };
}

const SIDE = 200;

export function benchGapVariance(): void {
  const matern: Model = { kind: "matern", nu: 1, rho: 3, variance: 1 };
  const both = (down: number, across: number): [string, Model, WorkingModel] => {
    const model = separable(arFromCoefficients([down]), arFromCoefficients([across]));
    return [`AR(1) at ${down} × AR(1) at ${across}`, model, model];
  };
  const fitted = fitAutocovariances([2, 2], (lags) => covariance(matern, lags)).working;
  const drawn = (model: Model): Lattice => createSampler(model, SIDE, SIDE, 4).draw();
  const x = [
    ...[{}, { power: [1, 0] as const }, { frequency: [Math.PI / 2, Math.PI / 2] as const }].map(
      (term) => trendLattice([term], SIDE, SIDE),
    ),
    drawn({ ...matern, rho: 10 }),
    drawn(both(0, 0)[1]),
  ];
  console.log();
  printHeader("True model", "Mask", "Local", "Dropping broken stencils", "LSE");
  for (const [name, truth, working] of [
    ["Matérn (1, 3)", matern, fitted] as const,
    both(0.8, 0.7),
    both(0.95, 0.95),
  ]) {
    for (const [mask, maskFor] of Object.entries({ ...MASKS, ...RARER_MASKS })) {
      const costs = costsOf({ y: { ...x[0], missing: maskFor(SIDE) }, x }, truth, working);
      printRow(
        name,
        mask,
        ...Object.values(costs).map(({ ratio }) => ratio.toPrecision(ratio < 2 ? 4 : 3)),
      );
    }
  }
}
