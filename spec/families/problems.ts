// Regression problems with polynomial-harmonic trends, and how well rounding lets them be resolved.
import fc from "fast-check";
import { Matrix } from "ml-matrix";
import { between, count, listOf } from "../../src/testing/arbitraries.js";
import { arPeaks, arPoles, axesOf, gridOf, range } from "../../src/testing/dense.js";
import { weighted, wideAnisotropic, wideModelWith, wideWorking } from "../../src/testing/ranges.js";
import { spectrum } from "../../src/testing/spectrum-twin.js";

/** Every frequency that is drawn makes whole turns in this many cells. */
export const PERIOD = 60;

const harmonic = count(1, PERIOD / 2 - 1).map((k) => (2 * Math.PI * k) / PERIOD);

/** A problem's waves on one axis have the frequencies 0, pi and one other, which may be aliased. */
const frequencies = harmonic.map((lambda) => [
  0,
  0,
  lambda,
  -lambda,
  2 * Math.PI + lambda,
  Math.PI,
]);

const term = fc.record({
  coefficient: fc.oneof(between(0.5, 2), between(-2, -0.5)),
  power: listOf(weighted([6, fc.constant(0)], [3, fc.constant(1)], [1, fc.constant(2)]), 2),
  choice: listOf(count(0, 5), 2),
  phase: listOf(between(-1.2, 1.2), 2),
});

/** One to six regressors, each a sum of up to three terms t1^a t2^b cos(...) cos(...). */
export const trends = fc
  .tuple(
    listOf(frequencies, 2),
    weighted([3, count(1, 2)], [2, count(3, 6)]).chain((p) =>
      listOf(
        count(1, 3).chain((terms) => listOf(term, terms)),
        p,
      ),
    ),
  )
  .map(([palettes, regressors]) =>
    regressors.map((terms) =>
      terms.map(({ choice, ...rest }) => ({
        ...rest,
        frequency: choice.map((k, axis) => palettes[axis][k]),
      })),
    ),
  );

/** An anisotropic Matérn is tabulated on the plane, so its correlations must die out within some 400 cells. */
const anisotropic = wideAnisotropic.filter(
  ({ nu, rho }) => Math.max(...rho) * (7 + 22 / Math.sqrt(nu)) < 420,
);

/** Its correlations die out within 10,000 cells. Nearer to a unit root, a draw takes seconds. */
export const model = wideModelWith(anisotropic).filter((drawn) =>
  axesOf(drawn).every(
    (axis) => axis.kind !== "ar" || arPoles(axis).every(({ re, im }) => Math.hypot(re, im) < 0.995),
  ),
);

export const isSeparable = ({ kind }) => kind === "separable";

export const working = wideWorking(4, 1e6);

/** Rows and columns in proportion. */
export const proportions = fc.constantFrom([1, 1], [1, 1], [2, 1], [1, 3], [3, 2], [8, 1], [1, 8]);

/** The least and the greatest of (2 pi)^2 f, on a grid that holds every peak. */
export function extremes(drawn) {
  const peaks = axesOf(drawn).flatMap((axis) => (axis.kind === "ar" ? arPeaks(axis) : []));
  const isMonotone = drawn.kind !== "sum" && axesOf(drawn)[0]?.kind === drawn.kind;
  const grid = isMonotone ? [0, Math.PI] : [...new Set([0, Math.PI / 2, Math.PI, ...peaks])];
  const values = grid.flatMap((a) => grid.map((b) => spectrum(drawn, [a, b])));
  return { least: Math.min(...values), most: Math.max(...values) };
}

/** Entry (i, j) over the root of the entries (i, i) and (j, j) of `by`. */
export function scaled(matrix, by) {
  const [own, unit] = [matrix, by].map((each) => Matrix.checkMatrix(each));
  return gridOf(
    own.rows,
    own.rows,
    (i, j) => own.get(i, j) / Math.sqrt(unit.get(i, i) * unit.get(j, j)),
  );
}

/** The largest ratio of two matrices' diagonal entries. */
export const diagonalRatio = (above: Matrix, below: Matrix) =>
  Math.max(...range(above.rows).map((k) => above.get(k, k) / below.get(k, k)));
