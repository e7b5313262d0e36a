/** The kernels work on runs of this many doubles, so a length is first rounded up to a multiple of it. */
export const RUN = 8;

export const roundUp = (length: number): number => (RUN * Math.ceil(length / RUN)) | 0;

/** The hottest loops. Each takes places in one array of doubles, its heap. */
export interface Kernels {
  /**
   * heap[to + i] = the sum over `count` taps of weight * heap[from + i + shift]. A tap takes two
   * doubles from `taps` on, and is written by `setTap`. Only the first may read the place that is written.
   */
  stencil(to: number, from: number, taps: number, count: number, length: number): void;
  /** With d(i) = heap[from + i] + a1 heap[up + i] + a2 heap[twoUp + i], and 0 before i = 0: heap[to + i] = d(i) + b1 d(i - 1) + b2 d(i - 2). */
  filterBoth(
    to: number,
    from: number,
    up: number,
    twoUp: number,
    a1: number,
    a2: number,
    b1: number,
    b2: number,
    length: number,
  ): void;
  /**
   * Gives some cells filters of their own, in each of `width` columns. `list` has `count` entries of two words: a cell,
   * and the place of its weights. Those come in `pairs`, each for two adjacent cells whose shift is a word from `shifts` on.
   */
  filterCells(
    to: number,
    toPitch: number,
    from: number,
    fromPitch: number,
    width: number,
    list: number,
    count: number,
    shifts: number,
    pairs: number,
  ): void;
  /** Writes the transpose of a row-major matrix. Its sides are multiples of RUN. */
  transpose(to: number, from: number, rows: number, cols: number): void;
  dot(first: number, second: number, length: number): number;
  /** Takes factor * pivot from the column, and returns its new product with `next`, which may be itself. */
  reflect(column: number, pivot: number, next: number, factor: number, length: number): number;
  /**
   * One stage of Stockham's FFT, of radix 2, 3 or 4, on two lines of radix * groups * run points.
   * A point is the two real parts and then the two imaginary ones. `twiddles` holds the cosine and
   * the sine of -2 pi k / length for each k.
   */
  butterflies(
    to: number,
    from: number,
    twiddles: number,
    radix: number,
    groups: number,
    run: number,
  ): void;
}

/** Scratch memory with its kernels. What it holds is lost at the next call of `workspace`. */
export interface Workspace extends Kernels {
  readonly heap: Float64Array;
  /** The same memory, for the taps' shifts. */
  readonly words: Int32Array;
  /** Who last filled the heap's kept part, which nobody else writes to without saying so here. */
  keeper?: object;
}

export function setTap(
  { heap, words }: Workspace,
  taps: number,
  k: number,
  weight: number,
  shift: number,
): void {
  heap[taps + 2 * k] = weight;
  words[2 * (taps + 2 * k + 1)] = shift;
}
