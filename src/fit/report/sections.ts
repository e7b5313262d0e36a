// The parts of a summary as plain text, which the terminal and the page both lay out.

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

function describeErrors({
  order,
  orderChosenBy,
  axes,
  divisor,
  method,
  rows,
  cols,
}: FitSummary): string {
  const along = axes.flatMap(({ name }, axis) =>
    [rows, cols][axis] > 1 ? [`AR(${order[axis]}) along ${name}`] : [],
  );
  const chosen = orderChosenBy === "bic" ? ", chosen by BIC" : "";
  const fallback =
    method === "yule-walker" && divisor === "cells" ? "; divisor n, for stationarity" : "";
  return along.join(" x ") + chosen + fallback;
}

/** Label and value. */
export function overview(summary: FitSummary): [string, string][] {
  const { formula, method, rows, cols, observed, axes, standardErrors } = summary;
  const spans = axes
    .filter(({ name }) => name !== null)
    .map(
      ({ name, start, step }) =>
        `${name} from ${Number(start.toPrecision(10))} by ${Number(step.toPrecision(6))}`,
    );
  return [
    ["Formula", formula],
    ["Lattice", `${rows} x ${cols} (${spans.join(", ")})`],
    ["Cells", `${observed} observed, ${rows * cols - observed} missing`],
    ["Method", method === "reml" ? "REML" : "feasible PBE (Yule-Walker)"],
    ["Errors", describeErrors(summary)],
    [
      "Std. errors",
      standardErrors === "sandwich"
        ? "sandwich (spectrum estimated from the data)"
        : "model-based (the AR model taken as true)",
    ],
  ];
}

function coefficientSection({ coefficients, level }: FitSummary): Section {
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
    note: "Signif. codes: *** 0.001, ** 0.01, * 0.05, . 0.1",
  };
}

function waldSection({ wald }: FitSummary): Section {
  const rows = wald.map(({ term, df, denominatorDf, f, pValue }) => [
    term,
    String(df),
    freedom(denominatorDf),
    significant(f),
    ...pValueCells(pValue),
  ]);
  return {
    title: "Wald tests, each term given all others",
    table: [["", "df", "den. df", "F value", "Pr(>F)", ""], ...rows],
  };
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

export function sections(summary: FitSummary): Section[] {
  const wald = summary.wald.length > 0 ? [waldSection(summary)] : [];
  return [
    coefficientSection(summary),
    ...wald,
    autoregressionSection(summary),
    lseSection(summary),
  ];
}
