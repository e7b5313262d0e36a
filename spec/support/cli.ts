import { Readable } from "node:stream";
import { run } from "../../src/cli/program.js";

/** Runs the command line in this process, so that coverage sees it. */
export async function cli(args: string[], stdin: string | Uint8Array = "", isTerminal = false) {
  const seen = { stdout: "", stderr: "" };
  const status = await run(args, {
    stdin: Readable.from([Buffer.from(stdin)]),
    out: (text) => void (seen.stdout += text),
    err: (text) => void (seen.stderr += text),
    isTerminal,
    isOutputTerminal: isTerminal,
  });
  return { status, ...seen };
}
