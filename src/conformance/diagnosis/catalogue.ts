import { range } from "../../oracle/dense.js";
import { distance, isWithinSinglePrecision } from "../verdicts/compare.js";
import { FIT_MISTAKES } from "./fit-mistakes.js";
import { ANISOTROPY_MISTAKES, KRIGING_MISTAKES } from "./kriging-mistakes.js";
import { LAYOUT_MISTAKES } from "./layout-mistakes.js";
import { LIKELIHOOD_MISTAKES } from "./likelihood-mistakes.js";
import { SAMPLER_MISTAKES } from "./sampler-mistakes.js";
import { SUM_MISTAKES } from "./sum-mistakes.js";
import { METHOD_MISTAKES } from "./method-mistakes.js";
import { misread } from "./mistake.js";
import type { Evidence, Mistake, Numbers } from "./mistake.js";
import { MODEL_MISTAKES } from "./model-mistakes.js";

const SINGLE_EPSILON = 2 ** -23;

/** Whether `got` is `expected` times one factor, to single precision, and that factor is not 1. */
function isRescaled({ got, expected }: Numbers): boolean {
  const top = expected.reduce(
    (best, value, i) => (Math.abs(value) > Math.abs(expected[best]) ? i : best),
    0,
  );
  const factor = got[top] / expected[top];
  return (
    Math.abs(factor - 1) > 16 * SINGLE_EPSILON &&
    got.every(
      (value, i) => Math.abs(value - factor * expected[i]) <= 2 * SINGLE_EPSILON * Math.abs(value),
    )
  );
}

/**
 * Every number is a float, some use a float's full length, and the error is of the size that floats
 * cause: a few of their epsilons times the case's condition, and not one common factor.
 */
function isSingle(numbers: Numbers): Evidence {
  const { got, expected, bounds } = numbers;
  const isLong = (value: number): boolean => Number(value.toPrecision(12)) !== value;
  if (!got.every((value) => Math.fround(value) === value) || !got.some(isLong))
    return "contradicts";
  const tolerances = distance(got, expected, bounds);
  if (!isWithinSinglePrecision(tolerances)) return "excludes";
  return isWithinSinglePrecision(10 * tolerances) && !isRescaled(numbers) ? "explains" : "silent";
}

/** Every number is the right one, rounded to the same count of decimals or significant digits. */
function isRounded({ got, expected, bounds }: Numbers): Evidence {
  const roundings = (value: number, digits: number): number[] =>
    [value.toFixed(digits), value.toPrecision(digits), value.toPrecision(digits + 1)].map(Number);
  const fits = (digits: number): boolean =>
    got.every((value, i) => {
      const [low, high] = [-1, 1].map((side) => roundings(expected[i] + side * bounds[i], digits));
      return roundings(value, digits).some(
        (own, k) => own === value && low[k] <= own && own <= high[k],
      );
    });
  return range(12).some((k) => fits(k + 3)) ? "explains" : "contradicts";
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

/** Found by asking a fresh process, and not by imitation. */
export const KEEPS_STATE: Mistake = {
  id: "keeps-state",
  title: "The adapter keeps state between requests",
  remedy:
    "These cases pass in a fresh process, and fail after the requests under `sequence`. Look for a " +
    "cache whose key leaves out part of the input, or a buffer that is reused. Where no sequence is " +
    "given, none was found: the answers may also vary from run to run.",
};

export const MISTAKES: readonly Mistake[] = [
  // These come first, so that they are named where swapped or mirrored axes explain no more.
  ...ANISOTROPY_MISTAKES,
  ...LAYOUT_MISTAKES,
  ...MODEL_MISTAKES,
  ...METHOD_MISTAKES,
  ...LIKELIHOOD_MISTAKES,
  ...FIT_MISTAKES,
  ...SUM_MISTAKES,
  ...SAMPLER_MISTAKES,
  ...KRIGING_MISTAKES,
  ...PRECISION_MISTAKES,
  ...MISSING_CHECKS,
];
