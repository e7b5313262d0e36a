import { readFileSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import * as v from "valibot";
import type { Fields, Inputs, Op, RefusalCode } from "../../oracle/operations.js";
import { shapeOf } from "../verdicts/compare.js";
import { withFile } from "../../render/files.js";
import { OPS, isOp } from "../protocol.js";
import { FIXTURE_FILE, FORMAT_VERSION } from "./schema.js";

/** One case of a fixture file, with that file's op. It has `expected` or `error`. */
export interface FixtureCase {
  readonly id: string;
  readonly op: Op;
  readonly input: Inputs[Op];
  readonly expected?: Fields;
  readonly error?: RefusalCode;
  /** The largest absolute error in each field of `expected`: one number, or one an element. */
  readonly tolerance: Fields;
  /** The relative condition of the answer's best-determined element. */
  readonly condition?: number;
  /** The ids of the known mistakes that fail this case. */
  readonly catches?: readonly string[];
}

/** Which cases to take. */
export interface Selection {
  /** Fixture files, or folders of them. Default: the bundled ones. */
  readonly fixtures?: readonly string[];
  /** Default: every op. */
  readonly ops?: readonly string[];
  /** Case ids, in which `*` stands for any text. Default: every case. */
  readonly ids?: readonly string[];
}

export const BUNDLED = fileURLToPath(new URL("../../../fixtures/v1", import.meta.url));
export const SCHEMA_FILE = "schema.json";

function inconsistency({ expected, error, tolerance }: FixtureCase): string | undefined {
  if (!expected === !error) return "must have either expected or error";
  for (const [name, field] of Object.entries(expected ?? {})) {
    const bound = tolerance[name];
    if (typeof bound !== "number" && (!bound || shapeOf(bound) !== shapeOf(field))) {
      return `needs a tolerance for ${name}: one number, or an array of its shape`;
    }
  }
  return undefined;
}

function parseFile(path: string): FixtureCase[] {
  const json: unknown = JSON.parse(readFileSync(path, "utf8").replace(/^\ufeff/, ""));
  const { issues } = v.safeParse(FIXTURE_FILE, json, { abortEarly: true });
  if (issues) throw new Error(`at ${v.getDotPath(issues[0]) ?? "the top"}: ${issues[0].message}`);
  const { op, cases } = json as { op: Op; cases: Omit<FixtureCase, "op">[] };
  return cases.map(({ id, input, expected, error, tolerance, condition, catches }) => {
    const fixture = { id, op, input, expected, error, tolerance, condition, catches };
    const fault = inconsistency(fixture);
    if (fault) throw new Error(`case ${id} ${fault}`);
    return fixture;
  });
}

function read(path: string): FixtureCase[] {
  const doing = "read fixtures from";
  if (!withFile(doing, path, () => statSync(path).isDirectory())) {
    return withFile(doing, path, () => parseFile(path));
  }
  return readdirSync(path)
    .filter((name) => name.endsWith(".json") && name !== SCHEMA_FILE)
    .sort()
    .flatMap((name) => read(join(path, name)));
}

export function selectOps(names: readonly string[] = OPS): Op[] {
  const unknown = names.find((name) => !isOp(name));
  if (unknown !== undefined) {
    throw new Error(`there is no op "${unknown}"; the ops are ${OPS.join(", ")}`);
  }
  return OPS.filter((op) => names.includes(op));
}

function matches(pattern: string, id: string): boolean {
  const [first, ...rest] = pattern.split("*");
  const last = rest.pop();
  if (last === undefined) return id === first;
  let from = first.length;
  for (const part of rest) {
    const found = id.indexOf(part, from);
    if (found < 0) return false;
    from = found + part.length;
  }
  return id.startsWith(first) && id.slice(from).endsWith(last);
}

/** Filters cases and puts them in the order of the ops. An id that matches nothing is an error. */
export function select(all: readonly FixtureCase[], { ops, ids }: Selection): FixtureCase[] {
  const ofOps = selectOps(ops).flatMap((op) => all.filter((fixture) => fixture.op === op));
  if (!ids) return ofOps;
  const idle = ids.find((pattern) => !ofOps.some(({ id }) => matches(pattern, id)));
  if (idle !== undefined) {
    throw new Error(`no case${ops ? " of the chosen ops" : ""} has an id that matches "${idle}"`);
  }
  return ofOps.filter(({ id }) => ids.some((pattern) => matches(pattern, id)));
}

/** Reads and validates fixtures: by default, all the bundled ones. */
export function loadFixtures(selection: Selection = {}): FixtureCase[] {
  const all = (selection.fixtures ?? [BUNDLED]).flatMap(read);
  const seen = new Set<string>();
  for (const { id } of all) {
    if (seen.has(id)) throw new Error(`two cases have the id ${id}`);
    seen.add(id);
  }
  return select(all, selection);
}

const LINE_WIDTH = 120;

/** JSON in which whatever fits on a line stays on one, and so does any row of numbers. */
function layOut(value: unknown, indent: string): string {
  const flat = JSON.stringify(value).replace(/(?<=[\]}\dl"]),|(?<="):/g, "$& ");
  if (typeof value !== "object" || value === null) return flat;
  const isRow =
    Array.isArray(value) && value.every((item) => item === null || !(item instanceof Object));
  if (isRow || indent.length + flat.length <= LINE_WIDTH) return flat;
  const inner = `${indent}  `;
  const [open, close] = Array.isArray(value) ? "[]" : "{}";
  const lines = Object.entries(value)
    .filter(([, item]) => item !== undefined)
    .map(([key, item]) => `${inner}${open === "{" ? `"${key}": ` : ""}${layOut(item, inner)}`);
  return `${open}\n${lines.join(",\n")}\n${indent}${close}`;
}

/** The text of a fixture file. */
export function formatFixtures(op: Op, cases: readonly FixtureCase[]): string {
  const stored = cases.map((fixture) => ({ ...fixture, op: undefined }));
  return `${layOut({ version: FORMAT_VERSION, op, cases: stored }, "")}\n`;
}
