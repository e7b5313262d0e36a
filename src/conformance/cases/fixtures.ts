import { readFileSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import * as v from "valibot";
import type { Edition, Inputs, Op } from "../../oracle/operations.js";
import { shapeOf } from "../verdicts/compare.js";
import { faultOfSimulation } from "../sampling/cases.js";
import { withFile } from "../../render/files.js";
import { Conventions } from "../conventions/conventions.js";
import { CORE_OPS, FIRST_OPS, OPS, isOp, preview } from "../protocol.js";
import type { FixtureCase } from "./case.js";
import { recipeCase } from "./recipe-case.js";
import type { StoredRecipe } from "./recipe-case.js";
import { FORMAT } from "./schema.js";

/** Each suite holds the one before it. */
export const SUITES = ["core", "standard", "full"] as const;
export type Suite = (typeof SUITES)[number];

export const EDITIONS: readonly Edition[] = [1, 2];
export const NEWEST_EDITION = EDITIONS[EDITIONS.length - 1];

/** Which cases to take. */
export interface Selection {
  /** Of the bundled cases: `standard` goes to 2,500 cells, and `full` to a million. Default `core`. */
  readonly suite?: Suite;
  /** Of the bundled or the generated cases. 2 holds those of 1, and more. Default 1. */
  readonly edition?: number;
  /** Fixture files, or folders of them. Default: the bundled ones. */
  readonly fixtures?: readonly string[];
  /** Default: every op. */
  readonly ops?: readonly string[];
  /** Case ids, in which `*` stands for any text. Default: every case. */
  readonly ids?: readonly string[];
  /** Other definitions than the protocol's, such as `divisor-all-cells`. Default: none. */
  readonly conventions?: readonly string[];
}

export const BUNDLED = fileURLToPath(new URL("../../../fixtures/v1", import.meta.url));
/** The folder of the cases that a suite adds in an edition. */
export function folderOf(suite: Suite, edition: Edition = 1): string {
  if (edition > 1) return join(BUNDLED, "..", `edition-${edition}`, suite);
  return suite === "core" ? BUNDLED : join(BUNDLED, "..", suite);
}
export const SCHEMA_FILE = "schema.json";

function inconsistency(fixture: FixtureCase): string | undefined {
  const { op, input, expected, error, tolerance, otherSeed } = fixture;
  if (otherSeed !== undefined && otherSeed === (input as Inputs["simulate"]).seed)
    return "has its own seed as otherSeed";
  if (op === "simulate") return error ? undefined : faultOfSimulation(input as Inputs["simulate"]);
  if (!expected === !error) return "must have either expected or error";
  for (const [name, field] of Object.entries(expected ?? {})) {
    const bound = tolerance[name];
    if (typeof bound !== "number" && (!bound || shapeOf(bound) !== shapeOf(field))) {
      return `needs a tolerance for ${name}: one number, or an array of its shape`;
    }
  }
  return undefined;
}

type Stored = Omit<FixtureCase, "op">;

function wholeCase(
  op: Op,
  { id, input, expected, error, tolerance, condition, catches, otherSeed }: Stored,
): FixtureCase {
  const fixture = { id, op, input, expected, error, tolerance, condition, catches };
  return op === "simulate" && otherSeed !== undefined ? { ...fixture, otherSeed } : fixture;
}

function parseFile(path: string): FixtureCase[] {
  const json: unknown = JSON.parse(readFileSync(path, "utf8").replace(/^\ufeff/, ""));
  const { issues } = v.safeParse(FORMAT.file, json, { abortEarly: true });
  if (issues) throw new Error(`at ${v.getDotPath(issues[0]) ?? "the top"}: ${issues[0].message}`);
  const { op, cases } = json as { op: Op; cases: Stored[] };
  return cases.map((stored) => {
    const fixture = wholeCase(op, stored);
    const fault = inconsistency(fixture);
    if (fault) throw new Error(`case ${fixture.id} ${fault}`);
    return fixture;
  });
}

const filesIn = (folder: string): string[] =>
  readdirSync(folder)
    .filter((name) => name.endsWith(".json") && name !== SCHEMA_FILE)
    .sort()
    .map((name) => join(folder, name));

function read(path: string): FixtureCase[] {
  const doing = "read fixtures from";
  if (!withFile(doing, path, () => statSync(path).isDirectory())) {
    return withFile(doing, path, () => parseFile(path));
  }
  return filesIn(path).flatMap(read);
}

/** The bundled files are trusted, and only they may hold recipes. */
function readBundled(suite: Suite, edition: Edition): FixtureCase[] {
  return filesIn(folderOf(suite, edition)).flatMap((path) => {
    const text = withFile("read fixtures from", path, () => readFileSync(path, "utf8"));
    const { op, cases } = JSON.parse(text) as { op: Op; cases: (Stored | StoredRecipe)[] };
    return cases.map((stored) =>
      "recipe" in stored ? recipeCase(op, stored) : wholeCase(op, stored),
    );
  });
}

export function requireSuite({ suite, fixtures }: Selection): Suite {
  if (suite !== undefined && !SUITES.includes(suite)) {
    throw new Error(`there is no suite "${suite}"; the suites are ${SUITES.join(", ")}`);
  }
  if (suite !== undefined && fixtures)
    throw new Error("a suite is made of the bundled cases, so it takes no --fixtures");
  return suite ?? "core";
}

export function requireEdition({ edition = 1 }: Selection): Edition {
  if (EDITIONS.includes(edition as Edition)) return edition as Edition;
  throw new Error(
    `there is no edition ${preview(edition, 40)}; the editions are ${EDITIONS.join(", ")}`,
  );
}

export function selectOps(names: readonly string[] = OPS): Op[] {
  const unknown = names.find((name) => !isOp(name));
  if (unknown !== undefined) {
    throw new Error(`there is no op "${unknown}"; the ops are ${OPS.join(", ")}`);
  }
  return OPS.filter((op) => names.includes(op));
}

/** The ops that a suite runs when none is named. */
export function opsOf(suite: Suite, edition: Edition): readonly Op[] {
  if (suite === "core") return CORE_OPS;
  return edition === 1 ? FIRST_OPS : OPS;
}

/** An op that is named must not go untested in silence. */
export function requireOps(selection: Selection): void {
  const [suite, edition] = [requireSuite(selection), requireEdition(selection)];
  const absent = selectOps(selection.ops ?? []).find((op) => !opsOf(suite, edition).includes(op));
  if (!absent || selection.fixtures) return;
  const later = opsOf("standard", edition).includes(absent) ? "" : ` --edition ${NEWEST_EDITION}`;
  throw new Error(
    suite === "core"
      ? `the core suite has no case of ${absent}: add --suite standard${later}`
      : `edition ${edition} has no case of ${absent}: add${later}`,
  );
}

export function matches(pattern: string, id: string): boolean {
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
export function select(
  all: readonly FixtureCase[],
  { ops, ids, suite, edition, fixtures }: Selection,
): FixtureCase[] {
  const ofOps = selectOps(ops).flatMap((op) => all.filter((fixture) => fixture.op === op));
  if (!ids) return ofOps;
  const idle = ids.find((pattern) => !ofOps.some(({ id }) => matches(pattern, id)));
  if (idle !== undefined) {
    const wider = [
      suite !== "full" && "a larger --suite",
      edition !== NEWEST_EDITION && "a later --edition",
    ].filter(Boolean);
    const hint = fixtures || wider.length === 0 ? "" : `; ${wider.join(" or ")} has more cases`;
    throw new Error(
      `no case${ops ? " of the chosen ops" : ""} has an id that matches "${idle}"${hint}`,
    );
  }
  return ofOps.filter(({ id }) => ids.some((pattern) => matches(pattern, id)));
}

export function loadFixtures(selection: Selection = {}): FixtureCase[] {
  requireOps(selection);
  const suites = SUITES.slice(0, SUITES.indexOf(requireSuite(selection)) + 1);
  const all =
    selection.fixtures?.flatMap(read) ??
    EDITIONS.slice(0, requireEdition(selection)).flatMap((edition) =>
      suites.flatMap((suite) => readBundled(suite, edition)),
    );
  const seen = new Set<string>();
  for (const { id } of all) {
    if (seen.has(id)) throw new Error(`two cases have the id ${id}`);
    seen.add(id);
  }
  const conventions = new Conventions(selection.conventions);
  return select(all, selection).flatMap((fixture) => conventions.exported(fixture) ?? []);
}
