import type { Pair } from "../models/types.js";
import { indicesWhere } from "../numerics/vectors.js";

/** Missing cells, hole by hole and each hole breadth first, which keeps Q_mm's envelope narrow. */
export interface Holes {
  readonly cells: Int32Array;
  /** For each cell, the position in `cells` of its earliest neighbour, or else its own. */
  readonly first: Int32Array;
  /** About how many multiplications the Cholesky factor of that envelope takes. */
  readonly work: number;
}

class HoleList {
  private readonly cells: Int32Array;
  private readonly first: Int32Array;
  private length = 0;
  private work = 0;

  constructor(capacity: number) {
    this.cells = new Int32Array(capacity);
    this.first = new Int32Array(capacity);
  }

  add(cells: Int32Array, parents: Int32Array, size: number, work: number): void {
    for (let i = 0; i < size; i++) {
      this.cells[this.length + i] = cells[i];
      this.first[this.length + i] = this.length + parents[i];
    }
    this.length += size;
    this.work += work;
  }

  pack(): Holes {
    const { cells, first, length, work } = this;
    return { cells: cells.slice(0, length), first: first.slice(0, length), work };
  }
}

/**
 * Groups the missing cells into holes: cells within `reach` of each other share one. Holes are
 * independent given the observed cells. A hole is small if it can be factored in `directWork`
 * multiplications a cell. `shore` lists the observed cells within reach of a large hole.
 */
export function findHoles(
  missing: Uint8Array,
  cols: number,
  [reach1, reach2]: Pair,
  directWork: number,
): { small: Holes; large: Holes; shore: Int32Array } {
  const rows = missing.length / cols;
  const [small, large] = [new HoleList(missing.length), new HoleList(missing.length)];
  // The number of the last hole that reached each cell, from 1.
  const reachedBy = new Int32Array(missing.length);
  const isShore = new Uint8Array(missing.length);
  const [queue, parents, observed] = [0, 1, 2].map(() => new Int32Array(missing.length));
  for (let seed = 0, hole = 0; seed < missing.length; seed++) {
    if (!missing[seed] || reachedBy[seed]) continue;
    reachedBy[seed] = ++hole;
    queue[0] = seed;
    let size = 1,
      touched = 0,
      work = 0;
    for (let i = 0; i < size; i++) {
      const t = Math.floor(queue[i] / cols);
      const c = queue[i] - t * cols;
      const left = Math.max(0, c - reach2);
      const right = Math.min(cols - 1, c + reach2);
      const bottom = Math.min(rows - 1, t + reach1);
      for (let row = Math.max(0, t - reach1); row <= bottom; row++) {
        for (let cell = row * cols + left, end = row * cols + right; cell <= end; cell++) {
          if (reachedBy[cell] === hole) continue;
          reachedBy[cell] = hole;
          if (missing[cell]) {
            parents[size] = i;
            queue[size++] = cell;
          } else observed[touched++] = cell;
        }
      }
      work += ((i - parents[i]) * (i - parents[i] + 1)) / 2;
    }
    const isSmall = work <= directWork * size;
    (isSmall ? small : large).add(queue, parents, size, work);
    for (let k = 0; !isSmall && k < touched; k++) isShore[observed[k]] = 1;
  }
  const shore = indicesWhere(isShore.length, (cell) => isShore[cell] === 1);
  return { small: small.pack(), large: large.pack(), shore };
}
