// The stored answers and tolerances have passed independent code, so the oracle must keep giving them.
import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { makeCase, solveRecipe } from "../../src/conformance/cases/make-case.js";
import { recipeCase } from "../../src/conformance/cases/recipe-case.js";
import { CORE_OPS, OPS } from "../../src/conformance/protocol.js";
import { fingerprint, PUBLISHED, PUBLISHED_LATER } from "../conformance/support.js";

/** An op's cases in these folders. A fit's edition decides how its optimum is judged. */
const stored = (op: string, ...folders: string[]) =>
  folders
    .map((folder) => `fixtures/${folder}/${op}.json`)
    .filter(existsSync)
    .flatMap((path) =>
      JSON.parse(readFileSync(path, "utf8")).cases.map((each) => ({
        ...each,
        edition: op === "reml" && path.includes("edition-2") ? 2 : 1,
      })),
    );

/** One case of each kind: inputs are alike if they have the same fields, words, gaps and refusal. The quickest goes first. */
function oneOfEachKind(cases, sourceOf, cost) {
  const kindOf = (each) =>
    `${each.error} ${each.edition} ${[...new Set(JSON.stringify(sourceOf(each)).match(/"\w+"|null/g))].sort()}`;
  return [
    ...new Map(
      cases.toSorted((a, b) => cost(b) - cost(a)).map((each) => [kindOf(each), each]),
    ).values(),
  ];
}

for (const op of OPS) {
  const size = ({ input }) => JSON.stringify(input).length;
  // The smallest cases have a single cell or lag, where little can go wrong.
  const first = CORE_OPS.includes(op) ? "v1" : "standard";
  const all = stored(op, first, "edition-2/standard").filter(({ input }) => input);
  const quartile = all.map(size).sort((a, b) => a - b)[all.length >> 2];
  const cases = all.filter((each) => each.error || size(each) >= quartile);
  for (const { id, input, expected, error, tolerance, edition } of oneOfEachKind(
    cases,
    ({ input }) => input,
    size,
  )) {
    test(id, () => {
      const made = makeCase(id, op, input, edition);
      expect([made.expected, made.error, made.tolerance]).toEqual([expected, error, tolerance]);
    });
  }

  // These two factor a dense matrix, which takes minutes under mutation at a thousand cells.
  const most = ["log-likelihood", "predict"].includes(op) ? 1800 : 4000;
  const cells = ({ recipe }) =>
    (recipe.rows ?? recipe.n ?? 1) * (recipe.cols ?? 1) * Math.max(recipe.regressors ?? 0, 3);
  const recipes = stored(op, "standard", "edition-2/standard").filter(
    (each) => each.recipe && cells(each) < most,
  );
  for (const { id, recipe, expected, tolerance } of oneOfEachKind(
    recipes,
    ({ recipe }) => recipe,
    cells,
  )) {
    test(id, () => {
      const made = solveRecipe(id, op, recipe);
      expect([made.expected, made.tolerance]).toEqual([expected, tolerance]);
    });
  }
}

// A pattern of gaps or of levels repeats, so it shows in full only on a lattice with long sides.
const patterned = stored("lse", "standard", "edition-2/standard", "full").filter(
  ({ recipe }) => recipe?.rows >= 25 && recipe.cols >= 25 && recipe.rows * recipe.cols < 1e5,
);
for (const each of oneOfEachKind(
  patterned,
  ({ recipe }) => recipe,
  ({ recipe }) => recipe.rows * recipe.cols,
)) {
  test(`the input of ${each.id}`, () => {
    expect(fingerprint(recipeCase("lse", each))).toBe(
      PUBLISHED.get(each.id) ?? PUBLISHED_LATER.get(each.id),
    );
  });
}
