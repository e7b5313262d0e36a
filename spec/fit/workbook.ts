// Writes .xlsx files from ECMA-376, in any of the ways that `STYLES` lists.

import { zipSync } from "fflate";

/** The first of each is the usual one. */
export const STYLES = {
  strings: ["inline", "shared", "rich", "formula"],
  escapes: ["numeric", "hex", "cdata", "underscore"],
  dates: ["1900", "1", "true", "iso", "isoZ"],
  dateFormat: [22, "yyyy\\-mm\\-dd;@", '[$-409]d"th" mmm yy h:mm AM/PM'],
  numberFormat: [0, '0.00" days"', "[Red]0.0E+00", "General\\ \\m"],
  references: ["all", "cells", "rows", "none"],
  prefix: ["", "x:"],
  quote: ['"', "'"],
  indent: ["", "\r\n  ", "<!-- <c> -->"],
  encoding: ["utf8", "bom", "utf16le"],
  folder: ["xl/", "", "Some/Where/"],
  targets: ["relative", "absolute", "dotted", "upper"],
  isStrict: [false, true],
  level: [1, 0],
  top: [0, 2],
  left: [0, 1, 27],
};
const USUAL = Object.fromEntries(Object.entries(STYLES).map(([key, [first]]) => [key, first]));

export const letters = (k) =>
  (k > 25 ? letters(Math.floor(k / 26) - 1) : "") + String.fromCharCode(65 + (k % 26));

const ESCAPES = {
  numeric: (text) => text.replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`),
  hex: (text) => text.replace(/[^a-z]/gu, (mark) => `&#x${mark.codePointAt(0).toString(16)};`),
  cdata: (text) => `<![CDATA[${text}]]>`,
  underscore: (text) =>
    text.replace(/[^a-z]/g, (mark) => `_x${mark.charCodeAt(0).toString(16).padStart(4, "0")}_`),
};

/**
 * The parts of a workbook. A sheet is its rows, or `{ rows, state, isChart, merges, totals, hiddenRows }`.
 * A cell is a value, or `{ formula, value }`, or `{ xml }` for all that follows its place.
 */
export function partsOf(sheets, changes = {}) {
  const style = { ...USUAL, columnName: letters, ...changes };
  const { folder, dates, references, top, left } = style;
  const host = style.isStrict ? "purl.oclc.org/ooxml" : "schemas.openxmlformats.org";
  const year = style.isStrict ? "" : "/2006";
  const relation = `http://${host}/officeDocument${year}/relationships`;
  const root = (name, content, attributes = "") =>
    `<${name} xmlns="http://${host}/spreadsheetml${year}/main" xmlns:r="${relation}"${attributes}>${content}</${name}>`;
  const target = (path, up = "") =>
    ({
      relative: up + path,
      absolute: `/${folder}${path}`,
      dotted: `${up}./other/../${path}`,
      upper: up + path.toUpperCase(),
    })[style.targets];
  const relations = (list) =>
    `<Relationships>${list.map(([id, type, to]) => `<Relationship Target="${to}" Type="${relation}/${type}" Id="${id}"/>`).join("")}</Relationships>`;
  const strings = [];

  function textCell(text) {
    const escaped = ESCAPES[style.escapes];
    if (style.strings === "formula") return ` t="str"><f>T(Z9)</f><v>${escaped(text)}</v>`;
    if (style.strings === "inline") return ` t="inlineStr"><is><t>${escaped(text)}</t></is>`;
    const [first, ...rest] = text;
    const runs = `<r><t>${escaped(first)}</t></r><r><rPr><b/></rPr><t>${escaped(rest.join(""))}</t></r><rPh sb="0" eb="1"><t>ph</t></rPh>`;
    return ` t="s"><v>${strings.push(style.strings === "rich" ? runs : `<t>${escaped(text)}</t>`) - 1}</v>`;
  }

  function contentOf(value) {
    if (value === null) return ' s="2">';
    if (value instanceof Date) {
      return dates.startsWith("iso")
        ? ` s="1" t="d"><v>${value.toISOString().slice(0, dates === "iso" ? 19 : 24)}</v>`
        : ` s="1"><v>${value.getTime() / 864e5 + (dates === "1900" ? 25569 : 24107)}</v>`;
    }
    if (typeof value === "object")
      return value.xml ?? `><f>${value.formula}</f><v>${value.value ?? ""}</v>`;
    if (typeof value === "boolean") return ` t="b"><v>${Number(value)}</v>`;
    if (typeof value === "number") return ` s="2"><v>${value}</v>`;
    return /^#[A-Z/0]+[!?A]$/.test(value) ? ` t="e"><v>${value}</v>` : textCell(value);
  }

  function rowOf(values, t, isHidden) {
    const isPlaced = ["all", "cells"].includes(references);
    const cells = [...Array(left).fill(null), ...values].map((value, c) =>
      isPlaced && value === null
        ? ""
        : `<c${isPlaced ? ` r="${style.columnName(c)}${t + 1}"` : ""}${contentOf(value)}</c>`,
    );
    const place = ["all", "rows"].includes(references) ? ` r="${t + 1}"` : "";
    return `<row${place}${isHidden ? ' hidden="1"' : ""}>${cells.join("")}</row>`;
  }

  const rangeOf = ([t1, c1, t2, c2]) =>
    `${letters(left + c1)}${top + t1 + 1}:${letters(left + c2)}${top + t2 + 1}`;
  const parts = {};
  const list = Object.entries(sheets).map(([name, sheet], k) => {
    const { rows = sheet, state, isChart, merges = [], totals, hiddenRows = [] } = sheet;
    const path = `tabs/${k}.xml`;
    const lines = isChart ? [] : [...Array(top).fill([]), ...rows];
    parts[folder + path] = isChart
      ? root("chartsheet", "")
      : root(
          "worksheet",
          `<dimension ref="A1"/><sheetData>${lines.map((row, t) => rowOf(row, t, hiddenRows.includes(t - top))).join("")}</sheetData>` +
            `<mergeCells>${merges.map((merge) => `<mergeCell ref="${rangeOf(merge)}"/>`).join("")}</mergeCells>` +
            (totals ? '<tableParts><tablePart r:id="t"/></tableParts>' : ""),
        );
    if (totals) {
      parts[`${folder}tabs/_rels/${k}.xml.rels`] = relations([
        ["t", "table", target(`t${k}.xml`, "../")],
      ]);
      parts[`${folder}t${k}.xml`] = root(
        "table",
        "",
        ` ref="${rangeOf(totals)}" totalsRowCount="1"`,
      );
    }
    return {
      tag: `<sheet name="${name}" sheetId="${9 - k}"${state ? ` state="${state}"` : ""} r:id="r${k}"/>`,
      link: [`r${k}`, isChart ? "chartsheet" : "worksheet", target(path)],
    };
  });
  const formats = [0, style.dateFormat, style.numberFormat];
  const codes = formats.map((code, k) =>
    typeof code === "string"
      ? `<numFmt numFmtId="${164 + k}" formatCode="${ESCAPES.numeric(code)}"/>`
      : "",
  );
  const ids = formats.map(
    (code, k) => `<xf numFmtId="${typeof code === "string" ? 164 + k : code}"/>`,
  );
  return {
    ...parts,
    "_rels/.rels": relations([["w", "officeDocument", `${folder}book.xml`]]),
    [`${folder}book.xml`]: root(
      "workbook",
      `<workbookPr date1904="${["1", "true"].includes(dates) ? dates : "false"}"/><sheets>${list.map(({ tag }) => tag).join("")}</sheets>` +
        (style.awaitsCalculation ? '<calcPr fullCalcOnLoad="1"/>' : "") +
        "<extLst><ext><workbookPr/></ext></extLst>",
    ),
    [`${folder}_rels/book.xml.rels`]: relations([
      ["s", "styles", target("looks.xml")],
      ["w", "sharedStrings", target("words.xml")],
      ...list.map(({ link }) => link).reverse(),
    ]),
    [`${folder}looks.xml`]: root(
      "styleSheet",
      `<numFmts>${codes.join("")}</numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs>${ids.join("")}</cellXfs>` +
        '<dxfs><dxf><numFmt numFmtId="166" formatCode="yyyy"/></dxf></dxfs>',
    ),
    [`${folder}words.xml`]: root("sst", strings.map((each) => `<si>${each}</si>`).join("")),
  };
}

export function zipped(parts, changes = {}) {
  const { prefix, quote, indent, encoding, level } = { ...USUAL, ...changes };
  const spelt = (xml) =>
    xml.replace(/<!\[CDATA\[.*?\]\]>|<(\/?)(\w+)([^>]*)>/g, (all, slash, name, rest) =>
      name === undefined
        ? all
        : `${slash && /^[tvf]$/.test(name) ? "" : indent}<${slash}${prefix}${name}` +
          `${rest.replace("xmlns=", prefix ? "xmlns:x=" : "$&").replaceAll('"', quote)}>`,
    );
  const encoded = (xml) =>
    Buffer.from(
      `${encoding === "utf8" ? "" : "\ufeff"}<?xml version="1.0"?>${spelt(xml)}`,
      encoding === "bom" ? "utf8" : encoding,
    );
  return zipSync(
    Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, encoded(xml)])),
    { level, mtime: "2024-06-01" },
  );
}

export const workbookOf = (sheets, style = {}) => zipped(partsOf(sheets, style), style);
