// The arguments of a call, and those among them that must be constants.

import { refuseInput } from "../refusals.js";
import { deparse, type Call, type Expression } from "./syntax.js";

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

/** TRUE, FALSE, T or F. Undefined for anything else. */
export function truthOf(node: Expression): boolean | undefined {
  const word = deparse(node);
  return /^(T|TRUE|F|FALSE)$/.test(word) ? word.startsWith("T") : undefined;
}

const MOST_LISTED = 100_000;

/** The values in `c("a", "b")`, `c(1, -2)`, `1:4` or a lone one. */
export function listOf(node: Expression): (string | number)[] {
  if (node.type === "number") return [node.value];
  if (node.type === "text") return [node.text];
  if (node.type === "string") return [node.name];
  if (node.type === "group") return listOf(node.inner);
  if (node.type === "name" && /^(TRUE|FALSE)$/.test(node.name)) return [node.name];
  if (node.type === "unary" && node.operator === "-") {
    const values = listOf(node.operand);
    if (values.every((value) => typeof value === "number")) return values.map((value) => -value);
  }
  if (node.type === "call" && node.name === "c")
    return node.args.flatMap(({ value }) => listOf(value));
  if (node.type === "binary" && node.operator === ":" && node.left.type !== "binary") {
    const [from, to] = [node.left, node.right].map((end) => Number(listOf(end).join()));
    if (Math.abs(to - from) < MOST_LISTED)
      return Array.from(
        { length: Math.abs(to - from) + 1 },
        (_, k) => from + Math.sign(to - from) * k,
      );
  }
  return refuseInput(`${deparse(node)} is no list of values, such as c("a", "b"), c(1, 5) or 1:4`);
}
