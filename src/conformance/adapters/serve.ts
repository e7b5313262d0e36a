import { LatticeError } from "../../numerics/errors.js";
import type { RefusalCode } from "../../oracle/operations.js";
import { LIBRARY } from "./library.js";
import { LineSplitter, TOO_LONG } from "./lines.js";
import type { Line } from "./lines.js";
import { isOp, isRecord, messageOf, solve } from "../protocol.js";
import type { Answer } from "../protocol.js";

const LONGEST_LINE = 2 ** 27;

const refusal = (code: RefusalCode, message: string): Answer => ({ error: { code, message } });

/** Whether the input names a kind of model, axis or estimator that the library does not know. */
function isForeign({ model, working, axis, estimator }: Record<string, unknown>): boolean {
  const outside = (name: unknown, known: string[]): boolean =>
    typeof name === "string" && !known.includes(name);
  const kind = (part: unknown): unknown => isRecord(part) && part.kind;
  const axes = (part: unknown): unknown[] => (isRecord(part) ? [part.axis1, part.axis2] : []);
  const models = [model, working];
  for (const each of models) {
    if (isRecord(each) && Array.isArray(each.terms))
      each.terms.forEach((term) => models.push(term));
  }
  return (
    outside(estimator, ["lse", "glse", "pbe"]) ||
    outside(kind(axis), ["ar"]) ||
    models.some((part) =>
      outside(kind(part), ["separable", "matern", "anisotropic-matern", "ma", "sum"]),
    ) ||
    models.flatMap(axes).some((part) => outside(kind(part), ["ar", "matern"]))
  );
}

function answer({ id, op, input }: Record<string, unknown>): Answer {
  if (typeof id !== "string" || typeof op !== "string") {
    return refusal("invalid-input", 'a request must have the strings "id" and "op"');
  }
  if (!isOp(op)) return { unsupported: true };
  if (!isRecord(input)) return refusal("invalid-input", '"input" must be an object');
  if (isForeign(input)) return { unsupported: true };
  try {
    return { output: solve(LIBRARY, op, input) };
  } catch (error) {
    const code = error instanceof LatticeError ? error.code : "invalid-input";
    // The protocol has no code for an iteration that stalls, which a nearly singular matrix causes.
    return refusal(code === "no-convergence" ? "not-positive-definite" : code, messageOf(error));
  }
}

function reply(line: Line): { id: unknown } & Answer {
  if (line === TOO_LONG) {
    return { id: null, ...refusal("too-large", `a line may hold ${LONGEST_LINE} characters`) };
  }
  let request: unknown;
  try {
    request = JSON.parse(line);
  } catch (error) {
    return { id: null, ...refusal("invalid-input", `the line is not JSON: ${messageOf(error)}`) };
  }
  const fields = isRecord(request) ? request : {};
  const id = typeof fields.id === "string" || typeof fields.id === "number" ? fields.id : null;
  return { id, ...answer(fields) };
}

/** Answers each line of `input` with one line, until it ends. */
export async function serve(
  input: AsyncIterable<Buffer | string>,
  write: (text: string) => void,
): Promise<void> {
  const splitter = new LineSplitter(LONGEST_LINE);
  const send = (line: Line): void => write(`${JSON.stringify(reply(line))}\n`);
  for await (const chunk of input) splitter.push(chunk).forEach(send);
  splitter.end().forEach(send);
}
