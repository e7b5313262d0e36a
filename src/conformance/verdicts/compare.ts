import type { Fields } from "../../oracle/operations.js";
import { isRecord, preview } from "../protocol.js";

/** The one threshold: an element passes if its error is at most 100 x condition x epsilon. */
export const UNIT_TOLERANCE = 100 * Number.EPSILON;

type Field = Fields[string];

/** The element whose error is the largest multiple of its tolerance. */
export interface WorstElement {
  /** Such as `matrix[0][2]`, counting from 0. */
  readonly path: string;
  readonly expected: number;
  readonly got: number;
  readonly tolerance: number;
}

export interface Malformed {
  readonly kind: "wrong-shape" | "not-finite";
  readonly message: string;
}

export function shapeOf(value: unknown): string {
  if (!Array.isArray(value)) return typeof value === "number" ? "a number" : preview(value, 40);
  if (!value.some(Array.isArray)) return `an array of ${value.length}`;
  const cols: unknown = value[0]?.length;
  const isMatrix = value.every(
    (row) => Array.isArray(row) && row.length === cols && !row.some(Array.isArray),
  );
  return isMatrix ? `a ${value.length} x ${cols} matrix` : "a ragged or too deeply nested array";
}

/**
 * R and Octave cannot tell a number from a vector of one, nor a vector from a matrix of one row
 * or column. Restores the brackets that they drop or add.
 */
function rebox(got: unknown, expected: Field): unknown {
  const list = Array.isArray(got) ? got : [got];
  if (!Array.isArray(expected)) return list.length === 1 ? list[0] : got;
  const [first] = expected;
  if (!Array.isArray(first)) return expected.length === 1 ? list : got;
  if (list.some(Array.isArray) || list.length !== expected.length * first.length) return got;
  if (expected.length === 1) return [list];
  return first.length === 1 ? list.map((entry) => [entry]) : got;
}

/** The name of a field's element, from its place in row-major order. */
function pathOf(name: string, field: Field, index: number): string {
  if (!Array.isArray(field)) return name;
  if (!Array.isArray(field[0])) return `${name}[${index}]`;
  return `${name}[${Math.floor(index / field[0].length)}][${index % field[0].length}]`;
}

/** Every number of the fields, in order. */
export const flatten = (fields: Fields): number[] => Object.values(fields).flat(2);

/** The numbers of an output in the order of `flatten(expected)`, or what is wrong with its form. */
export function readOutput(output: unknown, expected: Fields): number[] | Malformed {
  let numbers: number[] = [];
  for (const [name, field] of Object.entries(expected)) {
    if (!isRecord(output) || output[name] === undefined) {
      const message = `the output must be an object with "${name}", not ${preview(output, 80)}`;
      return { kind: "wrong-shape", message };
    }
    const got = rebox(output[name], field);
    const isScalar = !Array.isArray(field) && !Array.isArray(got);
    if (!isScalar && shapeOf(got) !== shapeOf(field)) {
      const message = `wrong shape: ${name} must be ${shapeOf(field)}, not ${shapeOf(output[name])}`;
      return { kind: "wrong-shape", message };
    }
    const values = [got].flat(2);
    const bad = values.findIndex((value) => !Number.isFinite(value));
    if (bad >= 0) return notANumber(pathOf(name, field, bad), values[bad]);
    numbers = numbers.concat(values as number[]);
  }
  return numbers;
}

function notANumber(path: string, value: unknown): Malformed {
  if (value === null) {
    return { kind: "not-finite", message: `${path} is null, which is how JSON writes NaN or Inf` };
  }
  if (typeof value === "number" || (typeof value === "string" && /^-?(nan?|inf)/i.test(value))) {
    return { kind: "not-finite", message: `${path} is ${value}, not a finite number` };
  }
  return { kind: "wrong-shape", message: `${path} must be a number, not ${preview(value, 40)}` };
}

/** The tolerance of each element, in the order of `flatten(expected)`. */
export function elementTolerances(expected: Fields, tolerance: Fields): number[] {
  return Object.entries(expected).flatMap(([name, field]) => {
    const bound = tolerance[name];
    return typeof bound === "number" ? [field].flat(2).map(() => bound) : bound.flat();
  });
}

function ratios(a: readonly number[], b: readonly number[], bounds: readonly number[]): number[] {
  return a.map((value, i) => (value === b[i] ? 0 : Math.abs(value - b[i]) / bounds[i]));
}

/** The largest difference between elements, in units of their tolerances. 1 or less passes. */
export function distance(
  a: readonly number[],
  b: readonly number[],
  bounds: readonly number[],
): number {
  return ratios(a, b, bounds).reduce((most, ratio) => Math.max(most, ratio), 0);
}

export function worstElement(got: number[], expected: Fields, bounds: number[]): WorstElement {
  const all = ratios(got, flatten(expected), bounds);
  const index = all.reduce((worst, ratio, i) => (ratio > all[worst] ? i : worst), 0);
  let [path, offset] = ["", index];
  for (const [name, field] of Object.entries(expected)) {
    if (offset >= 0) path = pathOf(name, field, offset);
    offset -= [field].flat(2).length;
  }
  return { path, expected: flatten(expected)[index], got: got[index], tolerance: bounds[index] };
}

/** The answer's largest element, in units of the tolerances. */
export function magnitude(expected: readonly number[], bounds: readonly number[]): number {
  return distance(
    expected,
    expected.map(() => 0),
    bounds,
  );
}

const toDigits = (sizeOverError: number): number =>
  Math.floor(10 * Math.min(16, Math.max(0, Math.log10(sizeOverError)))) / 10;

/**
 * -log10(largest error / largest element), each in units of its tolerance so that badly scaled
 * elements count alike. From 0 to 16; `null` if the answer is 0 to within its tolerance.
 */
export function correctDigits(got: number[], expected: number[], bounds: number[]): number | null {
  const size = magnitude(expected, bounds);
  if (!(size > 1 && size < Infinity)) return null;
  return toDigits(size / distance(got, expected, bounds));
}

/**
 * What `--digits` is compared with: the correct digits, where there are any. An answer of 0 is
 * measured against its absolute condition, and one with no tolerance against its largest element.
 */
export function accuracyOf(got: number[], expected: number[], bounds: number[]): number {
  const digits = correctDigits(got, expected, bounds);
  if (digits !== null) return digits;
  if (bounds.every((bound) => bound > 0))
    return toDigits(1 / (distance(got, expected, bounds) * UNIT_TOLERANCE));
  const ones = bounds.map(() => 1);
  return toDigits((magnitude(expected, ones) || 1) / distance(got, expected, ones));
}

/** Whether an error of this many tolerances is within them once epsilon is single precision's. */
export const isWithinSinglePrecision = (tolerances: number): boolean => tolerances <= 2 ** 29;
