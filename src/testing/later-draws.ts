// What `check --random` draws in edition 2, beside all that it draws in edition 1.

import fc from "fast-check";
import type { Arbitrary } from "fast-check";
import type { AnyModel } from "../models/types.js";
import type { Recipe } from "../oracle/large/recipe.js";
import type { Inputs, Op } from "../oracle/operations.js";
import { coefficientsOf } from "./arbitraries.js";
import { drawsFor, recipes } from "./draws.js";
import type { Draw } from "./draws.js";
import { hardInput } from "./hard-inputs.js";
import type { Traits } from "./hard-inputs.js";
import { ARBITRARIES, either, fields, integer, list, merged, model, nugget } from "./op-inputs.js";

const FITS: readonly Op[] = ["yule-walker", "feasible-pbe", "reml"];
const WITHOUT_A_SOLVE: readonly Op[] = ["sample-autocovariance", "yule-walker", "lse", "reml"];

const partial = integer(-70, 70).map((value) => value / 100);

/** One axis's coefficients: plain, near a unit root, with a strong cycle, or of a higher order. */
function coefficients(op: Op): Arbitrary<number[]> {
  const strong = FITS.includes(op) ? [0.98, 0.99, -0.98, -0.99] : [0.98, 0.999, -0.98, -0.999];
  return either<number[]>(
    list(partial, 1),
    fc.constantFrom(...strong).map((value) => [value]),
    fc.tuple(integer(70, 92), integer(-90, -50)).map((pair) => pair.map((value) => value / 100)),
    list(partial, 4),
  ).map((partials) => coefficientsOf(partials).map((value) => Number(value.toFixed(4)) + 0));
}

/** A lattice or a series, down or across. The hard axis is the long one, and the other is mild. */
function layouts(
  op: Op,
  series: Arbitrary<number>,
  long: Arbitrary<number>,
  short: Arbitrary<number>,
): Arbitrary<object> {
  const other = either<[number, number[]]>(
    fc.tuple(short, list(partial, 0, 1)),
    fc.constant([1, []]),
  );
  return fc
    .tuple(coefficients(op), series, long, other, fc.boolean())
    .map(([phi, ofSeries, ofLattice, [width, mild], isAcross]) => {
      const length = width === 1 ? ofSeries : ofLattice;
      return isAcross
        ? { rows: width, cols: length, recursion: [mild, phi] }
        : { rows: length, cols: width, recursion: [phi, mild] };
    });
}

const seed = fc.noShrink(integer(0, 1e6));

function traits(op: Op, isCore: boolean): Arbitrary<Traits> {
  const mayLackX = op === "predict" || op === "log-likelihood";
  return merged(
    WITHOUT_A_SOLVE.includes(op)
      ? layouts(op, integer(60, 400), integer(16, 30), integer(6, 13))
      : layouts(op, integer(8, op === "feasible-pbe" ? 70 : 36), integer(6, 12), integer(2, 4)),
    either<object>(
      fields({ power: fc.constantFrom(0, -4, 4) }),
      fields({ power: fc.constantFrom(-8, 8) }),
      fields({ numbers: fc.constantFrom("counts", "whole") }),
    ),
    fields({
      seed,
      // The core suite has no gaps in a fit.
      gaps:
        isCore && FITS.includes(op)
          ? fc.constant("none")
          : fc.constantFrom("none", "none", "tenth"),
      regressors: integer(mayLackX ? 0 : 1, 3),
      estimator: fc.constantFrom("lse", "glse", "pbe"),
      restricted: fc.boolean(),
      noise: fc.constantFrom(0, 0.3),
    }),
  ) as Arbitrary<Traits>;
}

const anisotropic: Arbitrary<AnyModel> = fc
  .tuple(integer(3, 25), list(integer(5, 40), 2), integer(-314, 314), integer(2, 50))
  .map(([nu, [along, across], angle, variance]) => ({
    kind: "anisotropic-matern",
    nu: nu / 10,
    rho: [along / 10, across / 10],
    angle: angle / 100,
    variance: variance / 10,
  }));

const laterModel = either<AnyModel>(
  anisotropic,
  fc.tuple(anisotropic, either<AnyModel>(nugget, model)).map((terms) => ({ kind: "sum", terms })),
);

/** Large fits of persistent data, and kriging. */
function laterRecipes(op: Op, mostCells: number): Arbitrary<object> | undefined {
  if (FITS.includes(op)) {
    return merged(
      layouts(op, integer(600, 1300), integer(36, 50), integer(20, 28)),
      fields({ seed, regressors: integer(1, 3) }),
    ).map((drawn) => ({
      ...drawn,
      order: (drawn as Traits).recursion.map(({ length }) => length),
    }));
  }
  if (op !== "predict") return undefined;
  return merged(
    recipes("lse", Math.min(mostCells, 20_000)) as Arbitrary<object>,
    fields({
      model: either(model, laterModel),
      regressors: integer(0, 4),
      noise: fc.constantFrom(0, 0.5),
    }),
  );
}

export function laterDraws(op: Op, suite: "core" | "standard" | "full"): Arbitrary<Draw> {
  const hard = traits(op, suite === "core").map((drawn): Draw => ({ input: hardInput(op, drawn) }));
  const choices = [drawsFor(op, suite), hard];
  if (suite === "core") return fc.oneof(...choices);
  const asRecipes = (drawn?: Arbitrary<object>): Arbitrary<Draw>[] =>
    drawn ? [fc.noShrink(drawn).map((recipe) => ({ recipe: recipe as Recipe }))] : [];
  choices.push(hard, ...asRecipes(laterRecipes(op, suite === "full" ? Infinity : 1700)));
  if ("model" in fc.sample(ARBITRARIES[op], { numRuns: 1, seed: 0 })[0]) {
    const replaced = (drawn: Arbitrary<object>): Arbitrary<object> =>
      merged(drawn, fields({ model: laterModel }));
    const large = recipes(op, 1200);
    choices.push(
      fc.oneof(
        replaced(ARBITRARIES[op]).map((input): Draw => ({ input: input as Inputs[Op] })),
        ...asRecipes(large && replaced(large)),
      ),
    );
  }
  return fc.oneof(...choices);
}
