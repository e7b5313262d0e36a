// The verdict on simulated fields. Each test has a proven bound on its tail, and the union bound
// shares the rate of false alarms among them.

import { range } from "../../oracle/dense.js";
import type { Inputs } from "../../oracle/operations.js";
import { isRecord, preview } from "../protocol.js";
import { readOutput } from "../verdicts/compare.js";
import type { Malformed } from "../verdicts/compare.js";
import { energies, entries } from "./gaussianity.js";
import { neighbouringDraws, repeats, serialCorrelation } from "./independence.js";
import type { FieldLaw } from "./law.js";
import { contrasts, covariances, means, variances } from "./moments.js";
import type { Outcome, Sample, Tests } from "./sample.js";
import { blockSurprises, lags, places, scale } from "./whiteness.js";

/** The most chance that a sound sampler fails one case. A run of a million cases has 1e-6. */
export const FALSE_ALARM_RATE = 1e-12;

/** One fault trips many tests. The first that fails in this order is the likeliest to name it. */
// prettier-ignore
export const TESTS: Readonly<Record<string, Tests>> = {
  repeats, means, variances, covariances, scale, places, lags, contrasts, serialCorrelation,
  neighbouringDraws, entries, energies,
};

/** The fields of an output, each in row-major order, or what is wrong with its form. */
export function readFields(
  output: unknown,
  { rows, cols, draws }: Inputs["simulate"],
): Float64Array[] | Malformed {
  const grids = isRecord(output) ? output.grids : undefined;
  if (!Array.isArray(grids) || grids.length !== draws) {
    const found = Array.isArray(grids) ? `an array of ${grids.length}` : preview(output, 80);
    return {
      kind: "wrong-shape",
      message: `the output must have "grids", an array of ${draws} grids, not ${found}`,
    };
  }
  const like = new Array<number[]>(rows).fill(new Array<number>(cols).fill(0));
  const fields: Float64Array[] = [];
  for (const index of range(draws)) {
    const name = `grids[${index}]`;
    const numbers = readOutput({ [name]: grids[index] }, { [name]: like });
    if (!Array.isArray(numbers)) return numbers;
    fields.push(Float64Array.from(numbers));
  }
  return fields;
}

export const sampleOf = (law: FieldLaw, fields: readonly Float64Array[]): Sample => ({
  law,
  fields,
  whitened: fields.map((field) => law.whiten(field)),
});

export interface Rejection {
  readonly message: string;
  /** For each block of the lattice, its whitened variance's error over the error that fails. */
  readonly map: number[][];
}

/** Values that overflow give NaN, which must fail too. */
const surpriseOf = ({ surprise }: Outcome): number =>
  Number.isNaN(surprise) ? Infinity : surprise;

/** Why the sample cannot have come from its law, if it cannot. */
export function rejectionOf(sample: Sample, rate = FALSE_ALARM_RATE): Rejection | undefined {
  let count = 0;
  const worst = Object.values(TESTS).flatMap((tests) => {
    let most: Outcome | undefined;
    for (const outcome of tests(sample)) {
      count++;
      if (!most || surpriseOf(outcome) > surpriseOf(most)) most = outcome;
    }
    return most ?? [];
  });
  const limit = Math.log((2 * count) / rate);
  const failed = worst.find((outcome) => surpriseOf(outcome) > limit);
  if (!failed) return undefined;
  const exponent = Math.min(
    300,
    Math.floor((surpriseOf(failed) - Math.log(2 * count)) / Math.LN10),
  );
  return {
    message: `${failed.describe()} (${sample.fields.length} draws; p < 1e-${exponent})`,
    map: blockSurprises(sample).map((row) =>
      row.map((surprise) => Math.sqrt(Math.abs(surprise) / limit)),
    ),
  };
}

/** The same verdict alone. Most wrong laws are far out in the scale, which is quick to see. */
export function isConsistent(sample: Sample): boolean {
  return [...scale(sample)].every(({ surprise }) => surprise < 100) && !rejectionOf(sample);
}
