import { renderVegaLite } from "../../render/chart.js";
import { readIfPresent, writeText } from "../../render/files.js";
import { element, htmlPage } from "../../render/markup.js";
import { figure, formatHtmlTable } from "../../render/tables.js";
import { withinBudget } from "../../theory/any-size/budget.js";
import { estimatorLabel } from "../experiments/setting.js";
import { growthChart, type Point } from "./charts.js";
import type { Efficiency } from "./efficiency.js";
import type { Growth, Span } from "./growth.js";
import { isTooLarge } from "./on-lattice.js";
import { coefficientTables, workingModels } from "./tables.js";

const TITLE = "Efficiency of the LSE, the PBE and the GLSE";

/** The shorter sides that are drawn: even multiples of the usual periods, so the curves do not zigzag. */
const SIDES = [4, 8, 12, 24, 48, 120, 240, 600, 1200, 3000, 12_000, 48_000, 240_000, 1_200_000];

const GUIDE =
  "D Var D is a coefficient's variance times its regressor's sum of squares. Each chart follows " +
  "it as the lattice grows in its own proportions, with the working models held fixed. Dashed " +
  "lines are the limits, and the grey upright line is this lattice. For a model that is not " +
  "separable, the GLSE's curve is an upper bound, with a band down to a lower bound. Harmonic " +
  "trends make D Var D swing a little between the sizes that are drawn. A size at which " +
  "cancellation leaves too few digits is left out.";

/** Refuses a file that holds anything but an earlier page of this command. */
export function requireReplaceable(path: string): void {
  const earlier = readIfPresent(path);
  if (earlier && !earlier.slice(0, 300).includes(`<title>${TITLE}</title>`)) {
    throw new Error(`${path} exists and is not a page of efficiency's: name another file`);
  }
}

/** The curve from the smallest size up, for as far as the budget reaches. */
function curveOf(growth: Growth, own: number): (Span & { rows: number })[] {
  const curve: (Span & { rows: number })[] = [];
  const last = Math.min(growth.rungs[0], Math.max(SIDES[SIDES.length - 1], own));
  const sides = [...new Set([...SIDES, own])].filter((n) => n <= last).sort((a, b) => a - b);
  try {
    withinBudget(() => {
      for (const n of sides) {
        const span = growth.span(n);
        if (span) curve.push({ ...span, rows: growth.sides(n)[0] });
      }
    });
  } catch (error) {
    if (!isTooLarge(error)) throw error;
  }
  return curve;
}

/** For each trend, the points of every estimator's curve. */
export function pointsOf(result: Efficiency, growths: ReadonlyMap<string, Growth>): Point[][] {
  const curves = result.estimators.map(({ estimator, order, limit }) => {
    const label = estimatorLabel(estimator, order);
    const growth = growths.get(label);
    const spans = growth ? curveOf(growth, Math.min(result.rows, result.cols)) : [];
    return { label, limit, spans };
  });
  return result.trends.map((_, k) =>
    curves.flatMap(({ label, limit, spans }) =>
      spans.map(({ rows, lower, upper }) => ({
        estimator: label,
        rows,
        lower: lower[k],
        upper: upper[k],
        limit: limit?.[k][k] ?? null,
      })),
    ),
  );
}

/** @param model - As the user wrote it. */
export async function writePage(
  path: string,
  model: string,
  result: Efficiency,
  growths: ReadonlyMap<string, Growth>,
): Promise<void> {
  const { rows, cols, trends, notes } = result;
  const allPoints = pointsOf(result, growths);
  const body = [
    element("p", `The errors follow ${model}, on ${rows} x ${cols}.`),
    element("p", GUIDE),
  ];
  if (notes.length > 0) body.push(`<ul>${notes.map((note) => element("li", note)).join("")}</ul>`);
  for (const [k, name] of trends.entries()) {
    const points = allPoints[k];
    const [variances, approach] = coefficientTables(result, k);
    const chart = points.length > 0 && (await renderVegaLite(growthChart(points, rows)));
    body.push(
      element("h2", variances.title),
      formatHtmlTable(variances.cells),
      chart ? figure(chart, `D Var D for ${name} against the number of rows`) : "",
      element("p", `${approach.title}.`),
      formatHtmlTable(approach.cells),
    );
  }
  const fits = [["estimator", "working model"], ...workingModels(result)];
  if (fits.length > 1) body.push(element("h2", "Working models"), formatHtmlTable(fits, 2));
  writeText(path, htmlPage(TITLE, body.join("\n"), "\n.scroll svg { min-width: 44rem; }"));
}
