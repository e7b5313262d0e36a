// First-order errors of kriging. Regressors are scaled to length 1, A = X' S^-1 X and a = A^-1 u. The
// kriging weights are S^-1 c + S^-1 X a. The bounds admit an explicit inverse, and one bordered system.

import { covarianceMatrix, covariances } from "../covariance.js";
import { DOUBLES, dot, dots, solveDefinite } from "../dense.js";
import { measuredModel, targetsOf } from "../kriging.js";
import type { Inputs, Outputs } from "../operations.js";
import { absoluteSum, length, toNumbers } from "./models.js";
import type { Solve } from "./models.js";
import { scale } from "./regression.js";

export interface KrigingSizes {
  readonly solve: Solve;
  /** The error of a sum over the lattice, against the size of its terms. */
  readonly growth: number;
  /** |y| + the sum of |beta_j| */
  readonly size: number;
  /** gamma(0) */
  readonly variance: number;
  readonly cells: readonly {
    /** x0 and a */
    readonly own: readonly number[];
    readonly a: readonly number[];
    /** |S^-1 c| + |S^-1 X a| */
    readonly weights: number;
    /** |c| + |X a| */
    readonly side: number;
  }[];
}

export function krigingCondition(sizes: KrigingSizes): Outputs["predict"] {
  const { solve, growth, size, variance } = sizes;
  const bounds = sizes.cells.map(({ own, a, weights, side }) => {
    // The weights err by this, since c is rounded too.
    const ofSolve = solve.condition * (1 + weights);
    const ofInformation = growth * solve.inverseNorm * absoluteSum(a);
    const ofTrend = absoluteSum(own) + growth * weights;
    return [
      (ofSolve + ofInformation + ofTrend) * size,
      ofSolve * (variance + side) + (ofInformation + 2 * ofTrend) * absoluteSum(a),
    ];
  });
  return { mean: bounds.map(([mean]) => mean), variance: bounds.map(([, spread]) => spread) };
}

export function denseKrigingSizes(input: Inputs["predict"]): KrigingSizes {
  const measured = measuredModel(input);
  const { cells, response, lengths, columns, solve, weighted, inverse } = scale(input, measured);
  const targets = targetsOf(input);
  const sides = toNumbers(targets.covariances);
  const weights = solveDefinite(DOUBLES, toNumbers(covarianceMatrix(measured, cells)), sides);
  const lengthOfSum = (vectors: number[][], factors: number[]): number =>
    length(response.map((_, i) => vectors.reduce((total, v, j) => total + factors[j] * v[i], 0)));
  const [beta] = dots(DOUBLES, dots(DOUBLES, [response], weighted), inverse);
  return {
    solve,
    growth: 1,
    size: length(response) + absoluteSum(beta),
    variance: covariances(input.model, [[0, 0]])[0].toNumber(),
    cells: toNumbers(targets.regressors).map((raw, k) => {
      const own = raw.map((value, j) => value / lengths[j]);
      const u = own.map((value, j) => value - dot(DOUBLES, columns[j], weights[k]));
      const [a] = dots(DOUBLES, [u], inverse);
      return {
        own,
        a,
        weights: length(weights[k]) + lengthOfSum(weighted, a),
        side: length(sides[k]) + lengthOfSum(columns, a),
      };
    }),
  };
}
