// Samplers, sound and faulty. They share no code with the library, the judge or the diagnosis.
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import { range, textbookModels, total } from "./textbook-models.js";

const { covariance, arParts } = textbookModels(() => false);

export function randomSource(seed) {
  const generator = xoroshiro128plus(seed);
  const uniform = () => uniformFloat64(generator);
  range(20).forEach(uniform);
  return {
    uniform,
    normal: () => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform()),
  };
}

const cellsOf = (rows, cols) => range(rows * cols).map((k) => [Math.floor(k / cols), k % cols]);

/** The lower factor of the model's covariance, after `change` to each entry. */
export function factorOf({ model, rows, cols }, change = (value) => value) {
  const [at, cells] = [covariance(model), cellsOf(rows, cols)];
  const entry = (i, j) => change(at(cells[i][0] - cells[j][0], cells[i][1] - cells[j][1]), i, j);
  const sigma = cells.map((_, i) => cells.map((__, j) => entry(Math.max(i, j), Math.min(i, j))));
  return new CholeskyDecomposition(new Matrix(sigma)).lowerTriangularMatrix;
}

/** Fields A w. `noise` gives each draw's w, and `finish` may change the list of flat fields. */
export const linear =
  (
    matrixOf,
    { noise = ({ normal }, length) => range(length).map(normal), finish = (fields) => fields } = {},
  ) =>
  (input) => {
    const { rows, cols, draws, seed } = input;
    const [matrix, source] = [matrixOf(input), randomSource(seed)];
    const white = new Matrix(range(draws).map(() => noise(source, matrix.columns)));
    const fields = finish(white.mmul(matrix.transpose()).to2DArray(), input);
    return {
      grids: fields.map((field) => range(rows).map((t) => field.slice(t * cols, (t + 1) * cols))),
    };
  };

/** Fourier synthesis on a torus of `padding` times the lattice, with negative eigenvalues set to 0. */
const onTorus =
  (padding) =>
  ({ model, rows, cols }) => {
    const [height, width, at] = [padding * rows, padding * cols, covariance(model)];
    const torus = cellsOf(height, width);
    const angle = ([a, b], [k, l]) => 2 * Math.PI * ((a * k) / height + (b * l) / width);
    const base = torus.map(([a, b]) => at(Math.min(a, height - a), Math.min(b, width - b)));
    const amplitudes = torus.map((k) =>
      Math.sqrt(
        Math.max(0, total(torus.map((h, i) => base[i] * Math.cos(angle(h, k))))) / torus.length,
      ),
    );
    return new Matrix(
      cellsOf(rows, cols).map((cell) =>
        torus.map((k, i) => amplitudes[i] * (Math.cos(angle(cell, k)) + Math.sin(angle(cell, k)))),
      ),
    );
  };

function fromZeros({ model, rows, cols }, burnIn = 0) {
  const [down, across] = [
    [model.axis1, rows],
    [model.axis2, cols],
  ].map(([axis, kept]) => {
    const [{ phi, innovation }, n] = [arParts(axis), kept + burnIn];
    const responses = range(n).map((start) => {
      const z = [];
      for (const t of range(n))
        z.push(
          total(phi.map((a, k) => a * (z[t - 1 - k] ?? 0))) +
            (t === start ? Math.sqrt(innovation) : 0),
        );
      return z.slice(burnIn);
    });
    return new Matrix(responses).transpose();
  });
  return down.kroneckerProduct(across);
}

/** Each with the cases that it is tried on. */
export const CLASSIC_FAULTS = {
  "embedding-clipped": [linear(onTorus(2)), ["paper-model-1-5x7", "nu-2.5-range-4-4x5"]],
  "field-wraps-around": [linear(onTorus(1)), ["ar1-by-ar1-4x5", "matern-exponential-5x4"]],
  "no-burn-in": [linear(fromZeros), ["ar1-by-ar1-4x5", "ar2-series-1x20"]],
  "short-burn-in": [linear((input) => fromZeros(input, 10)), ["ar-0.99-by-ar-0.5-7x4"]],
  "wrong-triangle": [
    linear((input) => factorOf(input).transpose()),
    ["ar1-by-ar1-4x5", "matern-plus-nugget-5x6"],
  ],
};
