// Whether a sampler's fields follow from its seed, which no one reply can show.

import type { Inputs } from "../../oracle/operations.js";
import type { FixtureCase } from "../cases/case.js";
import type { Adapter, Answer } from "../protocol.js";
import { readFields } from "../sampling/judge-fields.js";
import { judge } from "../verdicts/judge.js";
import type { Verdict } from "../verdicts/judge.js";

/** Threads may add in another order, so a repeated field need not keep its last digits. */
function isSame(a: Float64Array, b: Float64Array): boolean {
  const size = a.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return a.every((value, i) => Math.abs(value - b[i]) <= 1e-4 * size);
}

/**
 * Asks for a case's fields with its `otherSeed`, and then with its own again.
 *
 * @param input - As the adapter was asked it, for the fields in `output`.
 * @returns The failure and the answer behind it, if there is one.
 */
export async function seedFailure(
  adapter: Adapter,
  fixture: FixtureCase,
  input: Inputs["simulate"],
  output: unknown,
): Promise<{ verdict: Verdict; answer?: Answer } | undefined> {
  if (fixture.otherSeed === undefined) return undefined;
  const first = readFields(output, input) as Float64Array[];
  for (const seed of [fixture.otherSeed, input.seed]) {
    const answer = await adapter.ask({ op: "simulate", input: { ...input, seed } });
    const verdict = judge(fixture, answer);
    if (verdict.status === "failed") return { verdict, answer };
    if (!("output" in answer)) return undefined;
    const fields = readFields(answer.output, input) as Float64Array[];
    const isRepeat = seed === input.seed;
    if (fields.every((field, k) => isSame(field, first[k]) === isRepeat)) continue;
    const message = isRepeat
      ? `the seed is ignored: asked twice with seed ${seed}, the adapter gave different fields`
      : `the seed is ignored: seeds ${input.seed} and ${seed} gave the same fields`;
    return { verdict: { status: "failed", digits: null, kind: "wrong-distribution", message } };
  }
  return undefined;
}
