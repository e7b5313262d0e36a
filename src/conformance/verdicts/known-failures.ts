import { readFileSync } from "node:fs";
import { withFile } from "../../render/files.js";
import type { FixtureCase } from "../cases/fixtures.js";
import type { CaseResult } from "../reports/report.js";

/** The ids in a known-failures file: one a line, and `#` starts a comment. */
export function readKnownFailures(path: string): string[] {
  const text = withFile("read known failures from", path, () => readFileSync(path, "utf8"));
  return text.split("\n").flatMap((line, index) => {
    const id = line.split("#")[0].trim();
    if (/\s/.test(id)) throw new Error(`${path}, line ${index + 1}: write one case id a line`);
    return id ? [id] : [];
  });
}

export function formatKnownFailures(cases: readonly CaseResult[]): string {
  const lines = cases.flatMap(({ id, failure }) =>
    failure ? [`${id} # ${failure.diagnoses.join(", ") || failure.kind}\n`] : [],
  );
  return `# lattice-pbe known failures, format 1: one case id a line\n${lines.join("")}`;
}

/** A problem for each entry that no longer fails. An entry that a filter left out is not judged. */
export function staleEntries(
  known: readonly string[],
  all: readonly FixtureCase[],
  results: readonly CaseResult[],
): string[] {
  return known.flatMap((id) => {
    const status = results.find((result) => result.id === id)?.status;
    const stale = (reason: string): string[] => [`stale known failure: ${id} ${reason}; remove it`];
    if (!all.some((fixture) => fixture.id === id)) return stale("is the id of no case");
    if (status === "passed") return stale("passes");
    return status === "unsupported" ? stale("is unsupported") : [];
  });
}
