// Which requests for simulated fields can be judged.

import { covariances } from "../../oracle/covariance.js";
import { Refusal, demand } from "../../oracle/operations.js";
import type { Inputs } from "../../oracle/operations.js";
import { lawOf } from "./law.js";

type Simulation = Inputs["simulate"];

/** With fewer numbers, a standard deviation that is 10% too large could pass. */
export const FEWEST_NUMBERS = 10_000;
const MOST_NUMBERS = 5_000_000;

/** Throws the oracle's `Refusal`. */
export function requireSimulation({ model, rows, cols, draws }: Simulation): void {
  demand(Math.min(rows, cols, draws) >= 1, "rows, cols and draws must be at least 1");
  covariances(model, [[0, 0]]);
  if (rows * cols * draws > MOST_NUMBERS) {
    throw new Refusal("too-large", `its fields may hold at most ${MOST_NUMBERS} numbers`);
  }
}

export function faultOfSimulation(input: Simulation): string | undefined {
  try {
    return void requireSimulation(input);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return `cannot be judged, as ${error.code}: ${error.message}`;
  }
}

/** Whether the covariance is so far from singular that any sound method can draw from it. */
export const isFairSimulation = ({ model, rows, cols }: Simulation): boolean =>
  lawOf(model, rows, cols).leastShare > 1e-5;

/** How many independent numbers the test of the variance has. */
export const numbersTested = ({ model, rows, cols, draws }: Simulation): number =>
  draws * lawOf(model, rows, cols).cells.length;
