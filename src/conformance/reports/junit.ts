import { escapeMarkup } from "../../render/markup.js";
import type { CaseResult, Report } from "./report.js";
import { failureDetails, scopeLines } from "./text.js";

export const JUNIT_START = '<?xml version="1.0" encoding="UTF-8"?>\n<testsuites';

interface TestCase {
  readonly name: string;
  readonly outcome?: { tag: "failure" | "skipped"; message: string; type?: string; body?: string };
}

function attributes(values: Record<string, string | number | undefined>): string {
  return Object.entries(values)
    .flatMap(([name, value]) =>
      value === undefined ? [] : ` ${name}="${escapeMarkup(String(value))}"`,
    )
    .join("");
}

function counts(tests: readonly TestCase[]): Record<string, number> {
  const tagged = (tag: string): number => tests.filter((t) => t.outcome?.tag === tag).length;
  return {
    tests: tests.length,
    failures: tagged("failure"),
    errors: 0,
    skipped: tagged("skipped"),
  };
}

function suite(name: string, tests: readonly TestCase[], scope: string): string {
  const lines = tests.map(({ name: id, outcome }) => {
    const start = `    <testcase${attributes({ classname: name, name: id })}`;
    if (!outcome) return `${start}/>\n`;
    const { tag, message, type, body = "" } = outcome;
    const inner = `<${tag}${attributes({ message, type })}>${escapeMarkup(body)}</${tag}>`;
    return `${start}>${inner}</testcase>\n`;
  });
  return `  <testsuite${attributes({ name, ...counts(tests) })}>\n${lines.join("")}    <system-out>${escapeMarkup(scope)}</system-out>\n  </testsuite>\n`;
}

function testCase({ id: name, status, failure }: CaseResult, report: Report): TestCase {
  if (status === "passed") return { name };
  if (status !== "failed" || !failure) {
    const message = failure ? `known failure: ${failure.message}` : status;
    return { name, outcome: { tag: "skipped", message } };
  }
  const remedies = report.diagnoses
    .filter(({ id }) => failure.diagnoses.includes(id))
    .map(({ title, remedy }) => `${title}. ${remedy}\n`);
  const body = failureDetails(failure) + remedies.join("");
  return { name, outcome: { tag: "failure", message: failure.message, type: failure.kind, body } };
}

/** A suite for each op. Problems are failures of a suite named `run`, so that CI shows them. */
export function formatJunit(report: Report): string {
  const suites = report.ops.map(({ op }): [string, TestCase[]] => [
    op,
    report.cases.filter((result) => result.op === op).map((result) => testCase(result, report)),
  ]);
  const problems = report.problems.map((message, index): TestCase => ({
    name: `problem-${index + 1}`,
    outcome: { tag: "failure", message, type: "problem" },
  }));
  if (problems.length > 0) suites.push(["run", problems]);
  const scopeOf = (name: string): string =>
    scopeLines({
      ...report,
      largest: report.ops.find(({ op }) => op === name)?.largest ?? report.largest,
    }).join("\n");
  const totals = attributes({ name: "lattice-pbe", ...counts(suites.flatMap(([, all]) => all)) });
  return `${JUNIT_START}${totals}>\n${suites.map(([name, tests]) => suite(name, tests, scopeOf(name))).join("")}</testsuites>\n`;
}
