import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { NewFile } from "../../render/files.js";
import { SCHEMA_FILE, folderOf, requireEdition, requireSuite } from "./fixtures.js";
import type { Selection } from "./fixtures.js";
import type { FixtureCase } from "./case.js";
import { formatFixtures } from "./format.js";

/** A file for each op, and the schema. */
export function fixtureFiles(
  cases: readonly FixtureCase[],
  folder: string,
  selection: Selection,
): NewFile[] {
  const schema = join(
    requireSuite(selection) === "core"
      ? folderOf("core")
      : folderOf("standard", requireEdition(selection)),
    SCHEMA_FILE,
  );
  return [
    ...[...new Set(cases.map(({ op }) => op))].map((op) => ({
      path: join(folder, `${op}.json`),
      text: () =>
        formatFixtures(
          op,
          cases.filter((fixture) => fixture.op === op),
        ),
    })),
    { path: join(folder, SCHEMA_FILE), text: () => readFileSync(schema, "utf8") },
  ];
}
