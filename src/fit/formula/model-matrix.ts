import { combine, pick } from "../../numerics/vectors.js";
import type { Frame, Warn } from "../dataset.js";
import { counted, LIMITS, listSome, refuseInput, refuseAsTooLarge } from "../refusals.js";
import { findAliasing } from "./aliasing.js";
import { codeTerms, type Coding } from "./coding.js";
import { checkValues, CodeCounts } from "./doubts.js";
import { deparse, type Formula } from "./syntax.js";
import { completeRecords, evaluatePlan, planOf, type Evaluated, type Plan } from "./variables.js";

/** A term's columns in the model matrix. */
export interface Group {
  readonly term: string;
  readonly columns: readonly number[];
  /** Whether it is tested given all others: if it has a factor or several columns, and no later term holds part of it. */
  readonly isTestedAlone: boolean;
  /** Where that test applies, if the term is part of an interaction: such as `gen = Alder`. */
  readonly testedAt: readonly string[];
}

/** The names and the terms of a model matrix's columns. */
export interface Terminology {
  readonly names: readonly string[];
  readonly groups: readonly Group[];
  /** The columns that were dropped as empty, or as combinations of earlier ones. */
  readonly aliased: readonly string[];
}

/** The model matrix over the records that have every value the formula needs. */
export interface ModelMatrix extends Terminology {
  /** Absent if that is all of them. */
  readonly records?: Int32Array;
  /** With the offset taken off. */
  readonly response: Float64Array;
  readonly offset?: { readonly values: Float64Array; readonly response: Float64Array };
  readonly columns: readonly Float64Array[];
}

/** Whether a model matrix of this size may be held in memory. */
export const canHold = (coefficients: number, cells: number): boolean =>
  cells <= LIMITS.cells &&
  coefficients <= LIMITS.coefficients &&
  coefficients * cells <= LIMITS.entries &&
  coefficients ** 2 * cells <= LIMITS.work;

function checkLimits(coefficients: number, cells: number, bound = ""): void {
  if (!canHold(coefficients, cells)) {
    refuseAsTooLarge(
      `the formula has ${bound}${coefficients} coefficients on ${cells} cells; the limits are ` +
        `${LIMITS.coefficients} coefficients, ${LIMITS.entries} for cells times coefficients, ` +
        `and ${LIMITS.work} for cells times their square`,
    );
  }
}

export function checkFreedom(coefficients: number, observed: number): void {
  if (observed <= coefficients) {
    refuseInput(
      `${observed < coefficients ? "fewer cells than" : "no more cells than"} coefficients: the ` +
        `formula has ${coefficients}, and ${observed} ${observed === 1 ? "cell is" : "cells are"} observed`,
    );
  }
}

/** The number of coefficients if each factor has two levels. It is known before any value is read. */
export function fewestCoefficients({ terms, intercept, used }: Plan): number {
  if (terms.length === 0 && !intercept)
    refuseInput("the formula has no terms; for a mean alone, write ~ 1");
  return terms.reduce(
    (sum, term) =>
      sum + term.reduce((width, variable) => width * (used.get(variable)?.width ?? 1), 1),
    Number(intercept),
  );
}

/** A term's combinations of levels that keep their columns, and whether a later term holds part of it. */
export interface Kept {
  readonly combinations?: ReadonlySet<number>;
  readonly isNeeded?: boolean;
}

/**
 * Among terms with the same numeric variables, only the factors can alias a column. Any other
 * dependence involves a numeric term, and is left for the fit to refuse.
 */
function dropAliased(
  codings: readonly Coding[],
  intercept: boolean,
  size: number,
  cells: number,
): Kept[] {
  const kept: Kept[] = codings.map(({ indicators }) => ({
    combinations: indicators && new Set(indicators.filled),
  }));
  for (const signature of new Set(codings.map(({ numeric }) => numeric.join()))) {
    const family = codings.filter(({ numeric }) => numeric.join() === signature);
    const factorTerms = family.filter(({ indicators }) => indicators);
    const hasConstant = signature === "" ? intercept : family.length > factorTerms.length;
    if (
      factorTerms.length + Number(hasConstant) < 2 ||
      (factorTerms.length === 1 && factorTerms[0].indicators?.members.includes(-1))
    )
      continue;
    const sets = factorTerms.flatMap(({ indicators }) => indicators ?? []);
    const counts = sets.map(({ filled }) => filled.length);
    // A term's own indicators are independent, so each count is a lower bound.
    checkLimits(
      Math.max(...counts, Math.ceil(counts.reduce((a, b) => a + b) / 3)),
      cells,
      "about ",
    );
    const aliasing = findAliasing([
      ...(hasConstant ? [{ members: new Int32Array(size), filled: [0] }] : []),
      ...sets,
    ]);
    factorTerms.forEach((coding, k) => {
      const place = k + Number(hasConstant);
      kept[codings.indexOf(coding)] = {
        combinations: new Set(aliasing.kept[place]),
        isNeeded: aliasing.isNeeded[place],
      };
    });
  }
  return kept;
}

/** Names the columns that are kept, and leaves each to be made. */
export function assemble(
  plan: Plan,
  codings: readonly Coding[],
  kept: readonly Kept[],
  size: number,
): Terminology & { makers: (() => Float64Array)[] } {
  const [names, makers] = plan.intercept
    ? [["(Intercept)"], [(): Float64Array => new Float64Array(size).fill(1)]]
    : [[], []];
  const [aliased, groups]: [string[], Group[]] = [[], []];
  codings.forEach(({ term, indicators, columns: allColumns }, position) => {
    const { combinations, isNeeded } = kept[position] ?? {};
    const columns: number[] = [];
    for (const { name, combination, values } of allColumns()) {
      if (combinations && !combinations.has(combination)) aliased.push(name);
      else {
        columns.push(names.push(name) - 1);
        makers.push(values);
      }
    }
    const wider = codings.filter(
      (other) =>
        other.term.length > term.length && term.every((variable) => other.term.includes(variable)),
    );
    const testedAt = new Set(
      wider.flatMap(({ term: other, origins }) =>
        other.flatMap((variable, k) => (term.includes(variable) ? [] : origins[k])),
      ),
    );
    const isTestedAlone = (indicators !== undefined || columns.length > 1) && !isNeeded;
    if (columns.length > 0)
      groups.push({
        term: term.map((variable) => plan.labels[variable]).join(":"),
        columns,
        isTestedAlone,
        testedAt: [...testedAt],
      });
  });
  return { names, makers, groups, aliased };
}

/** The response less any offset, at `records` or at all. */
export function responseOf(
  evaluated: Evaluated,
  records?: Int32Array,
): Pick<ModelMatrix, "response" | "offset"> {
  const response = pick(evaluated.response, records);
  if (!evaluated.offset) return { response };
  const values = pick(evaluated.offset, records);
  return { response: combine([response, values], [1, -1]), offset: { values, response } };
}

/** Checks each value that is not `missing`. */
export function checkMatrix(
  { formula, intercept }: Plan,
  { names, columns, response, offset }: ModelMatrix,
  place: (index: number) => string,
  warn: Warn,
  missing?: Uint8Array,
): void {
  const check = (name: string, values: Float64Array): void =>
    checkValues(name, values, place, warn, missing);
  for (let j = Number(intercept); j < columns.length; j++) check(names[j], columns[j]);
  check(deparse(formula.response), offset?.response ?? response);
  if (offset) check("the offset", offset.values);
}

/** R's model matrix, with treatment contrasts. `cells` is the size of the lattice. */
export function buildModelMatrix(
  formula: Formula,
  frame: Frame,
  cells: number,
  warn: Warn,
): ModelMatrix {
  const plan = planOf(formula, { frame, warn });
  checkLimits(fewestCoefficients(plan), cells, "at least ");
  const evaluated = evaluatePlan(plan, { frame, warn });
  const records = completeRecords(plan, evaluated);
  const size = records?.length ?? frame.size;
  const codings = codeTerms(plan, evaluated.values, records);
  const kept = dropAliased(codings, plan.intercept, size, cells);
  const width = codings.reduce(
    (sum, { numericWidth }, k) => sum + numericWidth * (kept[k].combinations?.size ?? 1),
    Number(plan.intercept),
  );
  checkFreedom(width, size);
  checkLimits(width, cells);

  const { response, offset } = responseOf(evaluated, records);
  const place = (index: number): string => frame.place(records?.[index] ?? index);
  if (response.every((value) => value === response[0])) {
    refuseInput(
      `the response ${deparse(formula.response)}${offset ? " less the offset" : ""} is constant: it is ${response[0]} in every cell, from ${place(0)} on`,
    );
  }
  const { makers, ...terminology } = assemble(plan, codings, kept, size);
  const { aliased } = terminology;
  const matrix = {
    ...terminology,
    records,
    response,
    offset,
    columns: makers.map((make) => make()),
  };
  checkMatrix(plan, matrix, place, warn);
  for (const [index, value] of evaluated.values)
    if (value.kind === "numeric")
      new CodeCounts(plan.variables[index]).add(pick(value.values, records)).judge(warn);
  if (aliased.length > 0) {
    warn(
      `${counted(aliased.length, "aliased column")} of the factors cannot be estimated, and ${aliased.length > 1 ? "were" : "was"} dropped: ${listSome(aliased)}`,
    );
  }
  return matrix;
}
