import { expect, test } from "vitest";
import { normalSource } from "../../src/numerics/random.js";
import { expectRefusal } from "../support/refusal.js";
import { SEED } from "../support/settings.js";

const draw = (seed, length) => normalSource(seed)(new Float64Array(length));

test("the draws have a normal's moments and tails, and no serial correlation", () => {
  const values = draw(SEED >>> 0, 100_001);
  const tail = 0.0455003; // P(|z| > 2)
  for (const [statistic, mean, variance] of [
    [(z) => z, 0, 1],
    [(z) => z ** 2, 1, 2],
    [(z) => z ** 3, 0, 15],
    [(z) => z ** 4, 3, 96],
    [(z) => +(Math.abs(z) > 2), tail, tail * (1 - tail)],
    [(z, i) => z * values.at(i - 1), 0, 1],
  ]) {
    const average = values.reduce((sum, z, i) => sum + statistic(z, i), 0) / values.length;
    expect(Math.abs(average - mean)).toBeLessThan(5 * Math.sqrt(variance / values.length));
  }
  expect(values.includes(0)).toBe(false);
});

test("a seed fixes the stream, and another seed gives another", () => {
  expect(draw(7, 5)).toEqual(draw(7, 9).slice(0, 5));
  expect(draw(7, 5)).not.toEqual(draw(8, 5));
});

test.each([-1, 0.5, 2 ** 32, NaN, undefined, 1n])("refuses the seed %s", (seed) => {
  const message = `seed must be an integer from 0 to 4294967295, not ${seed}`;
  expectRefusal(() => normalSource(seed), "invalid-input", message);
});
