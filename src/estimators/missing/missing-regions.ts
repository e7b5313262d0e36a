import type { Pair } from "../../models/types.js";
import { indicesWhere } from "../../numerics/vectors.js";

/** Missing cells, region by region and each region breadth first, which keeps Q_mm's envelope narrow. */
export interface MissingRegions {
  readonly cells: Int32Array;
  /** For each cell, the position in `cells` of its earliest neighbour, or else its own. */
  readonly first: Int32Array;
  /** About how many multiplications the Cholesky factor of that envelope takes. */
  readonly work: number;
}

class RegionList {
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

  pack(): MissingRegions {
    const { cells, first, length, work } = this;
    return { cells: cells.slice(0, length), first: first.slice(0, length), work };
  }
}

/**
 * Groups the missing cells into regions: cells within `reach` of each other share one. MissingRegions are
 * independent given the observed cells. A region is small if it can be factored in `directWork`
 * multiplications a cell. `boundary` lists the observed cells within reach of a large region.
 */
export function findMissingRegions(
  missing: Uint8Array,
  cols: number,
  [reach1, reach2]: Pair,
  directWork: number,
): { small: MissingRegions; large: MissingRegions; boundary: Int32Array } {
  const rows = missing.length / cols;
  const [small, large] = [new RegionList(missing.length), new RegionList(missing.length)];
  // The number of the last region that reached each cell, from 1.
  const reachedBy = new Int32Array(missing.length);
  const [isBoundary, isSearched] = [0, 1].map(() => new Uint8Array(missing.length));
  const [queue, parents, observed] = [0, 1, 2].map(() => new Int32Array(missing.length));
  for (let seed = 0, region = 0; seed < missing.length; seed++) {
    if (!missing[seed] || reachedBy[seed]) continue;
    reachedBy[seed] = ++region;
    queue[0] = seed;
    let size = 1,
      touched = 0,
      work = 0;
    for (let i = 0; i < size; i++) {
      const centre = queue[i],
        t = Math.floor(centre / cols),
        c = centre - t * cols;
      // A searched neighbour has covered all of this cell's reach but its far edge.
      const left = Math.max(0, c > 0 && isSearched[centre - 1] ? c + reach2 : c - reach2),
        right = Math.min(
          cols - 1,
          c < cols - 1 && isSearched[centre + 1] ? c - reach2 : c + reach2,
        ),
        top = Math.max(0, t > 0 && isSearched[centre - cols] ? t + reach1 : t - reach1),
        bottom = Math.min(
          rows - 1,
          t < rows - 1 && isSearched[centre + cols] ? t - reach1 : t + reach1,
        );
      isSearched[centre] = 1;
      for (let row = top; row <= bottom; row++) {
        for (let cell = row * cols + left, end = row * cols + right; cell <= end; cell++) {
          if (reachedBy[cell] === region) continue;
          reachedBy[cell] = region;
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
    for (let k = 0; !isSmall && k < touched; k++) isBoundary[observed[k]] = 1;
  }
  const boundary = indicesWhere(isBoundary.length, (cell) => isBoundary[cell] === 1);
  return { small: small.pack(), large: large.pack(), boundary };
}
