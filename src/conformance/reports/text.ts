import { formatColumns } from "../../render/tables.js";
import type { Op } from "../../oracle/operations.js";
import { preview } from "../protocol.js";
import type { CaseResult, Counts, Failure, Report } from "./report.js";

const SHOWN_PER_OP = 2;

/** An adapter's text must not drive the terminal. */
const printable = (text: string): string =>
  text.replaceAll("\r", "").replace(/[^\P{Cc}\n\t]/gu, "\ufffd");

const indent = (text: string, width: number): string =>
  text.replaceAll("\n", `\n${" ".repeat(width)}`);

/** What is known of a failure besides its message, by name. Values are cut to about `width`. */
export function failureRows(failure: Failure, width: number): [string, string][] {
  const { counterexample, got } = failure;
  const rows = {
    input: counterexample && preview(counterexample.input, 5 * width),
    expected: got !== null && failure.expected !== null && preview(failure.expected, width),
    got: got !== null && failure.kind !== "wrong-distribution" && preview(got, width),
    diagnosis: failure.diagnoses.join(" and "),
    size: failure.onset,
    sequence: failure.sequence?.join(", then "),
    stderr: failure.stderr,
    saved: counterexample?.file,
    rerun: failure.rerun,
  };
  return Object.entries(rows).filter((row): row is [string, string] => Boolean(row[1]));
}

/** The lines under a failure's heading. */
export function failureDetails(failure: Failure, width = 400): string {
  const lines = failureRows(failure, width).map(
    ([name, text]) => `  ${name.padEnd(11)}${indent(text, 13)}\n`,
  );
  return `  ${indent(failure.message, 2)}\n${lines.join("")}`;
}

/** The first few failures of an op, and beyond them one of each further kind or cause. */
function failuresOfOp(failed: readonly CaseResult[], all: boolean): string[] {
  const causes = new Set<string>();
  const blocks: string[] = [];
  for (const { id, failure } of failed) {
    if (!failure || (failure.kind === "not-run" && !all)) continue;
    const cause = [
      failure.kind,
      failure.onset,
      Boolean(failure.sequence),
      ...failure.diagnoses,
    ].join();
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

const grouped = (value: number): string => value.toLocaleString("en-US");

/** The counts that a table shows. */
export const countColumns = (totals: Counts): (keyof Counts)[] =>
  (["passed", "failed", "known", "skipped", "unsupported"] as const).filter(
    (column) => (column !== "known" && column !== "skipped") || totals[column] > 0,
  );

const isIdle = (row: Counts): boolean =>
  row.unsupported > 0 && row.passed + row.failed + row.known === 0;

/** The ops that have a row in a table, and a sentence for those of which no case was supported. */
export function foldedOps({ ops }: Report): { rows: Report["ops"]; note: string } {
  const idle = ops.filter(isIdle).map(({ op }) => op);
  const note = idle.length > 0 ? `Unsupported in every case: ${idle.join(", ")}.` : "";
  return { rows: ops.filter((row) => !isIdle(row)), note };
}

function tables(report: Report): string[] {
  const { totals, groups } = report;
  const { rows: ops, note } = foldedOps(report);
  const columns = countColumns(totals);
  const counts = (row: Counts): string[] => columns.map((column) => String(row[column]));
  const table = formatColumns([
    ["op", ...columns, "most cells", "worst digits"],
    ...ops.map((row) => [
      row.op,
      ...counts(row),
      row.largest?.cells ? grouped(row.largest.cells) : "-",
      row.worstDigits?.toFixed(1) ?? "-",
    ]),
  ]);
  const ofOps = (ops.length > 0 || !note ? table : "") + (note && wrapped(note));
  const present = Object.entries(groups ?? {}).filter(([, row]) =>
    Object.values(row).some(Boolean),
  );
  if (present.length < 2) return [ofOps];
  return [
    ofOps,
    formatColumns([["cases", ...columns], ...present.map(([name, row]) => [name, ...counts(row)])]),
  ];
}

export function verdictLine({
  ok,
  totals,
  random,
  edition,
  cases,
  conventions = [],
}: Report): string {
  const notRun = cases.filter((c) => c.status === "failed" && c.failure?.kind === "not-run").length;
  const parts = [
    `${totals.passed} passed`,
    `${totals.failed} failed${notRun > 0 ? ` (${notRun} of them not run)` : ""}`,
    ...(totals.known > 0 ? [`${totals.known} known to fail`] : []),
    ...(totals.skipped > 0 ? [`${totals.skipped} skipped`] : []),
    `${totals.unsupported} unsupported${totals.unsupported > 0 ? " (not tested)" : ""}`,
  ];
  const later = (edition ?? 1) > 1 ? ` --edition ${edition}` : "";
  const origin = random ? `; --random ${random.runs} --seed ${random.seed}${later}` : "";
  const terms = conventions.length > 0 ? `; under --convention ${conventions.join(",")}` : "";
  return `${ok ? "PASS" : "FAIL"}: ${parts.join(", ")}${origin}${terms}`;
}

const BEYOND = {
  core:
    "Not tested: larger lattices, high orders, many regressors, special values, sums of models, " +
    "standard errors, likelihoods, REML and simulation. " +
    "Add --suite standard (to 2,500 cells, for dense code too) or --suite full (to a million).",
  standard: "Not tested: lattices over 2,500 cells. For structured code, add --suite full.",
};

const LATER = {
  core: "This is edition 1. --edition 2 adds extreme units, near-unit roots and more single series.",
  others:
    "This is edition 1. --edition 2 adds kriging, anisotropy, extreme units and near-unit roots.",
};

const OTHER_ACCURACY: Partial<Record<Op, string>> = {
  reml: "reml is judged to an optimiser's accuracy, which is three to four digits.",
  simulate:
    "simulate is judged statistically: a sound sampler fails less than once in a million runs.",
};

/** How far the verdict reaches. A report that an earlier release stored does not say. */
export function scopeLines({ largest, digits, suite, edition, ops }: Report): string[] {
  if (!largest) return [];
  const { cells, rows, cols, missing, regressors, order, lag } = largest;
  const counted = (value: number, noun: string): string =>
    `${grouped(value)} ${noun}${value === 1 ? "" : "s"}`;
  const sizes = [
    cells && `${counted(cells, "cell")}, ${counted(rows, "row")}, ${counted(cols, "column")}`,
    missing && counted(missing, "missing cell"),
    regressors && counted(regressors, "regressor"),
    order && `order ${order}`,
    lag && `lag ${grouped(lag)}`,
  ].filter(Boolean);
  return [
    `Largest sizes tested: ${sizes.join(", ") || "none"}.`,
    `Accuracy asked for: ${digits === null ? "double precision, within each case's tolerance" : `${digits} correct digits, or each case's tolerance`}.`,
    ...ops.flatMap(({ op, passed, failed }) => (passed + failed > 0 && OTHER_ACCURACY[op]) || []),
    ...(suite === "core" || suite === "standard" ? [BEYOND[suite]] : []),
    ...(edition === 1 ? [suite === "core" ? LATER.core : LATER.others] : []),
  ];
}

/** Breaks a paragraph at spaces, and keeps an option with its value and a number with its noun. */
const wrapped = (text: string): string =>
  `${text.replace(/(.{1,96})(?<!--\w+| \d[\d,]*(?<!,)|order|lag)(?: +|$)/g, "$1\n  ").trimEnd()}\n`;

/** A report as text, with the verdict and its scope last. `verbose` shows every failure, uncut. */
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
    return `Diagnosis: ${title} [${id}], which explains ${explained}.\n  ${wrapped(remedy)}`;
  });
  const problems = report.problems.map((problem) => `Problem: ${indent(problem, 2)}\n`);
  const onsets = failed.flatMap(({ op, failure }) =>
    failure?.onset ? [`Size: ${op} is ${failure.onset}.\n`] : [],
  );
  const verdict = `${verdictLine(report)}\n${scopeLines(report).map(wrapped).join("")}`;
  const advice = (report.advice ?? []).map(wrapped);
  return printable(
    [...advice, ...failures, ...tables(report), ...diagnoses, ...onsets, ...problems, verdict].join(
      "\n",
    ),
  );
}
