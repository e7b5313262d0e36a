import { covarianceSolver } from "../../estimators/covariance-solver.js";
import { GLSE_DEFAULTS } from "../../estimators/glse.js";
import { lse } from "../../estimators/lse.js";
import { toDesign } from "../../estimators/design.js";
import { pbe, pbeOnDesign } from "../../estimators/pbe.js";
import { yuleWalker, type YuleWalkerFit } from "../../estimators/yule-walker.js";
import { withDivisorFallback } from "../../inference/divisor-fallback.js";
import { fitResiduals as fitToResiduals, iterate } from "../../inference/iterated.js";
import { latticeCovariance } from "../../models/embedding.js";
import { createSampler } from "../../models/simulate.js";
import type { Lattice, Model, Pair, WorkingModel } from "../../models/types.js";
import { addScaled, combine, dot, indicesWhere } from "../../numerics/vectors.js";
import { ORDERS, TRUE_BETA } from "./setting.js";

/** A source of responses y = 2 x + a Gaussian field. */
export function responses(x: Lattice, model: Model, seed: number): () => Lattice {
  const sampler = createSampler(model, x.rows, x.cols, seed);
  return () => {
    const y = sampler.draw();
    addScaled(y.values, TRUE_BETA, x.values);
    return y;
  };
}

export function lseResiduals(y: Lattice, x: Lattice): Lattice {
  return { ...y, values: combine([y.values, x.values], [1, -lse(y, [x]).beta[0]]) };
}

/** Dropping a draw whose fit is not stationary would bias the variances, so it is fitted again. */
export const fitResiduals = (residuals: Lattice, order: Pair): YuleWalkerFit =>
  withDivisorFallback((divisor) => yuleWalker(residuals, order, { divisor })).fit;

/** The w with GLSE = w'y. One solve serves every draw. */
function glseWeights(x: Lattice, model: Model): Float64Array {
  const { rows, cols, values } = x;
  const solved = covarianceSolver(model, {
    cols,
    cells: indicesWhere(values.length, () => true),
    multiply: latticeCovariance(model, rows, cols).correlate,
    size: values.length,
    ...GLSE_DEFAULTS,
  })(values);
  return combine([solved], [1 / dot(solved, values)]);
}

/** A change this small in an AR coefficient moves an estimate by far less than its error. */
const SETTLED = 1e-4;

export interface Estimates {
  /** The LSE, the PBE under each fixed working model, and the GLSE. */
  readonly fixed: readonly number[];
  /** The PBE of each of ORDERS, fitted to this very draw: in one step, and iterated. */
  readonly feasible: readonly {
    readonly beta: number;
    readonly iterated: number;
    readonly fellBack: boolean;
  }[];
}

export function estimatorsOn(
  x: Lattice,
  model: Model,
  working: readonly WorkingModel[],
): (y: Lattice) => Estimates {
  const weights = glseWeights(x, model);
  return (y) => {
    const [design, plain] = [toDesign(y, [x]), lse(y, [x]).beta];
    return {
      fixed: [
        plain[0],
        ...working.map((each) => pbe(y, [x], each).beta[0]),
        dot(weights, y.values),
      ],
      feasible: ORDERS.map((order) => {
        const first = fitToResiduals(design, plain, order);
        const [beta, iterated] = [first, iterate(design, first, SETTLED)].map(
          ({ fit }) => pbeOnDesign(design, fit.working).beta[0],
        );
        return { beta, iterated, fellBack: first.refusal !== undefined };
      }),
    };
  };
}
