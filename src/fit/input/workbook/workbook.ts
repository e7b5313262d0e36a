// A sheet of an .xlsx workbook, as a table or a matrix.

import { LatticeError } from "../../../numerics/errors.js";
import type { Reading, Warn } from "../../dataset.js";
import { quote, refuseInput } from "../../refusals.js";
import type { Raster } from "../rasters/raster.js";
import type { Annotations } from "../readers/delimited.js";
import type { Hints } from "../readers/given.js";
import { missingMarkers } from "../readers/numbers.js";
import { looseName, type Table } from "../readers/table.js";
import { openBook } from "./book.js";
import { chooseTab } from "./choice.js";
import { checkRegion, describeUncalculated, REMEDY, warnOfLostCells } from "./doubts.js";
import { layOut } from "./layout.js";
import type { Place } from "./references.js";
import { isTotal, readSheet } from "./sheet.js";

/** `readCsv` reads the sheet's text, and tells the annotations which cells are used. */
export function readWorkbook(
  bytes: Buffer,
  hints: Hints,
  readCsv: (text: Buffer, annotations: Annotations) => Table | Raster,
  warn: Warn,
): Table | Raster {
  const book = openBook(bytes);
  const sheet = readSheet(book, chooseTab(book, hints, warn), hints.decimal ?? ".");
  const layout = layOut(sheet, hints.series === true);
  const { left, text, totalsLines } = layout;
  const [responses, missing] = [hints.responses.map(looseName), missingMarkers(hints)];
  const isData = (place: Place): boolean => !isTotal(sheet, place);
  const isBlank = (row: number): boolean => !sheet.texts.row(row).some(Boolean);
  const annotations: Annotations = {
    totalsLines: new Set(totalsLines),
    onUse({ name, fields, size, lineOf }, ownWarn) {
      const isRecord = new Uint8Array(sheet.rows + 1);
      for (let record = 0; record < size; record++) isRecord[lineOf(record)] = 1;
      const cols = [left + fields[0], left + fields[1]] as const;
      const isResponse = name === undefined || responses.includes(looseName(name));
      const region = { cols, has: (row: number) => isRecord[row] === 1, isResponse };
      checkRegion(sheet, layout, region, missing, ownWarn);
      // Such formulas may also be all that a row or a column of a matrix holds.
      const isLost = ([row, col]: Place): boolean =>
        name === undefined || (col === cols[0] && isResponse && isBlank(row));
      warnOfLostCells(sheet, (place) => isLost(place) && isData(place), ownWarn);
    },
  };
  let read;
  try {
    if (text.length === 0)
      refuseInput(
        book.tabs.length > 1 ? `the sheet ${quote(sheet.name)} is empty` : "the workbook is empty",
      );
    read = readCsv(text, annotations);
  } catch (error) {
    // A sheet that is mostly such formulas looks empty or ragged, so they may be the true cause.
    const cause = describeUncalculated(sheet, isData);
    throw cause && error instanceof LatticeError && !error.message.endsWith(REMEDY)
      ? new LatticeError(error.code, `${error.message}. Besides, ${cause}`)
      : error;
  }
  const { headerLine } = read.reading as Reading;
  const names = "names" in read ? read.names.map(looseName) : [];
  const unnamed = describeUncalculated(sheet, ([row]) => row === headerLine);
  if (unnamed && "names" in read && hints.expected.some((name) => !names.includes(looseName(name))))
    refuseInput(unnamed);
  const errorCells = sheet.errors.find(
    (place) => place[0] > (headerLine ?? 0) && isData(place),
  )?.count;
  const reading = {
    ...(read.reading as Reading),
    sheet: sheet.name,
    ...(errorCells && { errorCells }),
    ...(totalsLines.length > 0 && { totalsLines }),
  };
  return { ...read, reading };
}
