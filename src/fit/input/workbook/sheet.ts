// A whole sheet: its texts, and what else the file says of its cells.

import { LIMITS, quote, refuseAsTooLarge } from "../../refusals.js";
import { Numbers } from "../readers/account.js";
import type { DecimalMark } from "../readers/numbers.js";
import { refuseDamaged } from "./archive.js";
import { relationsOf, type Book, type Tab } from "./book.js";
import { walkCells, type Cell } from "./cells.js";
import { cellName, covers, lettersOf, rangeOf, type Place, type Range } from "./references.js";
import { isTrue, walk } from "./xml.js";

/** A list of cells that takes little memory. */
export class Places {
  private readonly rows = new Numbers();
  private readonly cols = new Numbers();

  add([row, col]: Place): void {
    this.rows.push(row);
    this.cols.push(col);
  }

  /** Of those that `holds` for: the first, and their number. */
  find(holds: (place: Place) => boolean): { first: Place; count: number } | undefined {
    const [rows, cols] = [this.rows.all, this.cols.all];
    let [first, count] = [-1, 0];
    for (let k = 0; k < rows.length; k++) if (holds([rows[k], cols[k]]) && count++ === 0) first = k;
    return count > 0 ? { first: [rows[first], cols[first]], count } : undefined;
  }
}

/** Texts by row and column. A row is kept as one string, and only the last one used is parted. */
export class Texts {
  private readonly lines: string[] = [];
  private open = 0;
  private fields: string[] = [];
  private characters = 0;

  /** Comes before text is added, since a small file can repeat a long text in any number of cells. */
  count(characters: number): void {
    if ((this.characters += characters) > LIMITS.workbookBytes)
      refuseAsTooLarge(`the sheet's text is past the limit of ${LIMITS.workbookBytes} characters`);
  }

  /** Indexed by column. It may be changed until another row is asked for. */
  row(row: number): string[] {
    if (row !== this.open) {
      if (this.fields.length > 0) this.lines[this.open] = this.fields.join("\t");
      [this.open, this.fields] = [row, this.lines[row]?.split("\t") ?? []];
    }
    return this.fields;
  }
}

export interface Sheet {
  readonly name: string;
  readonly texts: Texts;
  /** The last row and the last column that hold anything. */
  readonly rows: number;
  readonly cols: number;
  readonly merges: readonly Range[];
  /** The totals rows that its tables declare. */
  readonly totals: readonly Range[];
  readonly hiddenRows: ReadonlySet<number>;
  readonly errors: Places;
  /** Formulas with no stored result. */
  readonly uncalculated: Places;
  /** Formulas that store 0, as some programs do in place of a result, and how likely that is here. */
  readonly zeros: Places;
  readonly zerosAre: "results" | "doubtful" | "placeholders";
  /** Formulas that sum up the cells above them. */
  readonly sums: Places;
}

/** Past the limit, so many more cells are measured for the message. */
const MOST_EXCESS = 1000;

const SUM = /^\s*(?:SUM|AVERAGE|MEDIAN|SUBTOTAL)\((?:\d+,\s*)?\$?([A-Z]+)\$?\d+:\$?\1\$?\d+\)\s*$/;

export const isTotal = ({ totals }: Sheet, place: Place): boolean =>
  totals.some((range) => covers(range, place));

function totalsOf({ archive }: Book, { name, part = "" }: Tab, ids: Set<string>): Range[] {
  if (ids.size === 0) return [];
  const [relations, totals] = [relationsOf(archive, part), [] as Range[]];
  const tables = [...ids].map(
    (id) => relations.get(id)?.part ?? refuseDamaged(`a table of the sheet ${quote(name)} is lost`),
  );
  for (const table of new Set(tables))
    walk(archive, table, {
      open(_, { ref, totalsRowCount }, parent) {
        if (parent !== "" || !(Number(totalsRowCount) > 0)) return;
        const range = rangeOf(ref);
        totals.push({
          ...range,
          top: Math.max(range.top, range.bottom - Number(totalsRowCount) + 1),
        });
      },
    });
  return totals;
}

export function readSheet(book: Book, tab: Tab, mark: DecimalMark): Sheet {
  const [texts, merges, tables] = [new Texts(), [] as Range[], new Set<string>()];
  const [errors, uncalculated, zeros, sums] = Array.from({ length: 4 }, () => new Places());
  const hiddenRows = new Set<number>();
  let [lowest, rightmost]: Place[] = [
    [0, 0],
    [0, 0],
  ];
  let [hasResults, { awaitsCalculation }] = [false, book];
  let excess = 0;
  const isTooLarge = (): boolean => lowest[0] * rightmost[1] > LIMITS.sheetCells;

  function noteFormula({ place, text, formula = "", hasResult, isZero }: Cell): void {
    if (!hasResult) uncalculated.add(place);
    else if (isZero) zeros.add(place);
    else if (text !== "") hasResults = true;
    if (SUM.exec(formula)?.[1] === lettersOf(place[1])) sums.add(place);
  }

  walkCells(book, tab, mark, {
    cell(cell) {
      const { place, text } = cell;
      if (cell.formula !== undefined) noteFormula(cell);
      if (text === "") return false;
      if (place[0] >= lowest[0]) lowest = place;
      if (place[1] > rightmost[1]) rightmost = place;
      if (isTooLarge()) return ++excess > MOST_EXCESS;
      const fields = texts.row(place[0]);
      if ((fields[place[1]] || text) !== text)
        refuseDamaged(`cell ${cellName(place)} of the sheet ${quote(tab.name)} has two values`);
      texts.count(text.length);
      fields[place[1]] = text;
      if (cell.isError) errors.add(place);
      return false;
    },
    hiddenRow: (row) => void (row <= LIMITS.sheetCells && hiddenRows.add(row)),
    open(name, { ref, id = "", fullCalcOnLoad }) {
      if (name === "mergeCell") merges.push(rangeOf(ref));
      if (name === "tablePart") tables.add(id);
      if (name === "sheetCalcPr") awaitsCalculation ||= isTrue(fullCalcOnLoad);
    },
  });
  const [rows, cols] = [lowest[0], rightmost[1]];
  if (isTooLarge()) {
    const far = [...new Set([lowest, rightmost].map(cellName))].join(" and ");
    refuseAsTooLarge(
      `the sheet ${quote(tab.name)} spans ${rows} x ${cols} cells${excess > MOST_EXCESS ? " or more" : ""}, out to ${far}, and the limit is ` +
        `${LIMITS.sheetCells}; clear any stray cell, or save it as CSV`,
    );
  }
  const signs = Number(awaitsCalculation) + Number(!hasResults);
  const zerosAre = (["results", "doubtful", "placeholders"] as const)[signs];
  const totals = totalsOf(book, tab, tables);
  const marks = { errors, uncalculated, zeros, zerosAre, sums, hiddenRows };
  return { name: tab.name, texts, rows, cols, merges, totals, ...marks };
}
