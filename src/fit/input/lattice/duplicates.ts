// Why records share a cell: usually a file holds several sites, years or traits.

import { indicesWhere } from "../../../numerics/vectors.js";
import { quote } from "../../refusals.js";
import type { Table } from "../readers/table.js";
import type { Dictionary } from "../readers/text-column.js";

/** The search looks at about this many of the records that share cells, and this many columns. */
const [MOST_RECORDS, MOST_COLUMNS, MOST_TOGETHER] = [5000, 100, 3];

/** The records of some of the cells that hold several, and the most that one of those holds. */
function crowded(cells: Int32Array, size: number): { records: Int32Array; deepest: number } {
  const counts = new Int32Array(size);
  for (const cell of cells) counts[cell]++;
  const shared = counts.reduce((sum, count) => sum + (count > 1 ? count : 0), 0);
  const every = Math.ceil(shared / MOST_RECORDS);
  let [seen, deepest] = [0, 0];
  counts.forEach((count, cell) => {
    if (count > 1 && seen++ % every === 0) deepest = Math.max(deepest, count);
    else counts[cell] = 0;
  });
  return { records: indicesWhere(cells.length, (record) => counts[cells[record]] > 0), deepest };
}

/** The fewest columns that tell apart the records in each cell, with the first one's first value. */
function separators(
  table: Table,
  cells: Int32Array,
  size: number,
  taken: readonly string[],
): { name: string; texts: readonly string[] }[] {
  const { records, deepest } = crowded(cells, size);
  // A record typed twice is a slip, and any column might happen to tell it apart.
  if (records.length <= 4 && records.length < table.size / 4) return [];
  const some = table.keep(records);
  const candidates = table.names
    .filter(
      (name, k) =>
        name !== "" &&
        !taken.includes(name) &&
        table.names.indexOf(name) === k &&
        table.names.lastIndexOf(name) === k,
    )
    .slice(0, MOST_COLUMNS)
    .map((name) => ({ name, ...some.column(name).dictionary() }))
    .filter(({ texts }) => texts.length <= 3 * deepest && 2 * texts.length <= records.length)
    .sort((a, b) => a.texts.length - b.texts.length);
  let keys = Array.from(records, (record) => String(cells[record]));
  const split = ({ codes }: Dictionary): string[] => keys.map((key, k) => `${key} ${codes[k]}`);
  const chosen: typeof candidates = [];
  while (candidates.length > 0 && chosen.length < MOST_TOGETHER) {
    const gains = candidates.map((each) => new Set(split(each)).size);
    const best = candidates[gains.indexOf(Math.max(...gains))];
    chosen.push(best);
    keys = split(best);
    if (new Set(keys).size >= 0.98 * records.length) return chosen;
  }
  return [];
}

/** What to add to the refusal of a duplicate cell. `taken` are the coordinates and the response. */
export function adviseOnDuplicates(
  table: Table,
  cells: Int32Array,
  size: number,
  taken: readonly string[],
): string {
  const found = separators(table, cells, size, taken);
  if (found.length === 0) return "";
  const plain = (name: string, mark: string): string =>
    /^[\p{L}][\p{L}\d._]*$/u.test(name) ? name : mark + name + mark;
  const by = found.map(({ name }) => `--by ${plain(name, "'")}`).join(" ");
  const where = found
    .map(({ name, texts }) => `${plain(name, "`")} == ${quote(texts[0])}`)
    .join(" & ");
  const names = found.map(({ name }) => quote(name)).join(" and ");
  return `; the ${found.length > 1 ? `columns ${names} tell` : `column ${names} tells`} such records apart: fit each part with ${by}, or one with --where '${where}'`;
}
