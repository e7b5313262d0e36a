import { readFileSync } from "node:fs";
import { join } from "node:path";
import { readIfPresent, writeText } from "../../render/files.js";
import { BUNDLED, SCHEMA_FILE } from "./fixtures.js";
import type { FixtureCase } from "./case.js";
import { formatFixtures } from "./format.js";

/** Writes a file for each op, and the schema. If that would change a file, it writes nothing. */
export function exportFixtures(cases: readonly FixtureCase[], folder: string): void {
  // A text is made when it is needed, because those of the full suite do not fit in memory together.
  const files = [...new Set(cases.map(({ op }) => op))].map((op) => ({
    path: join(folder, `${op}.json`),
    text: () =>
      formatFixtures(
        op,
        cases.filter((fixture) => fixture.op === op),
      ),
  }));
  files.push({
    path: join(folder, SCHEMA_FILE),
    text: () => readFileSync(join(BUNDLED, SCHEMA_FILE), "utf8"),
  });
  const absent = files.filter(({ path, text }) => {
    const present = readIfPresent(path);
    if (present !== undefined && present !== text()) {
      throw new Error(`${path} exists and differs: remove it, or name another folder`);
    }
    return present === undefined;
  });
  for (const { path, text } of absent) writeText(path, text());
}
