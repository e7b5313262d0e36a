// The value of an expression at each record, by R's rules.

import type { Factor, Frame, Numeric, Wanted, Warn } from "../dataset.js";
import { isNumber } from "../input/readers/numbers.js";
import { listSome, quote, refuseInput } from "../refusals.js";
import { listOf, matchArguments, truthOf } from "./arguments.js";
import {
  chooseLevels,
  factorOf,
  isMissing,
  levelName,
  ranked,
  warnIfAbsent,
  withLevels,
  type Values,
} from "./levels.js";
import { BINARY, FUNCTIONS, LOG_TO_BASE, UNARY, type Operation } from "./operations.js";
import {
  chainOf,
  COMPARISONS,
  CONSTANTS,
  deparse,
  type Binary,
  type Call,
  type Expression,
} from "./syntax.js";

export interface Scope {
  readonly frame: Frame;
  readonly warn: Warn;
  /** Takes the place of `warn` for records that the formula makes missing. */
  readonly warnOfGaps?: Warn;
  /** Set if the columns are known to hold no infinity. */
  readonly isChecked?: boolean;
}

type Value = Values | Factor;

const TERM_MAKERS = ["poly", "harmonic", "offset"];

const constant = (value: number, isLogical = false): Values => ({
  kind: "numeric",
  values: Float64Array.of(value),
  isLogical,
});

function numbersOf(value: Value, node: Expression): Values {
  return value.kind === "numeric"
    ? value
    : refuseInput(`${deparse(node)} cannot stand where a number is needed`);
}

const operand = (node: Expression, scope: Scope): Values =>
  numbersOf(valueOf(node, scope, "numeric"), node);

/** Applies an operation record by record. A missing value stays so; no other may become one. */
function applyTo(
  node: Expression,
  operands: readonly Values[],
  { apply, isLogical, takesMissing }: Operation,
  { frame }: Scope,
): Values {
  const [a, b = a, c = b] = operands.map(({ values }) => values);
  const [aStep, bStep, cStep] = [a, b, c].map(({ length }) => Number(length > 1));
  const values = new Float64Array(Math.max(a.length, b.length, c.length));
  for (let record = 0; record < values.length; record++) {
    const left = a[aStep * record];
    const right = b[bStep * record];
    if (takesMissing) values[record] = apply(left, right, c[cStep * record]);
    else if (Number.isNaN(left) || Number.isNaN(right)) values[record] = NaN;
    else if (!Number.isFinite((values[record] = apply(left, right)))) {
      refuseInput(
        `${frame.place(record)}: ${deparse(node)} is not a finite number for ${operands.length > 1 ? `${left} and ${right}` : left}`,
      );
    }
  }
  return { kind: "numeric", values, isLogical };
}

function column(name: string, { frame, isChecked }: Scope, wanted?: Wanted): Value {
  const known = CONSTANTS.get(name);
  if (known !== undefined && !frame.names.includes(name)) return constant(known, name !== "pi");
  const variable = frame.variable(name, wanted);
  if (variable.kind === "factor" || isChecked) return variable;
  const { values } = variable;
  for (let record = 0; record < values.length; record++) {
    if (Math.abs(values[record]) === Infinity)
      refuseInput(`${frame.place(record)}: ${name} is infinite`);
  }
  return variable;
}

/** What a column is to be read as, if it is compared with `other`. */
const wantedBeside = (other: Expression): Wanted | undefined =>
  other.type === "text"
    ? "text"
    : other.type === "number" || /^(TRUE|FALSE)$/.test(deparse(other))
      ? "numeric"
      : undefined;

function compare(node: Binary, left: Value, scope: Scope): Values {
  const [operation, right] = [
    BINARY.get(node.operator) as Operation,
    valueOf(node.right, scope, wantedBeside(node.left)),
  ];
  if (left.kind === "numeric" && right.kind === "numeric")
    return applyTo(node, [left, right], operation, scope);
  const sides = [node.left, node.right];
  const texts = sides.flatMap((side) => (side.type === "text" ? [side.text] : []));
  const isEquality = node.operator.endsWith("=") && !/[<>]/.test(node.operator);
  if (texts.length + sides.filter(({ type }) => type === "number").length === 2) {
    refuseInput(
      `${deparse(node)} compares two fixed values; put the name of a column in backticks, not in quotes`,
    );
  }
  if (!isEquality && (left.kind !== right.kind || texts.some(isNumber))) {
    refuseInput(
      `${deparse(node)} would order numbers as text, in which 10 comes before 9; compare numbers without quotes or factor()`,
    );
  }
  const factors = [left, right].map((value, k) => factorOf(value, deparse(sides[k])));
  const named = Number(node.left.type === "text");
  if (isEquality) warnIfAbsent(factors[named], texts, deparse(sides[named]), scope.warn);
  return applyTo(node, ranked(factors), operation, scope);
}

function membership(node: Binary, left: Value, scope: Scope): Values {
  const listed = listOf(node.right);
  const isNumeric = left.kind === "numeric" && listed.every((value) => typeof value === "number");
  if (isNumeric) {
    const members = new Set(listed);
    return {
      kind: "numeric",
      isLogical: true,
      values: left.values.map((value) => Number(members.has(value))),
    };
  }
  const [factor, asked] = [factorOf(left, deparse(node.left)), listed.map(levelName)];
  warnIfAbsent(factor, asked, deparse(node.left), scope.warn);
  return {
    kind: "numeric",
    isLogical: true,
    values: Float64Array.from(withLevels(factor, asked).codes, (code) => Number(code >= 0)),
  };
}

function chain(node: Binary, scope: Scope): Value {
  const { first, links } = chainOf(node);
  const [{ operator, right }] = links;
  const hasText = operator === "%in%" && listOf(right).some((value) => typeof value === "string");
  const wanted =
    operator === "%in%"
      ? hasText
        ? "text"
        : "factor"
      : COMPARISONS.includes(operator)
        ? wantedBeside(right)
        : "numeric";
  return links.reduce(
    (left, link): Value => {
      if (link.operator === "%in%") return membership(link, left, scope);
      if (COMPARISONS.includes(link.operator)) return compare(link, left, scope);
      const operation =
        BINARY.get(link.operator) ??
        refuseInput(`${link.operator} joins terms, and has no meaning in ${deparse(link)}`);
      return applyTo(
        link,
        [numbersOf(left, link.left), operand(link.right, scope)],
        operation,
        scope,
      );
    },
    valueOf(first, scope, wanted),
  );
}

const asFactor = (node: Expression, scope: Scope, wanted: Wanted = "factor"): Factor =>
  factorOf(valueOf(node, scope, wanted), deparse(node));

function factor(call: Call, scope: Scope): Factor {
  const [inner, levels, labels] = matchArguments(call, ["x", "levels", "labels"], 1);
  const listed = levels && listOf(levels);
  const plain = asFactor(
    inner,
    scope,
    listed?.some((level) => typeof level === "string") ? "text" : "factor",
  );
  if (!levels && !labels) return plain;
  const order = listed?.map(levelName) ?? plain.levels;
  return chooseLevels(
    plain,
    order,
    labels ? listOf(labels).map(levelName) : order,
    deparse(call),
    scope.warnOfGaps ?? scope.warn,
  );
}

function relevel(call: Call, scope: Scope): Factor {
  const [inner, reference] = matchArguments(call, ["x", "ref"], 2);
  const plain = asFactor(inner, scope);
  const first = reference.type === "text" ? plain.levels.indexOf(reference.text) : -1;
  if (first < 0)
    refuseInput(
      `${deparse(call)} needs, in quotes, one of the levels ${listSome(plain.levels.map(quote))}`,
    );
  return withLevels(plain, [plain.levels[first], ...plain.levels.toSpliced(first, 1)]);
}

/** (x - mean) / sd over the records that have x. `center` and `scale` may be switches or numbers. */
function scale(call: Call, scope: Scope): Values {
  const [inner, ...settings] = matchArguments(call, ["x", "center", "scale"], 1);
  const { values } = operand(inner, scope);
  const present = values.filter((value) => !Number.isNaN(value));
  const setting = (k: number, off: number, usual: () => number): number => {
    const truth = settings[k] ? truthOf(settings[k]) : true;
    const given =
      truth === undefined ? operand(settings[k], scope).values : [truth ? usual() : off];
    return given.length === 1
      ? given[0]
      : refuseInput(`${deparse(call)} needs TRUE, FALSE or a number, not ${deparse(settings[k])}`);
  };
  const centre = setting(
    0,
    0,
    () =>
      present[0] + present.reduce((sum, value) => sum + (value - present[0]), 0) / present.length,
  );
  const unit = setting(1, 1, () =>
    Math.sqrt(
      present.reduce((sum, value) => sum + (value - centre) ** 2, 0) /
        Math.max(present.length - 1, 1),
    ),
  );
  if (unit === 0 && present.length > 0)
    refuseInput(`${deparse(call)} divides by 0: ${deparse(inner)} does not vary`);
  return { kind: "numeric", values: values.map((value) => (value - centre) / unit) };
}

const only = (call: Call): Expression => matchArguments(call, ["x"], 1)[0];

/** The functions that are no arithmetic on one record. */
const SPECIAL = new Map<string, (call: Call, scope: Scope, wanted?: Wanted) => Value>(
  Object.entries({
    I: (call: Call, scope: Scope, wanted?: Wanted) => valueOf(only(call), scope, wanted),
    factor,
    relevel,
    scale,
    "as.factor": (call: Call, scope: Scope) => asFactor(only(call), scope),
    "as.character": (call: Call, scope: Scope) => asFactor(only(call), scope, "text"),
    "is.na"(call: Call, scope: Scope): Values {
      const inner = valueOf(only(call), scope, "factor");
      const { length } = inner.kind === "factor" ? inner.codes : inner.values;
      return {
        kind: "numeric",
        isLogical: true,
        values: new Float64Array(length).map((_, record) => Number(isMissing(inner, record))),
      };
    },
  }),
);

function called(call: Call, scope: Scope, wanted?: Wanted): Value {
  const special = SPECIAL.get(call.name);
  if (special) return special(call, scope, wanted);
  const operation =
    call.name === "log" && call.args.length > 1 ? LOG_TO_BASE : FUNCTIONS.get(call.name);
  if (operation) {
    const operands = matchArguments(call, operation.keys, operation.keys.length).map((node) =>
      operand(node, scope),
    );
    const result = applyTo(call, operands, operation, scope);
    return {
      ...result,
      isLogical: call.name === "ifelse" && operands.slice(1).every(({ isLogical }) => isLogical),
    };
  }
  if (TERM_MAKERS.includes(call.name))
    refuseInput(`${deparse(call)} cannot stand where a number is needed`);
  return refuseInput(
    `the formula has no function ${quote(call.name)}; it has ${[...SPECIAL.keys(), ...FUNCTIONS.keys(), ...TERM_MAKERS].join(", ")}`,
  );
}

function valueOf(node: Expression, scope: Scope, wanted?: Wanted): Value {
  switch (node.type) {
    case "number":
      return constant(node.value);
    case "text":
      return {
        kind: "factor",
        levels: [node.text.replace(/\s+/g, " ").trim()],
        codes: Int32Array.of(0),
      };
    case "name":
    case "string":
      return column(node.name, scope, wanted);
    case "group":
      return valueOf(node.inner, scope, wanted);
    case "unary":
      return applyTo(
        node,
        [operand(node.operand, scope)],
        UNARY.get(node.operator) as Operation,
        scope,
      );
    case "binary":
      return chain(node, scope);
    case "call":
      return called(node, scope, wanted);
  }
}

function atEachRecord(value: Value, { frame: { size } }: Scope): Value {
  if (value.kind === "factor")
    return value.codes.length === size
      ? value
      : { ...value, codes: new Int32Array(size).fill(value.codes[0]) };
  return value.values.length === size
    ? value
    : { ...value, values: new Float64Array(size).fill(value.values[0]) };
}

/** Arithmetic on columns. NaN is a missing value. */
export function evaluateNumbers(node: Expression, scope: Scope): Values {
  return atEachRecord(operand(node, scope), scope) as Values;
}

/** A variable of the model: numbers, or a factor, which TRUE and FALSE are too. */
export function evaluate(node: Expression, scope: Scope): Numeric | Factor {
  const value = atEachRecord(valueOf(node, scope), scope);
  return value.kind === "numeric" && value.isLogical ? factorOf(value, deparse(node)) : value;
}
