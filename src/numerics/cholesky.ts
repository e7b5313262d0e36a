import { LatticeError } from "./errors.js";

/** A = L L' for a matrix whose row i is zero left of column first[i]. L has the same envelope. */
export class Cholesky {
  private readonly entries: Float64Array;
  /** L[i][j] is entries[origin[i] + j]. */
  private readonly origin: Int32Array;

  /** `entry` is asked for j <= i only. `name` says what A is, should it not be positive definite. */
  constructor(
    private readonly first: Int32Array,
    entry: (i: number, j: number) => number,
    name: string,
  ) {
    const origin = (this.origin = new Int32Array(first.length));
    let stored = 0;
    for (let i = 0; i < first.length; i++) {
      origin[i] = stored - first[i];
      stored += i - first[i] + 1;
    }
    const entries = (this.entries = new Float64Array(stored));
    for (let i = 0; i < first.length; i++) {
      for (let j = first[i]; j <= i; j++) {
        let rest = entry(i, j);
        for (let k = Math.max(first[i], first[j]); k < j; k++) {
          rest -= entries[origin[i] + k] * entries[origin[j] + k];
        }
        if (j === i && !(rest > 0)) {
          throw new LatticeError(
            "not-positive-definite",
            `${name} is singular in double precision`,
          );
        }
        entries[origin[i] + j] = j < i ? rest / entries[origin[j] + j] : Math.sqrt(rest);
      }
    }
  }

  static dense(size: number, entry: (i: number, j: number) => number, name: string): Cholesky {
    return new Cholesky(new Int32Array(size), entry, name);
  }

  /**
   * The factor of a matrix that may be singular by rounding, with its diagonal raised by the
   * smallest share that lets the factorisation through.
   */
  static ridged(size: number, entry: (i: number, j: number) => number, name: string): Cholesky {
    for (let ridge = Number.EPSILON; ; ridge *= 8) {
      const raised = (i: number, j: number): number =>
        i === j ? entry(i, i) * (1 + ridge) + 1e-280 : entry(i, j);
      try {
        return Cholesky.dense(size, raised, name);
      } catch (error) {
        if (ridge > 1e-6) throw error;
      }
    }
  }

  /** L[i][j] */
  at(i: number, j: number): number {
    return j > i || j < this.first[i] ? 0 : this.entries[this.origin[i] + j];
  }

  /** L' */
  upper(): number[][] {
    const size = this.first.length;
    return Array.from({ length: size }, (_, i) => {
      const row = new Array<number>(size).fill(NaN);
      for (let j = 0; j < size; j++) row[j] = this.at(j, i);
      return row;
    });
  }

  /** log det A */
  logDeterminant(): number {
    return this.origin.reduce((sum, _, i) => sum + 2 * Math.log(this.at(i, i)), 0);
  }

  /** Overwrites x with L^-1 x. */
  forward(x: Float64Array): Float64Array {
    const { entries, origin, first } = this;
    for (let i = 0; i < x.length; i++) {
      const row = origin[i];
      let rest = x[i];
      for (let k = first[i]; k < i; k++) rest -= entries[row + k] * x[k];
      x[i] = rest / entries[row + i];
    }
    return x;
  }

  /** Overwrites x with L'^-1 x. */
  backward(x: Float64Array): Float64Array {
    const { entries, origin, first } = this;
    for (let i = x.length - 1; i >= 0; i--) {
      const row = origin[i];
      const value = (x[i] /= entries[row + i]);
      for (let k = first[i]; k < i; k++) x[k] -= entries[row + k] * value;
    }
    return x;
  }

  /** Overwrites x with A^-1 x. */
  solve(x: Float64Array): Float64Array {
    return this.backward(this.forward(x));
  }
}
