// Eight Monte Carlo cells are too high for their exact values, all under an AR(2) working axis.
// The paper writes an AR(2) in its roots xi, and averages "the parameters" of 1000 fits.
// Would averaging the roots, and not the coefficients, account for them?
import { describe, expect, it } from "vitest";
import * as library from "../../src/index.js";
import { normalSource } from "../../src/numerics/random.js";
import { fitResiduals, lseResiduals, responses } from "../../src/paper/experiments/draws.js";
import { regressorOn } from "../../src/paper/experiments/experiment.js";
import { REASONS } from "../../src/paper/experiments/reasons.js";
import { MODELS, REGRESSORS } from "../../src/paper/experiments/setting.js";
import { judge } from "../../src/paper/experiments/verdict.js";
import { SEED } from "../support/settings.js";
import { cellAt } from "./computed.js";

const FITS = 1000;
const REAL_FITS = 300;
const REPLICATES = 100;

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const meanOf = (rows) => rows[0].map((_, k) => mean(rows.map((row) => row[k])));

/** The coefficients that belong to the means of xi = (a ± sqrt(a^2 + 4b)) / (-2b). */
function averageRoots(pairs) {
  const [first, second, imaginary] = meanOf(
    pairs.map(([a, b]) => {
      const [re, im] = [1, -1].map((sign) => Math.sqrt(Math.max(0, sign * (a * a + 4 * b))));
      return [(a + re) / (-2 * b), (a - re) / (-2 * b), im / (-2 * b)];
    }),
  );
  const product = first * second + imaginary ** 2;
  return [(first + second) / product, -1 / product];
}

/** Sets of 1000 fits, drawn from the normal law with these fits' mean and covariance. */
function replicator(pairs, fill) {
  const [a, b] = meanOf(pairs);
  const moments = meanOf(pairs.map(([u, v]) => [(u - a) ** 2, (u - a) * (v - b), (v - b) ** 2]));
  const [scale, slope] = [Math.sqrt(moments[0]), moments[1] / Math.sqrt(moments[0])];
  const rest = Math.sqrt(moments[2] - slope ** 2);
  return () => {
    const z = fill(new Float64Array(2 * FITS));
    return Array.from({ length: FITS }, (_, k) => [
      a + scale * z[k],
      b + slope * z[k] + rest * z[FITS + k],
    ]);
  };
}

const studies = new Map();

/** For each axis and order: the mean coefficients of real fits, and replicates of the mean roots. */
function study({ model, regressor }) {
  const key = `${model} ${regressor}`;
  if (!studies.has(key)) {
    const x = regressorOn(regressor, 60);
    const next = responses(x, MODELS[model].model, SEED);
    const fill = normalSource(SEED + 1);
    const fits = Array.from({ length: REAL_FITS }, () =>
      fitResiduals(lseResiduals(next(), x), [2, 2]),
    );
    const axes = ["phi1", "phi2"].map((axis) => {
      const pairs = fits.map((fit) => fit[axis]);
      const replicate = replicator(pairs, fill);
      // The AR(1) fit to the same autocovariances is a / (1 - b).
      const first = [mean(pairs.map(([a, b]) => a / (1 - b)))];
      const roots = Array.from({ length: REPLICATES }, () => averageRoots(replicate()));
      return { first, coefficients: meanOf(pairs), roots };
    });
    studies.set(key, axes);
  }
  return studies.get(key);
}

/** The cell's exact ratio, with the AR(2) axes that `choose` picks; NaN if they are not stationary. */
function ratioFunction(cell) {
  const { model } = MODELS[cell.model];
  const atoms = library.regressionMeasure([REGRESSORS[cell.regressor]]);
  const x = cell.n && [regressorOn(cell.regressor, cell.n)];
  const formula = x ? library.exactCovariance : library.asymptoticCovariance;
  const variance = (choice) => formula({ ...choice, model, atoms, x })[0][0];
  const glse = variance({ estimator: "glse" });
  return (choose) => {
    const phi = study(cell).map((axis, k) => (cell.order[k] === 1 ? axis.first : choose(axis)));
    if (phi.some(([a, b = 0]) => Math.abs(b) >= 1 || Math.abs(a) >= 1 - b)) return NaN;
    const working = library.separable(...phi.map((each) => library.arFromCoefficients(each)));
    return variance({ estimator: "pbe", working }) / glse;
  };
}

/** The share of replicates under which the printed number is no surprise. */
function share(cell) {
  const ratioUnder = ratioFunction(cell);
  const ratios = Array.from({ length: REPLICATES }, (_, k) => ratioUnder((axis) => axis.roots[k]));
  const fits = (ratio) =>
    cell.n ? judge(cell, ratio).verdict === "agrees" : ratio >= Number(cell.printed) - 0.0005;
  return ratios.filter(fits).length / REPLICATES;
}

const EXPLAINED = REASONS["averaged-roots"].cells;
const UNEXPLAINED = ["6 matern1-x-ar2 2,2 20", "6 matern1-x-ar2 2,2 60"];

it("averages roots as the paper's formula gives them", () => {
  const real = averageRoots([
    [1 / 2 + 1 / 4, -1 / 8],
    [1 / 4 + 1 / 8, -1 / 32],
  ]);
  expect(real).toEqual([1 / 3 + 1 / 6, -1 / 18].map((value) => expect.closeTo(value, 14)));
  expect(averageRoots([[3 / 4, -9 / 16]])).toEqual(
    [3 / 4, -9 / 16].map((v) => expect.closeTo(v, 14)),
  );
});

describe("averaging the coefficients", () => {
  const eight = [...EXPLAINED, ...UNEXPLAINED].filter((key) => !key.endsWith("limit"));

  it.each(eight)("stays under 1.002, the least of the eight, in %s", (key) => {
    expect(ratioFunction(cellAt(key))((axis) => axis.coefficients)).toBeLessThan(1.002);
  });
});

describe("averaging the roots", () => {
  it.each(EXPLAINED)("accounts for %s, where the axis is an AR(1)", (key) => {
    expect(share(cellAt(key))).toBeGreaterThanOrEqual(0.05);
  });

  it.each(UNEXPLAINED)("does not account for %s, where it is a Matérn", (key) => {
    expect(share(cellAt(key))).toBeLessThan(0.05);
  });
});
