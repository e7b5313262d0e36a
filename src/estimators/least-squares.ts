// What the estimators of Section 2 share: least squares on columns whitened by W.

import { WHITE, type WorkingFactor } from "../models/kronecker.js";
import { localReach } from "../models/local-filters.js";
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
import { tabulate, toArray } from "../numerics/vectors.js";
import { type Design, type Estimate, requireEnoughCells, requireUsableDesign } from "./design.js";
import { isStream, residualWeights, type RowSource, type Strip } from "./strip.js";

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
    hasGaps = false,
  ) {
    super(width);
    requireAtMost(cols, MAX_WIDTH, "the number of cells in a row");
    this.whitener = new Whitener(factor, cols, width, hasGaps);
  }

  /** Adds the next lattice rows: all those from index `from` of each column, which holds the rows before them too. */
  addRows(columns: readonly Float64Array[], from: number, missing?: Uint8Array): void {
    const { whitener, cols } = this;
    for (let left = (columns[0].length - from) / cols; left > 0;) {
      const count = Math.min(left, whitener.height);
      this.absorb(whitener.strip(columns, from, this.row, count, missing));
      this.row += count;
      from += count * cols;
      left -= count;
    }
  }
}

/** The triangle of W [X y] over a pass, with no check of the input. */
export function triangleOf(
  strips: Iterable<Strip>,
  cols: number,
  factor: WorkingFactor,
): number[][] {
  let qr: WhitenedQr | undefined;
  for (const { columns, history, missing } of strips) {
    qr ??= new WhitenedQr(factor, cols, columns.length, missing !== undefined);
    qr.addRows(columns, history * cols, missing);
  }
  return (qr as WhitenedQr).triangle;
}

/** That of a stream's observed cells, or of all the cells of a design, whatever its gaps hold. */
export function whitenedTriangle(source: RowSource, factor: WorkingFactor): number[][] {
  const strips = isStream(source)
    ? source.strips(localReach(factor.axis1))
    : [{ columns: [...source.x, source.y], top: 0, history: 0 }];
  return triangleOf(strips, source.cols, factor);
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

/** A fit asks for the LSE of one source many times. */
const plainSolutions = new WeakMap<RowSource, Solution>();

/**
 * Minimises |W (y - X beta)|. A design's missing cells count as zeros, so only `WHITE` suits those.
 * A caller that has the triangle of W [X y] may pass it.
 */
export function leastSquares(
  source: RowSource,
  factor: WorkingFactor,
  known?: number[][],
): Solution {
  if (factor === WHITE && plainSolutions.has(source)) return plainSolutions.get(source) as Solution;
  const augmented = known ?? whitenedTriangle(source, factor);
  const p = augmented.length - 1;
  // A bad value always shows in a norm, so the data are searched only then.
  if (!columnNorms(augmented).every((norm) => norm > 1e-80 && norm < 1e80)) {
    if (isStream(source)) source.requireUsable?.();
    else requireUsableDesign(source);
  }
  requireEnoughCells(source.observed, p);
  const condition = requireFullRank(augmented, p, source.observed);
  if (condition > SUSPECT_CONDITION && factor !== WHITE) leastSquares(source, WHITE);
  const solution = solutionOf(augmented);
  if (factor === WHITE) plainSolutions.set(source, solution);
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
  return combineEach([...x, y], [residualWeights(beta)], into && [into])[0];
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
