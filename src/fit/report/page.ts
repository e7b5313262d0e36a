import { renderVegaLite } from "../../render/chart.js";
import { element, escapeMarkup, htmlPage } from "../../render/markup.js";
import { formatHtmlTable } from "../../render/tables.js";
import type { FitResult } from "../result.js";
import { figures } from "./figures.js";
import { overview, sections, type Section } from "./sections.js";

const STYLE = `
dl { display: grid; grid-template-columns: max-content 1fr; gap: 0.1rem 1.5rem; }
dt { color: #555; }
dd { margin: 0; }
.figures { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(26rem, 100%), 1fr)); gap: 0 2rem; }
figcaption { font-weight: 600; margin-bottom: 0.3rem; }
.mark-rect path { shape-rendering: crispEdges; }
.warning { background: #fff4d6; border-left: 4px solid #c98a00; padding: 0.4rem 0.8rem; }
.scroll table { margin: 0; }
h1.group { border-top: 2px solid #555; margin-top: 2.5rem; padding-top: 1rem; }
.note { white-space: pre-wrap; }`;

function sectionHtml({ title, table, note }: Section): string {
  return [
    element("h2", title),
    formatHtmlTable(table),
    note ? element("p", note, ' class="note"') : "",
  ].join("\n");
}

async function fitHtml(result: FitResult): Promise<string> {
  const facts = overview(result)
    .slice(1)
    .map(([label, value]) => `<dt>${label}</dt><dd>${escapeMarkup(value)}</dd>`);
  const drawn: string[] = [];
  for (const { caption, chart } of figures(result)) {
    drawn.push(
      `<figure><figcaption>${caption}</figcaption>${await renderVegaLite(chart)}</figure>`,
    );
  }
  const hasGaps =
    result.observed < result.rows * result.cols && Math.min(result.rows, result.cols) > 1;
  const body = [
    `<dl>${facts.join("\n")}</dl>`,
    ...result.warnings.map(
      (warning) => `<p class="warning">Warning: ${escapeMarkup(warning)}.</p>`,
    ),
    `<div class="figures">\n${drawn.join("\n")}\n</div>`,
    `<p>${hasGaps ? "Missing cells are grey. " : ""}A residual is the data less the fitted trend. ` +
      "Where the AR model fits, whitening leaves an autocorrelation near 0 at every lag but 0.</p>",
    ...sections(result).map(sectionHtml),
  ];
  return body.join("\n");
}

/** The summaries and their figures as one page that needs no script and no network. */
export async function formatPage(
  results: readonly (FitResult & { group?: string })[],
): Promise<string> {
  const parts: string[] = [];
  for (const result of results) {
    if (result.group !== undefined) parts.push(element("h1", result.group, ' class="group"'));
    parts.push(await fitHtml(result));
  }
  return htmlPage(results[0].formula, parts.join("\n"), STYLE);
}
