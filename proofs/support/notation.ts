// Writers of the kernel's language. Indices start at 1, as in the paper.

/** first, first + 1, ..., last. */
export const range = (first: number, last: number): number[] =>
  Array.from({ length: Math.max(0, last - first + 1) }, (_, k) => first + k);

export const sum = (first: number, last: number, term: (k: number) => string): string =>
  `(${range(first, last).map(term).join(" + ") || "0"})`;

export function matrix(
  rows: number,
  cols: number,
  entry: (i: number, j: number) => string,
): string {
  const row = (i: number): string => `[${range(1, cols).map((j) => entry(i, j))}]`;
  return `[${range(1, rows).map(row)}]`;
}

export const column = (n: number, entry: (i: number) => string): string => matrix(n, 1, entry);
export const delta = (i: number, j: number): string => (i === j ? "1" : "0");
export const identity = (n: number): string => matrix(n, n, delta);

/** A matrix whose entries a11, a12, ... are unrelated variables. */
export const symbolic = (letter: string, rows: number, cols: number): string =>
  matrix(rows, cols, (i, j) => `${letter}${i}${j}`);

/** The n x n covariance of a stationary series with autocovariances g0, g1, ... */
export const toeplitz = (n: number, suffix = ""): string =>
  matrix(n, n, (i, j) => `g${Math.abs(i - j)}${suffix}`);

/** The row-major vector of a rows x cols lattice. */
export const rowMajor = (
  rows: number,
  cols: number,
  entry: (i: number, j: number) => string,
): string => column(rows * cols, (k) => entry(Math.ceil(k / cols), ((k - 1) % cols) + 1));
