// Why records share a cell: usually a file holds several sites, years or traits.

import { indicesWhere } from "../../../numerics/vectors.js";
import { quote } from "../../refusals.js";
import type { Table } from "../readers/table.js";
import type { Dictionary } from "../readers/text-column.js";

/** The search looks at about this many of the records that share cells, and this many columns, of which it combines this many. */
const [MOST_RECORDS, MOST_COLUMNS, MOST_COMBINED] = [5000, 100, 12];

function subsets<T>(items: readonly T[], count: number): T[][] {
  if (count === 0) return [[]];
  return items.flatMap((item, k) =>
    subsets(items.slice(k + 1), count - 1).map((rest) => [item, ...rest]),
  );
}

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

/** Up to three columns that tell apart the records in each cell, in the fewest groups. */
function separators(
  table: Table,
  cells: Int32Array,
  size: number,
  taken: readonly string[],
): { name: string; texts: readonly string[] }[] {
  const { records, deepest } = crowded(cells, size);
  // A record typed twice is a slip, and any column might happen to tell it apart.
  if (records.length <= 4 && records.length < table.size / 4) return [];
  const some = table.keep(records, () => undefined);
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
    .filter(({ texts }) => texts.length > 1)
    .filter(({ texts }) => texts.length <= 3 * deepest && 2 * texts.length <= records.length)
    .sort((a, b) => a.texts.length - b.texts.length);
  const groupsOf = (set: readonly Dictionary[]): number =>
    set.reduce((product, { texts }) => product * texts.length, 1);
  function tellsApart(set: readonly Dictionary[]): boolean {
    const keyOf = (record: number, k: number): number =>
      set.reduce((key, { texts, codes }) => key * texts.length + codes[k], cells[record]);
    return new Set(Array.from(records, keyOf)).size >= 0.98 * records.length;
  }
  // A variety nearly tells a cell's records apart by chance, but site and year do so in fewer groups.
  const sets = [
    ...candidates.map((each) => [each]),
    ...[2, 3].flatMap((count) => subsets(candidates.slice(0, MOST_COMBINED), count)),
  ].sort((a, b) => groupsOf(a) - groupsOf(b));
  return sets.find(tellsApart) ?? [];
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
