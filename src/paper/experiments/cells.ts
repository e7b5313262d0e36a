import { belongsTo, type Experiment, quantityOf, scaledVariances } from "./experiment.js";
import { PRINTED, type PrintedCell } from "./printed.js";
import { type Reason, reasonFor } from "./reasons.js";
import { SIDES } from "./setting.js";
import type { SimulatedCell } from "./simulate.js";
import { judge, type Verdict } from "./verdict.js";

/** A record of `reproduce --json`. */
export interface ComputedCell extends PrintedCell, Verdict {
  readonly computed: number;
  /** Why the cell disagrees. */
  readonly reason: Reason | null;
  readonly simulation?: SimulatedCell;
}

/** Every printed number beside its exact value, in the fixture's order. */
export function computeCells(experiments: readonly Experiment[]): ComputedCell[] {
  const variances = experiments.map(
    (experiment) => new Map([...SIDES, null].map((n) => [n, scaledVariances(experiment, n)])),
  );
  return PRINTED.map((cell) => {
    const index = experiments.findIndex((experiment) => belongsTo(cell, experiment));
    const computed = quantityOf(cell, variances[index].get(cell.n)!);
    const verdict = judge(cell, computed);
    const reason = verdict.verdict === "disagrees" ? reasonFor(cell) : null;
    return { ...cell, computed, ...verdict, reason };
  });
}

/** A disagreement with no recorded reason, or a simulation at odds with its exact value. */
export const isUnexpected = ({ verdict, reason, simulation }: ComputedCell): boolean =>
  (verdict === "disagrees" && reason === null) || simulation?.agrees === false;
