import { isCoordinateName } from "../lattice/names.js";
import { refuseInput } from "../../refusals.js";
import type { Warn } from "../../dataset.js";
import { isAsciiGrid, readAsciiGrid } from "./ascii-grid.js";
import { decode } from "./decode.js";
import { isTiff, readGeoTiff } from "./geotiff.js";
import { findHeader, isWords, usualWidth } from "./header.js";
import { areCounters, readMatrix } from "./matrix.js";
import { missingMarkers, type Spelling } from "./numbers.js";
import type { Raster } from "./raster.js";
import { detectDelimiter, sampleRows, splitRows, type Row } from "./rows.js";
import { readSource, sourceName, type FileSource } from "./source.js";
import { looseName, readTable, type Delimited, type Table } from "./table.js";

/** What the user's request says about the file. */
export interface Hints extends Spelling {
  readonly format?: "table" | "matrix";
  /** Names from the formula and the options, which a header should hold. */
  readonly expected: readonly string[];
  readonly responses: readonly string[];
}

/** A few bare columns are points if the name, the formula or repeating coordinates say so. */
function arePoints(name: string, file: Delimited, width: number, hints: Hints): boolean {
  const isXy = (used: string): boolean => /^[xy]$/.test(used) && !hints.responses.includes(used);
  if (/\.xyz$/i.test(name) || (width <= 4 && hints.expected.some(isXy))) return true;
  if (width !== 3) return false;
  const [xs, ys] = [new Set<string>(), new Set<string>()];
  let count = 0;
  for (const { fields } of splitRows(file.text, file.delimiter)) {
    if (fields.length !== width) continue;
    xs.add(fields[0]);
    ys.add(fields[1]);
    count++;
  }
  return count > 3 && xs.size * ys.size <= 3 * count;
}

/** Bare columns are x, y, z, V4, ...; the response may call the third anything. */
function bareHeader(numbers: readonly Row[], hints: Hints): Row {
  const width = usualWidth(numbers);
  const usual = Array.from({ length: width }, (_, index) => "xyz"[index] ?? `V${index + 1}`);
  const [response = "z"] = hints.responses;
  const fields = usual.map((name) => (name === "z" && !usual.includes(response) ? response : name));
  return { line: numbers[0].line - 1, fields };
}

function readDelimited(name: string, file: Delimited, hints: Hints, warn: Warn): Table | Raster {
  if (hints.format === "matrix") return readMatrix(file, warn);
  const missing = missingMarkers(hints);
  const expected = new Set(hints.expected.map(looseName));
  const isExpected = (field: string): boolean =>
    field !== "" && (expected.has(looseName(field)) || isCoordinateName(field));
  const header = findHeader(file.sample, isExpected, missing);
  if (header) {
    const labels = header.fields.filter(Boolean);
    const isLabelledMatrix = !hints.format && areCounters(labels) && !labels.some(isExpected);
    return isLabelledMatrix ? readMatrix(file, warn) : readTable(file, header);
  }
  const numbers = file.sample.filter((row) => !isWords(row, missing));
  if (numbers.length === 0) refuseInput("the file holds neither a header nor numbers");
  const width = usualWidth(numbers);
  if (hints.format || arePoints(name, file, width, hints))
    return readTable(file, bareHeader(numbers, hints));
  if (width === 3) {
    warn("the three columns were read as a matrix; if they are x, y and z, pass --format table");
  }
  return readMatrix(file, warn);
}

/** Reads a file as what its content shows it to be. */
export async function readFile(
  source: FileSource,
  hints: Hints,
  warn: Warn,
): Promise<Table | Raster> {
  const content = await readSource(source);
  if (typeof content !== "string" && isTiff(content)) return readGeoTiff(content, hints);
  const text = decode(content, warn);
  if (isAsciiGrid(text)) return readAsciiGrid(text, hints, warn);
  const delimiter = detectDelimiter(text);
  const sample = sampleRows(text, delimiter);
  if (sample.length === 0) refuseInput("the file is empty");
  return readDelimited(
    sourceName(source),
    { text, delimiter, sample, spelling: hints },
    hints,
    warn,
  );
}
