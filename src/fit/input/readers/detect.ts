import { isCoordinateName } from "../lattice/names.js";
import { refuseInput } from "../../refusals.js";
import type { Warn } from "../../dataset.js";
import { isAsciiGrid, readAsciiGrid } from "../rasters/ascii-grid.js";
import type { Raster } from "../rasters/raster.js";
import { decode, isAscii, startsWith } from "./decode.js";
import type { Annotations, Delimited } from "./delimited.js";
import type { FileSource, Hints } from "./given.js";
import { findHeader, isWords, usualWidth, type Header } from "./header.js";
import { readTable } from "./long-table.js";
import { areCounters } from "./matrix-labels.js";
import { readMatrix } from "./matrix.js";
import { isNumber, missingMarkers, type Spelling } from "./numbers.js";
import { detectDelimiter, sampleRows, type Row } from "./rows.js";
import { Scanner, type Delimiter } from "./scanner.js";
import { checkFileSize, openSource, sourceName } from "./source.js";
import { looseName, type Table } from "./table.js";

/** TIFF or BigTIFF, in either byte order. */
const isTiff = (head: Uint8Array): boolean =>
  [42, 43].some(
    (version) => startsWith(head, [73, 73, version, 0]) || startsWith(head, [77, 77, 0, version]),
  );

/** A few bare columns are points if the name, the formula or repeating coordinates say so. */
function arePoints(name: string, file: Delimited, width: number, hints: Hints): boolean {
  const isXy = (used: string): boolean => /^[xy]$/.test(used) && !hints.responses.includes(used);
  if (/\.xyz(\.gz)?$/i.test(name) || (width <= 4 && hints.expected.some(isXy))) return true;
  if (width !== 3) return false;
  const [scanner, xs, ys] = [
    new Scanner(file.text, file.delimiter),
    new Set<string>(),
    new Set<string>(),
  ];
  let count = 0;
  // No line is under six bytes, so past this product the coordinates cannot repeat enough.
  while (scanner.next < file.text.length && xs.size * ys.size <= file.text.length) {
    scanner.read(scanner.next);
    if (scanner.count !== width) continue;
    xs.add(scanner.text(0));
    ys.add(scanner.text(1));
    count++;
  }
  return count > 3 && xs.size * ys.size <= 3 * count;
}

/** Bare columns are x, y, z, V4, ...; the response may call the third anything. */
function bareHeader(numbers: readonly Row[], hints: Hints): Header {
  const width = usualWidth(numbers);
  const usual = Array.from({ length: width }, (_, index) => "xyz"[index] ?? `V${index + 1}`);
  const [response = "z"] = hints.responses;
  const fields = usual.map((name) => (name === "z" && !usual.includes(response) ? response : name));
  return { line: numbers[0].line - 1, fields, isImplied: true };
}

/** Whether a header holds the labels of a matrix: counters, or numbers after the name of the rows. */
function labelsMatrix({ fields }: Row, isNamed: (field: string) => boolean): boolean {
  const labels = fields.filter(Boolean);
  const isPivot =
    labels.length > 2 && labels.slice(1).every(isNumber) && !labels.slice(1).some(isNamed);
  return isPivot || (areCounters(labels) && !labels.some(isNamed));
}

function readDelimited(name: string, file: Delimited, hints: Hints, warn: Warn): Table | Raster {
  const asMatrix = (): Raster => {
    const matrix = readMatrix(file, hints.labels, warn);
    if (matrix.cols === 3 && !hints.format && hints.labels === undefined) {
      warn("the three columns were read as a matrix; if they are x, y and z, pass --format table");
    }
    return matrix;
  };
  if (hints.format === "matrix" || (hints.labels !== undefined && !hints.format)) return asMatrix();
  const missing = missingMarkers(hints);
  const expected = new Set(hints.expected.map(looseName));
  const isExpected = (field: string): boolean =>
    field !== "" && (expected.has(looseName(field)) || isCoordinateName(field));
  const header = findHeader(file.sample, isExpected, missing);
  if (header) {
    const isResponse = hints.responses.map(looseName).includes(looseName(header.fields[0]));
    const isMatrix = !hints.format && !isResponse && labelsMatrix(header, isExpected);
    return isMatrix ? asMatrix() : readTable(file, header, isExpected, warn);
  }
  const numbers = file.sample.filter((row) => !isWords(row, missing));
  if (numbers.length === 0) refuseInput("the file holds neither a header nor numbers");
  const isLabelled = numbers[0].fields[0] === "" && !hints.format;
  if (hints.format || (!isLabelled && arePoints(name, file, usualWidth(numbers), hints))) {
    // Names that are only counters, as pandas writes them, are no point.
    const isCounted =
      numbers.length > 1 &&
      numbers[0].fields.length > 2 &&
      numbers[0].fields.every((field, k) => field === String(k)) &&
      !/^[01]$/.test(numbers[1].fields[0]);
    if (isCounted) warn(`line ${numbers[0].line} was read as the labels of the columns`);
    return readTable(file, bareHeader(numbers.slice(Number(isCounted)), hints), isExpected, warn);
  }
  return asMatrix();
}

function delimited(text: Buffer, delimiter: Delimiter, spelling: Spelling): Delimited {
  // Any kind of space parts the fields of a spaced file.
  if (delimiter === " " && !isAscii(text))
    text = Buffer.from(text.toString().replace(/[^\S\n]/g, " "));
  const sample = sampleRows(text, delimiter);
  return sample.length > 0
    ? { text, delimiter, sample, spelling }
    : refuseInput("the file is empty");
}

/** Reads a file as what its content shows it to be. */
export async function readFile(
  source: FileSource,
  hints: Hints,
  warn: Warn,
): Promise<Table | Raster> {
  const [name, bytes] = [sourceName(source), await openSource(source)];
  const head = bytes.read(0, 4);
  const isWorkbook = startsWith(head, [0x50, 0x4b, 0x03, 0x04]);
  if (hints.sheet !== undefined && !isWorkbook)
    refuseInput("--sheet is for .xlsx workbooks, and this file is not one");
  const path = typeof source === "string" ? source : undefined;
  if (isTiff(head))
    return (await import("../rasters/geotiff.js")).readGeoTiff(bytes, path, hints, warn);
  checkFileSize(bytes.size);
  const content = bytes.read(0, bytes.size);
  if (isWorkbook) {
    const { readWorkbook } = await import("../workbook/workbook.js");
    const readCsv = (text: Buffer, annotations: Annotations): Table | Raster =>
      readDelimited(name, { ...delimited(text, ",", hints), annotations }, hints, warn);
    return readWorkbook(content, hints, readCsv, warn);
  }
  const text = decode(content, warn);
  if (isAsciiGrid(text)) return readAsciiGrid(text, path, hints, warn);
  return readDelimited(name, delimited(text, detectDelimiter(text), hints), hints, warn);
}
