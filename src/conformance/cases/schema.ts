import * as v from "valibot";
import type { Op } from "../../oracle/operations.js";
import { CODES, CORE_OPS, FIRST_OPS, OPS } from "../protocol.js";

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
const TERMS = [
  v.object({ kind: v.literal("separable"), axis1: axis, axis2: axis }),
  matern,
  v.object({ kind: v.literal("ma"), theta: matrix, innovationVariance: number }),
] as const;
const coreModel = v.variant("kind", TERMS);
const anisotropic = v.object({
  kind: v.literal("anisotropic-matern"),
  nu: number,
  rho: pairOf(number),
  angle: number,
  variance: number,
});

function withSums(terms: v.VariantOptions<"kind">): v.GenericSchema {
  const sum = v.object({ kind: v.literal("sum"), terms: v.array(v.lazy(() => model)) });
  const model: v.GenericSchema = v.variant("kind", [...terms, sum]);
  return model;
}

const atoms = v.array(v.object({ lambda: pairOf(number), mass: matrix }));

const lags = v.array(pairOf(integer));
const order = pairOf(integer);
const sample = { y: grid, x: v.array(grid) };
const choice = (model: v.GenericSchema): v.ObjectEntries => ({
  estimator: v.picklist(["lse", "glse", "pbe"]),
  model,
  working: v.optional(working),
});

type Signature = [input: v.ObjectEntries, output: v.ObjectEntries | null];

const signatures = (model: v.GenericSchema): Record<Op, Signature> => ({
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
  "exact-covariance": [{ ...choice(model), x: sample.x }, { matrix }],
  "asymptotic-covariance": [{ ...choice(model), atoms }, { matrix }],
  "standard-errors": [
    { ...sample, model },
    { residualVariance: number, values: vector },
  ],
  "log-likelihood": [{ ...sample, model, restricted: v.boolean() }, { value: number }],
  reml: [
    { ...sample, order },
    { phi1: vector, phi2: vector, variance: number },
  ],
  simulate: [{ model, rows: integer, cols: integer, draws: integer, seed: integer }, null],
  predict: [
    { ...sample, model, cells: v.array(pairOf(integer)), noise: number },
    { mean: vector, variance: vector },
  ],
});

const bound = v.pipe(number, v.minValue(0));
const tolerance = v.pipe(
  v.record(v.string(), v.union([bound, v.array(bound), v.array(v.array(bound))])),
  v.description("For each field, the largest absolute error: one number, or one an element."),
);

function caseSchema([input, output]: Signature, more: v.ObjectEntries): v.GenericSchema {
  return v.object({
    id: v.pipe(v.string(), v.regex(/^[^\s#*,]+$/, "An id holds no space, #, * or comma")),
    input: v.object(input),
    expected: v.optional(output ? v.object(output) : v.never("simulate has no expected answer")),
    error: v.optional(v.picklist(CODES)),
    tolerance,
    condition: v.optional(number),
    catches: v.optional(v.array(v.string())),
    ...more,
  });
}

export const FORMAT_VERSION = 1;

export interface Format {
  readonly file: v.GenericSchema;
  /** The parts that the published JSON Schema names. */
  readonly definitions: Record<string, v.GenericSchema>;
}

function formatOf(
  ops: readonly Op[],
  model: v.GenericSchema,
  ofSimulate: v.ObjectEntries = {},
): Format {
  const files = ops.map((op) =>
    v.object({
      version: v.optional(v.literal(FORMAT_VERSION)),
      op: v.literal(op),
      cases: v.array(caseSchema(signatures(model)[op], op === "simulate" ? ofSimulate : {})),
    }),
  );
  return {
    file: v.variant("op", files),
    definitions: { grid, ar, matern, axis, working, model, atoms, tolerance },
  };
}

/** It reads every fixture file. */
export const FORMAT = formatOf(OPS, withSums([...TERMS, anisotropic]), {
  otherSeed: v.optional(integer),
});

// These stay as they are, so that exporting them again changes no file.
export const FIRST_FORMAT = formatOf(FIRST_OPS, withSums(TERMS));
export const CORE_FORMAT = formatOf(CORE_OPS, coreModel);
