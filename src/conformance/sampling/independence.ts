// Tests that the draws are independent of each other.

import { range } from "../../oracle/dense.js";
import { spreadCells } from "./law.js";
import {
  FEWEST_SQUARES,
  MANY_DRAWS,
  cellName,
  inner,
  seriesOf,
  shown,
  totalOver,
} from "./sample.js";
import type { Outcome, Sample } from "./sample.js";
import { ofProducts, ofSquares } from "./tails.js";

const MOST_CELLS_IN_PAIRS = 25;

/**
 * Sorting by the size of the first entry brings a draw beside its copy or its negative, however far
 * apart they were. The other entries are independent of that order.
 */
export function* repeats({ whitened }: Sample): Iterable<Outcome> {
  const others = whitened[0].length - 1;
  if (others < FEWEST_SQUARES) return;
  const order = range(whitened.length).sort(
    (a, b) => Math.abs(whitened[a][0]) - Math.abs(whitened[b][0]),
  );
  for (let k = 1; k < order.length; k++) {
    const [a, b] = [whitened[order[k - 1]], whitened[order[k]]];
    const sign = a[0] * b[0] < 0 ? -1 : 1;
    let squares = 0;
    for (let i = 1; i <= others; i++) squares += (a[i] - sign * b[i]) ** 2 / 2;
    // Only a near copy is this test's business. A wrong scale moves the size of the draws too.
    const isNear = squares < Math.min(others, (inner(a, a) + inner(b, b)) / 200);
    yield {
      surprise: isNear ? ofSquares(squares, others) : 0,
      describe: () =>
        `draws ${order[k - 1]} and ${order[k]} are not independent: one is the other's ${sign > 0 ? "copy" : "negative"}`,
    };
  }
}

export function* serialCorrelation({ whitened }: Sample): Iterable<Outcome> {
  const draws = whitened.length;
  const gaps = new Set([1, 2, 3, 4, 5, 8, 10, 16, 32, 64, 100, draws >> 1, (draws + 1) >> 1]);
  for (const gap of [...gaps].filter((each) => each > 0 && each < draws)) {
    const total = totalOver(whitened.slice(gap), (draw, index) => inner(draw, whitened[index]));
    const count = (draws - gap) * whitened[0].length;
    yield {
      surprise: ofProducts(total, count),
      describe: () =>
        `draws that are ${gap} apart are not independent: whitened, they have correlation ${shown(total / count)}`,
    };
  }
}

/** Draws that are cut from one long field, or share a recursion's state, meet at their edges. */
export function* neighbouringDraws({ law, fields }: Sample): Iterable<Outcome> {
  if (fields.length < MANY_DRAWS) return;
  const cells = spreadCells(law, MOST_CELLS_IN_PAIRS);
  const series = cells.map((cell) =>
    seriesOf(fields, cell).map((value) => value / Math.sqrt(law.between(cell, cell))),
  );
  for (const [i, earlier] of series.entries()) {
    for (const [j, later] of series.entries()) {
      // Pairs that share no draw are independent, so the even and the odd ones are tested apart.
      for (const first of [0, 1]) {
        let [total, count] = [0, 0];
        for (let d = first; d + 1 < fields.length; d += 2, count++)
          total += earlier[d] * later[d + 1];
        yield {
          surprise: ofProducts(total, count),
          describe: () =>
            `the draws are not independent: cell ${cellName(law, cells[i])} of one has correlation ` +
            `${shown(total / count)} with cell ${cellName(law, cells[j])} of the next`,
        };
      }
    }
  }
}
