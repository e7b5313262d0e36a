// The oracle beyond its dense limit: each op's input from a recipe, with its answer and error bound.

import type { AnyModel } from "../../models/types.js";
import { absoluteCondition } from "../condition/index.js";
import {
  inverseBound,
  largeAutocovarianceCondition,
  largeBetaCondition,
  largeSolveCondition,
  normsOf,
} from "../condition/large.js";
import { alongOneAxis, largest } from "../condition/models.js";
import { fitCondition } from "../condition/regression.js";
import { range, tabulate } from "../dense.js";
import { fitCorrelations } from "../estimates.js";
import { oracle } from "../oracle.js";
import { toDouble, toDoubles } from "../numbers.js";
import { demand } from "../operations.js";
import type { Inputs, Op, Outputs, ValueOp } from "../operations.js";
import { remlAnswer } from "../reml/index.js";
import { lengthOf } from "./arithmetic.js";
import type { Construction } from "./construction.js";
import { convolve, termsOf } from "./convolution.js";
import { longAutocovariances, longCorrelations } from "./estimates.js";
import { feasiblePbe } from "./feasible.js";
import { largeKriging } from "./kriging.js";
import { largeLikelihood, largeStandardErrors } from "./likelihood.js";
import { axisBand, workingInverse } from "./precision.js";
import {
  STREAMS,
  fieldOf,
  ingredientsOf,
  lagsOf,
  latticeOf,
  noise,
  presence,
  toRows,
} from "./recipe.js";
import type { Ingredients, Recipe } from "./recipe.js";
import { leastSquares, noisyRegression, plantedRegression } from "./regression.js";
import { exactCovariance } from "./variances.js";

/** An answer of one field that is made again whenever the case is opened. */
function unstored<O extends ValueOp>(
  input: () => Inputs[O],
  known: () => Outputs[O],
  relativeCondition: () => number,
  least = 0,
): Construction<O> {
  return {
    input,
    known,
    solve() {
      const expected = known();
      const [[name, field]] = Object.entries(expected) as [string, number[] | number[][]][];
      return {
        expected,
        condition: { [name]: relativeCondition() * Math.max(least, largest(field.flat())) },
      };
    },
  };
}

function generalised<O extends "glse" | "pbe">(
  ingredients: Ingredients,
  model: AnyModel,
  rest: object,
): Construction<O> {
  const data = plantedRegression(ingredients, model);
  return {
    input: () => ({ ...data.sample(), ...rest }) as Inputs[O],
    solve() {
      const inverse = workingInverse(data, model) ?? inverseBound(data, model);
      const beta = largeBetaCondition(data, data.beta, {
        norms: normsOf(model, data),
        inverse,
        wLength: lengthOf(data.w),
      });
      return { expected: { beta: data.beta }, condition: { beta } };
    },
  };
}

/** The other ops have no lattice, and the dense oracle answers them at any size. */
const CONSTRUCTIONS = {
  covariance(ingredients): Construction<"covariance"> {
    const input = {
      model: ingredients.model,
      lags: lagsOf(ingredients, [ingredients.lag, ingredients.lag]),
    };
    return {
      input: () => input,
      solve() {
        const expected = oracle("covariance", input);
        return { expected, condition: absoluteCondition("covariance", input, expected) };
      },
    };
  },

  "ar-precision": ({ axis, n }) =>
    unstored<"ar-precision">(
      () => ({ axis, n }),
      () => ({ matrix: tabulate(n, n, axisBand(axis, n).entry) }),
      () => largeSolveCondition(alongOneAxis(axis), { rows: n, cols: 1 }),
    ),

  // The solution for the grid V g is g.
  "kronecker-solve"(ingredients) {
    const { working, seed } = ingredients;
    const solution = latticeOf(ingredients, noise(seed, STREAMS.field, 99));
    return unstored<"kronecker-solve">(
      () => ({
        working,
        grid: toRows(ingredients, convolve(termsOf(working, ingredients), ingredients, solution)),
      }),
      () => ({ grid: toRows(ingredients, solution) as number[][] }),
      () => largeSolveCondition(working, ingredients),
    );
  },

  // An AR(P) is predicted from its last P values, and a value already seen from itself.
  "prediction-coefficients"({ axis, n, m }) {
    demand(m > -n, "m must be greater than -n");
    const known = (): { values: number[] } => {
      if (m <= 0) return { values: range(n).map((i) => Number(i === -m)) };
      const { values } = oracle("prediction-coefficients", {
        axis,
        n: Math.min(n, axis.phi.length + 1),
        m,
      });
      return { values: range(n).map((i) => values[i] ?? 0) };
    };
    return unstored<"prediction-coefficients">(
      () => ({ axis, n, m }),
      known,
      () => largeSolveCondition(alongOneAxis(axis), { rows: n, cols: 1 }),
      1,
    );
  },

  "sample-autocovariance"(ingredients): Construction<"sample-autocovariance"> {
    const [values, present] = [fieldOf(ingredients), presence(ingredients)];
    const lags = lagsOf(ingredients, [ingredients.rows - 1, ingredients.cols - 1]);
    return {
      input: () => ({ grid: toRows(ingredients, values, present), lags }),
      solve: () => ({
        expected: { values: toDoubles(longAutocovariances(ingredients, values, present, lags)) },
        condition: { values: largeAutocovarianceCondition(values, present) },
      }),
    };
  },

  "yule-walker"(ingredients): Construction<"yule-walker"> {
    const [values, present, { order }] = [fieldOf(ingredients), presence(ingredients), ingredients];
    return {
      input: () => ({ grid: toRows(ingredients, values, present), order }),
      solve() {
        const sample = longCorrelations(ingredients, values, present, order);
        const { phi1, phi2, innovationVariance } = fitCorrelations(sample);
        const expected = {
          phi1: toDoubles(phi1),
          phi2: toDoubles(phi2),
          innovationVariance: toDouble(innovationVariance),
        };
        return {
          expected,
          condition: fitCondition(sample, largeAutocovarianceCondition(values, present), expected),
        };
      },
    };
  },

  lse(ingredients): Construction<"lse"> {
    const data = noisyRegression(ingredients);
    return {
      input: data.sample,
      solve() {
        const beta = toDoubles(leastSquares(data.x, data.y));
        return { expected: { beta }, condition: { beta: largeBetaCondition(data, beta) } };
      },
    };
  },

  glse: (ingredients) =>
    generalised<"glse">(ingredients, ingredients.model, { model: ingredients.model }),
  pbe: (ingredients) =>
    generalised<"pbe">(ingredients, ingredients.working, { working: ingredients.working }),
  "feasible-pbe": feasiblePbe,
  "exact-covariance": exactCovariance,
  "standard-errors": largeStandardErrors,
  "log-likelihood": largeLikelihood,
  predict: largeKriging,

  reml(ingredients): Construction<"reml"> {
    const [data, { order }] = [noisyRegression(ingredients), ingredients];
    const edition = ingredients.recursion ? 2 : 1;
    return {
      input: () => ({ ...data.sample(), order }),
      solve: () => remlAnswer(data, order, { edition }),
    };
  },
} satisfies { [O in ValueOp]?: (ingredients: Ingredients) => Construction<O> };

export function construct(op: Op, recipe: Recipe): Construction {
  demand(op in CONSTRUCTIONS, `${op} has no recipes`);
  return CONSTRUCTIONS[op as keyof typeof CONSTRUCTIONS](ingredientsOf(recipe));
}
