import { strToU8, zipSync } from "fflate";

const escaped = (text) => text.replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`);
const NAMESPACE = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
const RELATION = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

function cellOf(value, place) {
  if (value === null) return "";
  if (value instanceof Date)
    return `<c r="${place}" s="1"><v>${value.getTime() / 864e5 + 25569}</v></c>`;
  if (typeof value === "string" && !/^#[A-Z/0]+[!?A]$/.test(value))
    return `<c r="${place}" t="inlineStr"><is><t>${escaped(value)}</t></is></c>`;
  const type = { string: "e", boolean: "b", number: "n" }[typeof value];
  return `<c r="${place}" t="${type}"><v>${type === "b" ? Number(value) : value}</v></c>`;
}

/** An .xlsx file, from the rows of each sheet by its name. */
export function workbookOf(sheets, columnName = (k) => String.fromCharCode(65 + k)) {
  const list = Object.entries(sheets);
  const each = (make) => list.map(([name], k) => make(k + 1, name)).join("");
  const parts = {
    "xl/workbook.xml": `<workbook ${NAMESPACE} xmlns:r="${RELATION}"><sheets>${each((k, name) => `<sheet name="${name}" sheetId="${k}" r:id="r${k}"/>`)}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${each((k) => `<Relationship Id="r${k}" Type="${RELATION}/worksheet" Target="worksheets/sheet${k}.xml"/>`)}<Relationship Id="s" Type="${RELATION}/styles" Target="styles.xml"/></Relationships>`,
    "xl/styles.xml": `<styleSheet ${NAMESPACE}><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>`,
  };
  list.forEach(([, rows], k) => {
    const lines = rows.map(
      (row, t) =>
        `<row r="${t + 1}">${row.map((value, c) => cellOf(value, columnName(c) + (t + 1))).join("")}</row>`,
    );
    parts[`xl/worksheets/sheet${k + 1}.xml`] =
      `<worksheet ${NAMESPACE}><sheetData>${lines.join("")}</sheetData></worksheet>`;
  });
  return zipSync(
    Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)])),
  );
}
