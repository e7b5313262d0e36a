// The parts of a summary as plain text, which the terminal and the page both lay out.

import type { WaldTest } from "../../inference/wald.js";
import type { LatticeAxis } from "../dataset.js";
import { counted, listSome, quote } from "../refusals.js";
import type { FitSummary } from "../result.js";

export interface Section {
  readonly title: string;
  /** The first row is the header. */
  readonly table: readonly (readonly string[])[];
  readonly note?: string;
}

/** `digits` significant ones, in fixed notation where that is not much longer. */
export function significant(value: number, digits = 4): string {
  const size = Math.abs(value);
  if (size === 0) return "0";
  if (size < 1e-4 || size >= 1e9) return value.toExponential(digits - 1);
  return size >= 10 ** (digits - 1) ? value.toFixed(0) : value.toPrecision(digits);
}

function pValueCells(p: number | null): string[] {
  if (p === null) return ["NA", ""];
  const stars = p < 0.001 ? "***" : p < 0.01 ? "**" : p < 0.05 ? "*" : p < 0.1 ? "." : "";
  return [p < 2e-16 ? "<2e-16" : significant(p, 3), stars.padEnd(3)];
}

const freedom = (df: number): string => String(Number(df.toFixed(df < 100 ? 1 : 0)));

function describeErrors({ order, orderChosenBy, axes, divisor, rows, cols }: FitSummary): string {
  const along = axes.flatMap(({ name }, axis) =>
    [rows, cols][axis] > 1 ? [`AR(${order[axis]}) along ${name}`] : [],
  );
  const chosen = orderChosenBy === "bic" ? ", chosen by BIC" : "";
  const fallback = divisor === "cells" ? "; divisor n, for stationarity" : "";
  return along.join(" x ") + chosen + fallback;
}

function describeAxis({
  name,
  length,
  start,
  step,
  firstLabel,
  unit,
  unordered,
}: LatticeAxis): string {
  if (unordered) return `${name} as ${length} independent lines`;
  const size = Number(step.toPrecision(6));
  return `${name} from ${firstLabel ?? Number(start.toPrecision(10))} by ${unit ? counted(size, unit) : size}`;
}

/** Every line of the file, and every record. */
function describeInput({ input }: FitSummary): [string, string][] {
  if (!input) return [];
  const { records, headerLine, passedOver, sheet, selected, incomplete, hasRowLabels } = input;
  const { errorCells, totalsLines = [] } = input;
  const parts = [
    counted(records, incomplete === undefined ? "line" : "record") +
      (incomplete === undefined ? " of values" : "") +
      (sheet === undefined ? "" : ` from the sheet ${quote(sheet)}`),
    headerLine !== null && `header on line ${headerLine}`,
    hasRowLabels && "labels in the first column",
    selected !== undefined && `${selected} selected`,
    Boolean(incomplete) && `${incomplete} left out for a missing value`,
    errorCells !== undefined && `${counted(errorCells, "error cell")} read as missing`,
  ];
  const totals = { reason: "of totals", lines: totalsLines.length, first: totalsLines[0] };
  const passed = totals.lines > 0 ? [...passedOver, totals] : passedOver;
  const reasons = passed.map(
    ({ reason, lines, first }) =>
      `${lines} ${reason} (${lines > 1 ? "the first is " : ""}line ${first})`,
  );
  const total = passed.reduce((sum, { lines }) => sum + lines, 0);
  return [
    ["Read", parts.filter(Boolean).join(", ")],
    ["Passed over", total > 0 ? `${counted(total, "line")}: ${reasons.join(", ")}` : "no lines"],
  ];
}

function describeMethod({ method, iterations, streamed }: FitSummary): string {
  if (method === "reml") return "REML";
  const steps =
    method === "iterated"
      ? `iterated PBE (Yule-Walker, ${counted(iterations ?? 0, "step")})`
      : "feasible PBE (Yule-Walker)";
  return streamed ? `${steps}, in ${streamed.passes} passes over the file` : steps;
}

function describeUncertainty({ standardErrors, blocks }: FitSummary): string {
  if (standardErrors === "model") return "model-based (the AR model taken as true)";
  return `sandwich (${blocks ? `a jackknife over ${blocks.join(" x ")} blocks, in place of a spectrum` : "spectrum estimated from the data"})`;
}

const GAPS = {
  exact: "exact (GLS on the observed cells)",
  local: "local (each cell whitened against its observed neighbours)",
};

/** Label and value. */
export function overview(summary: FitSummary): [string, string][] {
  const { formula, rows, cols, observed, axes, gaps = "exact" } = summary;
  return [
    ["Formula", formula],
    ...describeInput(summary),
    [
      "Lattice",
      `${rows} x ${cols} (${axes
        .filter(({ name }) => name !== null)
        .map(describeAxis)
        .join(", ")})`,
    ],
    ["Cells", `${observed} observed, ${rows * cols - observed} missing`],
    ...(observed < rows * cols ? [["Gaps", GAPS[gaps]] as [string, string]] : []),
    ["Method", describeMethod(summary)],
    ["Errors", describeErrors(summary)],
    ["Std. errors", describeUncertainty(summary)],
  ];
}

function coefficientSection({ coefficients, aliased, level }: FitSummary): Section {
  const ends = [1 - level, 1 + level].map((end) => `${Number((50 * end).toPrecision(6))}%`);
  const rows = coefficients.map(
    ({ name, estimate, standardError, lower, upper, df, t, pValue }) => {
      // An estimate shows at least the digits that its error leaves meaningful.
      const needed =
        standardError > 0 ? Math.ceil(Math.log10(Math.abs(estimate) / standardError)) + 2 : 0;
      const [centre, ...interval] = [estimate, lower, upper].map((value) =>
        significant(value, Math.min(Math.max(needed, 4), 10)),
      );
      const ratio = t === null ? "NA" : Math.abs(t) < 1e6 ? t.toFixed(2) : t.toExponential(2);
      return [
        name,
        centre,
        significant(standardError),
        ...interval,
        freedom(df),
        ratio,
        ...pValueCells(pValue),
      ];
    },
  );
  return {
    title: "Coefficients",
    table: [["", "Estimate", "Std. Error", ...ends, "df", "t value", "Pr(>|t|)", ""], ...rows],
    note: `${aliased.length > 0 ? `Aliased, and so dropped: ${listSome(aliased, 40)}\n` : ""}Signif. codes: *** 0.001, ** 0.01, * 0.05, . 0.1`,
  };
}

function waldSection(title: string, tests: readonly WaldTest[]): Section {
  const rows = tests.map(({ term, df, denominatorDf, f, pValue }) => [
    term,
    String(df),
    freedom(denominatorDf),
    significant(f),
    ...pValueCells(pValue),
  ]);
  const notes = tests.flatMap(({ term, testedAt }) =>
    testedAt ? `${term} is tested only at ${testedAt.join(", ")}` : [],
  );
  const lead =
    "Beside an interaction, a term is tested at the first level of the other factors, and at 0 of other variables:";
  return {
    title,
    table: [["", "df", "den. df", "F value", "Pr(>F)", ""], ...rows],
    note: notes.length > 0 ? [lead, ...notes].join("\n  ") : undefined,
  };
}

/** Sequential tests are shown where they add to the coefficients' and the others: for several terms, not all of one number. */
function waldSections({ wald, sequentialWald, aliased }: FitSummary): Section[] {
  const hasFactors =
    wald.length > 0 ||
    aliased.length > 0 ||
    sequentialWald.some(({ term, df }) => df > 1 || term.includes(":"));
  const isSequenceShown =
    hasFactors && (sequentialWald.length > 1 || wald.length < sequentialWald.length);
  return [
    ...(isSequenceShown
      ? [waldSection("Sequential Wald tests, each term given those before it", sequentialWald)]
      : []),
    ...(wald.length > 0 ? [waldSection("Wald tests, each term given all others", wald)] : []),
  ];
}

function autoregressionSection({
  axes,
  phi1,
  phi2,
  variance,
  logLikelihood,
  whiteness,
}: FitSummary): Section {
  const lags = Array.from({ length: Math.max(phi1.length, phi2.length) }, (_, k) => k);
  const rows = [phi1, phi2].flatMap((phi, axis) =>
    phi.length > 0
      ? [[`along ${axes[axis].name}`, ...lags.map((k) => phi[k]?.toFixed(4) ?? "")]]
      : [],
  );
  const notes = [`Marginal variance: ${significant(variance)}`];
  if (logLikelihood !== null) notes.push(`Restricted log-likelihood: ${logLikelihood.toFixed(3)}`);
  if (whiteness) {
    const { statistic, df, pValue } = whiteness;
    notes.push(
      `Whitened residuals: portmanteau ${significant(statistic)} on ${df} df, p-value ${pValueCells(pValue)[0]}`,
    );
  }
  const header = ["", ...lags.map((k) => `lag ${k + 1}`)];
  return {
    title: "AR fit",
    table: rows.length > 0 ? [header, ...rows] : [],
    note: notes.join("\n"),
  };
}

function lseSection({ lse }: FitSummary): Section {
  const rows = lse.map(({ name, estimate, standardError }) => [
    name,
    significant(estimate),
    significant(standardError),
  ]);
  return {
    title: "LSE for comparison, with errors that assume independence",
    table: [["", "Estimate", "Std. Error"], ...rows],
  };
}

/** Past this many coefficients, their tables would hide the tests. */
const MANY_COEFFICIENTS = 30;

/** The tests then come first. On a terminal, whose top scrolls away, they are repeated at the end. */
export function sections(summary: FitSummary, isTerminal = false): Section[] {
  const [coefficients, lse] = [coefficientSection(summary), lseSection(summary)];
  const short = [...waldSections(summary), autoregressionSection(summary)];
  if (summary.coefficients.length <= MANY_COEFFICIENTS) return [coefficients, ...short, lse];
  return !isTerminal
    ? [...short, coefficients, lse]
    : [
        ...short,
        coefficients,
        lse,
        ...short.map((each) => ({ ...each, title: `${each.title} (as above)` })),
      ];
}
