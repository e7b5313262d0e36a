// Factors that a formula makes, reorders or compares.

import type { Factor, Numeric, Variable, Warn } from "../dataset.js";
import { inDictionaryOrder } from "../input/readers/factors.js";
import { LIMITS, listSome, quote, refuseAsTooLarge, refuseInput } from "../refusals.js";
import { formatLikeR } from "./syntax.js";

/** Numbers that may be R's logical values. An array of one entry stands for a constant. */
export interface Values extends Numeric {
  readonly isLogical?: boolean;
}

export const levelName = (value: string | number): string =>
  typeof value === "number" ? formatLikeR(value) : value;

/** A level for each number that occurs. `label` names the expression. */
export function factorOf(variable: Values | Factor, label: string): Factor {
  if (variable.kind === "factor") return variable;
  const { values, isLogical } = variable;
  const seen = new Set<number>(isLogical ? [0, 1] : []);
  for (let record = 0; record < values.length; record++) {
    if (!Number.isNaN(values[record])) seen.add(values[record]);
    if (seen.size > LIMITS.levels)
      refuseAsTooLarge(`${label} has over ${LIMITS.levels} levels, which is the limit`);
  }
  const levels: string[] = [];
  const codeOf = new Map<number, number>();
  for (const value of Float64Array.from(seen).sort()) {
    const level = isLogical ? ["FALSE", "TRUE"][value] : formatLikeR(value);
    if (level !== levels.at(-1)) levels.push(level);
    codeOf.set(value, levels.length - 1);
  }
  const codes = new Int32Array(values.length);
  for (let record = 0; record < codes.length; record++)
    codes[record] = codeOf.get(values[record]) ?? -1;
  return { kind: "factor", levels, codes };
}

/** The factor with these levels in this order, each under its name in `names`. Any other level becomes missing. */
export function withLevels(
  { levels, codes }: Factor,
  order: readonly string[],
  names = order,
): Factor {
  const distinct = [...new Set(names)];
  const codeOf = new Map(distinct.map((name, code) => [name, code]));
  const newCodeOf = new Map(order.map((level, k) => [level, codeOf.get(names[k]) as number]));
  const recoded = levels.map((level) => newCodeOf.get(level) ?? -1);
  return { kind: "factor", levels: distinct, codes: codes.map((code) => recoded[code] ?? -1) };
}

/** `factor(x, levels, labels)`. `label` names the call. */
export function chooseLevels(
  factor: Factor,
  order: readonly string[],
  names: readonly string[],
  label: string,
  warn: Warn,
): Factor {
  const twice = order.find((level, k) => order.indexOf(level) < k);
  if (twice !== undefined) refuseInput(`${label} lists the level ${quote(twice)} twice`);
  if (names.length !== order.length)
    refuseInput(`${label} has ${names.length} labels for ${order.length} levels`);
  const left = factor.levels.filter((level) => !order.includes(level));
  if (left.length > 0)
    warn(`${label} does not list ${listSome(left.map(quote))}, so those records count as missing`);
  return withLevels(factor, order, names);
}

/** A slip in a quoted value would otherwise just be false everywhere. */
export function warnIfAbsent(
  { levels }: Factor,
  asked: readonly string[],
  label: string,
  warn: Warn,
): void {
  for (const text of asked.filter((each) => !levels.includes(each))) {
    warn(`${label} is never ${quote(text)}; its values are ${listSome(levels.map(quote))}`);
  }
}

/** Two factors as numbers that compare as their levels' texts do, in dictionary order. */
export function ranked(operands: readonly Factor[]): Values[] {
  const order = [...new Set(operands.flatMap(({ levels }) => levels))].sort(inDictionaryOrder());
  return operands.map((factor) => ({
    kind: "numeric",
    values: Float64Array.from(withLevels(factor, order).codes, (code) => (code < 0 ? NaN : code)),
  }));
}

export const isMissing = (variable: Variable, record: number): boolean =>
  variable.kind === "factor" ? variable.codes[record] < 0 : Number.isNaN(variable.values[record]);
