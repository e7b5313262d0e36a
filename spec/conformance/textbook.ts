// The paper's formulas as they stand, with explicit inverses and normal equations: the least
// accurate implementation that counts as sound. Named mistakes make mutants of it. Each sits where
// a programmer would make it, and shares no code with the diagnosis that has to find it.
import { Matrix, SingularValueDecomposition, inverse } from "ml-matrix";
import { isStationary, range, refuse, textbookModels, total } from "./textbook-models.js";
import { textbookLikelihoods } from "./textbook-likelihoods.js";

const table = (rows, cols, entry) =>
  new Matrix(range(rows).map((i) => range(cols).map((j) => entry(i, j))));
const transposed = (grid) => grid[0].map((_, j) => grid.map((row) => row[j]));
const chain = (...factors) => factors.reduce((a, b) => a.mmul(b));

export function textbook(...mistakes) {
  const has = (name) => mistakes.includes(name);
  const { arParts, axisCovariance, covariance, density } = textbookModels(has);
  const demand = (holds) => holds || has("input-unchecked") || refuse("invalid-input");

  function flatten(grid) {
    demand(grid.every((row) => row.length === grid[0].length));
    return (has("column-major") ? transposed(grid) : grid).flat();
  }

  function covarianceMatrix(model, cols, cells) {
    const at = covariance(model);
    const [t1, t2] = [cells.map((k) => Math.floor(k / cols)), cells.map((k) => k % cols)];
    return table(cells.length, cells.length, (i, j) => at(t1[i] - t1[j], t2[i] - t2[j]));
  }

  const filters = has("start-rows-dropped") || has("start-rows-unscaled");

  function axisPrecision(axis, n) {
    demand(n >= 1);
    const at = axisCovariance(axis);
    if (!filters) return inverse(table(n, n, (i, j) => at(i - j)));
    const { phi, innovation } = arParts(axis);
    const b = table(n, n, (t, j) => (t === j ? 1 : -(phi[t - j - 1] ?? 0)));
    if (has("start-rows-dropped")) range(Math.min(n, phi.length)).forEach((t) => b.mulRow(t, 0));
    return b.transpose().mmul(b).div(innovation);
  }

  function precision(model, grid, cells) {
    const [rows, cols] = [grid.length, grid[0].length];
    if (!model || has("covariance-ignored")) return Matrix.eye(cells.length);
    if (has("covariance-not-inverted")) return covarianceMatrix(model, cols, cells);
    const factored =
      (filters || has("missing-cut-from-precision")) && model.axis1?.phi && model.axis2?.phi;
    if (!factored) {
      return inverse(covarianceMatrix(model, cols, cells));
    }
    const [down, across] = [axisPrecision(model.axis1, rows), axisPrecision(model.axis2, cols)];
    return down.kroneckerProduct(across).selection(cells, cells);
  }

  /** The regressors are scaled to length 1. */
  function regression(y, x, model) {
    demand(x.every((grid) => grid.length === y.length));
    const response = flatten(y);
    const cells = range(response.length).filter(
      (k) => response[k] !== null || has("missing-as-zero"),
    );
    const columns = x.map(flatten).map((all) => cells.map((k) => all[k] ?? 0));
    const lengths = columns.map((column) => Math.hypot(...column));
    const design = table(cells.length, x.length, (i, j) => columns[j][i] / (lengths[j] || 1));
    const { diagonal } = new SingularValueDecomposition(design, { autoTranspose: true });
    const deficient = diagonal.filter((value) => value > 1e-12).length < x.length;
    if (deficient && !has("rank-unchecked")) refuse("rank-deficient");
    const q = precision(model, y, cells);
    const weighted = design.transpose().mmul(q);
    const bread = inverse(weighted.mmul(design), deficient);
    const observed = Matrix.columnVector(cells.map((k) => response[k] ?? 0));
    const beta = bread
      .mmul(weighted.mmul(observed))
      .to1DArray()
      .map((v, j) => v / (lengths[j] || 1));
    return { cells, lengths, weighted, bread, beta, q, design, observed };
  }

  function autocovariance(grid, lag) {
    const [rows, cols] = [grid.length, grid[0].length];
    const [h1, h2] = has("axial-symmetry-assumed") ? lag.map(Math.abs) : lag;
    demand(Math.abs(h1) < rows && Math.abs(h2) < cols);
    const mean = (total(flatten(grid)) / (rows * cols)) * Number(!has("not-centred"));
    let [sum, pairs] = [0, 0];
    for (const i of range(rows)) {
      for (const j of range(cols)) {
        const other = has("lags-wrap-around")
          ? grid.at((i + h1) % rows).at((j + h2) % cols)
          : grid[i + h1]?.[j + h2];
        if (other !== undefined)
          [sum, pairs] = [sum + (grid[i][j] - mean) * (other - mean), pairs + 1];
      }
    }
    return (
      sum / (has("divisor-all-cells") ? rows * cols : pairs - Number(has("divisor-minus-one")))
    );
  }

  function yuleWalker({ grid, order }) {
    demand(Math.min(...order) >= 0);
    const variance = autocovariance(grid, [0, 0]);
    const [phi1, phi2] = order.map((p, axis) => {
      const rho = (h) => autocovariance(grid, axis ? [0, h] : [h, 0]) / variance;
      if (p <= 0) return [];
      const phi = chain(
        inverse(table(p, p, (i, j) => rho(Math.abs(i - j)))),
        table(p, 1, (i) => rho(i + 1)),
      );
      return isStationary(phi.to1DArray()) ? phi.to1DArray() : refuse("non-stationary");
    });
    const share = (phi) => textbookModels(() => false).arParts({ phi, variance: 1 }).innovation;
    const innovationVariance =
      variance * (has("marginal-variance") ? 1 : share(phi1) * share(phi2));
    const sign = (phi) => (has("phi-sign") ? phi.map((value) => -value) : phi);
    return { phi1: sign(phi1), phi2: sign(phi2), innovationVariance };
  }

  return {
    ...textbookLikelihoods(has, regression),
    covariance: ({ model, lags }) => ({ values: lags.map((lag) => covariance(model)(...lag)) }),
    "spectral-density": ({ model, frequencies }) => ({
      values: frequencies.map((f) => density(model, f)),
    }),
    "ar-precision": ({ axis, n }) => ({ matrix: axisPrecision(axis, n).to2DArray() }),
    "kronecker-solve": ({ working, grid }) => {
      const z = flatten(grid);
      const solved = precision(working, grid, range(z.length))
        .mmul(Matrix.columnVector(z))
        .to1DArray();
      const rows = Matrix.from1DArray(grid.length, grid[0].length, solved).to2DArray();
      return { grid: has("output-transposed") ? transposed(rows) : rows };
    },
    "prediction-coefficients": ({ axis, n, m }) => {
      const [q, at] = [axisPrecision(axis, n), axisCovariance(axis)];
      const values = q
        .mmul(table(n, 1, (i) => at(m + i + Number(has("horizon-off-by-one")))))
        .to1DArray();
      return { values: has("coefficients-reversed") ? values.reverse() : values };
    },
    "sample-autocovariance": ({ grid, lags }) => ({
      values: lags.map((lag) => autocovariance(grid, lag)),
    }),
    "yule-walker": yuleWalker,
    lse: ({ y, x }) => ({ beta: regression(y, x).beta }),
    glse: ({ y, x, model }) => ({ beta: regression(y, x, model).beta }),
    pbe: ({ y, x, working }) => ({ beta: regression(y, x, working).beta }),
    "feasible-pbe": ({ y, x, order }) => {
      const { beta } = regression(y, x);
      const residuals = y.map((row, i) =>
        row.map((v, j) => (v === null ? null : v - total(beta.map((b, k) => b * x[k][i][j])))),
      );
      const { phi1, phi2 } = yuleWalker({ grid: has("fit-to-response") ? y : residuals, order });
      const [axis1, axis2] = [phi1, phi2].map((phi) => ({ kind: "ar", phi, variance: 1 }));
      return { beta: regression(y, x, { kind: "separable", axis1, axis2 }).beta, phi1, phi2 };
    },
    "exact-covariance": ({ estimator, x, model, working }) => {
      const assumed = { glse: model, pbe: working }[estimator];
      const { cells, lengths, weighted, bread } = regression(x[0], x, assumed);
      const sigma = covarianceMatrix(model, x[0][0].length, cells);
      let matrix = chain(bread, chain(weighted, sigma, weighted.transpose()), bread);
      if (has("naive-variance")) matrix = bread.mul(assumed ? 1 : sigma.get(0, 0));
      if (has("scaling-omitted")) matrix.divRowVector(lengths).divColumnVector(lengths);
      return { matrix: matrix.to2DArray() };
    },
    "asymptotic-covariance": ({ estimator, atoms, model, working }) => {
      const f = (lambda) => density(model, lambda);
      const g = { lse: () => 1, glse: f, pbe: (lambda) => density(working, lambda) }[estimator];
      const integral = (value) =>
        atoms
          .map(({ lambda, mass }) => new Matrix(mass).mul(value(lambda)))
          .reduce((a, b) => a.add(b));
      const bread = inverse(integral((lambda) => 1 / g(lambda)));
      const naive = has("naive-variance") && estimator === "pbe";
      const limit = naive
        ? bread
        : chain(
            bread,
            integral((l) => f(l) / g(l) ** 2),
            bread,
          );
      return { matrix: limit.mul(4 * Math.PI ** 2).to2DArray() };
    },
  };
}

/** The same functions, with `change` applied to every number of their outputs. */
export function distorted(implementation, change) {
  const deep = (value) => (Array.isArray(value) ? value.map(deep) : change(value));
  const wrap = (op) => (input) =>
    Object.fromEntries(Object.entries(op(input)).map(([name, field]) => [name, deep(field)]));
  return Object.fromEntries(Object.entries(implementation).map(([name, op]) => [name, wrap(op)]));
}
