// The DFT of two complex lines at once. Point t is at 4 t: both real parts, then both imaginary parts.

import type { Workspace } from "./kernels/kernels.js";
import { workspace } from "./kernels/workspace.js";

/** The smallest power of two, from 2 on, that holds `count` points. */
export function fftLength(count: number): number {
  return Math.max(2, 2 ** Math.ceil(Math.log2(count)));
}

/** The smallest even length with no factors but 2 and 3 that holds them. */
export function shortestFftLength(count: number): number {
  let best = fftLength(count);
  for (let odd = 3; odd < best; odd *= 3) best = Math.min(best, odd * fftLength(count / odd));
  return best;
}

/** cos and sin of -2 pi k / length. The angle is brought into the first octant, where both are most accurate. */
function twiddlesOf(length: number): Float64Array {
  const twiddles = new Float64Array(2 * length);
  for (let k = 0; k < length; k++) {
    const quarters = Math.round((4 * k) / length);
    const angle = ((Math.PI / 2) * (4 * k - quarters * length)) / length;
    const sign = quarters & 2 ? -1 : 1;
    twiddles[2 * k] = sign * (quarters & 1 ? -Math.sin(angle) : Math.cos(angle));
    twiddles[2 * k + 1] = -sign * (quarters & 1 ? Math.cos(angle) : Math.sin(angle));
  }
  return twiddles;
}

/** Sets the second buffer off the first one's cache lines. */
const GAP = 24;

export class LineFft {
  private readonly radices: number[] = [];
  private readonly twiddles: Float64Array;
  private readonly space: Workspace;
  /** The points, in scratch memory. */
  private readonly points: Float64Array;

  constructor(readonly length: number) {
    let rest = length;
    for (const radix of [4, 2, 3])
      for (; rest % radix === 0; rest /= radix) this.radices.push(radix);
    this.twiddles = twiddlesOf(length);
    this.space = workspace(10 * length + GAP);
    this.points = this.space.heap.subarray(0, 4 * length);
  }

  /** Claims the scratch memory for a series of transforms, and gives the points. They may hold anything. */
  begin(): Float64Array {
    this.space.heap.set(this.twiddles, 8 * this.length + GAP);
    return this.points;
  }

  /** Replaces the points by their transform. */
  transform(): void {
    const { length, radices, space } = this;
    for (let stage = 0, from = 0, run = 1; stage < radices.length; run *= radices[stage++]) {
      // The last stage writes where it reads, so it can work in place.
      const to = stage === radices.length - 1 || from > 0 ? 0 : 4 * length + GAP;
      space.butterflies(
        to,
        from,
        8 * length + GAP,
        radices[stage],
        length / run / radices[stage],
        run,
      );
      from = to;
    }
  }
}
