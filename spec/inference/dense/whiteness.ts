import { inverse, Matrix } from "ml-matrix";
import { gridOf, matrixOf } from "../../../src/testing/dense.js";
import { colouring, sum, tailOfF } from "./common.js";
import { residualsOf } from "./autoregression.js";

/** `lengths` are those along which errors may be correlated, and the last is the PBE. */
export function denseWhiteness(y, x, working, lengths, { beta, covariance, sigma }) {
  const [rows, cols] = [y.length, y[0].length];
  const order = [working.axis1.phi.length, working.axis2.phi.length];
  const cells = gridOf(rows, cols, (t, c) => [t, c]).flat();
  const isUsable = cells.map(([t, c]) =>
    y
      .slice(Math.max(t - order[0], 0), t + 1)
      .every((row) => !row.slice(Math.max(c - order[1], 0), c + 1).includes(null)),
  );
  const colour = colouring(working, rows, cols);
  const white = (grids) =>
    Matrix.diag(isUsable.map(Number))
      .mmul(inverse(colour))
      .mmul(matrixOf(cells.length, grids.length, (i, j) => grids[j].flat()[i] ?? 0));
  const errors = white([residualsOf(y, x, beta)]).to1DArray();
  // Under white noise of variance 1, the residuals have the covariance I - H.
  const hat = white(x)
    .mmul(covariance)
    .mmul(white(x).transpose())
    .mul(colour.get(0, 0) ** 2 / sigma.get(0, 0));
  const count = sum(isUsable);
  const freedom = count - hat.trace();
  const variance = sum(errors, (value) => value ** 2) / freedom;

  const reach = [0, 1].map((a) =>
    Math.min(
      lengths[1 - a] === 1 ? order[a] + 10 : Math.max(order[a] + 1, 2),
      Math.floor(lengths[a] / 2),
    ),
  );
  const lags = gridOf(reach[0] + 1, 2 * reach[1] + 1, (h1, k) => [h1, k - reach[1]])
    .flat()
    .filter(([h1, h2]) => h1 > 0 || h2 > 0);
  const correlations = lags.flatMap(([h1, h2]) => {
    const pairs = cells
      .flatMap(([t, c], i) =>
        t + h1 < rows && c + h2 >= 0 && c + h2 < cols ? [[i, (t + h1) * cols + c + h2]] : [],
      )
      .filter((pair) => pair.every((i) => isUsable[i]));
    const excess = sum(pairs, ([i, j]) => (errors[i] * errors[j]) / variance + hat.get(i, j));
    return pairs.length >= 5
      ? [{ value: excess / (pairs.length * (freedom / count)), pairs: pairs.length }]
      : [];
  });
  const df = correlations.length - order[0] - order[1];
  if (df < 1) return null;
  const statistic = sum(correlations, ({ value, pairs }) => pairs * value ** 2);
  return {
    statistic,
    df,
    pValue: tailOfF(statistic / df, df, sigma.rows - x.length),
    largestCorrelation: Math.max(...correlations.map(({ value }) => Math.abs(value))),
  };
}
