import type { Op } from "../../oracle/operations.js";
import { FORMAT_VERSION } from "./schema.js";

const LINE_WIDTH = 120;

/** Whether a value surely takes more than a line. Asking first spares a large grid's text. */
const isLong = (value: unknown): boolean =>
  value instanceof Object &&
  ((Array.isArray(value) && value.length > LINE_WIDTH) || Object.values(value).some(isLong));

/** JSON in which whatever fits on a line stays on one, and so does any row of numbers. */
function layOut(value: unknown, indent: string): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const isRow =
    Array.isArray(value) && value.every((item) => item === null || !(item instanceof Object));
  if (isRow || !isLong(value)) {
    const flat = JSON.stringify(value).replace(/(?<=[\]}\dl"]),|(?<="):/g, "$& ");
    if (isRow || indent.length + flat.length <= LINE_WIDTH) return flat;
  }
  const inner = `${indent}  `;
  const [open, close] = Array.isArray(value) ? "[]" : "{}";
  const lines = Object.entries(value)
    .filter(([, item]) => item !== undefined)
    .map(([key, item]) => `${inner}${open === "{" ? `"${key}": ` : ""}${layOut(item, inner)}`);
  return `${open}\n${lines.join(",\n")}\n${indent}${close}`;
}

/** The text of a fixture file. */
export function formatFixtures(op: Op, cases: readonly object[]): string {
  const stored = cases.map((fixture) => ({ ...fixture, op: undefined }));
  return `${layOut({ version: FORMAT_VERSION, op, cases: stored }, "")}\n`;
}
