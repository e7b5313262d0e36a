// What the estimators of Section 2 share: least squares on columns whitened by W.

import { WHITE, type WorkingFactor } from "../models/kronecker.js";
import { Whitener } from "../models/whitening.js";
import { combineEach } from "../numerics/products.js";
import { StreamingQr } from "../numerics/qr.js";
import {
  backSubstitute,
  columnNorms,
  inverseColumns,
  inverseGram,
  requireFullRank,
} from "../numerics/triangular.js";
import { representable, requireAtMost } from "../numerics/validate.js";
import { addCombination, tabulate, toArray } from "../numerics/vectors.js";
import { type Design, type Estimate, requireEnoughCells, requireUsableDesign } from "./design.js";

/** A row of each column is held at once. */
const MAX_WIDTH = 2 ** 23;

/** Past this condition number, rounding in the whitening could hide an exact dependence. */
const SUSPECT_CONDITION = 1e4;

/** Least squares on whitened columns. */
export interface Solution {
  readonly beta: number[];
  /** The p x p triangle R with R'R = X' W'W X. */
  readonly triangle: number[][];
  /** |W (y - X beta)|^2 */
  readonly residualSumOfSquares: number;
}

/** Whitens lattice rows as they come and folds them into a QR, in memory set by the width. */
export class WhitenedQr extends StreamingQr {
  private readonly whitener: Whitener;
  private row = 0;

  constructor(
    factor: WorkingFactor,
    private readonly cols: number,
    width: number,
  ) {
    super(width);
    requireAtMost(cols, MAX_WIDTH, "the number of cells in a row");
    this.whitener = new Whitener(factor, cols, width);
  }

  /** Adds the next lattice rows: all those from index `from` of each column, which holds the rows before them too. */
  addRows(columns: readonly Float64Array[], from: number): void {
    const { whitener, cols } = this;
    for (let left = (columns[0].length - from) / cols; left > 0;) {
      const count = Math.min(left, whitener.height);
      this.absorb(whitener.strip(columns, from, this.row, count));
      this.row += count;
      from += count * cols;
      left -= count;
    }
  }
}

/** The triangle of W [X y], with no check of the input. */
export function whitenedTriangle({ cols, x, y }: Design, factor: WorkingFactor): number[][] {
  const qr = new WhitenedQr(factor, cols, x.length + 1);
  qr.addRows([...x, y], 0);
  return qr.triangle;
}

/** Reads the solution off the triangle of [X y]. */
export function solutionOf(augmented: readonly number[][]): Solution {
  const p = augmented.length - 1;
  const projection = tabulate(p, (i) => augmented[i][p]);
  return {
    beta: backSubstitute(augmented, projection),
    triangle: tabulate(p, (i) => augmented[i].slice(0, p)),
    residualSumOfSquares: augmented[p][p] ** 2,
  };
}

/** A fit asks for the LSE of one design many times. */
const plainSolutions = new WeakMap<Design, Solution>();

/** Minimises |W (y - X beta)| over all cells, so only `WHITE` suits a design with missing cells. */
export function leastSquares(design: Design, factor: WorkingFactor): Solution {
  if (factor === WHITE && plainSolutions.has(design)) return plainSolutions.get(design) as Solution;
  const p = design.x.length;
  const augmented = whitenedTriangle(design, factor);
  // A bad value always shows in a norm, so the data are searched only then.
  if (!columnNorms(augmented).every((norm) => norm > 1e-80 && norm < 1e80)) {
    requireUsableDesign(design);
  }
  requireEnoughCells(design.observed, p);
  const condition = requireFullRank(augmented, p, design.observed);
  if (condition > SUSPECT_CONDITION && factor !== WHITE) leastSquares(design, WHITE);
  const solution = solutionOf(augmented);
  if (factor === WHITE) plainSolutions.set(design, solution);
  return solution;
}

export function estimateOf(
  solution: Pick<Solution, "beta" | "triangle">,
  variance: number,
): Estimate {
  const scaled = inverseGram(solution.triangle).map((row) => row.map((value) => variance * value));
  return {
    beta: representable(solution.beta, "beta"),
    covariance: scaled.map((row) => representable(row, "the covariance of beta")),
  };
}

/** y - X beta */
export function residuals(
  { x, y }: Design,
  beta: readonly number[],
  into?: Float64Array,
): Float64Array {
  return addCombination(
    into?.fill(0) ?? new Float64Array(y.length),
    [y, ...x],
    [1, ...beta.map((value) => -value)],
  );
}

/** With many regressors, X R^-1 is much quicker to copy than to make again. */
const bases = new WeakMap<Design, Float64Array[]>();
const MANY_REGRESSORS = 100;

function orthonormalColumns(design: Design, triangle: readonly number[][]): Float64Array[] {
  const basis = bases.get(design) ?? combineEach(design.x, inverseColumns(triangle));
  if (basis.length < MANY_REGRESSORS) return basis;
  bases.set(design, basis);
  return basis.map((column) => column.slice());
}

/**
 * Runs `solve` on an equivalent design, with orthonormal regressors and the LSE's residuals as
 * response, and maps its answer back. The error of an iterative `solve` then does not grow with
 * the collinearity of X. `solve` may overwrite the columns that it gets.
 */
export function inOrthonormalBasis<S extends Pick<Solution, "beta" | "triangle">>(
  design: Design,
  solve: (orthonormal: Design) => S,
): S {
  const { beta, triangle } = leastSquares(design, WHITE);
  const x = orthonormalColumns(design, triangle);
  const inner = solve({ ...design, x, y: residuals(design, beta) });
  const rows = triangle.map((row) => new Float64Array(row));
  return {
    ...inner,
    beta: backSubstitute(triangle, inner.beta).map((step, j) => beta[j] + step),
    triangle: combineEach(rows, inner.triangle).map(toArray),
  };
}
