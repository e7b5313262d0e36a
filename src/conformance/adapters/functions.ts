import type { Inputs } from "../../oracle/operations.js";
import { secondsFor } from "../cases/size.js";
import { isCode, isRecord, messageOf } from "../protocol.js";
import type { Adapter, Answer, Question } from "../protocol.js";

export type FunctionsOn<I> = {
  readonly [O in keyof I]?: (
    input: I[O],
  ) => object | "unsupported" | Promise<object | "unsupported">;
};

/** Plain functions for the ops and the models of every edition. */
export type Implementation = FunctionsOn<Inputs>;

/** Typed arrays become arrays. An output nests no deeper than a field of grids. */
function plain(value: unknown, depth = 4): unknown {
  if (depth === 0) return value;
  if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    return Array.from(value as ArrayLike<unknown>, (entry) => plain(entry, depth - 1));
  }
  if (!isRecord(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([k, item]) => [k, plain(item, depth - 1)]));
}

export function functionAdapter(implementation: Implementation, timeout: number): Adapter {
  async function call({ op, input }: Question): Promise<Answer> {
    if (!implementation[op]) return { unsupported: true };
    try {
      const output = await implementation[op](structuredClone(input) as never);
      return output === "unsupported" ? { unsupported: true } : { output: plain(output) };
    } catch (error) {
      if (isRecord(error) && isCode(error.code)) {
        return { error: { code: error.code, message: String(error.message ?? "") } };
      }
      return { fault: "crash", message: `the function threw: ${messageOf(error)}` };
    }
  }

  return {
    ask: (question) =>
      new Promise((resolve) => {
        const seconds = secondsFor(question, timeout);
        const message = `the promise did not settle within ${seconds} s`;
        const timer = setTimeout(() => resolve({ fault: "timeout", message }), 1000 * seconds);
        void call(question)
          .then(resolve)
          .finally(() => clearTimeout(timer));
      }),
    stderr: async () => "",
    close: async () => {},
    history: [],
    problems: [],
    warnings: [],
  };
}
