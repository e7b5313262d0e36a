// The cells of a sheet one by one, each as the text that it stands for.

import { quote } from "../../refusals.js";
import { PLAIN, type DecimalMark } from "../readers/numbers.js";
import { refuseDamaged } from "./archive.js";
import { isRun, plainText, type Book, type Tab } from "./book.js";
import { serialText, stampText } from "./dates.js";
import { cellName, covers, placeOf, rangeOf, type Place, type Range } from "./references.js";
import { isTrue, walk, type Attributes, type Visitor } from "./xml.js";

/** What every error is written as: the one that tables already take for missing. */
export const ERROR = "#N/A";

export interface Cell {
  readonly place: Place;
  readonly text: string;
  readonly isError: boolean;
  /** Empty in a cell that shares the formula of another. */
  readonly formula?: string;
  readonly hasResult: boolean;
  readonly isZero: boolean;
}

export interface CellVisitor extends Pick<Visitor, "open"> {
  /** True ends the walk. */
  cell(cell: Cell): boolean | void;
  hiddenRow?(row: number): void;
}

/** Undefined for an error. */
function textOf(
  book: Book,
  { t: type = "n", s: style = "0" }: Attributes,
  stored: string,
  mark: DecimalMark,
  refuse: (fault: string) => never,
): string | undefined {
  const value = stored.trim();
  if (value === "") return "";
  if (type === "e") return undefined;
  if (type === "s") return book.strings[Number(value)] ?? refuse("refers to a text that is lost");
  if (type === "d") return stampText(plainText(value));
  if (type === "b")
    return /^(0|1|true|false)$/i.test(value)
      ? String(isTrue(value)).toUpperCase()
      : refuse("is neither true nor false");
  if (!["n", "str", "inlineStr"].includes(type)) refuse(`has the unknown type ${quote(type)}`);
  if (type !== "n" || !PLAIN.test(value)) return plainText(stored);
  if (!book.formats && style !== "0") refuse("refers to a style that is lost");
  const shown = book.formats?.[Number(style)] ?? "number";
  return shown === "number"
    ? String(Number(value)).replace(".", mark)
    : serialText(Number(value), shown, book.calendar);
}

/** Numbers are written with `mark`, so that they agree with those that were typed as text. */
export function walkCells(book: Book, tab: Tab, mark: DecimalMark, visitor: CellVisitor): void {
  const sheet = `the sheet ${quote(tab.name)}`;
  let [row, col] = [0, 0];
  let [own, arrays] = [{} as Attributes, [] as Range[]];
  let stored: string | undefined, inline: string | undefined, formula: string | undefined;
  const refuse = (fault: string): never =>
    refuseDamaged(`cell ${cellName([row, col])} of ${sheet} ${fault}`);
  walk(book.archive, tab.part ?? refuseDamaged(`it does not say where ${sheet} is`), {
    open(name, attributes, parent) {
      // A row or a cell that gives no place follows the one before it.
      if (name === "c" && parent === "row") {
        [row, col] = attributes.r ? placeOf(attributes.r) : [row, col + 1];
        own = attributes;
        stored = inline = formula = undefined;
      } else if (name === "row" && parent === "sheetData") {
        [row, col] = [attributes.r ? placeOf(`A${attributes.r.trim()}`)[0] : row + 1, 0];
        if (isTrue(attributes.hidden)) visitor.hiddenRow?.(row);
        if (arrays.length > 0) arrays = arrays.filter(({ bottom }) => bottom >= row).slice(-100);
      } else if (name === "f" && attributes.t === "array" && attributes.ref?.includes(":"))
        arrays.push(rangeOf(attributes.ref));
      else if (parent === "" && name !== "worksheet") refuseDamaged(`${sheet} is no worksheet`);
      else visitor.open?.(name, attributes, parent);
    },
    close(name, content, parent) {
      if (name === "v") stored = content;
      else if (name === "f") formula = content;
      else if (isRun(name, parent)) inline = (inline ?? "") + content;
      if (name !== "c" || parent !== "row") return false;
      const place: Place = [row, col];
      const text =
        inline === undefined ? textOf(book, own, stored ?? "", mark, refuse) : plainText(inline);
      // Only the first cell of an array holds its formula.
      if (arrays.some((range) => covers(range, place))) formula ??= "";
      // A formula may give empty text, but no empty number.
      const isText =
        inline !== undefined || (stored !== undefined && /^(s|str)$/.test(own.t ?? ""));
      return visitor.cell({
        place,
        text: text ?? ERROR,
        isError: text === undefined,
        formula,
        hasResult: text !== "" || isText,
        isZero: formula !== undefined && own.t !== "s" && /^0(\.0*)?$/.test(stored ?? ""),
      });
    },
  });
}
