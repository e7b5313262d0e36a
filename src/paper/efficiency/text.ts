import { formatColumns } from "../../render/tables.js";
import type { Efficiency } from "./efficiency.js";
import { estimatorLabel } from "../experiments/setting.js";

const HEADER = ["estimator", "Var", "D Var D", "limit", "Var / GLSE", "limit / GLSE", "bound"];

function figure(value: number | undefined): string {
  if (value === undefined) return "-";
  return value !== 0 && Math.abs(value) < 1e-3 ? value.toExponential(4) : value.toPrecision(5);
}

/** One table for each regressor's coefficient, then the working models and any notes. */
export function formatEfficiency({ trends, rows, cols, estimators, notes }: Efficiency): string {
  const tables = trends.map((name, k) => {
    const lines = estimators.map((each) => [
      estimatorLabel(each.estimator, each.order),
      ...[each.variance, each.exact, each.limit].map((matrix) => figure(matrix?.[k][k])),
      ...[each.exactRatio, each.limitRatio].map((ratios) => ratios?.[k].toFixed(4) ?? "-"),
      each.limitBound?.toFixed(4) ?? "-",
    ]);
    return `Coefficient of ${name}, on ${rows} x ${cols}\n${formatColumns([HEADER, ...lines])}`;
  });
  const fits = estimators.flatMap(({ order, working }) => {
    if (!working) return [];
    const axes = [working.axis1, working.axis2].map(({ phi }) =>
      phi.length === 0 ? "white" : `ar(${phi.map((value) => Number(value.toFixed(4))).join(", ")})`,
    );
    return [[estimatorLabel("pbe", order), axes.join(" x ")]];
  });
  const remarks = notes.map((note) => `${note}\n`).join("");
  const working = fits.length > 0 ? `Working models\n${formatColumns(fits, 2)}` : "";
  return [...tables, working, remarks].filter(Boolean).join("\n");
}
