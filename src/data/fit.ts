import { combine } from "../numerics/vectors.js";
import { buildDesign, type Design } from "./formula/design.js";
import { parseFormula } from "./formula/parse.js";
import { deparse, namesIn } from "./formula/syntax.js";
import { place } from "./inference/arrange.js";
import { estimate } from "./inference/estimate.js";
import { loadDataset, naming } from "./load.js";
import { checkRequest, type FitOptions, type Source } from "./options.js";
import type { FitResult, FittedCells } from "./result.js";
import type { Dataset } from "./types.js";

function fittedCells(dataset: Dataset, design: Design, beta: readonly number[]): FittedCells {
  const { records, response, columns } = design;
  const fitted = combine(columns, beta);
  const [row, col] = [0, 1].map((axis) =>
    [...records].map((record) => dataset.coordinate(axis, record)),
  );
  const index = records.map((record) => dataset.cells[record]);
  return { row, col, index, response, fitted, residual: combine([response, fitted], [1, -1]) };
}

/**
 * Fits a regression with spatially correlated errors to a table, a matrix or a raster.
 * Bad input rejects with a `LatticeError` that names the cause and the place.
 * @example
 * const { coefficients, phi1, phi2 } = await fit("wheat.csv", { formula: "yield ~ row + col" });
 */
export async function fit(source: Source, options: FitOptions): Promise<FitResult> {
  checkRequest(source, options);
  const warnings = new Set<string>();
  const warn = (message: string): void => void warnings.add(message);
  const formula = parseFormula(options.formula);
  const used = { responses: namesIn(formula.response), regressors: namesIn(formula.model) };
  const dataset = await loadDataset(source, options, used, warn);
  const [rows, cols] = dataset.axes.map((axis) => axis.length);
  const design = await naming(source, () => buildDesign(formula, dataset, rows * cols, warn));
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
