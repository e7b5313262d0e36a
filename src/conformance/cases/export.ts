import { readFileSync } from "node:fs";
import { join } from "node:path";
import { readIfPresent, writeText } from "../../render/files.js";
import { BUNDLED, SCHEMA_FILE, formatFixtures } from "./fixtures.js";
import type { FixtureCase } from "./fixtures.js";
import type { Op } from "../../oracle/operations.js";

/** Writes a file for each op, and the schema. If that would change a file, it writes nothing. */
export function exportFixtures(cases: readonly FixtureCase[], folder: string): void {
  const ofOp = (op: Op): FixtureCase[] => cases.filter((fixture) => fixture.op === op);
  const files = [...new Set(cases.map(({ op }) => op))].map((op) => ({
    path: join(folder, `${op}.json`),
    text: formatFixtures(op, ofOp(op)),
  }));
  const schema = readFileSync(join(BUNDLED, SCHEMA_FILE), "utf8");
  files.push({ path: join(folder, SCHEMA_FILE), text: schema });
  const clash = files.find(({ path, text }) => (readIfPresent(path) ?? text) !== text);
  if (clash) throw new Error(`${clash.path} exists and differs: remove it, or name another folder`);
  for (const { path, text } of files) writeText(path, text);
}
