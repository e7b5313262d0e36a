import { checkGridSize, quote, refuseInput } from "../../refusals.js";
import type { Warn } from "../../dataset.js";
import { readNumbers } from "./columns.js";
import { parseNumber, type Spelling } from "./numbers.js";
import type { Raster } from "./raster.js";
import { splitRows, type Row } from "./rows.js";

const KEYWORD = /^(ncols|nrows|[xy]ll(corner|cent(er|re))|cellsize|d[xy]|nodata(_value)?)$/i;

export function isAsciiGrid(text: string): boolean {
  const head = text.slice(0, 2000);
  return /^[ \t]*ncols[ \t]+\S+[ \t]*$/im.test(head) || /^[ \t]*nrows[ \t]+\d/im.test(head);
}

/** Whether a value is the nodata value, which either side may have rounded to single precision. */
export function isNodata(value: number, nodata: number): boolean {
  if (Math.abs(nodata) > 1e30) return Math.abs(value / nodata - 1) < 1e-5;
  return value === nodata || value === Math.fround(nodata) || Math.fround(value) === nodata;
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
function checkCount(body: readonly Row[], rows: number, cols: number, warn: Warn): void {
  const found = body.reduce((sum, { fields }) => sum + fields.length, 0);
  const uneven = body.filter(({ fields }) => fields.length !== cols);
  if (uneven.length > 0 && body.length === rows && 2 * uneven.length < rows) {
    const [{ line, fields }] = uneven;
    refuseInput(`line ${line} has ${fields.length} values, but ncols is ${cols}`);
  }
  if (found !== rows * cols) {
    const end = body.length > 0 ? `line ${body[body.length - 1].line}: ` : "";
    refuseInput(
      `${end}the grid ends after ${found} values, but its header declares ${rows} x ${cols}`,
    );
  }
  if (rows > 1 && uneven.length === cols && body.every(({ fields }) => fields.length === rows)) {
    warn(
      `line ${body[0].line} has ${rows} values, but ncols is ${cols}: is it swapped with nrows?`,
    );
  }
}

/** An ESRI ASCII grid. */
export function readAsciiGrid(text: string, spelling: Spelling, warn: Warn): Raster {
  const header = new Map<string, Row>();
  const body: Row[] = [];
  let geometry: Omit<Raster, "bands"> | undefined;
  for (const row of splitRows(text, " ")) {
    if (row.fields.length === 0 || row.fields[0] === "#") continue;
    if (!geometry && KEYWORD.test(row.fields[0])) {
      const key = row.fields[0].toLowerCase().replace("centre", "center").replace("_value", "");
      if (header.has(key)) refuseInput(`line ${row.line}: the header gives ${row.fields[0]} twice`);
      header.set(key, row);
    } else if (header.size > 0) {
      geometry ??= readGeometry(header);
      body.push(row);
    }
  }
  geometry ??= readGeometry(header);
  checkCount(body, geometry.rows, geometry.cols, warn);
  const nodata = header.get("nodata")?.fields[1] ?? "";
  const values = readNumbers({
    texts: body.flatMap(({ fields }) => fields),
    spelling: { ...spelling, na: [...(spelling.na ?? []), nodata] },
    // The format has no thousands separator, so a comma is a decimal mark.
    likelyMark: body.some(({ fields }) => fields.some((f) => f.includes(","))) ? "," : ".",
    place(index) {
      const row = body.find(({ fields }) => (index -= fields.length) < 0) as Row;
      return `line ${row.line}, value ${index + row.fields.length + 1}`;
    },
  });
  const marker = parseNumber(nodata.replace(",", "."), ".");
  return { ...geometry, bands: [{ values: values.map((v) => (isNodata(v, marker) ? NaN : v)) }] };
}
