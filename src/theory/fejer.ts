import { Torus } from "../numerics/fft.js";
import { fftLength } from "../numerics/line-fft.js";
import { refuse, requireAtMost, requireFinite, requireInteger } from "../numerics/validate.js";
import { dot, tabulate } from "../numerics/vectors.js";

const MAX_DEGREE = 127;

type Surface = (lambda1: number, lambda2: number) => number;

/** Lemma 2's trigonometric polynomials, with lower <= h <= upper everywhere. */
export interface FejerBounds {
  /** The Fejér mean of h: coefficients[|k1|][|k2|] multiplies exp(i k.lambda). */
  readonly coefficients: number[][];
  /** upper - lower, a constant. It tends to 0 as the degree grows. */
  readonly width: number;
  readonly lower: Surface;
  readonly upper: Surface;
}

/**
 * Lemma 2 (Appendix A): brackets h between its Fejér mean of this degree plus and minus a constant.
 * The mean weighs h's Fourier coefficient k by the product of 1 - |k_i| / (degree + 1).
 *
 * @param h - An axially symmetric function on [-pi, pi]^2.
 * @param lipschitz - A bound on both partial derivatives of h. It carries the bracket from the grid
 *   on which h is sampled to every point between.
 * @returns The two bounds, their distance, and (degree + 1) x (degree + 1) coefficients.
 * @throws `invalid-input` if h is not finite; `too-large` for a degree over 127.
 * @example
 * fejerBounds((a) => 2 + Math.cos(a), 1, 1).coefficients; // [[2, 0], [0.25, 0]]
 */
export function fejerBounds(h: Surface, degree: number, lipschitz: number): FejerBounds {
  if (typeof h !== "function") refuse("h", "a function", h);
  requireInteger(degree, "degree", 0);
  requireAtMost(degree, MAX_DEGREE, "the degree");
  if (!(Number.isFinite(lipschitz) && lipschitz >= 0)) refuse("lipschitz", "at least 0", lipschitz);
  const size = fftLength(8 * (degree + 1));
  const step = (2 * Math.PI) / size;
  const signed = tabulate(size, (k) => (k > size / 2 ? k - size : k));
  const samples = new Float64Array(2 * size * size);
  signed.forEach((k1, i) =>
    signed.forEach((k2, j) => {
      const value = h(k1 * step, k2 * step);
      requireFinite(value, `h(${k1 * step}, ${k2 * step})`);
      samples[2 * (i * size + j)] = value;
    }),
  );

  const torus = new Torus(size, size);
  const data = samples.slice();
  torus.transform(data);
  const taper = signed.map((k) => Math.max(0, 1 - Math.abs(k) / (degree + 1)) / size);
  const coefficients = tabulate(degree + 1, (k1) =>
    tabulate(degree + 1, (k2) => data[2 * (k1 * size + k2)] * taper[k1] * taper[k2]),
  );
  let slope = 0;
  data.fill(0);
  signed.forEach((k1, i) =>
    signed.forEach((k2, j) => {
      const coefficient = coefficients[Math.abs(k1)]?.[Math.abs(k2)] ?? 0;
      data[2 * (i * size + j)] = coefficient;
      slope += Math.abs(coefficient) * (Math.abs(k1) + Math.abs(k2));
    }),
  );
  torus.transform(data);
  const gap = data.reduce((worst, value, k) => Math.max(worst, Math.abs(value - samples[k])), 0);
  // Every point is within step / 2 of the grid on each axis.
  const margin = gap + ((2 * lipschitz + slope) * step) / 2;

  const shifted = (shift: number): Surface => {
    return (lambda1, lambda2) => {
      const [down, across] = [lambda1, lambda2].map((lambda) =>
        tabulate(degree + 1, (k) => (k === 0 ? 1 : 2 * Math.cos(k * lambda))),
      );
      return (
        shift +
        dot(
          down,
          coefficients.map((row) => dot(row, across)),
        )
      );
    };
  };
  return { coefficients, width: 2 * margin, lower: shifted(-margin), upper: shifted(margin) };
}
