import { cellCorrelation } from "../models/embedding.js";
import type { Model } from "../models/types.js";
import { Cholesky } from "../numerics/cholesky.js";
import type { Operator } from "../numerics/conjugate-gradients.js";
import { symmetric, tabulate } from "../numerics/vectors.js";
import type { Design } from "./design.js";

/** A cell is predicted from the 24 earlier cells that lie within this many steps on each axis. */
const RADIUS = 3;
const WIDTH = 2 * RADIUS + 1;
/** In a window of WIDTH columns, read row by row, the predicted cell has this index. */
const CENTRE = RADIUS * WIDTH + RADIUS;

/** A standardised prediction error, as weights at offsets from the predicted cell. */
interface Stencil {
  readonly offsets: Int32Array;
  readonly weights: Float64Array;
}

/**
 * Vecchia's approximation U'U to the inverse correlation of the observed cells. A row of U is a
 * cell's standardised prediction error given its observed earlier neighbours, so U'U is positive
 * definite whatever the edges and gaps. Cells with the same neighbours share one row.
 */
export function vecchiaPreconditioner(model: Model, { rows, cols, missing }: Design): Operator {
  const correlation = symmetric(CENTRE + 1, cellCorrelation(model, RADIUS + 1, WIDTH));
  const down = tabulate(CENTRE + 1, (k) => Math.floor(k / WIDTH) - RADIUS);
  const across = tabulate(CENTRE + 1, (k) => (k % WIDTH) - RADIUS);

  const stencilFor = (pattern: number): Stencil => {
    const members = tabulate(CENTRE + 1, (k) => k).filter((k) => pattern & (1 << k));
    const entry = (i: number, j: number): number => correlation[members[i]][members[j]];
    const weights = new Float64Array(members.length).fill(1, -1);
    Cholesky.dense(members.length, entry, "the covariance").backward(weights);
    return { offsets: Int32Array.from(members, (k) => down[k] * cols + across[k]), weights };
  };

  const known = new Map<number, Stencil>();
  const stencils = tabulate(rows * cols, (cell): Stencil | undefined => {
    if (missing?.[cell]) return undefined;
    let pattern = 0;
    for (let k = 0; k <= CENTRE; k++) {
      const c = (cell % cols) + across[k];
      const other = cell + down[k] * cols + across[k];
      if (c >= 0 && c < cols && other >= 0 && !missing?.[other]) pattern |= 1 << k;
    }
    if (!known.has(pattern)) known.set(pattern, stencilFor(pattern));
    return known.get(pattern);
  });

  return (input, output) => {
    output.fill(0);
    for (let cell = 0; cell < stencils.length; cell++) {
      const stencil = stencils[cell];
      if (!stencil) continue;
      const { offsets, weights } = stencil;
      let error = 0;
      for (let k = 0; k < offsets.length; k++) error += weights[k] * input[cell + offsets[k]];
      for (let k = 0; k < offsets.length; k++) output[cell + offsets[k]] += weights[k] * error;
    }
  };
}
