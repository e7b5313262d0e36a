// The twin of simd.as, which gives the same doubles. It serves where WebAssembly cannot start, and past its heap.

import { roundUp, RUN, type Workspace } from "./kernels.js";

/** The sum of products, added in the order of four vectors of two. */
function dot(heap: Float64Array, first: number, second: number, length: number): number {
  let s0 = 0,
    s1 = 0,
    s2 = 0,
    s3 = 0,
    s4 = 0,
    s5 = 0,
    s6 = 0,
    s7 = 0;
  for (let a = first, b = second; a < first + length; a += RUN, b += RUN) {
    s0 += heap[a] * heap[b];
    s1 += heap[a + 1] * heap[b + 1];
    s2 += heap[a + 2] * heap[b + 2];
    s3 += heap[a + 3] * heap[b + 3];
    s4 += heap[a + 4] * heap[b + 4];
    s5 += heap[a + 5] * heap[b + 5];
    s6 += heap[a + 6] * heap[b + 6];
    s7 += heap[a + 7] * heap[b + 7];
  }
  return s0 + s2 + (s4 + s6) + (s1 + s3 + (s5 + s7));
}

function turn(heap: Float64Array, to: number, re: number, im: number, twiddle: number): void {
  heap[to] = re * heap[twiddle] - im * heap[twiddle + 1];
  heap[to + 2] = re * heap[twiddle + 1] + im * heap[twiddle];
}

function butterflies(
  heap: Float64Array,
  to: number,
  from: number,
  twiddles: number,
  radix: number,
  groups: number,
  run: number,
): void {
  const [near, far, sine] = [4 * run, 4 * run * groups, Math.sqrt(3) / 2];
  for (let group = 0; group < groups; group++) {
    const step = 2 * group * run;
    // Places 0 and 1 of each point start the two lines.
    for (let i = 0; i < near; i += i & 1 ? 3 : 1) {
      const at = from + near * group + i,
        out = to + near * group * radix + i;
      const aRe = heap[at],
        aIm = heap[at + 2],
        bRe = heap[at + far],
        bIm = heap[at + far + 2];
      if (radix === 2) {
        heap[out] = aRe + bRe;
        heap[out + 2] = aIm + bIm;
        turn(heap, out + near, aRe - bRe, aIm - bIm, twiddles + step);
        continue;
      }
      const cRe = heap[at + 2 * far],
        cIm = heap[at + 2 * far + 2];
      let restRe, restIm, turnedRe, turnedIm;
      if (radix === 3) {
        heap[out] = aRe + (bRe + cRe);
        heap[out + 2] = aIm + (bIm + cIm);
        restRe = aRe - 0.5 * (bRe + cRe);
        restIm = aIm - 0.5 * (bIm + cIm);
        turnedRe = sine * (bIm - cIm);
        turnedIm = sine * (cRe - bRe);
      } else {
        const dRe = heap[at + 3 * far],
          dIm = heap[at + 3 * far + 2];
        heap[out] = aRe + cRe + (bRe + dRe);
        heap[out + 2] = aIm + cIm + (bIm + dIm);
        turn(
          heap,
          out + 2 * near,
          aRe + cRe - (bRe + dRe),
          aIm + cIm - (bIm + dIm),
          twiddles + 2 * step,
        );
        restRe = aRe - cRe;
        restIm = aIm - cIm;
        turnedRe = bIm - dIm;
        turnedIm = dRe - bRe;
      }
      turn(heap, out + near, restRe + turnedRe, restIm + turnedIm, twiddles + step);
      turn(
        heap,
        out + (radix - 1) * near,
        restRe - turnedRe,
        restIm - turnedIm,
        twiddles + (radix - 1) * step,
      );
    }
  }
}

export function plainWorkspace(size: number): Workspace {
  const heap = new Float64Array(size);
  const words = new Int32Array(heap.buffer);
  return {
    heap,
    words,
    stencil(to, from, taps, count, length) {
      const end = to + roundUp(length);
      if (count === 0) heap.fill(0, to, end);
      for (let tap = taps; tap < taps + 2 * count; tap += 2) {
        const [weight, shift] = [heap[tap], from - to + words[2 * tap + 2]];
        if (tap > taps) for (let i = to; i < end; i++) heap[i] += weight * heap[i + shift];
        else for (let i = to; i < end; i++) heap[i] = 0 + weight * heap[i + shift];
      }
    },
    filterBoth(to, from, up, twoUp, a1, a2, b1, b2, length) {
      for (let i = 0, end = roundUp(length), once = 0, twice = 0; i < end; i++) {
        const now = heap[from + i] + a1 * heap[up + i] + a2 * heap[twoUp + i];
        heap[to + i] = now + b1 * once + b2 * twice;
        twice = once;
        once = now;
      }
    },
    filterCells(to, toPitch, from, fromPitch, width, list, count, shifts, pairs) {
      for (let entry = 2 * list; entry < 2 * (list + count); entry += 2) {
        for (let j = 0; j < width; j++) {
          let even = 0,
            odd = 0;
          for (let k = 0, weight = words[entry + 1]; k < pairs; k++, weight += 2) {
            const at = from + j * fromPitch + words[entry] + words[2 * shifts + k];
            even += heap[weight] * heap[at];
            odd += heap[weight + 1] * heap[at + 1];
          }
          heap[to + j * toPitch + words[entry]] = even + odd;
        }
      }
    },
    transpose(to, from, rows, cols) {
      for (let t = 0; t < rows; t++)
        for (let c = 0; c < cols; c++) heap[to + c * rows + t] = heap[from + t * cols + c];
    },
    dot: (first, second, length) => dot(heap, first, second, length),
    reflect(column, pivot, next, factor, length) {
      for (let i = 0, end = roundUp(length); i < end; i++)
        heap[column + i] -= factor * heap[pivot + i];
      return dot(heap, column, next, length);
    },
    butterflies: (to, from, twiddles, radix, groups, run) =>
      butterflies(heap, to, from, twiddles, radix, groups, run),
  };
}
