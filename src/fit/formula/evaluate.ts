import { listSome, quote, refuseInput } from "../refusals.js";
import type { Factor, Frame, Variable } from "../dataset.js";
import { deparse, formatLikeR, type Call, type Expression } from "./syntax.js";

const FUNCTIONS = new Map<string, (value: number) => number>(
  Object.entries({
    I: (value: number) => value,
    log: Math.log,
    log2: Math.log2,
    log10: Math.log10,
    log1p: Math.log1p,
    exp: Math.exp,
    sqrt: Math.sqrt,
    abs: Math.abs,
    floor: Math.floor,
    sin: Math.sin,
    cos: Math.cos,
    tan: Math.tan,
  }),
);

const OPERATORS = new Map<string, (left: number, right: number) => number>([
  ["+", (left, right) => left + right],
  ["-", (left, right) => left - right],
  ["*", (left, right) => left * right],
  ["/", (left, right) => left / right],
  ["^", (left, right) => left ** right],
  ["%%", (left, right) => left - right * Math.floor(left / right)],
]);

const FACTOR_MAKERS = ["factor", "as.factor", "relevel"];
const TERM_MAKERS = [...FACTOR_MAKERS, "poly", "harmonic"];

/** A call's arguments in the order of `keys`, of which the first `required` must be there. */
export function matchArguments(
  call: Call,
  keys: readonly string[],
  required: number,
): Expression[] {
  const unnamed = call.args.filter(({ key }) => !key).map(({ value }) => value);
  const matched = keys.map(
    (key) => call.args.find((arg) => arg.key === key)?.value ?? unnamed.shift(),
  );
  if (
    matched.filter(Boolean).length < call.args.length ||
    !matched.slice(0, required).every(Boolean)
  ) {
    refuseInput(`${deparse(call)} does not match ${call.name}(${keys.join(", ")})`);
  }
  return matched as Expression[];
}

/** Applies `operation` record by record. A missing value stays so; no other may become one. */
function apply(
  node: Expression,
  operands: readonly Expression[],
  frame: Frame,
  operation: (left: number, right: number) => number,
): Float64Array {
  const [left, right = left] = operands.map((operand) => evaluateNumbers(operand, frame));
  return left.map((value, record) => {
    if (Number.isNaN(value) || Number.isNaN(right[record])) return NaN;
    const result = operation(value, right[record]);
    if (Number.isFinite(result)) return result;
    const given = operands.length > 1 ? `${value} and ${right[record]}` : value;
    return refuseInput(
      `${frame.place(record)}: ${deparse(node)} is not a finite number for ${given}`,
    );
  });
}

function evaluateCall(call: Call, frame: Frame): Float64Array {
  if (call.name === "log" && call.args.length > 1) {
    const operands = matchArguments(call, ["x", "base"], 2);
    return apply(call, operands, frame, (value, base) => Math.log(value) / Math.log(base));
  }
  const operation = FUNCTIONS.get(call.name);
  if (operation) return apply(call, matchArguments(call, ["x"], 1), frame, operation);
  if (TERM_MAKERS.includes(call.name))
    refuseInput(`${deparse(call)} cannot stand where a number is needed`);
  const known = [...FUNCTIONS.keys(), ...TERM_MAKERS].join(", ");
  return refuseInput(`the formula has no function ${quote(call.name)}; it has ${known}`);
}

/** Arithmetic on columns. NaN is a missing value. */
export function evaluateNumbers(node: Expression, frame: Frame): Float64Array {
  switch (node.type) {
    case "number":
      return new Float64Array(frame.size).fill(node.value);
    case "name":
    case "string": {
      if (node.name === "pi" && !frame.names.includes("pi")) {
        return new Float64Array(frame.size).fill(Math.PI);
      }
      const { values } = frame.variable(node.name, "numeric") as { values: Float64Array };
      const infinite = values.findIndex((value) => Math.abs(value) === Infinity);
      return infinite < 0
        ? values
        : refuseInput(`${frame.place(infinite)}: ${node.name} is infinite`);
    }
    case "group":
      return evaluateNumbers(node.inner, frame);
    case "unary":
      return apply(node, [node.operand], frame, (value) =>
        node.operator === "-" ? -value : value,
      );
    case "binary": {
      const operation = OPERATORS.get(node.operator);
      if (!operation)
        refuseInput(`${node.operator} joins terms, and has no meaning in ${deparse(node)}`);
      return apply(node, [node.left, node.right], frame, operation);
    }
    case "call":
      return evaluateCall(node, frame);
  }
}

function asFactor(node: Expression, frame: Frame): Factor {
  const variable =
    "name" in node && node.type !== "call"
      ? frame.variable(node.name, "factor")
      : evaluate(node, frame);
  if (variable.kind === "factor") return variable;
  const ordered = [...new Set(variable.values)].filter((value) => !Number.isNaN(value));
  const labels = new Map(ordered.sort((a, b) => a - b).map((value) => [value, formatLikeR(value)]));
  const codeOf = new Map([...new Set(labels.values())].map((level, code) => [level, code]));
  const codes = Int32Array.from(
    variable.values,
    (value) => codeOf.get(labels.get(value) ?? "") ?? -1,
  );
  return { kind: "factor", levels: [...codeOf.keys()], codes };
}

function relevel(call: Call, frame: Frame): Factor {
  const [inner, reference] = matchArguments(call, ["x", "ref"], 2);
  const { levels, codes } = asFactor(inner, frame);
  const first = reference.type === "string" ? levels.indexOf(reference.name) : -1;
  if (first < 0)
    refuseInput(
      `${deparse(call)} needs, in quotes, one of the levels ${listSome(levels.map(quote))}`,
    );
  return {
    kind: "factor",
    levels: [levels[first], ...levels.toSpliced(first, 1)],
    codes: codes.map((code) => (code === first ? 0 : code >= 0 && code < first ? code + 1 : code)),
  };
}

/** A variable of the model: a column as the file types it, a factor, or arithmetic. */
export function evaluate(node: Expression, frame: Frame): Variable {
  if (node.type === "call" && FACTOR_MAKERS.includes(node.name)) {
    return node.name === "relevel"
      ? relevel(node, frame)
      : asFactor(matchArguments(node, ["x"], 1)[0], frame);
  }
  if (node.type === "name" || node.type === "string") {
    const variable = frame.variable(node.name);
    if (variable.kind === "factor" || variable.values.every((v) => Math.abs(v) !== Infinity))
      return variable;
  }
  return { kind: "numeric", values: evaluateNumbers(node, frame) };
}
