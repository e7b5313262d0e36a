// Kriging on large lattices. With X = S Z and y = X beta + S w at the observed cells, the mean is
// x0' beta + c'w, and X' S^-1 c is Z'c. Only c' S^-1 c needs a solve, on a window round the cell.

import type { Pair } from "../../models/types.js";
import { krigingCondition } from "../condition/kriging.js";
import { largeSolveCondition, normsOf, sumGrowth } from "../condition/large.js";
import { absoluteSum, toNumbers } from "../condition/models.js";
import { covariances } from "../covariance.js";
import { dot, dots, range } from "../dense.js";
import { measuredModel } from "../kriging.js";
import { REALS, real, toDouble } from "../numbers.js";
import type { Real } from "../numbers.js";
import { Refusal } from "../operations.js";
import { combination, lengthOf, longDot, longGram } from "./arithmetic.js";
import type { Construction } from "./construction.js";
import { convolve, termsOf } from "./convolution.js";
import type { Shape, Terms } from "./convolution.js";
import { presence, regressorsOf } from "./recipe.js";
import type { Ingredients } from "./recipe.js";
import { invertGram, masked, plantedRegression } from "./regression.js";
import { cellCovariance, solveTriangle, triangleOf } from "./triangle.js";
import type { Triangle } from "./triangle.js";

/** The numbers of observed cells in the windows that are tried. */
const WINDOWS = [200, 700, 1700];

/** By their row-major indices: the last cell, one in the middle, and the first, the middle and the last of the missing. */
function cellsToPredict({ rows, cols }: Shape, present: Float64Array): number[] {
  const gaps = range(present.length).filter((i) => present[i] === 0);
  const missing = gaps.length > 0 ? [gaps.length - 1, 0, gaps.length >> 1].map((k) => gaps[k]) : [];
  return [...new Set([...missing, present.length - 1, (rows >> 1) * cols + (cols >> 2)])];
}

/**
 * For z with the residual e = c - S z, c' S^-1 c is c'z + e'z + e' S^-1 e. The window widens until
 * the last term is surely below `negligible`.
 */
function explainedBy(
  terms: Terms,
  shape: Shape,
  present: Float64Array,
  inverseNorm: number,
): (cell: number, c: Float64Array, negligible: number) => { explained: Real; weights: number } {
  const [between, { cols }] = [cellCovariance(terms, shape), shape];
  const observed = range(present.length).filter((i) => present[i] === 1);
  const factorOn = (cells: number[]): Triangle =>
    triangleOf(cells.length, (i, j) => between(cells[i], cells[j]));
  let whole: Triangle | undefined;
  return (cell, c, negligible) => {
    const distance = (i: number): number =>
      (Math.floor(i / cols) - Math.floor(cell / cols)) ** 2 + ((i % cols) - (cell % cols)) ** 2;
    const nearest = observed.toSorted((i, j) => distance(i) - distance(j));
    const isSmall = observed.length <= WINDOWS[WINDOWS.length - 1];
    for (const window of isSmall ? [observed] : WINDOWS.map((size) => nearest.slice(0, size))) {
      const factor = isSmall ? (whole ??= factorOn(window)) : factorOn(window);
      const kept = factor.kept.map((k) => window[k]);
      const z = new Float64Array(c.length);
      solveTriangle(
        factor,
        kept.map((i) => c[i]),
      ).forEach((value, k) => (z[kept[k]] = value));
      const e = masked(combination([c, convolve(terms, shape, z)], [1, -1]), present);
      if (inverseNorm * lengthOf(e) ** 2 < negligible) {
        return { explained: longDot(c, z).plus(longDot(e, z)), weights: lengthOf(z) };
      }
    }
    throw new Refusal("too-large", "the kriging weights reach too far for a window");
  };
}

export function largeKriging(ingredients: Ingredients): Construction<"predict"> {
  const { model, noise, rows, cols } = ingredients;
  const measured = measuredModel(ingredients);
  const [present, terms] = [presence(ingredients), termsOf(measured, ingredients)];
  const raw = regressorsOf(ingredients);
  const z = raw.map((column) => masked(column, present));
  // At a missing cell S Z is Z'c, which alone would make u vanish.
  const x = z.map((column, j) =>
    combination([convolve(terms, ingredients, column), raw[j], column], [1, 1, -1]),
  );
  const data = plantedRegression(ingredients, measured, x);
  const cells = cellsToPredict(ingredients, present);
  return {
    input: () => ({
      ...data.sample(),
      model,
      cells: cells.map((i): Pair => [Math.floor(i / cols) + 1, (i % cols) + 1]),
      noise,
    }),
    solve() {
      const [field, norms] = [termsOf(model, ingredients), normsOf(measured, data)];
      const [variance] = covariances(model, [[0, 0]]);
      const [inverse, lengths] = [invertGram(longGram(z, data.x)), data.x.map(lengthOf)];
      const explain = explainedBy(terms, ingredients, present, norms.inverseNorm);
      const lengthOfSum = (columns: readonly Float64Array[], weights: number[]): number =>
        columns.length > 0 ? lengthOf(combination(columns, weights)) : 0;
      const each = cells.map((cell) => {
        const unit = new Float64Array(rows * cols).fill(1, cell, cell + 1);
        const c = masked(convolve(field, ingredients, unit), present);
        const isKnown = noise === 0 && present[cell] === 1;
        const { explained, weights } = isKnown
          ? { explained: variance, weights: 1 }
          : explain(cell, c, Number.EPSILON * variance.toNumber());
        const own = x.map((column) => real(column[cell]));
        const u = own.map((value, j) => value.minus(longDot(z[j], c)));
        const [a] = dots(REALS, [u], inverse);
        const [plain] = toNumbers([a]);
        return {
          mean: isKnown
            ? data.y[cell]
            : toDouble(dot(REALS, own, data.beta.map(real)).plus(longDot(c, data.w))),
          variance: isKnown ? 0 : toDouble(variance.minus(explained).plus(dot(REALS, u, a))),
          own: x.map((column, j) => column[cell] / lengths[j]),
          a: plain.map((value, j) => value * lengths[j]),
          weights: weights + lengthOfSum(z, plain),
          side: lengthOf(c) + lengthOfSum(data.x, plain),
        };
      });
      return {
        expected: { mean: each.map(({ mean }) => mean), variance: each.map((one) => one.variance) },
        condition: krigingCondition({
          solve: { ...norms, condition: largeSolveCondition(measured, data) },
          growth: sumGrowth(rows * cols),
          size: absoluteSum(data.beta.map((value, j) => value * lengths[j])) + lengthOf(data.y),
          variance: variance.toNumber(),
          cells: each,
        }),
      };
    },
  };
}
