import { readTextFile } from "../../render/files.js";
import type { FailureKind } from "../verdicts/judge.js";
import { idOf, isUnsupported, requireEntry } from "../verdicts/known-failures.js";
import type { KnownFailure } from "../verdicts/known-failures.js";
import type { CaseResult } from "./report.js";

/** A line is `id kind digits`, or in format 1 an id alone. `#` starts a comment. */
export function readKnownFailures(path: string): KnownFailure[] {
  const text = readTextFile(path, "read known failures from");
  return text.split(/\r\n|\r|\n/).flatMap((line, index) => {
    const [id, kind, ...rest] = line.split("#")[0].trim().split(/\s+/);
    if (kind === undefined) return id ? [id] : [];
    const entry = {
      id,
      kind: kind as FailureKind,
      digits: rest.length > 0 ? Number(rest.join(" ")) : undefined,
    };
    requireEntry(entry, `${path}, line ${index + 1}`);
    return [entry as KnownFailure];
  });
}

export function formatKnownFailures(cases: readonly CaseResult[], isStrict = false): string {
  const lines = cases.flatMap(({ id, status, failure }) => {
    if (isStrict && status === "unsupported") return `${id} unsupported\n`;
    if (!failure) return [];
    const digits = failure.accuracy === null ? "" : ` ${failure.accuracy.toFixed(1)}`;
    const comment = failure.diagnoses.length > 0 ? ` # ${failure.diagnoses.join(", ")}` : "";
    return `${id} ${failure.kind}${digits}${comment}\n`;
  });
  return `# lattice-pbe known failures, format 2: a case id, its kind of failure, and its correct digits\n${lines.join("")}`;
}

/** A problem for each entry that no longer fails. An entry that was not run is not judged. */
export function staleEntries(
  list: readonly KnownFailure[],
  ids: readonly string[],
  results: readonly CaseResult[],
): string[] {
  return list.flatMap((entry) => {
    const id = idOf(entry);
    const status = results.find((result) => result.id === id)?.status;
    const stale = (reason: string): string[] => [`stale known failure: ${id} ${reason}; remove it`];
    if (!ids.includes(id)) return stale("is the id of no case");
    if (status === "passed") return stale("passes");
    return status === "unsupported" && !isUnsupported(entry) ? stale("is unsupported") : [];
  });
}
