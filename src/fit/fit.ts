import { combine } from "../numerics/vectors.js";
import { buildModelMatrix, type ModelMatrix } from "./formula/model-matrix.js";
import { parseFormula } from "./formula/parse.js";
import { deparse, namesIn } from "./formula/syntax.js";
import { place } from "./arrange.js";
import { estimate } from "./estimate.js";
import { loadDataset, naming } from "./input/load.js";
import { checkRequest, type FitOptions, type Source } from "./options.js";
import type { FitResult, FittedCells } from "./result.js";
import type { Dataset } from "./dataset.js";

function fittedCells(dataset: Dataset, design: ModelMatrix, beta: readonly number[]): FittedCells {
  const { records, response, columns } = design;
  const fitted = combine(columns, beta);
  const [row, col] = [0, 1].map((axis) =>
    [...records].map((record) => dataset.coordinate(axis, record)),
  );
  const index = records.map((record) => dataset.cells[record]);
  return { row, col, index, response, fitted, residual: combine([response, fitted], [1, -1]) };
}

/**
 * Fits y = X beta + e, with spatially correlated errors e, to a table, a matrix or a raster. By
 * default beta is the feasible PBE, with sandwich standard errors.
 *
 * @param source - A path, a file's content, or an array with one object for each record.
 * @returns A promise of the summary, the p x p covariance, and each cell's fitted value.
 * @throws A `LatticeError` that names the cause and the place of bad input.
 * @example
 * const options = { formula: "yield ~ row + col", order: [1, 1] };
 * (await fit("examples/wheat.csv", options)).coefficients[0].estimate; // 4.2258
 */
export async function fit(source: Source, options: FitOptions): Promise<FitResult> {
  checkRequest(source, options);
  const warnings = new Set<string>();
  const warn = (message: string): void => void warnings.add(message);
  const formula = parseFormula(options.formula);
  const used = { responses: namesIn(formula.response), regressors: namesIn(formula.model) };
  const dataset = await loadDataset(source, options, used, warn);
  const [rows, cols] = dataset.axes.map((axis) => axis.length);
  const design = await naming(source, () => buildModelMatrix(formula, dataset, rows * cols, warn));
  const estimates = estimate(design, place(dataset, design.records), options, warn);
  const beta = estimates.coefficients.map((coefficient) => coefficient.estimate);
  return {
    version: 1,
    formula: `${deparse(formula.response)} ~ ${deparse(formula.model)}`,
    rows,
    cols,
    observed: design.records.length,
    axes: dataset.axes,
    ...estimates,
    warnings: [...warnings],
    cells: fittedCells(dataset, design, beta),
  };
}
