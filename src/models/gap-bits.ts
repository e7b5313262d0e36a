/** The place of a word's lowest bit that is set. */
export const lowestBit = (word: number): number => 31 - Math.clz32(word & -word);

/** Shorter runs are cleared cell by cell, which is quicker than a call. */
const LONG_RUN = 16;

/** The missing cells of a strip, one bit each. Cell 0 is the strip's first, and its history lies before that. */
export class GapBits {
  private readonly lead: number;
  private readonly flags: Uint8Array;
  private readonly quads: Int32Array;
  private readonly bits: Int32Array;
  /** The gaps of short runs; and of each long one, its first cell and the cell after its last. */
  private readonly singles: Int32Array;
  private readonly runs: number[] = [];
  private singleCount = 0;

  /** Bits may be read from `before` cells ahead of a strip of up to `cells`. */
  constructor(before: number, cells: number) {
    this.lead = (before + 31) & ~31;
    this.bits = new Int32Array(this.lead / 32 + (cells >> 5) + 2);
    this.flags = new Uint8Array(32 * this.bits.length);
    this.quads = new Int32Array(this.flags.buffer);
    this.singles = new Int32Array(this.flags.length);
  }

  /** Takes flags of which the first `history` lie before the strip. Returns whether any is set. */
  load(missing: Uint8Array, history: number): boolean {
    const { lead, quads, bits, singles, runs } = this;
    this.flags.fill(0).set(missing, lead - history);
    let count = (runs.length = 0);
    for (let j = 0, carry = 0, first = 0; j < bits.length; j++) {
      let word = 0;
      for (let k = 0; k < 8; k++) {
        const quad = quads[8 * j + k];
        if (quad === 0) continue;
        // The top bit of each byte that is not 0, and then those four side by side.
        const tops = (((quad & 0x7f7f7f7f) + 0x7f7f7f7f) | quad) & 0x80808080;
        word |= (Math.imul(tops >>> 7, 0x10204080) >>> 28) << (4 * k);
      }
      bits[j] = word;
      for (let changes = word ^ ((word << 1) | carry); changes !== 0; changes &= changes - 1) {
        const cell = 32 * j - lead + lowestBit(changes);
        if (word & changes & -changes) first = cell;
        else if (cell - first >= LONG_RUN) runs.push(first, cell);
        else while (first < cell) singles[count++] = first++;
      }
      carry = word >>> 31;
    }
    return (this.singleCount = count) + runs.length > 0;
  }

  /** The bits of the 32 cells from this one on. */
  from(cell: number): number {
    const at = this.lead + cell;
    return (this.bits[at >> 5] >>> at) | ((this.bits[(at >> 5) + 1] << 1) << ~at);
  }

  /** Writes 0 at the gaps from cell `first` on. Cell 0 is values[origin]. */
  erase(values: Float64Array, origin: number, first: number): void {
    const { singles, runs } = this;
    for (let k = this.singleCount - 1; k >= 0 && singles[k] >= first; k--)
      values[origin + singles[k]] = 0;
    for (let k = runs.length - 2; k >= 0 && runs[k + 1] > first; k -= 2)
      values.fill(0, origin + Math.max(runs[k], first), origin + runs[k + 1]);
  }
}
