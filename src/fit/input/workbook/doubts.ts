// What a sheet's texts do not show of the cells that a fit uses: errors, formulas and merges.

import type { Warn } from "../../dataset.js";
import { counted, quote, refuseInput } from "../../refusals.js";
import { isNumber } from "../readers/numbers.js";
import type { Layout } from "./layout.js";
import { cellName, rangeName, type Place } from "./references.js";
import { isTotal, type Places, type Sheet } from "./sheet.js";

/** A column of a table, or the whole of a matrix. */
export interface Region {
  /** The sheet's columns, from the first to the last. */
  readonly cols: readonly [number, number];
  /** Whether each row is one of its records. */
  has(row: number): boolean;
  /** Whether each of its cells is an observation. */
  readonly isResponse: boolean;
}

type Found = NonNullable<ReturnType<Places["find"]>>;

export const REMEDY =
  "open the workbook in a spreadsheet program, recalculate it, and save it again";

const where = (sheet: Sheet, { first, count }: Found): string =>
  `cell ${cellName(first)} of the sheet ${quote(sheet.name)}` +
  (count > 1 ? ` (and ${count - 1} more)` : "");

export function describeUncalculated(
  sheet: Sheet,
  holds: (place: Place) => boolean,
): string | undefined {
  const [bare, zero] = [
    sheet.uncalculated.find(holds),
    sheet.zerosAre === "placeholders" ? sheet.zeros.find(holds) : undefined,
  ];
  const found = bare ?? zero;
  return (
    found &&
    `${where(sheet, found)} has a formula that was never calculated, and stores ` +
      `${bare ? "no result" : "0 in place of a result"}; ${REMEDY}`
  );
}

/** Formulas with no result can leave a whole line blank, and then no record shows them. */
export function warnOfLostCells(sheet: Sheet, holds: (place: Place) => boolean, warn: Warn): void {
  const found = sheet.uncalculated.find(holds);
  if (found) {
    warn(
      `${where(sheet, found)} has a formula that was never calculated, and was passed over; if it is data, ${REMEDY}`,
    );
  }
}

function refuseMerged(
  sheet: Sheet,
  { spread }: Layout,
  region: Region,
  missing: ReadonlySet<string>,
): void {
  const [first, last] = region.cols;
  for (const [merge, value] of spread) {
    const { top, left, bottom, right } = merge;
    if (missing.has(value) || right < first || left > last) continue;
    const keepsFirst = left >= first && Math.min(right, last) === left;
    for (let row = top + Number(keepsFirst); row <= bottom; row++) {
      if (!region.has(row)) continue;
      refuseInput(
        `the cells ${rangeName(merge)} of the sheet ${quote(sheet.name)} are merged, but a response is one ` +
          `observation and cannot stand for several; unmerge them, and give each its own value or none` +
          (isNumber(value) ? "" : `, or pass ${quote(value)} to --na if it marks a missing value`),
      );
    }
  }
}

export function checkRegion(
  sheet: Sheet,
  layout: Layout,
  region: Region,
  missing: ReadonlySet<string>,
  warn: Warn,
): void {
  const { cols, has } = region;
  const holds = ([row, col]: Place): boolean =>
    col >= cols[0] && col <= cols[1] && has(row) && !isTotal(sheet, [row, col]);
  const uncalculated = describeUncalculated(sheet, holds);
  if (uncalculated) refuseInput(uncalculated);
  if (region.isResponse) refuseMerged(sheet, layout, region, missing);
  const [error, zero, sum] = [sheet.errors, sheet.zeros, sheet.sums].map((list) =>
    list.find(holds),
  );
  if (error) warn(`${where(sheet, error)} holds an error value, which was read as missing`);
  if (zero && sheet.zerosAre === "doubtful") {
    warn(
      `${where(sheet, zero)} has a formula that stores 0, and perhaps was never calculated; if 0 is not its result, ${REMEDY}`,
    );
  }
  if (sum && region.isResponse)
    warn(
      `${where(sheet, sum)} sums up its column, but was read as data; if it is a total, remove it`,
    );
  const hidden = region.isResponse ? [...sheet.hiddenRows].filter(has) : [];
  if (hidden.length > 0)
    warn(
      `${counted(hidden.length, "hidden row")}, from line ${hidden[0]} on, went into the fit like any other`,
    );
}
