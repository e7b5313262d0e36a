import { toDesign } from "../estimators/design.js";
import { pbeOnDesign } from "../estimators/pbe.js";
import { fitLseResiduals } from "../estimators/yule-walker.js";
import type { Grid, Pair, WorkingModel } from "../models/types.js";
import { refuse, requireAtMost, requireInteger, requirePair } from "../numerics/validate.js";
import { workingFromPartials } from "./order-selection.js";
import { isAtBound, REML_LIMITS, remlFrom, startAt } from "./restricted-likelihood.js";
import { residualFreedom } from "./standard-errors.js";

const MAX_ORDER = 20;

/** A small sample's likelihood can have several maxima, so the search has several starts. */
const FEW_CELLS = 500;
const FIRST_PARTIALS = [0.3, 0.95, -0.8];

export interface RemlFit {
  readonly phi1: number[];
  readonly phi2: number[];
  /** The marginal variance. */
  readonly variance: number;
  /** The fit as a model, and the GLSE under it. */
  readonly working: WorkingModel;
  readonly beta: number[];
  /** As `logLikelihood` gives it with `restricted`. */
  readonly logLikelihood: number;
  /** Whether the likelihood still rises where a partial autocorrelation reaches 0.9999 in size. */
  readonly atBound: boolean;
}

/**
 * Restricted maximum likelihood over AR(p) x AR(q) models, by a local search in their partial
 * autocorrelations with the variance profiled out.
 *
 * @param y - The response, rows x cols, with `null` at missing cells.
 * @param x - Grids of that shape, one for each regressor. No intercept is added.
 * @param order - [p, q], each less than its side of the lattice.
 * @returns `phi1`, `phi2` and the marginal `variance`, with `beta` and the likelihood at them.
 * @throws What `pbe` throws; `invalid-input` if x fits y exactly or leaves fewer degrees of freedom
 *   than parameters; `too-large` past 2,000,000 cells times regressors.
 * @example
 * reml([[1, 2, 6]], [[[1, 1, 1]]], [0, 0]).variance; // 7
 */
export function reml(y: Grid, x: readonly Grid[], order: Pair): RemlFit {
  const design = toDesign(y, x);
  const { rows, cols, observed } = design;
  requirePair(order, "order", (value, place) => requireInteger(value, place, 0));
  [rows, cols].forEach((side, k) => {
    if (order[k] >= side) refuse(`order[${k}]`, `less than that side, ${side}`, order[k]);
    requireAtMost(order[k], MAX_ORDER, `order[${k}]`);
  });
  requireAtMost(x.length, REML_LIMITS.coefficients, "the number of regressors for REML");
  requireAtMost(rows * cols * x.length, REML_LIMITS.entries, "the cells times regressors for REML");
  requireAtMost(rows * cols - observed, REML_LIMITS.missing, "the missing cells for REML");
  // This refuses dependent regressors, and a response that they fit exactly.
  fitLseResiduals(design, [0, 0]);
  residualFreedom(design, order[0] + order[1] + 1, `REML at order ${order}`);

  const [down, across] = order.map((count) =>
    count > 0 && observed <= FEW_CELLS ? FIRST_PARTIALS : FIRST_PARTIALS.slice(0, 1),
  );
  const { partials, variance, logLikelihood } = down
    .flatMap((a) => across.map((b) => remlFrom(design, startAt(order, [[a], [b]]))))
    .reduce((best, other) => (other.logLikelihood > best.logLikelihood + 1e-9 ? other : best));
  const working = workingFromPartials(partials, variance);
  const [phi1, phi2] = [[...working.axis1.phi], [...working.axis2.phi]];
  const { beta } = pbeOnDesign(design, working);
  return { phi1, phi2, variance, working, beta, logLikelihood, atBound: isAtBound(partials) };
}
