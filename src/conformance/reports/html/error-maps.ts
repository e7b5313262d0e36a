// Where a failure is wrong: each element's error, in units of its tolerance.

import type { Pair } from "../../../models/types.js";
import { tabulate } from "../../../oracle/dense.js";
import type { Fields } from "../../../oracle/operations.js";
import { recipeOf } from "../../cases/recipe-case.js";
import { elementTolerances } from "../../verdicts/compare.js";
import type { Trial } from "../../verdicts/judge.js";

/** A larger field is cut into this many blocks each way, and a block shows its worst element. */
const MOST_BLOCKS = 50;

export interface ErrorMap {
  readonly caption: string;
  /** Over 1 fails. NaN is a place with no element. */
  readonly ratios: readonly (readonly number[])[];
  /** The labels of the first and last rows, and of the first and last columns. */
  readonly down: readonly [string, string];
  readonly across: readonly [string, string];
}

const indices = (count: number): [string, string] => ["0", String(count - 1)];

function inBlocks(ratios: readonly number[], rows: number, cols: number): number[][] {
  const [height, width] = [Math.min(rows, MOST_BLOCKS), Math.min(cols, MOST_BLOCKS)];
  const blocks = tabulate(height, width, () => 0);
  ratios.forEach((ratio, i) => {
    const [row, place] = [
      blocks[Math.floor((Math.floor(i / cols) * height) / rows)],
      Math.floor(((i % cols) * width) / cols),
    ];
    row[place] = Math.max(row[place], ratio);
  });
  return blocks;
}

/** Values at lags or frequencies, laid out by the rank of each component. */
function byPairs(
  ratios: readonly number[],
  pairs: readonly Pair[],
  noun: string,
): ErrorMap | undefined {
  const [down, across] = [0, 1].map((k) =>
    [...new Set(pairs.map((pair) => pair[k]))].sort((a, b) => a - b),
  );
  if (pairs.length !== ratios.length || Math.max(down.length, across.length) > MOST_BLOCKS)
    return undefined;
  const table = tabulate(down.length, across.length, () => NaN);
  pairs.forEach(([a, b], i) => {
    const [row, place] = [table[down.indexOf(a)], across.indexOf(b)];
    row[place] = Math.max(row[place] || 0, ratios[i]);
  });
  const ends = (values: number[]): [string, string] => {
    const [first, last] = [values[0], values[values.length - 1]].map((value) =>
      String(Number(value.toPrecision(3))),
    );
    return [first, last];
  };
  return {
    caption: `values, by ${noun} (axis 1 down)`,
    ratios: table,
    down: ends(down),
    across: ends(across),
  };
}

function mapOf(
  { fixture }: Trial,
  name: string,
  field: Fields[string],
  answer: unknown,
): ErrorMap | undefined {
  const [expected, got] = [[field].flat(2), [answer].flat(2)];
  if (expected.length === 0 || got.length !== expected.length) return undefined;
  const bounds = elementTolerances({ [name]: field }, fixture.tolerance);
  const ratios = got.map((value, i) =>
    value === expected[i]
      ? 0
      : Number.isFinite(value)
        ? Math.abs((value as number) - expected[i]) / bounds[i]
        : Infinity,
  );
  const mayHavePairs = !recipeOf(fixture) || fixture.op === "covariance";
  const { lags, frequencies } = (mayHavePairs ? fixture.input : {}) as Record<
    string,
    Pair[] | undefined
  >;
  const pairs = lags ?? frequencies;
  const rows = Array.isArray(field) && Array.isArray(field[0]) ? field.length : 1;
  const cols = expected.length / rows;
  return (
    (pairs && byPairs(ratios, pairs, lags ? "lag" : "frequency")) ?? {
      caption: name,
      ratios: inBlocks(ratios, rows, cols),
      down: indices(rows),
      across: indices(cols),
    }
  );
}

/** One map for each field of the answer. A failure with no numbers to compare has none. */
export function errorMaps(trial: Trial): ErrorMap[] {
  const { fixture, answer, verdict } = trial;
  if (verdict.status !== "failed" || !("output" in answer)) return [];
  if (verdict.map) {
    const { rows, cols } = fixture.input as { rows: number; cols: number };
    return [
      {
        caption: "variance of the whitened fields",
        ratios: verdict.map,
        down: indices(rows),
        across: indices(cols),
      },
    ];
  }
  if (verdict.kind === "wrong-shape") return [];
  const output = answer.output as Record<string, unknown>;
  return Object.entries(fixture.expected ?? {}).flatMap(
    ([name, field]) => mapOf(trial, name, field, output[name]) ?? [],
  );
}
