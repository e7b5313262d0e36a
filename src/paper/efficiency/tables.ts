// The tables of `efficiency`, as text cells for a terminal or a page.

import type { Pair } from "../../models/types.js";
import { estimatorLabel } from "../experiments/setting.js";
import type { Efficiency } from "./efficiency.js";

export interface Table {
  readonly title: string;
  readonly cells: string[][];
}

const VARIANCES = ["estimator", "Var", "D Var D", "limit", "Var / GLSE", "limit / GLSE", "bound"];
const APPROACH = ["estimator", "1/N term", "within 5% from", "within 1% from"];

/** Five significant digits, which every figure that is not null has. */
function figure(value: number | null | undefined): string {
  if (value === undefined || value === null) return "-";
  return value !== 0 && Math.abs(value) < 1e-3 ? value.toExponential(4) : value.toPrecision(5);
}

/** Rounded outward, so that what is printed still holds the truth. */
function range(low: number, high: number): string {
  const rounded = (value: number, round: (x: number) => number): string => {
    if (value === 0 || value === Infinity) return value === 0 ? "0" : "";
    const unit = 10 ** (Math.floor(Math.log10(value)) - 4);
    return figure(unit * round(value / unit));
  };
  return `${rounded(low, Math.floor)}..${rounded(high, Math.ceil)}`;
}

function variances({ estimators, norms }: Efficiency, k: number): string[][] {
  const bounds = estimators[estimators.length - 1].exactBounds;
  const [low, high] = [bounds?.lower[k][k] ?? 0, bounds?.upper[k][k] ?? Infinity];
  return estimators.map(({ estimator, order, variance, exact, limit, ...each }) => {
    let finite = [variance?.[k][k], exact?.[k][k], each.exactRatio?.[k]].map(figure);
    if (each.exactBounds) {
      finite = [range(low / norms[k] ** 2, high / norms[k] ** 2), range(low, high), figure(1)];
    } else if (bounds && exact)
      finite[2] = range(Math.max(1, exact[k][k] / high), exact[k][k] / low);
    const [limiting, ...ratios] = [limit?.[k][k], each.limitRatio?.[k], each.limitBound].map(
      figure,
    );
    return [estimatorLabel(estimator, order), finite[0], finite[1], limiting, finite[2], ...ratios];
  });
}

function approach({ estimators }: Efficiency, k: number): string[][] {
  const size = (sides: Pair | null | undefined): string => sides?.join(" x ") ?? "-";
  return estimators.map(({ estimator, order, limit, correction, closeFrom }) => {
    let term = correction?.[k][k];
    // Its error is a share of the limit too, so a small term has fewer digits of its own.
    if (term && limit) {
      const unit = 10 ** Math.floor(Math.log10(Math.abs(term) + limit[k][k]) - 4);
      term = unit * Math.round(term / unit);
    }
    return [
      estimatorLabel(estimator, order),
      term === undefined
        ? "-"
        : figure(term)
            .replace(/(\.\d*?)0+(?=$|e)/, "$1")
            .replace(/\.(?=$|e)/, ""),
      size(closeFrom?.fivePercent[k]),
      size(closeFrom?.onePercent[k]),
    ];
  });
}

/** Regressor k's variances on this lattice, and then how they approach their limits. */
export function coefficientTables(result: Efficiency, k: number): Table[] {
  const { trends, rows, cols } = result;
  return [
    {
      title: `Coefficient of ${trends[k]}, on ${rows} x ${cols}`,
      cells: [VARIANCES, ...variances(result, k)],
    },
    {
      title: "As the lattice grows, D Var D is about limit + (1/N term) / rows",
      cells: [APPROACH, ...approach(result, k)],
    },
  ];
}

/** Each PBE's label and its working model, in the notation of --model. */
export function workingModels({ estimators }: Efficiency): string[][] {
  return estimators.flatMap(({ order, working }) => {
    if (!working) return [];
    const axes = [working.axis1, working.axis2].map(({ phi }) =>
      phi.length === 0 ? "white" : `ar(${phi.map((value) => Number(value.toFixed(4))).join(", ")})`,
    );
    return [[estimatorLabel("pbe", order), axes.join(" x ")]];
  });
}
