import type { Gaps } from "../estimators/gaps.js";
import type { LatticeError } from "../numerics/errors.js";
import type { Layout } from "./input/lattice/coordinates.js";
import type { Contents, FileSource } from "./input/readers/given.js";
import type { DataRecord } from "./input/readers/table.js";
import { refuseInput } from "./refusals.js";

/** A file, or an array with one object for each record. */
export type Source = FileSource | readonly DataRecord[];

export type Method = "yule-walker" | "iterated" | "reml";
export type StandardErrors = "sandwich" | "model";

export interface FitOptions extends Layout, Contents {
  /** As in R, such as `"yield ~ gen + poly(row, 2)"`. */
  readonly formula: string;
  /** Default `"yule-walker"`, the paper's feasible PBE. */
  readonly method?: Method;
  /** Default `"sandwich"`, or `"model"` for REML. */
  readonly standardErrors?: StandardErrors;
  /** How missing cells are whitened. Default `"exact"`, or `"local"` for a raster too large for that. */
  readonly gaps?: Gaps;
  /** The intervals' confidence level. Default 0.95. */
  readonly level?: number;
  /** Keeps the records at which this holds, such as `'site == "North"'`. */
  readonly where?: string;
  /** Called as each stage of the work starts, with a text for people, and whether it may take seconds. */
  readonly onProgress?: (stage: string, isSlow?: boolean) => void;
  /** Further rasters on the same grid, by the names that the formula uses. */
  readonly rasters?: Readonly<Record<string, FileSource>>;
}

export interface GroupedOptions extends FitOptions {
  /** One fit for each value of this column, or each combination of these. */
  readonly by: string | readonly string[];
  /** Called for each group that cannot be fitted, if any other can. Without it, the first such group rejects the whole. */
  readonly onGroupError?: (error: LatticeError, group: string) => void;
}

const MAX_ORDER = 30;

function isFile(source: unknown): boolean {
  const content = (source as { content?: unknown } | null | undefined)?.content;
  return typeof source === "string" || typeof content === "string" || content instanceof Uint8Array;
}

type Rule = readonly [expected: string, holds: (value: unknown) => boolean];

const text: Rule = ["text", (value) => typeof value === "string"];
const callback: Rule = ["a function", (value) => typeof value === "function"];
const oneOf = (...choices: unknown[]): Rule => [
  choices.map((choice) => JSON.stringify(choice)).join(" or "),
  (value) => choices.includes(value),
];
const pairOf = (expected: string, holds: (value: number) => boolean): Rule => [
  `two ${expected}`,
  (pair) =>
    Array.isArray(pair) && pair.length === 2 && pair.every((v) => Number.isFinite(v) && holds(v)),
];

const RULES: Record<keyof GroupedOptions, Rule> = {
  formula: text,
  row: text,
  col: text,
  where: text,
  sheet: text,
  by: [
    "a column's name, or a list of them",
    (names) => [names].flat().length > 0 && [names].flat().every(text[1]),
  ],
  labels: oneOf(true, false),
  onProgress: callback,
  onGroupError: callback,
  method: oneOf("yule-walker", "iterated", "reml"),
  standardErrors: oneOf("sandwich", "model"),
  gaps: oneOf("exact", "local"),
  format: oneOf("table", "matrix"),
  decimal: oneOf(".", ","),
  series: oneOf(true, false),
  order: pairOf(
    `whole numbers from 0 to ${MAX_ORDER}`,
    (p) => Number.isInteger(p) && p >= 0 && p <= MAX_ORDER,
  ),
  step: pairOf("positive numbers", (step) => step > 0),
  level: [
    "between 0 and 1, such as 0.95",
    (level) => typeof level === "number" && level > 0 && level < 1,
  ],
  na: ["a list of texts", (list) => Array.isArray(list) && list.every(text[1])],
  rasters: [
    "an object of files",
    (files) => files instanceof Object && Object.values(files).every(isFile),
  ],
};

/** Callers in plain JavaScript get no help from the types. */
export function checkRequest(source: Source, options: FitOptions): void {
  if (!isFile(source) && !Array.isArray(source)) {
    refuseInput("the source must be a path, an object with `content`, or an array of records");
  }
  if (options?.formula === undefined)
    refuseInput('a formula is needed, such as "yield ~ row + col"');
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(RULES, name)) refuseInput(`there is no option ${JSON.stringify(name)}`);
    const [expected, holds] = RULES[name as keyof GroupedOptions];
    if (value !== undefined && !holds(value))
      refuseInput(`${name} must be ${expected}, not ${String(value)}`);
  }
  if (options.gaps === "local" && options.method === "reml")
    refuseInput(
      "REML is the exact likelihood of the observed cells, and cannot go with --gaps local",
    );
  if (options.series && (options.row ?? options.col ?? options.step) !== undefined) {
    refuseInput("--series takes the records in order, and cannot go with --row, --col or --step");
  }
}
