import { formatColumns } from "../report/tables.js";
import { preview } from "./protocol.js";
import type { CaseResult, Failure, Report } from "./report.js";

const SHOWN_PER_OP = 2;

/** An adapter's text must not drive the terminal. */
const printable = (text: string): string =>
  text.replaceAll("\r", "").replace(/[^\P{Cc}\n\t]/gu, "\ufffd");

const indent = (text: string, width: number): string =>
  text.replaceAll("\n", `\n${" ".repeat(width)}`);

/** The lines under a failure's heading. */
export function failureDetails(failure: Failure, width = 400): string {
  const { counterexample, got } = failure;
  const rows = {
    input: counterexample && preview(counterexample.input, 5 * width),
    expected: got !== null && preview(failure.expected, width),
    got: got !== null && preview(got, width),
    diagnosis: failure.diagnoses.join(" and "),
    stderr: failure.stderr,
    saved: counterexample?.file,
    rerun: failure.rerun,
  };
  const lines = Object.entries(rows).flatMap(([name, text]) =>
    text ? [`  ${name.padEnd(11)}${indent(text, 13)}\n`] : [],
  );
  return `  ${indent(failure.message, 2)}\n${lines.join("")}`;
}

/** The first few failures of an op, and beyond them one of each further kind or cause. */
function failuresOfOp(failed: readonly CaseResult[], all: boolean): string[] {
  const causes = new Set<string>();
  const blocks: string[] = [];
  for (const { id, failure } of failed) {
    if (!failure || (failure.kind === "not-run" && !all)) continue;
    const cause = [failure.kind, ...failure.diagnoses].join();
    if (all || blocks.length < SHOWN_PER_OP || !causes.has(cause)) {
      blocks.push(`FAIL ${id}\n${failureDetails(failure, all ? Infinity : undefined)}`);
    }
    causes.add(cause);
  }
  const hidden = failed.length - blocks.length;
  if (hidden === 0 || blocks.length === 0) return blocks;
  const skipped = failed.filter(({ failure }) => failure?.kind === "not-run");
  const note = skipped.length > 0 ? ` (${skipped.length} ${skipped[0].failure?.message})` : "";
  return [...blocks, `... and ${hidden} more in ${failed[0].op}${note}; --verbose shows all\n`];
}

function table({ ops, totals }: Report): string {
  const columns = (["passed", "failed", "known", "unsupported"] as const).filter(
    (column) => column !== "known" || totals.known > 0,
  );
  return formatColumns([
    ["op", ...columns, "worst digits"],
    ...ops.map((row) => [
      row.op,
      ...columns.map((column) => String(row[column])),
      row.worstDigits?.toFixed(1) ?? "-",
    ]),
  ]);
}

function summary({ ok, totals, random, cases }: Report): string {
  const skipped = cases.filter(
    (c) => c.status === "failed" && c.failure?.kind === "not-run",
  ).length;
  const parts = [
    `${totals.passed} passed`,
    `${totals.failed} failed${skipped > 0 ? ` (${skipped} of them not run)` : ""}`,
    ...(totals.known > 0 ? [`${totals.known} known to fail`] : []),
    `${totals.unsupported} unsupported${totals.unsupported > 0 ? " (not tested)" : ""}`,
  ];
  const origin = random ? `; --random ${random.runs} --seed ${random.seed}` : "";
  return `${ok ? "PASS" : "FAIL"}: ${parts.join(", ")}${origin}\n`;
}

/** A report as text, with the verdict last. `verbose` shows every failure, uncut. */
export function formatReport(report: Report, { verbose = false } = {}): string {
  const failed = report.cases.filter(({ status }) => status === "failed");
  const failures = report.ops.flatMap(({ op }) =>
    failuresOfOp(
      failed.filter((result) => result.op === op),
      verbose,
    ),
  );
  const diagnoses = report.diagnoses.map(({ id, title, remedy, cases }) => {
    const explained = `${cases.length} ${cases.length === 1 ? "failure" : "failures"}`;
    return `Diagnosis: ${title} [${id}], which explains ${explained}.\n  ${remedy}\n`;
  });
  const problems = report.problems.map((problem) => `Problem: ${indent(problem, 2)}\n`);
  return printable(
    [...failures, table(report), ...diagnoses, ...problems, summary(report)].join("\n"),
  );
}
