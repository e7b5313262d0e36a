// What the estimators of Section 2 share: least squares on columns whitened by W.

import { WHITE, type WorkingFactor } from "../models/kronecker.js";
import { whitenRow } from "../models/whitening-loops.js";
import { createPanels, type Panels, StreamingQr } from "../numerics/qr.js";
import {
  backSubstitute,
  columnNorms,
  inverseColumns,
  inverseGram,
  requireFullRank,
} from "../numerics/triangular.js";
import { representable, requireAtMost } from "../numerics/validate.js";
import { combine, tabulate } from "../numerics/vectors.js";
import { type Design, type Estimate, requireEnoughCells, requireUsableDesign } from "./design.js";

/** Cells that go to the QR at once: few enough to stay in cache, and enough to repay a call. */
const BLOCK_CELLS = 512;

/** A row's panel is a plain array, and those stay compact up to 2^25 entries. */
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
export class WhitenedQr {
  private readonly qr: StreamingQr;
  private readonly panels: Panels;
  private readonly groups: Float64Array[][];
  private filled = 0;
  private row = 0;

  constructor(
    private readonly factor: WorkingFactor,
    private readonly cols: number,
    columns: readonly Float64Array[],
  ) {
    requireAtMost(cols, MAX_WIDTH, "the number of cells in a row");
    this.qr = new StreamingQr(columns.length);
    this.panels = createPanels(cols * Math.ceil(BLOCK_CELLS / cols), columns.length);
    this.groups = this.panels.map((_, k) => columns.slice(4 * k, 4 * k + 4));
  }

  /** Adds the next lattice row, which starts at index `from` of each column. */
  addRow(from: number): void {
    const { factor, cols, panels, groups, row, filled } = this;
    for (let k = 0; k < panels.length; k++) {
      whitenRow(factor, row, { columns: groups[k], cols, from, panel: panels[k], to: filled });
    }
    this.row++;
    this.filled = (filled + 4 * cols) % panels[0].length;
    if (this.filled === 0) this.qr.absorb(panels);
  }

  /** The triangle of all the rows. Call it once. */
  finish(): number[][] {
    this.qr.absorb(this.panels.map((panel) => panel.slice(0, this.filled)));
    return this.qr.triangle;
  }
}

/** The triangle of W [X y], with no check of the input. */
export function whitenedTriangle({ rows, cols, x, y }: Design, factor: WorkingFactor): number[][] {
  const qr = new WhitenedQr(factor, cols, [...x, y]);
  for (let t = 0; t < rows; t++) qr.addRow(t * cols);
  return qr.finish();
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

/** Minimises |W (y - X beta)| over all cells, so only `WHITE` suits a design with missing cells. */
export function leastSquares(design: Design, factor: WorkingFactor): Solution {
  const p = design.x.length;
  const augmented = whitenedTriangle(design, factor);
  // A bad value always shows in a norm, so the data are searched only then.
  if (!columnNorms(augmented).every((norm) => norm > 1e-80 && norm < 1e80)) {
    requireUsableDesign(design);
  }
  requireEnoughCells(design.observed, p);
  const condition = requireFullRank(augmented, p, design.observed);
  if (condition > SUSPECT_CONDITION && factor !== WHITE) leastSquares(design, WHITE);
  return solutionOf(augmented);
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
export function residuals({ x, y }: Design, beta: readonly number[]): Float64Array {
  return combine([y, ...x], [1, ...beta.map((value) => -value)]);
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
  const x = inverseColumns(triangle).map((weights) => combine(design.x, weights));
  const inner = solve({ ...design, x, y: residuals(design, beta) });
  const rows = triangle.map((row) => Float64Array.from(row));
  return {
    ...inner,
    beta: backSubstitute(triangle, inner.beta).map((step, j) => beta[j] + step),
    triangle: inner.triangle.map((weights) => Array.from(combine(rows, weights))),
  };
}
