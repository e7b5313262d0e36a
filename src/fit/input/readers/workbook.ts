// A sheet of an .xlsx workbook as CSV, with a line for each of its rows, so that one reader serves both.

import { LatticeError } from "../../../numerics/errors.js";
import type { Warn } from "../../dataset.js";
import { LIMITS, listSome, quote, refuseAsTooLarge, refuseInput } from "../../refusals.js";

const SHEET = /^xl\/worksheets\/[^/]+\.xml$/;

/** The library fills the whole rectangle that a sheet's cells span. */
function checkSpan(xml: string): void {
  let [rows, cols] = [0, 0];
  for (const [, letters, digits] of xml.matchAll(
    /<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"[^>]*?(?<!\/)>/g,
  )) {
    rows = Math.max(rows, Number(digits));
    cols = Math.max(
      cols,
      [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0),
    );
  }
  if (rows * cols > LIMITS.sheetCells) {
    refuseAsTooLarge(
      `a sheet spans ${rows} x ${cols} cells, and the limit is ${LIMITS.sheetCells}; save it as CSV`,
    );
  }
}

/** The same workbook with its errors, such as #DIV/0!, as text. The library would make them empty cells. */
async function prepare(bytes: Buffer): Promise<Buffer> {
  const { strFromU8, strToU8, unzipSync, zipSync } = await import("fflate");
  let size = 0;
  // This pass only lists the parts.
  unzipSync(bytes, {
    filter: ({ name, originalSize }) => (
      (size += /\.(xml|rels)$/.test(name) ? originalSize : 0),
      false
    ),
  });
  if (size > LIMITS.workbookBytes) {
    refuseAsTooLarge(
      `the workbook unpacks to ${size} bytes, and the limit is ${LIMITS.workbookBytes}; save the sheet as CSV`,
    );
  }
  const parts = unzipSync(bytes, { filter: ({ name }) => /\.(xml|rels)$/.test(name) });
  if (!parts["xl/workbook.xml"])
    refuseInput(
      "the file is a zip archive, but no .xlsx workbook; unpack it, or save the sheet as .xlsx or CSV",
    );
  for (const name of Object.keys(parts).filter((each) => SHEET.test(each))) {
    const xml = strFromU8(parts[name]);
    checkSpan(xml);
    parts[name] = strToU8(xml.replace(/(<(?:\w+:)?c [^>]*?\bt=")e"/g, '$1str"'));
  }
  return Buffer.from(zipSync(parts, { level: 0 }));
}

function fieldOf(cell: unknown): string {
  if (cell instanceof Date) {
    // A time is stored as a fraction of a day, which can miss its second by a little.
    const [time, second] = [cell.getTime(), Math.round(cell.getTime() / 1000) * 1000];
    const moment = new Date(Math.abs(time - second) < 50 ? second : Math.round(time / 10) * 10);
    return Number.isNaN(moment.getTime())
      ? "#VALUE!"
      : moment.toISOString().replace(/((T00:00:00)?\.000)?Z$/, "");
  }
  if (typeof cell === "boolean") return String(cell).toUpperCase();
  const text = String(cell ?? "").replace(/\s+/g, " ");
  return /[",]/.test(text) || /^\s*#(?! )/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** `wanted` is a sheet's name, or its number from 1. Without it, the first sheet with a cell that `fits` is read. */
export async function readSheet(
  bytes: Buffer,
  wanted: string | undefined,
  fits: (cell: string) => boolean,
  warn: Warn,
): Promise<{ name: string; text: Buffer }> {
  let sheets;
  try {
    const { default: readWorkbook } = await import("read-excel-file/node");
    sheets = await readWorkbook(await prepare(bytes));
  } catch (error) {
    if (error instanceof LatticeError) throw error;
    return refuseInput(`the workbook cannot be read: ${(error as Error).message}`);
  }
  const names = listSome(sheets.map(({ sheet }) => quote(sheet)));
  const filled = sheets.filter(({ data }) => data.length > 0);
  const likely = filled.filter(({ data }) =>
    data.slice(0, 50).some((row) => row.some((cell) => typeof cell === "string" && fits(cell))),
  );
  const chosen =
    wanted === undefined
      ? (likely[0] ?? filled[0] ?? refuseInput("the workbook is empty"))
      : (sheets.find(({ sheet }) => sheet === wanted) ??
        sheets.find(
          ({ sheet }, k) =>
            sheet.toLowerCase() === wanted.toLowerCase() || String(k + 1) === wanted,
        ) ??
        refuseInput(`there is no sheet ${quote(wanted)}; the sheets are ${names}`));
  if (wanted === undefined && filled.length > 1) {
    warn(`of the sheets ${names}, only ${quote(chosen.sheet)} was read; --sheet chooses another`);
  }
  const lines = chosen.data.map((row) => `${row.map(fieldOf).join(",")}\n`);
  return { name: chosen.sheet, text: Buffer.from(lines.join("")) };
}
