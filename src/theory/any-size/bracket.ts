// Bounds on the GLSE's variance, in the Loewner order. They come from
//   (X'W) (W' Sigma W)^-1 (W'X)  <=  X' Sigma^-1 X  <=  Z' T(1/f) Z,
// which holds for any W, and for any Z on the whole plane that equals X on the lattice.

import { WHITE } from "../../models/kronecker.js";
import { Cholesky } from "../../numerics/cholesky.js";
import { inverseColumns, inverseGram } from "../../numerics/triangular.js";
import { combine, dot, tabulate } from "../../numerics/vectors.js";
import { spend } from "./budget.js";
import type { InverseDensity } from "./inverse-density.js";
import { KroneckerSum } from "./kronecker-sum.js";
import { toeplitzWithMargins } from "./margins.js";
import { type ReducedLattice, triangleOf } from "./reduced-lattice.js";

/** Each margin function falls this many times more slowly than the one before. */
const MARGIN_STEP = 2.5;
const [MAX_MARGINS, MAX_UNKNOWNS] = [8, 700];

/** The factor of the operator plus `ridge`, on those coordinates of a field that are in `places`, which increase. */
function factorOn(operator: KroneckerSum, places: Int32Array, ridge: number): Cholesky {
  const [size, { cols }] = [places.length, operator];
  spend(size ** 3 / 4, `the bounds need ${size} functions`);
  const blocks = operator.blocks();
  const [rowOf, colOf] = [places.map((at) => at / cols), places.map((at) => at % cols)];
  const entry = (a: number, b: number): number =>
    blocks[rowOf[a]][rowOf[b]][colOf[b] * cols + colOf[a]] + (a === b ? ridge : 0);
  // A further ridge only moves either bound outward.
  return Cholesky.ridged(size, entry, "a bound");
}

const at = (places: Int32Array, field: Float64Array): Float64Array =>
  Float64Array.from(places, (place) => field[place]);

/** W is the basis of the reduced lattice: this is the variance of the best estimator that sees only W'y. */
export function upperBound(lattice: ReducedLattice): number[][] {
  const [down, across] = lattice.axes;
  const places = Int32Array.from(
    down.trusted.flatMap((i) => across.trusted.map((j) => i * across.size + j)),
  );
  const factor = factorOn(lattice.correlation(), places, 0);
  const white = lattice.x.map((v) => factor.forward(at(places, v)));
  return inverseGram(triangleOf(white)).map((row) => row.map((value) => lattice.variance * value));
}

/**
 * Z is X with the best margins that a few decaying sequences can make. Without them X falls to 0
 * at the edge, and under a long range that step outweighs all the rest.
 *
 * @param range - About as far as the errors are correlated.
 */
export function lowerBound(
  lattice: ReducedLattice,
  { terms, slack }: InverseDensity,
  range: number,
): number[][] {
  const [rows, cols] = lattice.axes.map(({ size }) => size);
  let count = Math.min(MAX_MARGINS, 1 + Math.ceil(Math.log(range) / Math.log(MARGIN_STEP)));
  while (2 * count * (rows + cols + 2 * count) > MAX_UNKNOWNS) count--;
  const ratios = tabulate(count, (k) => 1 - MARGIN_STEP ** -k);
  const operator = new KroneckerSum(terms, 1, (kernels, axis) =>
    toeplitzWithMargins(lattice.axes[axis], kernels(Infinity), ratios),
  );
  const [height, width] = [rows + 2 * count, cols + 2 * count];
  const [downs, acrosses] = lattice.axes.map(({ size, trusted }) => [
    ...trusted,
    ...tabulate(2 * count, (k) => size + k),
  ]);
  const outside = Int32Array.from(
    downs.flatMap((i) => acrosses.flatMap((j) => (i < rows && j < cols ? [] : i * width + j))),
  );
  // The Gram matrix of the margin functions is below count^2 times the identity.
  const factor = factorOn(operator, outside, slack * count ** 2);

  // On orthonormal columns, so that collinearity costs the form no digits.
  const triangle = lattice.triangle(WHITE);
  const basis = inverseColumns(triangle).map((weights) => {
    const [field, padded] = [combine(lattice.x, weights), new Float64Array(height * width)];
    for (let i = 0; i < rows; i++) padded.set(field.subarray(i * cols, (i + 1) * cols), i * width);
    return padded;
  });
  const images = basis.map((v) => operator.apply(v));
  const saved = images.map((image) => factor.forward(at(outside, image)));
  const form = (i: number, j: number): number =>
    dot(basis[i], images[j]) - dot(saved[i], saved[j]) + (i === j ? slack : 0);
  const root = Cholesky.ridged(basis.length, form, "a bound").upper();
  const triangleRows = triangle.map((row) => Float64Array.from(row));
  return inverseGram(root.map((weights) => Array.from(combine(triangleRows, weights))));
}
