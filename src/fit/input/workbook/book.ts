// What the sheets of a workbook share. Parts are found by their relationships, whatever their names.

import { posix } from "node:path";
import { LIMITS, quote, refuseAsTooLarge, refuseInput } from "../../refusals.js";
import { Archive, refuseDamaged } from "./archive.js";
import { shownByCode, shownByNumber, type Calendar, type Shown } from "./dates.js";
import { isTrue, walk } from "./xml.js";

export interface Tab {
  readonly name: string;
  /** Undefined if the workbook does not say where the sheet is. */
  readonly part?: string;
  readonly isHidden: boolean;
  /** False for a chart, a dialog or macros. */
  readonly hasCells: boolean;
}

export interface Book {
  readonly archive: Archive;
  readonly tabs: readonly Tab[];
  readonly strings: readonly string[];
  /** By a cell's style. Undefined if the styles are lost. */
  readonly formats?: readonly Shown[];
  readonly calendar: Calendar;
  /** Whether its writer asked for every formula to be calculated on opening. */
  readonly awaitsCalculation: boolean;
}

interface Relation {
  /** The last word of its type, which the strict and the transitional standard share. */
  readonly kind: string;
  readonly part: string;
}

/** By their ids. `part` is "" for those of the whole package. */
export function relationsOf(archive: Archive, part: string): Map<string, Relation> {
  const [folder, relations] = [posix.dirname(part), new Map<string, Relation>()];
  const list = posix.join(folder, "_rels", `${posix.basename(part)}.rels`);
  if (!archive.has(list)) return relations;
  walk(archive, list, {
    open(name, { Id = "", Type = "", Target = "" }) {
      if (name !== "Relationship") return;
      const path = posix.resolve("/", folder, Target.replaceAll("\\", "/"));
      relations.set(Id, { kind: posix.basename(Type), part: path.slice(1) });
    },
  });
  return relations;
}

/** Whether an element holds some of a string. A phonetic guide, in rPh, is none of it. */
export const isRun = (name: string, parent: string): boolean => name === "t" && parent !== "rPh";

/** A string on one line. Characters that XML cannot hold are written as in _x000D_. */
export const plainText = (text: string): string =>
  text
    .replace(/_x([\da-fA-F]{4})_/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)))
    .replace(/[\ufeff\u200b]/g, "")
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim();

function readStrings(archive: Archive, part: string): string[] {
  const strings: string[] = [];
  let runs = "";
  walk(archive, part, {
    close(name, text, parent) {
      if (isRun(name, parent)) runs += text;
      if (name !== "si") return;
      if (strings.push(plainText(runs)) > LIMITS.sheetCells)
        refuseAsTooLarge(`the workbook has over ${LIMITS.sheetCells} texts; save the sheet as CSV`);
      runs = "";
    },
  });
  return strings;
}

function readFormats(archive: Archive, part: string): Shown[] {
  const [own, ids] = [new Map<number, Shown>(), [] as number[]];
  walk(archive, part, {
    open(name, { numFmtId = "0", formatCode = "" }, parent) {
      if (parent === "numFmts") own.set(Number(numFmtId), shownByCode(formatCode));
      if (parent === "cellXfs" && name === "xf") ids.push(Number(numFmtId));
    },
  });
  return ids.map((id) => own.get(id) ?? shownByNumber(id));
}

const refuseOther = (): never =>
  refuseInput(
    "the file is a zip archive, but no .xlsx workbook; unpack it, or save the sheet as .xlsx or CSV",
  );

export function openBook(bytes: Buffer): Book {
  const archive = new Archive(bytes);
  const partOf = (relations: Map<string, Relation>, wanted: string): string | undefined =>
    [...relations.values()].find(({ kind }) => kind === wanted)?.part;
  const declared = partOf(relationsOf(archive, ""), "officeDocument");
  const main = declared && archive.has(declared) ? declared : "xl/workbook.xml";
  if (!archive.has(main) || main.endsWith(".bin")) refuseOther();
  const relations = relationsOf(archive, main);
  const [tabs, parts] = [[] as Tab[], new Set<string | undefined>()];
  let [calendar, awaitsCalculation] = ["1900" as Calendar, false];
  walk(archive, main, {
    open(element, attributes, parent) {
      if (parent === "" && element !== "workbook") refuseOther();
      if (parent === "workbook" && element === "workbookPr") {
        if (!isTrue(attributes.dateCompatibility ?? "1")) calendar = "1899";
        if (isTrue(attributes.date1904)) calendar = "1904";
      }
      if (element === "calcPr") awaitsCalculation = isTrue(attributes.fullCalcOnLoad);
      if (parent !== "sheets" || element !== "sheet") return;
      const { name = "", id = "", state = "" } = attributes;
      const { kind = "worksheet", part } = relations.get(id) ?? {};
      if (part && parts.has(part)) refuseDamaged(`two sheets are in its part ${quote(part)}`);
      parts.add(part);
      // Excel leaves a module of macros with an empty id.
      const hasCells = kind === "worksheet" && attributes.id !== "";
      tabs.push({ name: plainText(name), part, isHidden: /hidden/i.test(state), hasCells });
    },
  });
  const [strings, styles] = ["sharedStrings", "styles"].map(
    (kind) => partOf(relations, kind) ?? posix.join(posix.dirname(main), `${kind}.xml`),
  );
  const unstyled = partOf(relations, "styles") ? undefined : [];
  return {
    archive,
    tabs,
    strings: archive.has(strings) ? readStrings(archive, strings) : [],
    formats: archive.has(styles) ? readFormats(archive, styles) : unstyled,
    calendar,
    awaitsCalculation,
  };
}
