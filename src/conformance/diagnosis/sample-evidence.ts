// A mistake explains simulated fields if they pass every test against the covariance that it gives.

import type { Matrix } from "../../oracle/dense.js";
import type { Inputs } from "../../oracle/operations.js";
import { isConsistent, readFields, sampleOf } from "../sampling/judge-fields.js";
import { denseLaw } from "../sampling/law.js";
import type { Trial } from "../verdicts/judge.js";
import type { Evidence, Mistake } from "./mistake.js";
import { covarianceAt } from "./rebuilt-ops.js";
import { cellsOf } from "./sampler-mistakes.js";
import { SOUND, formsOf, withImitations } from "./symptoms.js";

const MOST_CELLS = 100;

function attempt<T>(compute: () => T[]): T[] {
  try {
    return compute();
  } catch {
    // Under this mistake the model is refused, so no fields would have come.
    return [];
  }
}

const differs = (a: Matrix<number>, b: Matrix<number>): boolean =>
  a.some((row, i) => row.some((value, j) => Math.abs(value - b[i][j]) > 1e-6 * b[0][0]));

const fieldsRead = new WeakMap<Trial, ReturnType<typeof readFields>>();

export function sampleEvidence(
  trial: Trial,
  output: unknown,
  mistakes: readonly Mistake[],
): Evidence {
  const input = trial.fixture.input as Inputs["simulate"];
  if (mistakes.length > 1 || mistakes[0].rounding || input.rows * input.cols > MOST_CELLS)
    return "silent";
  const fields = fieldsRead.get(trial) ?? readFields(output, input);
  fieldsRead.set(trial, fields);
  if (!Array.isArray(fields)) return "silent";
  const cells = cellsOf(input);
  const known = [covarianceAt(SOUND, input.model, cells)];
  const candidates = [
    ...formsOf(mistakes).flatMap((chain) =>
      attempt(() => [covarianceAt(withImitations(SOUND, chain), input.model, cells)]),
    ),
    ...attempt(() => mistakes[0].samplers?.(input, SOUND) ?? []),
  ];
  for (const sigma of candidates) {
    if (!known.every((other) => differs(sigma, other))) continue;
    if (
      isConsistent(
        sampleOf(
          denseLaw(input, (a, b) => sigma[a][b]),
          fields,
        ),
      )
    )
      return "explains";
    known.push(sigma);
  }
  return known.length > 1 ? "contradicts" : "silent";
}
