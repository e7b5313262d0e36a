import { LatticeError } from "../../numerics/errors.js";
import { datasetFromRaster } from "./lattice/from-raster.js";
import { datasetFromTable } from "./lattice/from-table.js";
import type { FitOptions, Source } from "../options.js";
import { readFile, type Hints } from "./readers/detect.js";
import { checkAlignment, type Raster } from "./readers/raster.js";
import { sourceName, type FileSource } from "./readers/source.js";
import { tableFromRecords, type DataRecord } from "./readers/table.js";
import { refuseInput } from "../refusals.js";
import type { Dataset, Warn } from "../dataset.js";

const isRecords = (source: Source): source is readonly DataRecord[] => Array.isArray(source);

/** Runs `action`, and puts the file's name before any refusal. */
export async function naming<T>(source: Source, action: () => T | Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (error) {
    if (!(error instanceof LatticeError) || isRecords(source)) throw error;
    throw new LatticeError(error.code, `${sourceName(source)}: ${error.message}`);
  }
}

async function readRegressor(
  source: FileSource,
  main: Raster,
  hints: Hints,
  warn: Warn,
): Promise<Raster> {
  const raster = (await readFile(source, { ...hints, format: "matrix" }, warn)) as Raster;
  checkAlignment(main, raster);
  return raster;
}

/** Reads the input and any further rasters. `used` are the formula's names. */
export async function loadDataset(
  source: Source,
  options: Omit<FitOptions, "formula">,
  used: { readonly responses: readonly string[]; readonly regressors: readonly string[] },
  warn: Warn,
): Promise<Dataset> {
  const { responses, regressors } = used;
  const flags = [options.row, options.col].filter((name) => name !== undefined);
  const { decimal, na, format } = options;
  const hints = {
    decimal,
    na,
    format,
    responses,
    expected: [...responses, ...regressors, ...flags],
  };
  const main = await naming(source, () =>
    isRecords(source) ? tableFromRecords(source, hints) : readFile(source, hints, warn),
  );
  const further = Object.entries(options.rasters ?? {});
  if (!("bands" in main)) {
    if (further.length > 0)
      refuseInput("--raster needs the main file to be a raster or a matrix, not a table");
    return naming(source, () => datasetFromTable(main, responses, options, warn));
  }
  if (options.step || (options.series && main.cols > 1)) {
    refuseInput("--step and --series are for tables; if this file is one, pass --format table");
  }
  const others = new Map<string, Raster>();
  for (const [name, file] of further) {
    others.set(name, await naming(file, () => readRegressor(file, main, hints, warn)));
  }
  return naming(source, () => datasetFromRaster(main, others, responses, options));
}
