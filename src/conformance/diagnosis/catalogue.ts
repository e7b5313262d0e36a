import { range } from "../../oracle/dense.js";
import { distance } from "../verdicts/compare.js";
import { LAYOUT_MISTAKES } from "./layout-mistakes.js";
import { METHOD_MISTAKES } from "./method-mistakes.js";
import { misread } from "./mistake.js";
import type { Mistake, Numbers } from "./mistake.js";
import { MODEL_MISTAKES } from "./model-mistakes.js";

/** Single precision's epsilon over double precision's. */
const SINGLE_OVER_DOUBLE = 2 ** 29;

/** Every number is a float, some use a float's full length, and the error is one of floats. */
function isSingle({ got, expected, bounds }: Numbers): boolean {
  const isLong = (value: number): boolean => Number(value.toPrecision(12)) !== value;
  return (
    got.every((value) => Math.fround(value) === value) &&
    got.some(isLong) &&
    distance(got, expected, bounds) <= SINGLE_OVER_DOUBLE
  );
}

/** Every number is the right one, rounded to the same count of decimals or significant digits. */
function isRounded({ got, expected, bounds }: Numbers): boolean {
  const roundings = (value: number, digits: number): number[] =>
    [value.toFixed(digits), value.toPrecision(digits), value.toPrecision(digits + 1)].map(Number);
  const fits = (digits: number): boolean =>
    got.every((value, i) => {
      const [low, high] = [-1, 1].map((side) => roundings(expected[i] + side * bounds[i], digits));
      return roundings(value, digits).some(
        (own, k) => own === value && low[k] <= own && own <= high[k],
      );
    });
  return range(12).some((k) => fits(k + 3));
}

const toSingle = <T>(input: T): T =>
  JSON.parse(JSON.stringify(input), (_, value: unknown) =>
    typeof value === "number" ? Math.fround(value) : value,
  ) as T;

const PRECISION_MISTAKES: Mistake[] = [
  {
    id: "single-precision",
    title: "The work is in single precision",
    remedy: "Use 64-bit floats throughout. PyTorch, JAX and GPU code default to 32 bits.",
    imitations: [misread(toSingle)],
    rounding: { apply: Math.fround, matches: isSingle },
  },
  {
    id: "rounded-output",
    title: "The answers are right, but rounded to too few digits in the JSON",
    remedy:
      "Write 15 to 17 significant digits. R's jsonlite keeps four decimals unless toJSON gets " +
      'digits = NA; in C, MATLAB and Octave, use the format "%.17g".',
    rounding: { apply: (value) => Number(value.toFixed(4)), matches: isRounded },
  },
];

const MISSING_CHECKS: Mistake[] = [
  {
    id: "stationarity-unchecked",
    title: "A non-stationary AR model is accepted",
    remedy:
      "Refuse it as non-stationary unless every root of 1 - phi_1 z - ... - phi_P z^P lies " +
      "outside the unit circle. Check a Yule-Walker fit too.",
    skips: "non-stationary",
  },
  {
    id: "rank-unchecked",
    title: "A design without full rank is accepted",
    remedy:
      "Refuse it as rank-deficient. lstsq, pinv and backslash return one of many solutions; " +
      "check the rank on the observed cells, with each regressor scaled to length 1.",
    skips: "rank-deficient",
  },
  {
    id: "input-unchecked",
    title: "Input without a meaning is accepted",
    remedy: "Refuse it as invalid-input. The id of each such case says what is wrong with it.",
    skips: "invalid-input",
  },
];

export const MISTAKES: readonly Mistake[] = [
  ...LAYOUT_MISTAKES,
  ...MODEL_MISTAKES,
  ...METHOD_MISTAKES,
  ...PRECISION_MISTAKES,
  ...MISSING_CHECKS,
];
