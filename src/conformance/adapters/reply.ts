import { CODES, isCode, isRecord, preview } from "../protocol.js";
import type { Answer, Fault } from "../protocol.js";

const LONGEST_TRACEBACK = 4000;

const bad = (message: string): Fault => ({ fault: "bad-reply", message });

/** R's jsonlite writes every scalar as an array of one, unless told not to. */
const unbox = (value: unknown): unknown =>
  Array.isArray(value) && value.length === 1 ? value[0] : value;

function parse(line: string): unknown {
  // Python and C write NaN and Infinity bare. Quoted, they reach the check that names the element.
  const quoted = (): string => line.replace(/(?<=[[,:] ?)-?(nan?|inf(inity)?)(?=[,\]}])/gi, '"$&"');
  for (const text of [() => line, quoted]) {
    try {
      return JSON.parse(text());
    } catch {
      continue;
    }
  }
  return undefined;
}

/** What a line says to the request `id`; `undefined` if it is no attempt at a reply. */
export function readReply(line: string, id: string): Answer | undefined {
  if (line === "{") return bad("the reply is spread over several lines: turn pretty-printing off");
  if (line.startsWith('[1] "{')) return bad("the reply came from R's print(): write it with cat()");
  if (!line.startsWith("{") && !/\{\s*"id"\s*:/.test(line)) return undefined;
  const reply = parse(line);
  if (!isRecord(reply)) return bad(`the reply is not valid JSON: ${preview(line)}`);
  if (unbox(reply.id) !== id) {
    const found = reply.id === undefined ? "no id" : `the id ${preview(reply.id, 40)}`;
    const message = `wrong id: request "${id}" got a reply with ${found}: ${preview(reply, 100)}`;
    return { fault: "wrong-id", message };
  }
  // Many JSON libraries write an unset field as null or false.
  const parts = { output: reply.output, error: reply.error, unsupported: unbox(reply.unsupported) };
  const given = Object.values(parts).filter((part) => (part ?? false) !== false).length;
  const exception = unbox(reply.exception);
  // The end of a traceback names the error.
  if (given === 0 && typeof exception === "string")
    return { exception: exception.slice(-LONGEST_TRACEBACK) };
  if (given !== 1) {
    return bad(`a reply must hold one of "output", "error" and "unsupported": ${preview(reply)}`);
  }
  if (parts.unsupported === true) return { unsupported: true };
  if (parts.unsupported) return bad(`"unsupported" must be true: ${preview(reply)}`);
  if (!parts.error) return { output: parts.output };
  const { code, message } = isRecord(parts.error) ? parts.error : ({} as Record<string, unknown>);
  const [name, text] = [unbox(code), unbox(message)];
  if (!isCode(name)) {
    return bad(`"error" must have a "code" among ${CODES.join(", ")}: ${preview(parts.error)}`);
  }
  return { error: { code: name, message: typeof text === "string" ? text.slice(0, 500) : "" } };
}
