import { LatticeError } from "../numerics/errors.js";

/** Each limit is checked before the memory that it guards is taken. */
export const LIMITS = {
  bytes: 400_000_000,
  /** Of a workbook once unpacked or a sheet's text, and of the rectangle that the sheet spans. */
  workbookBytes: 100_000_000,
  sheetCells: 5_000_000,
  /** Of one strip or tile of a GeoTIFF, once unpacked. */
  blockBytes: 2 ** 28,
  records: 25_200_000,
  /** Of a lattice that is held in memory. */
  cells: 25_200_000,
  /** Past this, a raster is fitted in passes if it can be. */
  unstreamedCells: 4_200_000,
  /** Past this, a lattice whose gaps are local gets the sandwich of a fit in passes. */
  unblockedCells: 2 ** 17,
  /** Past this, exact gaps take seconds. */
  quickExactCells: 2 ** 20,
  /** Of a GeoTIFF, which is fitted in passes over the file, and of one of its rows. */
  streamedCells: 2 ** 31,
  streamedWidth: 2 ** 17,
  streamedCoefficients: 50,
  /** Cells of the lattice for each record of a table. */
  cellsPerRecord: 10,
  coefficients: 2000,
  /** Of a factor made from numbers, and of an interaction before its absent combinations are dropped. */
  levels: 200_000,
  /** Cells times coefficients. */
  entries: 101_000_000,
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

export const counted = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? "" : "s"}`;

export function checkGridSize(
  rows: number,
  cols: number,
  cause: string,
  most = LIMITS.cells,
): void {
  if (rows * cols > most) {
    refuseAsTooLarge(`${cause} a ${rows} x ${cols} grid; the limit is ${most} cells`);
  }
}
