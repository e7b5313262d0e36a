// A sum of separable terms as an operator on fields. A field is a small matrix V, on which a
// Kronecker product acts as A V B'.

import { type FlatMatrix, times, zeros } from "../../numerics/flat.js";
import { combineEach } from "../../numerics/products.js";
import { requireAtMost } from "../../numerics/validate.js";
import { tabulate } from "../../numerics/vectors.js";
import { requireAffordable, spend } from "./budget.js";
import type { Kernel } from "./reduced-axis.js";
import { type SeparableTerm, tablesOf } from "./separable-terms.js";

/** For fields up to this size, adding the terms up once is quicker than applying each. */
const SMALL_FIELD = 200;
const MAX_ENTRIES = 2 ** 23;

export class KroneckerSum {
  readonly rows: number;
  readonly cols: number;
  private readonly weights: number[];
  private readonly downs: FlatMatrix[];
  private readonly acrosses: FlatMatrix[];
  private summed?: Float64Array[][];

  /** The terms over `unit`. `matricesOf` turns the kernels of an axis, up to a lag of its choice, into matrices. */
  constructor(
    terms: readonly SeparableTerm[],
    unit: number,
    matricesOf: (kernels: (maxLag: number) => Kernel[], axis: number) => FlatMatrix[],
  ) {
    [this.downs, this.acrosses] = [0, 1].map((axis) =>
      matricesOf(
        (maxLag) =>
          tablesOf(terms, axis, maxLag).map((table, k) => ({ table, isOdd: terms[k].isOdd })),
        axis,
      ),
    );
    // B' is B, or -B for an odd term.
    this.weights = terms.map(({ weight, isOdd }) => (isOdd ? -weight : weight) / unit);
    [this.rows, this.cols] = [this.downs[0].rows, this.acrosses[0].rows];
  }

  private get cause(): string {
    return `the trends need ${this.rows} x ${this.cols} functions and the model ${this.weights.length} terms`;
  }

  /** For k <= i, entry (l, j) of block [i][k] takes entry (k, l) of a field to its entry (i, j). */
  blocks(): Float64Array[][] {
    const { rows, cols, weights, downs } = this;
    if (this.summed) return this.summed;
    requireAtMost((rows * cols) ** 2, MAX_ENTRIES, `${this.cause}: the size of their matrix`);
    spend((rows * cols) ** 2 * (weights.length / 4 + 5), this.cause);
    const lists = tabulate(rows, (i) =>
      tabulate(i + 1, (k) => weights.map((weight, t) => weight * downs[t].values[i * rows + k])),
    );
    const all = combineEach(
      this.acrosses.map(({ values }) => values),
      lists.flat(),
    );
    return (this.summed = lists.map((list) => all.splice(0, list.length)));
  }

  apply(values: Float64Array): Float64Array {
    const { rows, cols, weights } = this;
    const sum = zeros(rows, cols);
    if (rows * cols <= SMALL_FIELD && weights.length > rows) {
      const out = sum.values;
      this.blocks().forEach((blocks, i) =>
        blocks.forEach((block, k) => {
          for (let l = 0; l < cols; l++) {
            let mirrored = 0;
            for (let j = 0; j < cols; j++) {
              out[i * cols + j] += block[l * cols + j] * values[k * cols + l];
              mirrored += block[l * cols + j] * values[i * cols + j];
            }
            if (k < i) out[k * cols + l] += mirrored;
          }
        }),
      );
      return out;
    }
    const operations = weights.length * rows * cols * (rows + cols);
    // Each regressor of each estimator comes here.
    requireAffordable(40 * operations, this.cause);
    spend(operations, this.cause);
    const half = zeros(rows, cols);
    weights.forEach((weight, t) => {
      half.values.fill(0);
      times(times(this.downs[t], { rows, cols, values }, half), this.acrosses[t], sum, weight);
    });
    return sum.values;
  }
}
