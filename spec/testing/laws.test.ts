// The laws as a user meets them: sound code of another make passes, and each law catches a planted bug.
import fc from "fast-check";
import { inverse, Matrix } from "ml-matrix";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import * as library from "../../src/index.js";
import { axesOf, axisMatrix, covarianceMatrix } from "../../src/testing/dense.js";
import { arAxis, laws } from "../../src/testing/index.js";
import { ma } from "../support/models.js";

const {
  lse,
  pbe,
  glse,
  kroneckerSolve,
  arPrecision,
  predictionCoefficients,
  asymptoticCovariance,
} = library;

/** By the normal equations. It returns a bare array, and spoils its inputs. */
function normalEquations(y, x, model) {
  const design = new Matrix(x.map((grid) => grid.flat()));
  const weighted = design.mmul(inverse(covarianceMatrix(model, y.length, y[0].length)));
  const beta = inverse(weighted.mmul(design.transpose())).mmul(
    weighted.mmul(Matrix.columnVector(y.flat())),
  );
  for (const grid of [y, ...x]) grid[0].fill(NaN);
  return Float64Array.from(beta.to1DArray());
}

const dense = laws({
  pbe: normalEquations,
  glse: normalEquations,
  arPrecision: (axis, n) => inverse(axisMatrix(axis, n)).to2DArray(),
  kroneckerSolve: (working, grid) => library.toRows(kroneckerSolve(working, grid)),
});
for (const { name, check } of dense)
  test(`dense code passes: ${name}`, () => check({ numRuns: 15 }));

/** The names of the laws that fail. */
const broken = (subjects, options?) =>
  laws(subjects, options).flatMap(({ name, check }) => {
    try {
      check({ numRuns: 30 });
      return [];
    } catch {
      return [name];
    }
  });

const swapped = ({ kind, axis1, axis2 }) => ({ kind, axis1: axis2, axis2: axis1 });

describe("planted bugs", () => {
  // No one reads these counterexamples, so they are not shrunk.
  const settings = fc.readConfigureGlobal();
  beforeAll(() => fc.configureGlobal({ ...settings, endOnFailure: true }));
  afterAll(() => fc.configureGlobal(settings));

  test.each([
    [
      "pbe",
      (y, x, working) =>
        pbe(y, x, working).beta.map((value, j) => value + 1e-3 * (j + y.length + x[0][0][0])),
    ],
    [
      "kroneckerSolve",
      (working, grid) => kroneckerSolve(working, grid).values.map((value) => value * (1 + 1e-6)),
    ],
    [
      "arPrecision",
      (axis, n) => arPrecision(axis, n).map((row, i) => row.map((value) => value * (i + 1))),
    ],
    [
      "predictionCoefficients",
      (axis, n, m) => predictionCoefficients(axis, n, m).map((value) => value + 1e-3),
    ],
  ])("break every law of %s", (name, subject) => {
    expect(broken({ [name]: subject })).toEqual(laws({ [name]: subject }).map((each) => each.name));
  });

  test("break every law of the limits", () => {
    const scaled = (factor) => (problem) =>
      Matrix.mul(
        asymptoticCovariance(problem),
        problem.working ? factor(problem.working) : 1,
      ).to2DArray();
    const all = laws({ asymptoticCovariance }).map(({ name }) => name);
    const doubled = (problem) => Matrix.mul(asymptoticCovariance(problem), 2).to2DArray();
    const found = [scaled(({ axis1 }) => axis1.variance), scaled(() => 0.5), doubled].flatMap(
      (subject) => broken({ asymptoticCovariance: subject }),
    );
    expect(new Set(found)).toEqual(new Set(all));
  });

  const anyAxis = (holds) => (problem) => axesOf(problem.model).some(holds);
  const hasKind = (wanted) => (problem) =>
    (problem.model.terms ?? [problem.model]).some(({ kind }) => kind === wanted);
  const offWhere =
    (isWrong, isEntry = () => true) =>
    (problem) =>
      asymptoticCovariance(problem).map((row, i) =>
        row.map((value, j) => (isWrong(problem) && isEntry(i, j) ? value * 1.000001 : value)),
      );
  const isAr = ({ kind, axis1, axis2 }) =>
    kind === "separable" && axis1.kind === "ar" && axis2.kind === "ar";

  test.each([
    [
      "takes every model but an AR for white noise",
      (problem) =>
        asymptoticCovariance(isAr(problem.model) ? problem : { ...problem, model: ma([[1]]) }),
    ],
    ["is off for nu > 8", offWhere(anyAxis(({ nu }) => nu > 8))],
    ["is off for nu < 0.3", offWhere(anyAxis(({ nu }) => nu < 0.3))],
    ["is off for rho > 20", offWhere(anyAxis(({ rho }) => rho > 20))],
    ["is off for a moving average", offWhere(hasKind("ma"))],
    ["is off for a sum", offWhere(({ model }) => model.kind === "sum")],
    ["is off at the frequency pi", offWhere(({ atoms }) => atoms[0].lambda.includes(Math.PI))],
    ["is off five from the diagonal", offWhere(Boolean, (i, j) => Math.abs(i - j) === 5)],
  ])("are caught: a limit that %s", (_, subject) => {
    const all = laws({ asymptoticCovariance: subject });
    expect(() => all.forEach(({ check }) => check())).toThrow("should be");
  });

  const offIf = (isWrong, values) => [...values].map((value) => value * (isWrong ? 1.000001 : 1));

  test.each([
    [
      "a solve that is off past 256 columns",
      {
        kroneckerSolve: (working, grid) =>
          offIf(grid[0].length > 256, kroneckerSolve(working, grid).values),
      },
    ],
    [
      "a precision that is off past row 128",
      { arPrecision: (axis, n) => arPrecision(axis, n).map((row, i) => offIf(i > 128, row)) },
    ],
    [
      "a precision that is off near a unit root",
      {
        arPrecision: (axis, n) =>
          arPrecision(axis, n).map((row) => offIf(Math.abs(axis.phi.at(-1)) > 0.95, row)),
      },
    ],
    [
      "prediction coefficients that are off past N = 128",
      {
        predictionCoefficients: (axis, n, m) => offIf(n > 128, predictionCoefficients(axis, n, m)),
      },
    ],
  ])("are caught: %s", (_, subjects) => {
    const all = laws(subjects, { large: true });
    expect(() => all.forEach(({ check }) => check({ numRuns: 100 }))).toThrow("should be");
  });

  test.each([
    ["the LSE in the PBE's place", { pbe: (y, x) => lse(y, x) }],
    ["axes exchanged", { pbe: (y, x, working) => pbe(y, x, swapped(working)) }],
    [
      "a Matérn range off by 0.1%",
      {
        glse: (y, x, model) => glse(y, x, model.rho ? { ...model, rho: 1.001 * model.rho } : model),
      },
    ],
    [
      "gaps read as 0",
      {
        lse: (y, x) =>
          lse(
            y.map((row) => row.map(Number)),
            x,
          ),
      },
    ],
    ["single precision", { lse: (y, x) => Float32Array.from(lse(y, x).beta) }],
  ])("are caught: %s", (_, subjects) => {
    expect(() => laws(subjects, { gaps: true })[0].check()).toThrow("should be within");
  });

  test.each([
    [() => undefined, "expected numbers, and got undefined"],
    [async (y, x) => lse(y, x), "expected numbers, and got a promise"],
    [(y, x) => lse(y, x).beta.map(String), "expected numbers"],
    [() => [], "and got 0"],
    [(y, x) => x.map(() => NaN), "entry 0 is NaN"],
  ])("a result that is not the numbers fails: %#", (subject, message) => {
    expect(() => laws({ lse: subject })[0].check()).toThrow(message);
  });
});

test.each([
  [() => laws({}), "some of these functions: lse, pbe"],
  [() => laws(pbe), "some of these functions"],
  [() => laws({ PBE: pbe }), 'no laws for "PBE"'],
  [() => laws({ pbe: undefined }), "pbe must be a function, not undefined"],
  [() => laws({ pbe })[0].check({ numRuns: 0 }), "numRuns must be at least 1"],
  [() => arAxis({ strength: 1 }), "strength must be from 0 to 0.999"],
])("a call that would test nothing is refused: %#", (call, message) => {
  expect(call).toThrow(message);
});
