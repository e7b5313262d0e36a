import { LatticeError } from "../../numerics/errors.js";
import type { Dataset, Frame, Reading, Warn } from "../dataset.js";
import type { FitOptions, Source } from "../options.js";
import { checkGridSize, refuseInput } from "../refusals.js";
import { datasetFromStack, stackOf, type Stack } from "./lattice/from-raster.js";
import { datasetFromTable, frameOfTable } from "./lattice/from-table.js";
import { subsetOf } from "./lattice/subset.js";
import { alignedWith } from "./rasters/alignment.js";
import type { Raster } from "./rasters/raster.js";
import { readFile } from "./readers/detect.js";
import type { FileSource, Hints } from "./readers/given.js";
import { sourceName } from "./readers/source.js";
import { tableFromRecords, type DataRecord } from "./readers/table.js";

/** A file that has been read, and not yet placed on a lattice. */
export interface Input {
  readonly reading?: Reading;
  /** Present for rasters and matrices. */
  readonly stack?: Stack;
  /** All the records, for choosing among them. */
  frame(): Frame;
  /** These records, or all, as if the file held no others. */
  dataset(records: Int32Array | undefined, warn: Warn): Dataset;
}

/** An error that already names its file. */
class NamedError extends LatticeError {}

const isRecords = (source: Source): source is readonly DataRecord[] => Array.isArray(source);

const named = (source: Source, error: unknown): unknown =>
  error instanceof LatticeError && !(error instanceof NamedError) && !isRecords(source)
    ? new NamedError(error.code, `${sourceName(source)}: ${error.message}`)
    : error;

/** Runs `action`, and puts the file's name before any refusal. */
export function naming<T>(source: Source, action: () => T): T {
  try {
    const result = action();
    return result instanceof Promise
      ? (result.catch((error) => Promise.reject(named(source, error))) as T)
      : result;
  } catch (error) {
    throw named(source, error);
  }
}

async function readRegressor(
  name: string,
  source: FileSource,
  main: Raster,
  hints: Hints,
  warn: Warn,
): Promise<Raster> {
  const ownHints = { ...hints, format: "matrix" as const, sheet: undefined };
  const raster = (await readFile(source, ownHints, (message) =>
    warn(`${sourceName(source)}: ${message}`),
  )) as Raster;
  const { bands, ...aligned } = alignedWith(main, raster, name, warn);
  // A GeoTIFF's values are decoded only when the formula asks for them.
  return {
    ...aligned,
    bands: bands.map((band) => ({
      ...band,
      read: (first, count, into) => naming(source, () => band.read(first, count, into)),
    })),
  };
}

/** Reads the input and any further rasters. `used` are the names in the formula and the options. */
export async function loadInput(
  source: Source,
  options: Omit<FitOptions, "formula">,
  used: { readonly responses: readonly string[]; readonly others: readonly string[] },
  warn: Warn,
): Promise<Input> {
  const { responses } = used;
  const { decimal, na, format, labels, sheet, series, row, col } = options;
  const expected = [
    ...responses,
    ...used.others,
    ...[row, col].filter((name) => name !== undefined),
  ];
  const hints = { decimal, na, format, labels, sheet, series, responses, expected };
  const main = isRecords(source)
    ? tableFromRecords(source, hints)
    : await naming(source, () => readFile(source, hints, warn));
  const further = Object.entries(options.rasters ?? {});
  if (!("bands" in main)) {
    if (further.length > 0)
      refuseInput("--raster needs the main file to be a raster or a matrix, not a table");
    return {
      reading: main.reading,
      frame: () => frameOfTable(main, warn),
      dataset: (records, ownWarn) =>
        datasetFromTable(records ? main.keep(records, ownWarn) : main, responses, options, ownWarn),
    };
  }
  if (options.step || (options.series && main.cols > 1)) {
    refuseInput("--step and --series are for tables; if this file is one, pass --format table");
  }
  const others = new Map<string, Raster>();
  for (const [name, file] of further)
    others.set(name, await naming(file, () => readRegressor(name, file, main, hints, warn)));
  const stack = naming(source, () => stackOf(main, others, responses, options));
  function read(): Dataset {
    checkGridSize(stack.rows, stack.cols, "the file holds");
    return datasetFromStack(stack, 0, stack.rows);
  }
  // Groups share one reading. A single fit has its own, which it can let go.
  let whole: Dataset | undefined;
  const frame = (): Dataset => (whole ??= read());
  return {
    reading: main.reading,
    stack,
    frame,
    dataset: (records) => (records ? subsetOf(frame(), records) : read()),
  };
}
