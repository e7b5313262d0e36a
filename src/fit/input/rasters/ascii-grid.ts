import { checkGridSize, quote, refuseInput } from "../../refusals.js";
import type { Warn } from "../../dataset.js";
import { Account, Numbers } from "../readers/account.js";
import { readNumbers } from "../readers/columns.js";
import { isNumber, parseNumber, type Spelling } from "../readers/numbers.js";
import type { Row } from "../readers/rows.js";
import { Scanner } from "../readers/scanner.js";
import { columnOf, plainMark } from "../readers/text-column.js";
import { bandsOf } from "./bands.js";
import type { Raster } from "./raster.js";

const KEYWORD = /^(ncols|nrows|[xy]ll(corner|cent(er|re))|cellsize|d[xy]|nodata(_value)?)$/i;

export function isAsciiGrid(text: Buffer): boolean {
  const head = text.toString("latin1", 0, 2000);
  return /^[ \t]*ncols[ \t]+\S+[ \t]*$/im.test(head) || /^[ \t]*nrows[ \t]+\d/im.test(head);
}

function readGeometry(header: ReadonlyMap<string, Row>): Omit<Raster, "bands"> {
  const entry = (keys: string[], kind: string, isValid: (value: number) => boolean): number => {
    const row = keys.map((key) => header.get(key)).find(Boolean);
    if (!row) refuseInput(`the grid's header has no ${keys.join(" or ")} line`);
    const [key, ...rest] = row.fields;
    const value = parseNumber(rest.join("_").replace(",", "."), ".");
    if (isValid(value)) return value;
    return refuseInput(`line ${row.line}: ${key} must be ${kind}, not ${quote(rest.join(" "))}`);
  };
  const [rows, cols] = ["nrows", "ncols"].map((key) =>
    entry([key], "a positive whole number", (value) => Number.isInteger(value) && value > 0),
  );
  const larger = header.get(rows > cols ? "nrows" : "ncols");
  checkGridSize(rows, cols, `line ${larger?.line}: the header declares`);
  const [x, y] = ["x", "y"].map((axis) => {
    const step = entry(["cellsize", `d${axis}`], "a positive number", (value) => value > 0);
    const corner = `${axis}llcorner`;
    const origin = entry([corner, `${axis}llcenter`], "a number", Number.isFinite);
    return { start: origin + (header.has(corner) ? step / 2 : 0), step };
  });
  // The first row is the northernmost.
  return {
    rows,
    cols,
    position: { x, y: { start: y.start + (rows - 1) * y.step, step: -y.step } },
  };
}

/** Values may wrap anywhere, so lines matter only once the count is wrong, or a row is uneven. */
function checkCount(
  counts: Int32Array,
  account: Account,
  rows: number,
  cols: number,
  warn: Warn,
): void {
  const found = counts.reduce((sum, count) => sum + count, 0);
  const uneven = counts.filter((count) => count !== cols);
  if (uneven.length > 0 && counts.length === rows && 2 * uneven.length < rows) {
    refuseInput(
      `line ${account.lineOf(counts.indexOf(uneven[0]))} has ${uneven[0]} values, but ncols is ${cols}`,
    );
  }
  if (found !== rows * cols) {
    const end = account.size > 0 ? `line ${account.lineOf(account.size - 1)}: ` : "";
    refuseInput(
      `${end}the grid ends after ${found} values, but its header declares ${rows} x ${cols}`,
    );
  }
  if (rows > 1 && uneven.length === cols && counts.every((count) => count === rows)) {
    warn(
      `line ${account.lineOf(0)} has ${rows} values, but ncols is ${cols}: is it swapped with nrows?`,
    );
  }
}

/** Sorts the lines into the header, the values with their counts, and the rest. */
function sortLines(scanner: Scanner): {
  header: Map<string, Row>;
  account: Account;
  counts: Int32Array;
} {
  const [header, account, counts] = [
    new Map<string, Row>(),
    new Account(scanner.bytes),
    new Numbers(),
  ];
  for (let line = 1; scanner.next < scanner.bytes.length; line += scanner.lines) {
    const start = scanner.next;
    scanner.read(start);
    if (scanner.count === 0) account.passOver("blank", line);
    else if (scanner.initial(0) === 35 && scanner.text(0) === "#")
      account.passOver("comment", line);
    else if (account.size === 0 && KEYWORD.test(scanner.text(0))) {
      const fields = Array.from({ length: Math.min(scanner.count, 9) }, (_, k) => scanner.text(k));
      const key = fields[0].toLowerCase().replace("centre", "center").replace("_value", "");
      if (header.has(key)) refuseInput(`line ${line}: the header gives ${fields[0]} twice`);
      header.set(key, { line, fields });
    } else if (header.size === 0) account.passOver("above the header", line);
    else {
      // The declared size is checked before the values are looked at.
      if (account.size === 0) readGeometry(header);
      account.keep(start, line);
      counts.push(scanner.count);
    }
  }
  return { header, account, counts: counts.all };
}

/** An ESRI ASCII grid, with the sidecars beside its `path`. */
export async function readAsciiGrid(
  text: Buffer,
  path: string | undefined,
  spelling: Spelling,
  warn: Warn,
): Promise<Raster> {
  const scanner = new Scanner(text, " ");
  const { header, account, counts } = sortLines(scanner);
  const { rows, cols, position } = readGeometry(header);
  const { starts } = account;
  checkCount(counts, account, rows, cols, warn);

  let [current, before] = [-1, 0];
  /** Moves to a value's line, and gives its field. Values are mostly asked for in order. */
  function seek(index: number): number {
    if (current < 0 || index < before || index >= before + counts[current]) {
      if (current < 0 || index < before) [current, before] = [0, 0];
      while (index >= before + counts[current]) before += counts[current++];
      scanner.read(starts[current]);
    }
    return index - before;
  }
  const nodata = header.get("nodata")?.fields[1] ?? "";
  // The format has no thousands separator, so a comma is a decimal mark.
  const habits = {
    spelling: {
      ...spelling,
      na: [...(spelling.na ?? []), nodata].filter((each) => !isNumber(each)),
    },
    likelyMark: /^[^#\n]*,/m.test(
      text.includes(",", starts[0]) ? text.toString("latin1", starts[0]) : "",
    )
      ? ("," as const)
      : ("." as const),
  };
  const mark = plainMark(habits);
  const access = {
    text: (index: number) => scanner.text(seek(index)),
    numberAt: (index: number) => scanner.number(seek(index), mark),
    place(index: number) {
      const field = seek(index);
      return `line ${account.lineOf(current)}, value ${field + 1}`;
    },
  };
  const values = readNumbers(columnOf(rows * cols, access, habits));

  const sidecars = new (await import("./sidecars.js")).Sidecars(path);
  const notes = await sidecars.notes(1, warn);
  const marker = parseNumber(nodata.replace(",", "."), ".");
  const noted = notes.bands[0]?.nodata;
  if (noted !== undefined && !Object.is(noted, marker)) {
    warn(
      `as in GDAL, the nodata value ${noted} of the .aux.xml file does not count for an ASCII grid; if it should, pass it to --na`,
    );
  }
  // Its position does not count either.
  notes.bands[0] = { ...notes.bands[0], nodata: nodata ? marker : undefined };
  const stored = {
    samples: 1,
    read: (_: number, first: number, count: number) =>
      values.slice(first * cols, (first + count) * cols),
  };
  return {
    rows,
    cols,
    position,
    reference: sidecars.reference() ?? notes.reference,
    bands: bandsOf(stored, notes, await sidecars.masks(rows, cols), spelling, warn),
    reading: account.reading(Math.min(...[...header.values()].map(({ line }) => line))),
  };
}
