import { renderVegaLite } from "../../../render/chart.js";
import type { Report } from "../report.js";

const STATUSES = ["passed", "failed", "known"];

/** Each answer's relative error against its cells, in a panel for each op. Empty if there is none. */
export async function sizeChart({ cases }: Report): Promise<string> {
  const values = cases.flatMap(({ op, cells, digits, status }) =>
    digits === null || cells === 0 ? [] : { op, cells, error: 10 ** -digits, status },
  );
  if (values.length === 0) return "";
  const top = Math.max(
    2,
    Math.ceil(Math.log10(values.reduce((most, { cells }) => Math.max(most, cells), 1))),
  );
  const shown = STATUSES.filter((status) => values.some((value) => value.status === status));
  const scaleOf = (range: string[]): object => ({
    domain: shown,
    range: shown.map((status) => range[STATUSES.indexOf(status)]),
  });
  return renderVegaLite({
    data: { values },
    facet: {
      field: "op",
      title: null,
      sort: [...new Set(values.map(({ op }) => op))],
      header: { labelFontSize: 13, labelPadding: 4 },
    },
    columns: 4,
    spec: {
      width: 215,
      height: 130,
      mark: { type: "point", size: 22, strokeWidth: 1.2, aria: false },
      encoding: {
        x: {
          field: "cells",
          type: "quantitative",
          scale: { type: "log", domain: [1, 10 ** top] },
          axis: { values: [1, 10, 100, 1e3, 1e4, 1e5, 1e6], format: "~s" },
        },
        y: {
          field: "error",
          type: "quantitative",
          title: "relative error",
          scale: { type: "log", domain: [1e-16, 1] },
          axis: { values: [1e-16, 1e-12, 1e-8, 1e-4, 1], format: "~e" },
        },
        color: { field: "status", title: null, scale: scaleOf(["#2166ac", "#d7301f", "#8c6d1f"]) },
        shape: { field: "status", title: null, scale: scaleOf(["circle", "cross", "triangle"]) },
      },
    },
    config: {
      legend: { orient: "top", labelFontSize: 13 },
      axis: { gridColor: "#eee", titleFontWeight: "normal" },
    },
  });
}
