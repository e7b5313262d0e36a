import * as v from "valibot";
import type { Op } from "../../oracle/operations.js";
import { CODES, OPS } from "../protocol.js";

// These are shapes alone. A refusal case breaks the other rules, such as nu > 0, on purpose.
const number = v.number();
const integer = v.pipe(number, v.integer());
const vector = v.array(number);
const matrix = v.array(vector);
const pairOf = <S extends v.GenericSchema>(item: S): v.GenericSchema =>
  v.pipe(v.array(item), v.length(2));

const grid = v.array(v.array(v.nullable(number)));
const ar = v.object({ kind: v.literal("ar"), phi: vector, variance: number });
const matern = v.object({ kind: v.literal("matern"), nu: number, rho: number, variance: number });
const axis = v.variant("kind", [ar, matern]);
const working = v.object({ kind: v.literal("separable"), axis1: ar, axis2: ar });
const model = v.variant("kind", [
  v.object({ kind: v.literal("separable"), axis1: axis, axis2: axis }),
  matern,
  v.object({ kind: v.literal("ma"), theta: matrix, innovationVariance: number }),
]);
const atoms = v.array(v.object({ lambda: pairOf(number), mass: matrix }));

const lags = v.array(pairOf(integer));
const order = pairOf(integer);
const sample = { y: grid, x: v.array(grid) };
const choice = {
  estimator: v.picklist(["lse", "glse", "pbe"]),
  model,
  working: v.optional(working),
};

const SIGNATURES: Record<Op, [input: v.ObjectEntries, output: v.ObjectEntries]> = {
  covariance: [{ model, lags }, { values: vector }],
  "spectral-density": [{ model, frequencies: v.array(pairOf(number)) }, { values: vector }],
  "ar-precision": [{ axis: ar, n: integer }, { matrix }],
  "kronecker-solve": [{ working, grid }, { grid: matrix }],
  "prediction-coefficients": [{ axis: ar, n: integer, m: integer }, { values: vector }],
  "sample-autocovariance": [{ grid, lags }, { values: vector }],
  "yule-walker": [
    { grid, order },
    { phi1: vector, phi2: vector, innovationVariance: number },
  ],
  lse: [sample, { beta: vector }],
  glse: [{ ...sample, model }, { beta: vector }],
  pbe: [{ ...sample, working }, { beta: vector }],
  "feasible-pbe": [
    { ...sample, order },
    { beta: vector, phi1: vector, phi2: vector },
  ],
  "exact-covariance": [{ ...choice, x: sample.x }, { matrix }],
  "asymptotic-covariance": [{ ...choice, atoms }, { matrix }],
};

const bound = v.pipe(number, v.minValue(0));
const tolerance = v.pipe(
  v.record(v.string(), v.union([bound, v.array(bound), v.array(v.array(bound))])),
  v.description("For each field, the largest absolute error: one number, or one an element."),
);

function caseSchema(op: Op): v.GenericSchema {
  const [input, output] = SIGNATURES[op];
  return v.object({
    id: v.pipe(v.string(), v.regex(/^[^\s#*,]+$/, "An id holds no space, #, * or comma")),
    input: v.object(input),
    expected: v.optional(v.object(output)),
    error: v.optional(v.picklist(CODES)),
    tolerance,
    condition: v.optional(number),
    catches: v.optional(v.array(v.string())),
  });
}

export const FORMAT_VERSION = 1;

export const FIXTURE_FILE = v.variant(
  "op",
  OPS.map((op) =>
    v.object({
      version: v.optional(v.literal(FORMAT_VERSION)),
      op: v.literal(op),
      cases: v.array(caseSchema(op)),
    }),
  ),
);

/** The parts that the published JSON Schema names. */
export const DEFINITIONS = { grid, ar, matern, axis, working, model, atoms, tolerance };
