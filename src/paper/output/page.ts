import { element, escapeMarkup, htmlPage } from "../../render/markup.js";
import { figure, formatHtmlTable, labelCell, scrolling } from "../../render/tables.js";
import type { ComputedCell } from "../experiments/cells.js";
import {
  beside,
  type Reproduction,
  rowLabels,
  scoreLabel,
  sizeLabel,
  summary,
  type Table,
  tableLabel,
  tablesOf,
  timingRows,
  TIMINGS_TITLE,
} from "./layout.js";
import { REASON_NAMES, REASONS } from "../experiments/reasons.js";
import { orderLabel, ORDERS } from "../experiments/setting.js";

export const PAGE_TITLE = "Hirano's tables and figures, recomputed";

/** SVG documents. */
export interface Figures {
  /** One for each of ORDERS. */
  readonly spectra: readonly string[];
  /** One for each true model. */
  readonly convergence: readonly string[];
}

const STYLE = `
ul { max-width: 46rem; } h2 { margin-top: 2.5rem; } h3 { margin: 2rem 0 0; }
.scroll svg { min-width: 44rem; }
table { font-size: 14px; } th, td { white-space: nowrap; padding: 0.15rem 0.55rem; border: 0; }
thead, tbody { border-bottom: 1px solid #bbb; }
table .group { border-left: 1px solid #bbb; } th[colspan] { text-align: center; }
.disagrees { background: #ffe0d1; font-weight: 600; } a { color: #0b57a4; }
td a { color: inherit; text-decoration: none; } .key { padding: 0 0.3rem; }`;

const paragraph = (text: string): string => element("p", text);

type Column = readonly [heading: string, text: (cell: ComputedCell) => string];

/** What a table shows of each cell. `mark` is trusted HTML, and empty unless the cell disagrees. */
interface View {
  readonly finite: readonly Column[];
  readonly limit: readonly Column[];
  mark(cell: ComputedCell): string;
}

const PRINTED: Column = ["printed", (cell) => cell.printed];
const COMPUTED: Column = ["computed", (cell) => beside(cell, cell.computed)];
const EXACT: Column = ["exact", (cell) => beside(cell, cell.simulation?.exact)];

const PAPER_VIEW: View = {
  finite: [PRINTED, COMPUTED, ["z", (cell) => scoreLabel(cell.z)]],
  limit: [PRINTED, COMPUTED],
  mark({ verdict, reason }) {
    if (reason) return `<a href="#${reason}" title="${REASONS[reason].title}">≠</a> `;
    return verdict === "agrees" ? "" : "≠ ";
  },
};

const SIMULATION_VIEW: View = {
  finite: [
    ["simulated", (cell) => beside(cell, cell.simulation?.value)],
    EXACT,
    ["z", (cell) => scoreLabel(cell.simulation?.z)],
    ["feasible", (cell) => beside(cell, cell.simulation?.feasible)],
    ["iterated", (cell) => beside(cell, cell.simulation?.iterated)],
  ],
  limit: [EXACT],
  mark: (cell) => (cell.simulation?.agrees ? "" : "≠ "),
};

function dataCells(cell: ComputedCell | undefined, columns: readonly Column[], view: View): string {
  const mark = cell ? view.mark(cell) : "";
  const html = columns.map(([, text], k) => {
    const classes = [k === 0 && "group", mark && "disagrees"].filter(Boolean).join(" ");
    const content = (k === 0 ? mark : "") + (cell ? escapeMarkup(text(cell)) : "");
    return `<td${classes && ` class="${classes}"`}>${content}</td>`;
  });
  return html.join("");
}

function comparison({ title, cells }: Table, view: View): string {
  const distinct = <T>(list: readonly T[]): T[] => [...new Set(list)];
  const sizes = distinct(cells.map(({ n }) => n));
  const columnsAt = (n: number | null): readonly Column[] =>
    n === null ? view.limit : view.finite;
  const groups = sizes.map((n) =>
    element("th", sizeLabel(n), ` class="group" colspan="${columnsAt(n).length}"`),
  );
  const headings = sizes.flatMap((n) =>
    columnsAt(n).map(([heading], k) => element("th", heading, k === 0 ? ' class="group"' : "")),
  );
  const bodies = distinct(cells.map(({ model }) => model)).map((model) => {
    const own = cells.filter((cell) => cell.model === model);
    const rows = distinct(own.map(({ order }) => `${order}`)).map((order, k) => {
      const inRow = own.filter((cell) => `${cell.order}` === order);
      const [modelName, estimator] = rowLabels(inRow[0]);
      const data = sizes.map((n) =>
        dataCells(
          inRow.find((cell) => cell.n === n),
          columnsAt(n),
          view,
        ),
      );
      return `<tr>${labelCell(k === 0 ? modelName : "")}${labelCell(estimator)}${data.join("")}</tr>`;
    });
    return `<tbody>${rows.join("\n")}</tbody>`;
  });
  const head =
    `<thead><tr><td colspan="2"></td>${groups.join("")}</tr>` +
    `<tr>${labelCell("true model")}${labelCell("estimator")}${headings.join("")}</tr></thead>`;
  return element("h3", title) + scrolling(`<table>${head}${bodies.join("\n")}</table>`);
}

function disagreements(cells: readonly ComputedCell[]): string[] {
  const sorted = tablesOf(cells).flatMap((table) => table.cells);
  return REASON_NAMES.map((reason) => {
    const rows = sorted
      .filter((cell) => cell.reason === reason)
      .map((cell) => [
        tableLabel(cell.table),
        ...rowLabels(cell),
        sizeLabel(cell.n),
        cell.printed,
        beside(cell, cell.computed),
      ]);
    return (
      element("h3", REASONS[reason].title, ` id="${reason}"`) +
      paragraph(REASONS[reason].explanation) +
      formatHtmlTable(
        [["where", "true model", "estimator", "size", "printed", "computed"], ...rows],
        4,
      )
    );
  });
}

const NOTES = {
  source:
    "The printed numbers are from Toshihiro Hirano, “Pseudo best estimator by a separable " +
    "approximation of spatial covariance structures”. The computed ones are exact: D Var D is the " +
    "variance of the estimate times the regressor's sum of squares, on an N × N lattice or in the " +
    "limit. PBE(p,q) works with AR(p) × AR(q), fitted by Yule-Walker to the expected " +
    "autocovariances of the centred LSE residuals at N = 60.",
  simulated:
    "“Simulated” repeats the paper's procedure, with a working model averaged over many fits. " +
    "“Exact” is the true value under that working model, and z compares the two. “Feasible” " +
    "refits the working model on every draw, as a user with one data set must. “Iterated” " +
    "refits it again to the PBE's own residuals, until it settles.",
  timings:
    "Matérn ν = 2 errors and the polynomial plus harmonic trend; medians of repeated runs. " +
    "The GLSE here uses conjugate gradients and FFTs, and forms no dense matrix.",
  spectra:
    "The true density f, the working density g for the polynomial plus harmonic trend, and their " +
    "ratio. The circles are the jumps of M, 4/5 at the origin and 1/20 at each of (±π/2, ±π/2), " +
    "labelled with the value there. In the limit only those points count: the PBE is as good as " +
    "the GLSE when g / f is the same at both.",
  convergence:
    "With the first two trends all five estimators share one limit. With the third the LSE has a " +
    "higher one, and its own panel. Each panel has its own vertical scale.",
};

export function reproductionPage(reproduction: Reproduction, figures: Figures): string {
  const tables = tablesOf(reproduction.cells);
  const sections = {
    Tables: [
      "<p>z is (printed − computed) over the standard error of 1000 draws. A cell that " +
        '<span class="key disagrees">≠ disagrees</span> links to its reason.</p>',
      ...tables.map((table) => comparison(table, PAPER_VIEW)),
      element("h3", TIMINGS_TITLE) + paragraph(NOTES.timings),
      formatHtmlTable(timingRows(reproduction.timings), 2),
    ],
    Disagreements: disagreements(reproduction.cells),
    ...(reproduction.simulation && {
      Simulation: [
        paragraph(NOTES.simulated),
        ...tables.map((table) => comparison(table, SIMULATION_VIEW)),
      ],
    }),
    Spectra: [
      paragraph(NOTES.spectra),
      ...figures.spectra.map((svg, k) => {
        const title = `Figure ${k + 1}. Working model ${orderLabel(ORDERS[k])}`;
        return element("h3", title) + figure(svg, title);
      }),
    ],
    Convergence: [
      paragraph(NOTES.convergence),
      ...figures.convergence.map((svg) => figure(svg, "D Var D against N, approaching its limit")),
    ],
  };
  const links = Object.keys(sections).map((name) => element("a", name, ` href="#${name}"`));
  const body = [
    paragraph(NOTES.source),
    `<ul>${summary(reproduction)
      .map((sentence) => element("li", sentence))
      .join("")}</ul>`,
    `<nav>${links.join(" · ")}</nav>`,
    ...Object.entries(sections).flatMap(([name, parts]) => [
      element("h2", name, ` id="${name}"`),
      ...parts,
    ]),
  ];
  return htmlPage(PAGE_TITLE, body.join("\n"), STYLE);
}
