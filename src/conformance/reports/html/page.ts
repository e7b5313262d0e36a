// The report as one page with no script. Whatever came from the adapter or a fixture is escaped.

import { element, htmlPage } from "../../../render/markup.js";
import { labelCell, scrolling } from "../../../render/tables.js";
import type { Trial } from "../../verdicts/judge.js";
import type { CaseResult, Diagnosis, Report } from "../report.js";
import { countColumns, failureRows, foldedOps, scopeLines, verdictLine } from "../text.js";
import { errorMaps } from "./error-maps.js";
import { LEGEND, heatMap } from "./heat-map.js";
import { sizeChart } from "./size-chart.js";

const TITLE = "lattice-pbe check";

/** Whether a file is a page that an earlier run wrote. */
export const isReportPage = (text: string): boolean =>
  text.slice(0, 300).includes(`<title>${TITLE}</title>`);

/** Of each op's failures, so many start unfolded, and so many are listed before the rest are folded away. */
const UNFOLDED = 2;
const LISTED = 6;

const STYLE = `
h2 { margin-top: 2.2rem; }
code, pre, summary b { font: 13px/1.45 ui-monospace, monospace; overflow-wrap: anywhere; }
pre { white-space: pre-wrap; margin: 0; }
.verdict { font-size: 1.4rem; font-weight: 600; max-width: none; padding: 0.7rem 1rem; border-left: 6px solid; }
.pass { color: #14532d; background: #e7f5ea; }
.fail { color: #7f0000; background: #fdecea; }
.quiet { color: #555; margin: 0.2rem 0; }
.note { border-left: 3px solid #d9a520; padding: 0.1rem 0.8rem; margin: 0.8rem 0; max-width: 56rem; }
.note p { margin: 0.2rem 0; white-space: pre-wrap; }
.bar { width: 12rem; height: 0.7rem; background: #eee; display: flex; }
.bar i { background: #2166ac; }
.bar i + i { background: #a6c8e4; }
.failing .bar i:first-child { background: #d7301f; }
.failing th, .failing a { color: #a11; font-weight: 600; }
.idle { color: #777; }
details { border-top: 1px solid #ddd; padding: 0.35rem 0; }
summary { cursor: pointer; }
summary span { color: #555; font-size: 0.9rem; margin-left: 0.6rem; }
.failure { display: flex; flex-wrap: wrap; gap: 0.5rem 1.5rem; padding: 0.5rem 0 0.5rem 1rem; }
.failure > div { flex: 1 1 28rem; min-width: 0; }
.failure > .maps { flex: 0 1 21rem; }
dl { display: grid; grid-template-columns: 5.5rem minmax(0, 1fr); gap: 0.2rem 0.6rem; margin: 0.5rem 0; }
dt { color: #555; font-size: 0.9rem; }
dd { margin: 0; }
.maps figure { margin: 0 0 0.5rem; font-size: 11px; }
figcaption { font-size: 0.85rem; color: #555; margin-left: 44px; }
.legend { max-width: none; font-size: 0.9rem; }
.legend span { white-space: nowrap; margin-left: 0.6rem; }
.legend i { display: inline-block; width: 0.8rem; height: 0.8rem; margin-right: 0.3rem; }
.chart svg { min-width: min(46rem, 100vw); }`;

function opsTable(report: Report): string {
  const columns = countColumns(report.totals);
  const folded = foldedOps(report);
  const rows = folded.rows.map((row) => {
    const digits = report.cases
      .flatMap((each) => (each.op === row.op ? (each.digits ?? []) : []))
      .sort((a, b) => a - b);
    const [worst, median] = [digits[0], digits[digits.length >> 1]];
    const bar = [worst, median - worst].map(
      (length) => `<i style="width:${(length / 0.16).toFixed(1)}%"></i>`,
    );
    const cells = [
      ...columns.map((name) => String(row[name])),
      row.largest.cells ? row.largest.cells.toLocaleString("en-US") : "-",
      worst?.toFixed(1) ?? "-",
      median?.toFixed(1) ?? "-",
    ];
    const name =
      row.failed + row.known > 0
        ? `<th class="label"><a href="#op-${row.op}">${row.op}</a></th>`
        : labelCell(row.op);
    const kind = row.failed > 0 ? "failing" : row.passed + row.known === 0 ? "idle" : "";
    return `<tr class="${kind}">${name}${cells.map((text) => element("td", text)).join("")}<td>${digits.length > 0 ? `<div class="bar">${bar.join("")}</div>` : ""}</td></tr>`;
  });
  const header = [...columns, "most cells", "worst digits", "median"].map((text) =>
    element("th", text),
  );
  const table = scrolling(
    `<table><thead><tr>${labelCell("op")}${header.join("")}${labelCell("0 to 16 digits")}</tr></thead><tbody>${rows.join("\n")}</tbody></table>`,
  );
  return (
    (rows.length > 0 ? table : "") + (folded.note && element("p", folded.note, ' class="idle"'))
  );
}

const note = (heading: string, text: string, attributes = ""): string =>
  `<div class="note"${attributes}>${heading && element("strong", heading)}${element("p", text)}</div>`;

const diagnosisNote = ({ id, title, remedy, cases }: Diagnosis): string =>
  note(
    `${title} [${id}], which explains ${cases.length} ${cases.length === 1 ? "failure" : "failures"}`,
    remedy,
    ` id="${id}"`,
  );

function failureBlock(
  { id, status, failure }: CaseResult,
  trial: Trial,
  report: Report,
  isOpen: boolean,
): string {
  if (!failure) return "";
  const causes = report.diagnoses.filter((each) => failure.diagnoses.includes(each.id));
  const rows = failureRows(failure, 400).map(([name, text]) => {
    const links = causes.map((cause) => element("a", cause.title, ` href="#${cause.id}"`));
    return `${element("dt", name)}<dd>${name === "diagnosis" ? links.join("; ") : element("pre", text)}</dd>`;
  });
  const tags = [status === "known" ? `known ${failure.kind}` : failure.kind, ...failure.diagnoses];
  return (
    `<details${isOpen ? " open" : ""}><summary>${element("b", id)}${element("span", tags.join(", "))}</summary>` +
    `<div class="failure"><div>${element("pre", failure.message)}<dl>${rows.join("")}</dl></div>` +
    `<div class="maps">${errorMaps(trial).map(heatMap).join("")}</div></div></details>`
  );
}

/** New failures come before known ones, and the first of each cause before its like. */
function inReadingOrder(results: readonly CaseResult[]): CaseResult[] {
  const causeOf = ({ failure }: CaseResult): string =>
    [failure?.kind, failure?.onset, failure?.diagnoses].join();
  const firsts = new Set(
    new Map(results.toReversed().map((result) => [causeOf(result), result])).values(),
  );
  const rank = (result: CaseResult): number =>
    (result.status === "known" ? 2 : 0) + Number(!firsts.has(result));
  return results.toSorted((a, b) => rank(a) - rank(b));
}

function failures(report: Report, trials: readonly Trial[]): string[] {
  return report.ops.flatMap(({ op }) => {
    const blocks = inReadingOrder(
      report.cases.filter((result) => result.op === op && result.failure),
    ).map((result, k) =>
      failureBlock(
        result,
        trials[report.cases.indexOf(result)],
        report,
        k < UNFOLDED && result.status === "failed",
      ),
    );
    if (blocks.length === 0) return [];
    const rest = blocks.splice(LISTED);
    return [
      element("h3", `${op} (${blocks.length + rest.length})`, ` id="op-${op}"`),
      ...blocks,
      rest.length > 0
        ? `<details>${element("summary", `${rest.length} more`)}${rest.join("\n")}</details>`
        : "",
    ];
  });
}

const section = (heading: string, parts: readonly string[], lead = ""): string[] =>
  parts.some(Boolean) ? [element("h2", heading), lead, ...parts] : [];

/** `trials` are in the order of the report's cases. */
export async function formatPage(
  report: Report,
  trials: readonly Trial[],
  command: readonly string[],
): Promise<string> {
  const chart = await sizeChart(report);
  const body = [
    element("p", verdictLine(report), ` class="verdict ${report.ok ? "pass" : "fail"}"`),
    `<p class="quiet">Adapter: ${element("code", command.join(" "))}${report.suite ? `, on the ${report.suite} suite` : ""}.</p>`,
    ...scopeLines(report).map((line) => element("p", line, ' class="quiet"')),
    ...report.problems.map((text) => note("Problem", text)),
    ...report.warnings.map((text) => note("Warning", text)),
    ...report.advice.map((text) => note("", text)),
    ...section("Diagnoses", report.diagnoses.map(diagnosisNote)),
    ...section("Correct digits by op", [opsTable(report)]),
    ...section(
      "Error against size",
      [chart && `<figure class="chart">${scrolling(chart)}</figure>`],
      "<p>Each mark is one answer. Rounding error grows slowly with size, and a step suggests a fault.</p>",
    ),
    ...section("Failures", failures(report, trials), LEGEND),
  ];
  return htmlPage(TITLE, body.join("\n"), STYLE);
}
