// Small dense matrices in one row-major array, for loops that multiply millions of them.

export interface FlatMatrix {
  readonly rows: number;
  readonly cols: number;
  readonly values: Float64Array;
}

export function zeros(rows: number, cols = rows): FlatMatrix {
  return { rows, cols, values: new Float64Array(rows * cols) };
}

export function flatMatrix(
  rows: number,
  cols: number,
  entry: (i: number, j: number) => number,
): FlatMatrix {
  const matrix = zeros(rows, cols);
  for (let i = 0; i < rows; i++)
    for (let j = 0; j < cols; j++) matrix.values[i * cols + j] = entry(i, j);
  return matrix;
}

export function transposed({ rows, cols, values }: FlatMatrix): FlatMatrix {
  return flatMatrix(cols, rows, (i, j) => values[j * cols + i]);
}

/** Adds weight A B to `sum`. The zeros of A cost nothing. */
export function times(
  a: FlatMatrix,
  b: FlatMatrix,
  sum = zeros(a.rows, b.cols),
  weight = 1,
): FlatMatrix {
  const { cols, values } = b;
  const { values: left, cols: inner } = a;
  const out = sum.values;
  for (let i = 0; i < a.rows; i++) {
    // Two rows of B a loop.
    for (let k = 0; k < inner; k += 2) {
      const first = weight * left[i * inner + k];
      const second = k + 1 < inner ? weight * left[i * inner + k + 1] : 0;
      if (first === 0 && second === 0) continue;
      const next = k + 1 < inner ? cols : 0;
      for (let to = i * cols, from = k * cols, end = to + cols; to < end; to++, from++) {
        out[to] += first * values[from] + second * values[from + next];
      }
    }
  }
  return sum;
}

/** A M B' */
export function between(a: FlatMatrix, middle: FlatMatrix, b: FlatMatrix): FlatMatrix {
  return transposed(times(b, transposed(times(a, middle))));
}

/** Adds weight u v' to `sum`. */
export function addOuter(sum: FlatMatrix, weight: number, u: Float64Array, v: Float64Array): void {
  const { rows, cols, values } = sum;
  for (let i = 0; i < rows; i++) {
    const factor = weight * u[i];
    for (let j = 0; j < cols; j++) values[i * cols + j] += factor * v[j];
  }
}

/** pivot u v', where the largest entry of u and of v is 1. */
export interface Cross {
  readonly pivot: number;
  readonly u: Float64Array;
  readonly v: Float64Array;
}

/**
 * A short sum of outer products that is within `tolerance` of the matrix in every entry, by
 * elimination with full pivoting. It overwrites the matrix, and gives up past `maxRank`.
 */
export function separate(
  matrix: FlatMatrix,
  tolerance: number,
  maxRank = Infinity,
): Cross[] | null {
  const { rows, cols, values } = matrix;
  const crosses: Cross[] = [];
  while (crosses.length <= maxRank) {
    let at = 0;
    for (let i = 0, best = 0; i < values.length; i++) {
      if (Math.abs(values[i]) > best) best = Math.abs(values[(at = i)]);
    }
    const [pivot, col] = [values[at], at % cols];
    if (!(Math.abs(pivot) > tolerance)) return crosses;
    const u = new Float64Array(rows).map((_, i) => values[i * cols + col] / pivot);
    const v = values.slice(at - col, at - col + cols).map((value) => value / pivot);
    addOuter(matrix, -pivot, u, v);
    // Exactly, so that rounding cannot bring a pivot back.
    values.fill(0, at - col, at - col + cols);
    crosses.push({ pivot, u, v });
  }
  return null;
}
