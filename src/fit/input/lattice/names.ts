import { findColumn, looseName } from "../readers/table.js";
import { listSome, quote, refuseInput } from "../../refusals.js";

const ROW = /^(field|plot)?rows?(no|num|number|index|id)?$/;
const COL = /^(field|plot)?col(umn)?s?(no|num|number|index|id)?$/;
const X = /^(utm|point|coords?)?x(m|km|ft|coord|coordinate|pos|utm)?$/;
const Y = /^(utm|point|coords?)?y(m|km|ft|coord|coordinate|pos|utm)?$/;
const LONGITUDE = /^(lon|long|lng|longitude)(deg|dd)?$/;
const TIME = /^(t|time|date|year|day|week|month|period|index)$/;
/** These make a series only where the names above, and a lone row or column, do not. */
const STAMP = /^(timestamp|datetime|timeutc|yearmonth|yyyymm(dd)?|ym|hour|quarter|doy|yr)$/;

/** The usual names along the rows and along the columns, the likeliest pair first. */
const PAIRS: readonly (readonly [RegExp, RegExp])[] = [
  [ROW, COL],
  [ROW, /^(range|bed)$/],
  [/^range$/, COL],
  [/^range$/, /^pass$/],
  [Y, X],
  [/^north(ings?)?m?$/, /^east(ings?)?m?$/],
  [/^lat(itude)?(deg|dd)?$/, LONGITUDE],
  [/^r$/, /^c$/],
  [/^i$/, /^j$/],
];

/** A name without its case, punctuation and unit: "Easting (m)" is "easting". */
export function plainName(name: string): string {
  return looseName(name.replace(/\s*[([].*[)\]]$/, ""));
}

/** What a column of this name usually measures, if it is a coordinate. */
export function kindOfName(name: string): "time" | "longitude" | "space" | undefined {
  const plain = plainName(name);
  if (TIME.test(plain) || STAMP.test(plain)) return "time";
  if (LONGITUDE.test(plain)) return "longitude";
  return PAIRS.some((pair) => pair.some((pattern) => pattern.test(plain))) ? "space" : undefined;
}

export const isCoordinateName = (name: string): boolean => kindOfName(name) !== undefined;

/** The columns along the rows and along the columns. A series has only one. */
export function findCoordinates(
  names: readonly string[],
  responses: readonly string[],
  asked: { readonly row?: string; readonly col?: string },
): [string | null, string | null] {
  const [row, col] = [asked.row, asked.col].map((name) =>
    name === undefined ? null : names[findColumn(names, name)],
  );
  if (row && row === col) refuseInput(`--row and --col both name ${quote(row)}`);
  if (row && col) return [row, col];
  // In a response such as I(yield - row / 10), row is still the coordinate.
  const isIndex = (name: string): boolean =>
    responses.length > 1 && [ROW, COL].some((pattern) => pattern.test(plainName(name)));
  const taken = new Set(responses.filter((name) => !isIndex(name)).map(looseName));
  const free = names.filter((name) => name !== row && name !== col && !taken.has(looseName(name)));
  const find = (pattern: RegExp): string | null =>
    free.find((name) => pattern.test(plainName(name))) ?? null;
  const given = row ?? col;
  if (given) {
    const partners = PAIRS.flatMap(([first, second]) =>
      first.test(plainName(given)) ? [second] : second.test(plainName(given)) ? [first] : [],
    );
    const partner = [...partners, row ? COL : ROW].map(find).find(Boolean) ?? null;
    return row ? [row, partner] : [partner, col];
  }
  const pair = PAIRS.map(([first, second]) => [find(first), find(second)]).find(([a, b]) => a && b);
  if (pair) return [pair[0], pair[1]];
  const single = [TIME, ROW, COL, X, Y, STAMP].map(find).find(Boolean);
  if (single) return [single, null];
  return refuseInput(
    `no coordinates were found among the columns ${listSome(names.filter(Boolean).map(quote))}; ` +
      `name them with --row and --col, or pass --series to take the records in order, or --labels if this is a matrix`,
  );
}
