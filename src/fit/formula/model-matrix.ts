import { indicesWhere } from "../../numerics/vectors.js";
import { looseName } from "../input/readers/table.js";
import { LIMITS, quote, refuseInput, refuseAsTooLarge } from "../refusals.js";
import type { Factor, Frame, Variable, Warn } from "../dataset.js";
import { evaluate, evaluateNumbers } from "./evaluate.js";
import { deparse, namesIn, type Formula } from "./syntax.js";
import { expandTerms, type Term, type Terms } from "./terms.js";
import { evaluateTrend, type TermColumn, type Trend } from "./trends.js";

/** The model matrix over the records that have every value the formula needs. */
export interface ModelMatrix {
  readonly records: Int32Array;
  readonly response: Float64Array;
  readonly names: readonly string[];
  readonly columns: readonly Float64Array[];
  /** The terms worth a joint test: those with a factor or with several columns. */
  readonly groups: readonly { readonly term: string; readonly columns: readonly number[] }[];
}

type Value = Variable | Trend;

function completeRecords(response: Float64Array, values: Iterable<Value>): Int32Array {
  const all = [...values];
  const codes = all.flatMap((value) => (value.kind === "factor" ? [value.codes] : []));
  const numbers = all.flatMap((value) =>
    value.kind === "trend" ? value.inputs : value.kind === "numeric" ? [value.values] : [],
  );
  const isAbsent = new Uint8Array(response.length);
  for (const column of [response, ...numbers]) {
    for (let i = 0; i < column.length; i++) if (Number.isNaN(column[i])) isAbsent[i] = 1;
  }
  for (const column of codes) column.forEach((code, i) => (isAbsent[i] |= Number(code < 0)));
  return indicesWhere(response.length, (record) => !isAbsent[record]);
}

function pick(values: Float64Array, records: Int32Array): Float64Array {
  const picked = new Float64Array(records.length);
  for (let index = 0; index < records.length; index++) picked[index] = values[records[index]];
  return picked;
}

/** A variable at the records in the fit. Its columns are made only once their number has passed the limits. */
interface Coding {
  readonly width: number;
  columns(): TermColumn[];
}

/** One indicator for each level that occurs. */
function indicators({ levels, codes }: Factor, records: Int32Array, label: string): Coding {
  const kept = records.map((record) => codes[record]);
  const used = [...new Set(kept)].sort((a, b) => a - b);
  if (used.length < 2)
    refuseInput(
      `the factor ${label} has only the level ${quote(levels[used[0]])} in the cells fitted`,
    );
  const part = (code: number): TermColumn => ({
    suffix: levels[code],
    values: new Float64Array(kept.length).map((_, index) => Number(kept[index] === code)),
  });
  return { width: used.length, columns: () => used.map(part) };
}

function code(value: Value, records: Int32Array, label: string): Coding {
  if (value.kind === "factor") return indicators(value, records, label);
  if (value.kind === "numeric")
    return { width: 1, columns: () => [{ suffix: "", values: pick(value.values, records) }] };
  return {
    width: value.width,
    columns: () => value.build(value.inputs.map((x) => pick(x, records))),
  };
}

/**
 * For each term, the factors that lose their first level. By R's rule a factor does where the
 * term without it lies within an earlier term; with no intercept, the first such factor does not.
 */
function contrasted({ terms, intercept }: Terms, isFactor: (variable: number) => boolean): Term[] {
  let hasConstant = intercept;
  return terms.map((term, position) =>
    term.filter((variable) => {
      if (!isFactor(variable)) return false;
      const margin = term.filter((other) => other !== variable);
      const isWithin = (earlier: Term): boolean => margin.every((other) => earlier.includes(other));
      const loses = hasConstant && (margin.length === 0 || terms.slice(0, position).some(isWithin));
      hasConstant = true;
      return loses;
    }),
  );
}

function checkSize(coefficients: number, observed: number, cells: number): void {
  if (coefficients === 0) refuseInput("the formula has no terms; for a mean alone, write ~ 1");
  if (observed <= coefficients) {
    refuseInput(
      `${observed < coefficients ? "fewer cells than" : "no more cells than"} coefficients: the ` +
        `formula has ${coefficients}, and ${observed} ${observed === 1 ? "cell is" : "cells are"} observed`,
    );
  }
  if (
    coefficients > LIMITS.coefficients ||
    coefficients * cells > LIMITS.entries ||
    coefficients ** 2 * cells > LIMITS.work
  ) {
    refuseAsTooLarge(
      `the formula has ${coefficients} coefficients on ${cells} cells; the limits are ` +
        `${LIMITS.coefficients} coefficients, ${LIMITS.entries} for cells times coefficients, ` +
        `and ${LIMITS.work} for cells times their square`,
    );
  }
}

function looksLikeNodata(value: number): boolean {
  return value < -998 && ([-999, -9999, -99999, -32768].includes(value) || value < -3e38);
}

/** The columns of an interaction, its first variable varying fastest. */
function multiply(left: readonly TermColumn[], right: readonly TermColumn[]): TermColumn[] {
  return right.flatMap((second) =>
    left.map((first) => ({
      suffix: `${first.suffix}:${second.suffix}`,
      values: first.values.map((value, index) => value * second.values[index]),
    })),
  );
}

/** R's model matrix, with treatment contrasts. `cells` is the size of the lattice. */
export function buildModelMatrix(
  formula: Formula,
  frame: Frame,
  cells: number,
  warn: Warn,
): ModelMatrix {
  const responseName = deparse(formula.response);
  const allResponses = evaluateNumbers(formula.response, frame);
  const taken = namesIn(formula.response).map(looseName);
  const dot = frame.regressors.filter((name) => !taken.includes(looseName(name)));
  const model = expandTerms(formula.model, dot, warn);
  const labels = model.variables.map(deparse);
  const used = new Set(model.terms.flat());
  if (used.has(labels.indexOf(responseName)))
    refuseInput(`the response ${responseName} is also a term`);
  // A removed term is not evaluated, but a slip in its name must not leave it in the model.
  model.variables.forEach(
    (node, index) =>
      used.has(index) || namesIn(node).forEach((name) => frame.variable(name, "factor")),
  );
  const values = new Map(
    [...used].map((index) => {
      const node = model.variables[index];
      return [index, evaluateTrend(node, frame) ?? evaluate(node, frame)];
    }),
  );
  const records = completeRecords(allResponses, values.values());
  if (records.length === 0) {
    const isEmpty = (value: Value): boolean =>
      completeRecords(new Float64Array(frame.size), [value]).length === 0;
    const empty = allResponses.every(Number.isNaN)
      ? responseName
      : labels[[...values].find(([, value]) => isEmpty(value))?.[0] ?? -1];
    refuseInput(
      empty
        ? `${empty} is missing in every cell`
        : "no cell has all the values that the formula needs",
    );
  }
  const codings: Coding[] = [];
  for (const [index, value] of values) codings[index] = code(value, records, labels[index]);
  const isFactor = (variable: number): boolean => values.get(variable)?.kind === "factor";
  const losing = contrasted(model, isFactor);
  const lost = (position: number, variable: number): number =>
    Number(losing[position].includes(variable));
  const widths = model.terms.map((term, position) =>
    term.reduce(
      (width, variable) => width * (codings[variable].width - lost(position, variable)),
      1,
    ),
  );
  checkSize(
    widths.reduce((sum, width) => sum + width, Number(model.intercept)),
    records.length,
    cells,
  );
  const response = pick(allResponses, records);
  if (response.every((value) => value === response[0])) {
    refuseInput(
      `the response ${responseName} is constant: it is ${response[0]} in every cell, from ${frame.place(records[0])} on`,
    );
  }

  const termColumns: TermColumn[] = model.intercept
    ? [{ suffix: "(Intercept)", values: response.map(() => 1) }]
    : [];
  const groups: ModelMatrix["groups"][number][] = [];
  model.terms.forEach((term, position) => {
    const named = (variable: number): TermColumn[] =>
      codings[variable]
        .columns()
        .slice(lost(position, variable))
        .map((part) => ({ ...part, suffix: labels[variable] + part.suffix }));
    const columns = term
      .map(named)
      .reduce(multiply)
      .map((part) => termColumns.push(part) - 1);
    if (term.some(isFactor) || columns.length > 1) {
      groups.push({ term: term.map((variable) => labels[variable]).join(":"), columns });
    }
  });
  for (const { suffix, values: column } of [
    ...termColumns,
    { suffix: responseName, values: response },
  ]) {
    const marked = column.findIndex(looksLikeNodata);
    if (marked >= 0)
      warn(
        `${frame.place(records[marked])}: ${suffix} is ${column[marked]}; if that marks a missing value, pass it to --na`,
      );
    const huge = column.findIndex((value) => !(Math.abs(value) < 1e100));
    if (huge >= 0)
      refuseInput(
        `${frame.place(records[huge])}: ${suffix} is ${column[huge]}, past the limit of 1e100`,
      );
  }
  return {
    records,
    response,
    groups,
    names: termColumns.map((p) => p.suffix),
    columns: termColumns.map((p) => p.values),
  };
}
