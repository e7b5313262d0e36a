import { decimalsOf, type PrintedCell } from "./printed.js";
import { PAPER_DRAWS } from "./setting.js";

/** A Monte Carlo cell agrees within this many of its standard errors. */
export const AGREEING_Z = 3;

export interface Verdict {
  readonly verdict: "agrees" | "disagrees";
  /** Those of a Monte Carlo cell; `null` for a limit. */
  readonly standardError: number | null;
  readonly z: number | null;
}

/**
 * The relative standard error of a quantity estimated from Gaussian draws. The logarithm of a
 * variance has variance 2 / (draws - 1). An estimator is the GLSE plus an uncorrelated part, so on
 * shared draws their squared correlation is 1 / r, and the logarithm of the ratio r has variance
 * 4 (1 - 1 / r) / (draws - 1).
 */
export function relativeError(
  quantity: PrintedCell["quantity"],
  exact: number,
  draws: number,
): number {
  const factor = quantity === "scaled-variance" ? 2 : 4 * Math.max(1 - 1 / exact, Number.EPSILON);
  return Math.sqrt(factor / (draws - 1));
}

/** A limit must round to the printed digits; a Monte Carlo cell is judged by its z-score. */
export function judge(cell: PrintedCell, computed: number): Verdict {
  const verdict = (agrees: boolean): Verdict["verdict"] => (agrees ? "agrees" : "disagrees");
  const printed = Number(cell.printed);
  if (cell.n === null) {
    const rounded = Number(computed.toFixed(decimalsOf(cell.printed)));
    return { verdict: verdict(rounded === printed), standardError: null, z: null };
  }
  const standardError = computed * relativeError(cell.quantity, computed, PAPER_DRAWS);
  const z = (printed - computed) / standardError;
  return { verdict: verdict(Math.abs(z) <= AGREEING_Z), standardError, z };
}
