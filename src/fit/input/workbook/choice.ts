// Which sheet of a workbook to read.

import type { Warn } from "../../dataset.js";
import { listSome, quote, refuseInput } from "../../refusals.js";
import { isCoordinateName } from "../lattice/names.js";
import type { Hints } from "../readers/given.js";
import { isNumber } from "../readers/numbers.js";
import { looseName } from "../readers/table.js";
import type { Book, Tab } from "./book.js";
import { walkCells } from "./cells.js";

/** So much of a sheet is looked at. */
const HEAD = { rows: 300, cells: 100_000 };

/** How well a sheet suits the formula. Tables rank from TABLE up. */
const [EMPTY, WORDS, GRID, TABLE] = [0, 1, 2, 3];

const namesOf = (tabs: readonly Tab[]): string => listSome(tabs.map(({ name }) => quote(name)));

/** Its first filled rows, each by column. A formula with no result stands for a number. */
function headOf(book: Book, tab: Tab): Map<number, string>[] {
  const rows = new Map<number, Map<number, string>>();
  let count = 0;
  walkCells(book, tab, ".", {
    cell({ place: [row, col], text, formula, hasResult }) {
      const shown = formula !== undefined && !hasResult ? "0" : text.slice(0, 500);
      if (shown === "") return false;
      rows.set(row, (rows.get(row) ?? new Map<number, string>()).set(col, shown));
      return rows.size > HEAD.rows || ++count > HEAD.cells;
    },
  });
  return [...rows].sort(([a], [b]) => a - b).map(([, cells]) => cells);
}

/** A header has the names side by side, with numbers under the response. A data dictionary does not. */
function rankOf(rows: readonly Map<number, string>[], hints: Hints): number {
  const [expected, responses] = [hints.expected, hints.responses].map(
    (names) => new Set(names.map(looseName).filter(Boolean)),
  );
  const texts = rows.flatMap((cells) => [...cells.values()]);
  let best =
    texts.length === 0 ? EMPTY : 2 * texts.filter(isNumber).length > texts.length ? GRID : WORDS;
  rows.forEach((cells, index) => {
    const [col] = [...cells].find(([, text]) => responses.has(looseName(text))) ?? [];
    if (col === undefined) return;
    const names = [...cells.values()];
    const hits = new Set(names.map(looseName).filter((name) => expected.has(name))).size;
    const below = rows.slice(index + 1).flatMap((row) => row.get(col) ?? []);
    const hasValues =
      below.some(isNumber) && (cells.size > 1 || isNumber(below[0]) || best === GRID);
    const hasCoordinates = !hints.series && names.some(isCoordinateName);
    if (hasValues || hits > 1)
      best = Math.max(best, TABLE + 4 * hits + 2 * Number(hasValues) + Number(hasCoordinates));
  });
  return best;
}

function namedTab(tabs: readonly Tab[], wanted: string): Tab {
  const spelt = wanted.replace(/\s+/g, " ").trim();
  const tab =
    tabs.find(({ name }) => name === spelt) ??
    tabs.find(
      ({ name }, k) => name.toLowerCase() === spelt.toLowerCase() || `${k + 1}` === spelt,
    ) ??
    refuseInput(`there is no sheet ${quote(wanted)}; the sheets are ${namesOf(tabs)}`);
  return tab.hasCells
    ? tab
    : refuseInput(`the sheet ${quote(tab.name)} has no cells; the sheets are ${namesOf(tabs)}`);
}

export function chooseTab(book: Book, hints: Hints, warn: Warn): Tab {
  if (hints.sheet !== undefined) return namedTab(book.tabs, hints.sheet);
  const tabs = book.tabs.filter(({ hasCells }) => hasCells);
  const [visible, hidden] = [false, true].map((is) => tabs.filter((tab) => tab.isHidden === is));
  if (tabs.length === 1 && visible.length === 1) return visible[0];
  const rank = (tab: Tab): number => rankOf(headOf(book, tab), hints);
  const ranks = visible.map(rank);
  const best = ranks.reduce((a, b) => Math.max(a, b), EMPTY);
  const suited = visible.filter((_, k) => ranks[k] === best);
  if (best >= TABLE && suited.length > 1)
    refuseInput(
      `the sheets ${namesOf(suited)} each have the formula's columns; choose one with --sheet`,
    );
  const unseen = best < GRID ? hidden.filter((tab) => rank(tab) >= GRID) : [];
  if (unseen.length > 0) {
    refuseInput(
      `no visible sheet has the formula's columns; a hidden one is read only if --sheet names it: ${namesOf(unseen)}`,
    );
  }
  if (best === EMPTY) refuseInput("the workbook is empty");
  const filled = tabs.filter((tab) => tab.isHidden || ranks[visible.indexOf(tab)] > EMPTY);
  if (filled.length > 1) {
    const names = filled.map(({ name, isHidden }) => quote(name) + (isHidden ? " (hidden)" : ""));
    warn(
      `of the sheets ${listSome(names)}, only ${quote(suited[0].name)} was read; --sheet chooses another`,
    );
  }
  return suited[0];
}
