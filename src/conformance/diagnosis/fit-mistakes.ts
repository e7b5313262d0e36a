import { arFactor } from "../../models/ar.js";
import { observedCells } from "../../oracle/grids.js";
import type { Fields } from "../../oracle/operations.js";
import { isRecord } from "../protocol.js";
import type { Evidence, Imitation, Mistake } from "./mistake.js";

/** The last coefficient of the fit of each order. */
const partialsOf = (phi: readonly number[]): number[] =>
  arFactor({ kind: "ar", phi, variance: 1 })
    .rows.slice(1)
    .map((row) => -row[row.length - 1] / row[0]);

const partialsReturned: Imitation = (base) => {
  const changed = <T extends { phi1: number[]; phi2: number[] }>(fit: T): T => ({
    ...fit,
    phi1: partialsOf(fit.phi1),
    phi2: partialsOf(fit.phi2),
  });
  return {
    "yule-walker": (input) => changed(base["yule-walker"](input)),
    "feasible-pbe": (input) => changed(base["feasible-pbe"](input)),
    reml: (input) => changed(base.reml(input)),
  };
};

/** A coefficient sits on a round number from 0.5 up, and the right one lies beyond it. */
function isBounded(expected: Fields, output: unknown): Evidence {
  if (!("phi1" in expected) || !isRecord(output)) return "silent";
  const [right, got] = [expected, output].map(({ phi1, phi2 }) => [phi1, phi2].flat(2) as number[]);
  const isHeld = (value: number, k: number): boolean =>
    Math.abs(value) >= 0.5 &&
    Math.abs(value - Math.round(value * 1000) / 1000) < 1e-7 &&
    right[k] / value > 1 + 1e-3;
  return got.some(isHeld) ? "explains" : "contradicts";
}

/** Mistakes in what a fit returns. They are variants, so that no case's `catches` changes. */
export const FIT_MISTAKES: Mistake[] = [
  {
    id: "partials-as-phi",
    title: "Partial autocorrelations are returned as phi",
    remedy:
      "They agree only at the last lag. Run Durbin and Levinson's recursion on them: at order m, phi_j becomes phi_j - k_m phi_(m-j).",
    variants: [partialsReturned],
  },
  {
    id: "phi-bounded",
    title: "phi stops at a bound",
    remedy:
      "A stationary AR(2) has phi_1 up to 2, and any partial autocorrelation may be near 1. Search over the partial autocorrelations, each in (-1, 1).",
    recognises: isBounded,
  },
  {
    id: "divisor-less-order",
    title: "The innovation variance is multiplied by n / (n - order - 1)",
    remedy: "It has no correction for the fitted parameters. R's ar.yw makes this one.",
    variants: [
      (base) => ({
        "yule-walker": (input) => {
          const [fit, n] = [base["yule-walker"](input), observedCells(input.grid).length];
          return {
            ...fit,
            innovationVariance:
              (fit.innovationVariance * n) / (n - input.order[0] - input.order[1] - 1),
          };
        },
      }),
    ],
  },
];
