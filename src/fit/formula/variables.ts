// A formula's response and variables, evaluated at every record.

import { combine, indicesWhere } from "../../numerics/vectors.js";
import type { Variable } from "../dataset.js";
import { findColumn, looseName } from "../input/readers/table.js";
import { refuseInput } from "../refusals.js";
import { matchArguments } from "./arguments.js";
import { evaluate, evaluateNumbers, type Scope } from "./evaluate.js";
import { deparse, namesIn, type Formula } from "./syntax.js";
import { expandTerms, type Terms } from "./terms.js";
import { trendOf, type Trend } from "./trends.js";

/** What a formula asks for, before any value is read. */
export interface Plan extends Terms {
  readonly formula: Formula;
  readonly labels: readonly string[];
  /** The variables that some term holds, each with its trend if it is one. */
  readonly used: ReadonlyMap<number, Trend | undefined>;
}

export type Value = Variable | (Trend & { readonly values: readonly Float64Array[] });

export interface Evaluated {
  readonly response: Float64Array;
  readonly offset?: Float64Array;
  readonly values: ReadonlyMap<number, Value>;
}

export function planOf(formula: Formula, scope: Scope): Plan {
  const { frame, warn } = scope;
  const taken = namesIn(formula.response).map(looseName);
  const model = expandTerms(
    formula.model,
    frame.regressors.filter((name) => !taken.includes(looseName(name))),
    warn,
  );
  const labels = model.variables.map(deparse);
  const used = new Map(
    [...new Set(model.terms.flat())].map((index) => [
      index,
      trendOf(model.variables[index], scope),
    ]),
  );
  if (used.has(labels.indexOf(deparse(formula.response))))
    refuseInput(`the response ${deparse(formula.response)} is also a term`);
  // A removed term is not evaluated, but a slip in its name must not leave it in the model.
  model.variables.forEach(
    (node, index) =>
      used.has(index) || namesIn(node).forEach((name) => findColumn(frame.names, name)),
  );
  return { ...model, formula, labels, used };
}

export function evaluatePlan({ formula, variables, offsets, used }: Plan, scope: Scope): Evaluated {
  const response = evaluateNumbers(formula.response, scope).values;
  const values = new Map<number, Value>();
  for (const [index, trend] of used) {
    values.set(
      index,
      trend
        ? { ...trend, values: trend.inputs.map((input) => evaluateNumbers(input, scope).values) }
        : evaluate(variables[index], scope),
    );
  }
  const parts = offsets.map(
    (call) => evaluateNumbers(matchArguments(call, ["object"], 1)[0], scope).values,
  );
  return {
    response,
    values,
    offset:
      parts.length > 0
        ? combine(
            parts,
            parts.map(() => 1),
          )
        : undefined,
  };
}

/** Marks the records at which a value is missing. */
function markAbsent(isAbsent: Uint8Array, value: Value): Uint8Array {
  if (value.kind === "factor") {
    for (let i = 0; i < isAbsent.length; i++) if (value.codes[i] < 0) isAbsent[i] = 1;
  } else {
    for (const column of value.kind === "trend" ? value.values : [value.values]) {
      for (let i = 0; i < column.length; i++) if (Number.isNaN(column[i])) isAbsent[i] = 1;
    }
  }
  return isAbsent;
}

/** Each part of the formula by its label. */
function partsOf(plan: Plan, { response, offset, values }: Evaluated): [string, Value][] {
  const parts: [string, Value][] = [
    [deparse(plan.formula.response), { kind: "numeric", values: response }],
  ];
  if (offset) parts.push(["the offset", { kind: "numeric", values: offset }]);
  return [
    ...parts,
    ...[...values].map(([index, value]): [string, Value] => [plan.labels[index], value]),
  ];
}

/** 1 at each record that lacks a value that the formula needs. */
export function absences(plan: Plan, evaluated: Evaluated): Uint8Array {
  return partsOf(plan, evaluated).reduce<Uint8Array>(
    (marks, [, value]) => markAbsent(marks, value),
    new Uint8Array(evaluated.response.length),
  );
}

/** Undefined if all are. */
export function completeRecords(plan: Plan, evaluated: Evaluated): Int32Array | undefined {
  const isAbsent = absences(plan, evaluated);
  if (!isAbsent.includes(1)) return undefined;
  const records = indicesWhere(isAbsent.length, (record) => !isAbsent[record]);
  if (records.length > 0) return records;
  const empty = partsOf(plan, evaluated).find(
    ([, value]) => !markAbsent(isAbsent.fill(0), value).includes(0),
  );
  return refuseInput(
    empty
      ? `${empty[0]} is missing in every cell`
      : "no cell has all the values that the formula needs",
  );
}
