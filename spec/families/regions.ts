// What a draw reaches, read off the draw itself and not off the generator that made it.
import { summands } from "../../src/models/model.js";
import { arPoles, axesOf } from "../../src/testing/dense.js";

/** Durbin and Levinson's recursion, run downward. */
export function partialsOf(phi: number[]) {
  if (phi.length === 0) return [];
  const last = phi.at(-1);
  const lower = phi.slice(0, -1).map((a, j) => (a + last * phi.at(-2 - j)) / (1 - last * last));
  return [...partialsOf(lower), last];
}

function arFeatures(axes) {
  const autoregressions = axes.filter(({ kind }) => kind === "ar");
  const poles = autoregressions.map(arPoles);
  // A root of multiplicity k is computed only to the k-th root of epsilon.
  const repeated = poles.flatMap((own) =>
    own.filter((a) => own.some((b) => a !== b && Math.hypot(a.re - b.re, a.im - b.im) < 2e-3)),
  );
  return {
    order: autoregressions.map(({ phi }) => phi.length),
    partial: autoregressions.flatMap(({ phi }) => partialsOf(phi)),
    hasComplexRoot: poles.flat().some(({ im }) => im > 0.05),
    repeated: repeated.map(({ im }) => (Math.abs(im) > 0.05 ? "complex" : "real")),
  };
}

const kindOf = (model) => {
  if (model.kind !== "separable") return model.kind;
  return axesOf(model).some(({ kind }) => kind === "matern") ? "Matérn axis" : "AR x AR";
};

/** A draw's fields have the same names in every family. */
export function featuresOf({ model, working, axis, atoms, trends, sides, n, values }) {
  const [rows, cols] = sides ?? (values ? [values.length, values[0].length] : [n]);
  const own = [...(model ? axesOf(model) : []), ...(axis ? [axis] : [])];
  const assumed = working ? axesOf(working) : [];
  const materns = own.filter(({ kind }) => kind === "matern");
  const frequencies =
    atoms?.map(({ lambda }) => lambda) ?? trends?.flat().map(({ frequency }) => frequency) ?? [];
  return {
    kind: model && kindOf(model),
    turned: model ? summands(model).filter(({ kind }) => kind === "anisotropic-matern") : [],
    nu: materns.map(({ nu }) => nu),
    rho: materns.map(({ rho }) => rho),
    ...arFeatures(model || axis ? own : assumed),
    working: arFeatures(assumed),
    regressors: [atoms?.[0].mass.length ?? trends?.length].filter(Boolean),
    frequency: frequencies.flat().map(Math.abs),
    side: [rows, cols].filter(Boolean),
    rows,
    cols,
  };
}

const some = (field, test) => (features) => features[field].some(test);
const ofKind = (wanted) => (features) => features.kind === wanted;

export const AR = {
  "a white axis": some("order", (order) => order === 0),
  "an order of 3 or more": some("order", (order) => order >= 3),
  "a partial autocorrelation of 0.98": some("partial", (partial) => partial > 0.9799),
  "a partial autocorrelation of -0.98": some("partial", (partial) => partial < -0.9799),
  "complex roots": (features) => features.hasComplexRoot,
  "a repeated real root": some("repeated", (root) => root === "real"),
  "a repeated complex root": some("repeated", (root) => root === "complex"),
};

/** Of the working model, where there is a true model too. */
export const WORKING = Object.fromEntries(
  Object.entries(AR).map(([name, holds]) => [
    `a working model with ${name}`,
    (features) => holds(features.working),
  ]),
);

export const MATERN = {
  "nu = 0.2": some("nu", (nu) => nu === 0.2),
  "nu from 0.5 to 3": some("nu", (nu) => nu > 0.5 && nu < 3),
  "nu = 10": some("nu", (nu) => nu === 10),
  "rho = 0.3": some("rho", (rho) => rho === 0.3),
  "rho from 2 to 10": some("rho", (rho) => rho > 2 && rho < 10),
  "rho = 30": some("rho", (rho) => rho === 30),
};

export const SEPARABLE = {
  ...AR,
  ...MATERN,
  "AR x AR": ofKind("AR x AR"),
  "a Matérn axis": ofKind("Matérn axis"),
};

const ratioOf = ({ rho }) => Math.max(...rho) / Math.min(...rho);
/** The sign of the diagonal along which it is more correlated, or 0 if it has axial symmetry, or nearly. */
const leanOf = ({ rho, angle }) => {
  const lean = Math.log(rho[0] / rho[1]) * Math.sin(2 * angle);
  return Math.abs(lean) > 0.3 ? Math.sign(lean) : 0;
};

/** Each breaks the paper's condition (h). */
const LEANING = {
  "an anisotropic Matérn along the diagonal": some("turned", (model) => leanOf(model) > 0),
  "an anisotropic Matérn against the diagonal": some("turned", (model) => leanOf(model) < 0),
};

export const ANISOTROPIC = {
  "an anisotropic Matérn with a ratio of 8": some("turned", (model) => ratioOf(model) > 7.9),
  "an anisotropic Matérn with nu = 0.2": some("turned", ({ nu }) => nu === 0.2),
  "an anisotropic Matérn with nu = 10": some("turned", ({ nu }) => nu === 10),
  "an anisotropic Matérn with a range over 10": some("turned", ({ rho }) => Math.max(...rho) > 10),
};

export const NOT_SEPARABLE = {
  ...LEANING,
  ...MATERN,
  "an isotropic Matérn": ofKind("matern"),
  "a moving average": ofKind("ma"),
  "a sum": ofKind("sum"),
};

export const MODELS = { ...SEPARABLE, ...NOT_SEPARABLE };

export const REGRESSORS = {
  "one regressor": some("regressors", (p) => p === 1),
  "three regressors": some("regressors", (p) => p === 3),
  "six regressors": some("regressors", (p) => p === 6),
  "frequency 0": some("frequency", (lambda) => lambda === 0),
  "frequency pi": some("frequency", (lambda) => lambda === Math.PI),
  "a frequency between": some("frequency", (lambda) => lambda > 0.1 && lambda < 3),
};

export const SHAPES = {
  "a tall lattice": ({ rows, cols }) => rows >= 2 * cols,
  "a wide lattice": ({ rows, cols }) => cols >= 2 * rows,
};

export const DESIGNS = { ...REGRESSORS, ...SHAPES };

export const LONG = { "a side over 250": some("side", (side) => side > 250) };

export const LARGE = {
  ...SHAPES,
  ...LONG,
  "both sides over 100": ({ rows, cols }) => Math.min(rows, cols) > 100,
};
