#!/usr/bin/env node
import { once } from "node:events";
import { run } from "./program.js";

// A reader such as `head` may close the pipe early, which is no failure.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") process.exit();
  process.stderr.write(`error: cannot write to standard output: ${error.message}\n`);
  process.exit(2);
});

// With standard error closed or full there is nowhere to say so, and the result stands.
process.stderr.on("error", () => undefined);

process.exitCode = await run(process.argv.slice(2), {
  stdin: process.stdin,
  out: (text) => void process.stdout.write(text),
  drained: async () =>
    void (process.stdout.writableNeedDrain && (await once(process.stdout, "drain"))),
  err: (text) => void process.stderr.write(text),
  isTerminal: process.stderr.isTTY === true,
  isOutputTerminal: process.stdout.isTTY === true,
});
