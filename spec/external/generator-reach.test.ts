// A draw counts only if `check --random` would ask it, which takes the oracle's answer.
import fc from "fast-check";
import { expect, it } from "vitest";
import { LIBRARY } from "../../src/conformance/adapters/library.js";
import { fairCase, fairRecipeCase } from "../../src/conformance/cases/make-case.js";
import { recipeCase } from "../../src/conformance/cases/recipe-case.js";
import { OPS } from "../../src/conformance/protocol.js";
import { judge } from "../../src/conformance/verdicts/judge.js";
import { laterDraws } from "../../src/testing/later-draws.js";
import { CELLS, traitsOf } from "../conformance/reach.js";
import { SEED } from "../support/settings.js";

/** What a draw seems to reach, by the library's answer. It only spares the oracle the draws that are of no use. */
function guess(op, draw) {
  const fixture = draw.recipe ? recipeCase(op, { recipe: draw.recipe }) : { op, input: draw.input };
  try {
    if (["yule-walker", "feasible-pbe", "reml"].includes(op))
      Object.defineProperty(fixture, "expected", { value: LIBRARY[op](fixture.input) });
    return traitsOf(fixture);
  } catch {
    return undefined;
  }
}

it.each(OPS)("300 draws for %s reach every hard region, and the library passes there", (op) => {
  let empty = CELLS.filter((cell) => cell[0] === op);
  for (const draw of fc.sample(laterDraws(op, "standard"), {
    numRuns: 300,
    seed: SEED,
    unbiased: true,
  })) {
    const likely = empty.length > 0 && guess(op, draw);
    if (!likely || !empty.some(([, , holds]) => holds(likely))) continue;
    const fixture = draw.recipe ? fairRecipeCase(op, draw.recipe) : fairCase(op, draw.input, 2);
    if (!fixture) continue;
    expect(judge(fixture, { output: LIBRARY[op](fixture.input) }).status).toBe("passed");
    empty = empty.filter(([, , holds]) => !holds(traitsOf(fixture)));
  }
  expect(empty.map(([, name]) => name)).toEqual([]);
});
