// A sandwich for a lattice that is seen one strip at a time. Its middle comes from the scores of
// large blocks, which amounts to Bartlett's lag window with the reach of a block.

import type { Solution } from "../estimators/least-squares.js";
import type { Pair } from "../models/types.js";
import { Cholesky } from "../numerics/cholesky.js";
import { symmetricProducts } from "../numerics/products.js";
import { inverseColumns, inverseRows } from "../numerics/triangular.js";
import { dot, symmetric, tabulate } from "../numerics/vectors.js";
import type { Spread, Uncertainty } from "./uncertainty.js";

/** A block may hold at most this share of the information on any combination of the coefficients. */
const MOST_LEVERAGE = 0.5;

/** Blocks have about the reach of the lag window that a fit in memory has, and there are at least 64. */
export function blockCounts(rows: number, cols: number): Pair {
  const [shorter, longer] = [Math.min(rows, cols), Math.max(rows, cols)].map((length) =>
    Math.round(1.5 * length ** 0.25),
  );
  const few = Math.min(rows, cols) < 16 ? 1 : shorter;
  const many = Math.min(Math.max(longer, Math.ceil(64 / few)), Math.max(rows, cols));
  return rows < cols ? [few, many] : [many, few];
}

/** For each block, the products of the whitened columns [Z e], where Z = W X R^-1 is orthonormal. */
export class BlockProducts {
  readonly blocks: number[][][];

  constructor(
    private readonly rows: number,
    private readonly cols: number,
    private readonly counts: Pair,
    width: number,
  ) {
    this.blocks = tabulate(counts[0] * counts[1], () => symmetric(width, () => 0));
  }

  /** Adds whole rows of each column, from lattice row `top`. */
  add(columns: readonly Float64Array[], top: number): void {
    const { rows, cols, counts } = this;
    const end = top + columns[0].length / cols;
    for (let row = top, next; row < end; row = next) {
      const down = Math.floor((row * counts[0]) / rows);
      // Where a block spans the width, its rows follow each other.
      next = counts[1] > 1 ? row + 1 : Math.min(Math.ceil(((down + 1) * rows) / counts[0]), end);
      for (let k = 0; k < counts[1]; k++) {
        const from = (row - top) * cols + Math.ceil((k * cols) / counts[1]);
        const to = (next - 1 - top) * cols + Math.ceil(((k + 1) * cols) / counts[1]);
        const parts = columns.map((column) => column.subarray(from, to));
        const block = this.blocks[down * counts[1] + k];
        symmetricProducts(parts, parts).forEach((products, i) =>
          products.forEach((product, j) => (block[i][j] += product)),
        );
      }
    }
  }
}

/** Of the combinations of R beta with these weights. `changes` are what leaving out each block does to R beta. */
function spreadOf(
  contrasts: readonly ArrayLike<number>[],
  changes: readonly Float64Array[],
  blocks: readonly number[][][],
): Spread & { degreesOfFreedom: number[] } {
  const moves = contrasts.map((contrast) => changes.map((change) => dot(contrast, change)));
  // Satterthwaite's count of the blocks, each weighed by its share of the information.
  const degreesOfFreedom = contrasts.map((contrast) => {
    const shares = blocks.map((block) =>
      dot(
        contrast,
        block.map((row) => dot(contrast, row)),
      ),
    );
    return Math.max(dot(contrast, contrast) ** 2 / dot(shares, shares) - 1, 1);
  });
  return {
    covariance: symmetric(
      contrasts.length,
      (i, j) => (1 - 1 / blocks.length) * dot(moves[i], moves[j]),
    ),
    degreesOfFreedom,
    // Hotelling's T^2, on the fewest degrees of freedom among the columns.
    jointFreedom(columns) {
      const least = Math.min(...columns.map((column) => degreesOfFreedom[column]));
      const df = Math.max(least - columns.length + 1, 1);
      return { df, scale: df / (df + columns.length - 1) };
    },
  };
}

/** The jackknife that leaves out one block at a time. Undefined if some block weighs too much for it. */
export function blockJackknife(
  products: BlockProducts,
  { beta, triangle }: Solution,
): Uncertainty | undefined {
  const p = beta.length;
  // A block with no observed cell is no part of the sample.
  const blocks = products.blocks.filter((block) => block.some((row, j) => row[j] > 0));
  const less = (level: number, block: readonly number[][]): Cholesky =>
    Cholesky.dense(p, (i, j) => (i === j ? level : 0) - block[i][j], "a block");
  try {
    for (const block of blocks) less(MOST_LEVERAGE, block);
  } catch {
    return undefined;
  }
  const changes = blocks.map((block) =>
    less(1, block).solve(Float64Array.from(block[p].slice(0, p))),
  );
  return {
    ...spreadOf(inverseRows(inverseColumns(triangle)), changes, blocks),
    ofEffects: (columns) =>
      spreadOf(
        columns.map((column) => tabulate(p, (j) => Number(j === column))),
        changes,
        blocks,
      ),
  };
}
