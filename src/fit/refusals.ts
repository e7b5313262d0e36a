import { LatticeError } from "../numerics/errors.js";

/** Each limit is checked before the memory that it guards is taken. */
export const LIMITS = {
  bytes: 400_000_000,
  cells: 4_200_000,
  /** Cells of the lattice for each record of a table. */
  cellsPerRecord: 10,
  coefficients: 2000,
  /** Cells times coefficients, or times bands. */
  entries: 50_000_000,
  /** Cells times the square of the coefficients, which sets the time of a fit. */
  work: 10_000_000_000,
};

export function refuseInput(message: string): never {
  throw new LatticeError("invalid-input", message);
}

export function refuseAsTooLarge(message: string): never {
  throw new LatticeError("too-large", message);
}

/** A user's text for a message: quoted, short, and free of control characters. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);
}

/** The first few of a list, for a message. */
export function listSome(items: readonly string[], most = 12): string {
  const rest = items.length > most ? ` and ${items.length - most} more` : "";
  return items.slice(0, most).join(", ") + rest;
}

export function checkGridSize(rows: number, cols: number, cause: string): void {
  if (rows * cols > LIMITS.cells) {
    refuseAsTooLarge(`${cause} a ${rows} x ${cols} grid; the limit is ${LIMITS.cells} cells`);
  }
}
