import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { registerCheck } from "./check.js";
import { registerEfficiency } from "./efficiency.js";
import { registerFit } from "./fit.js";
import { registerFixtures } from "./fixtures.js";
import { registerInit } from "./init.js";
import type { Context, Io } from "./io.js";
import { registerProve } from "./prove.js";
import { registerReproduce } from "./reproduce.js";
import { registerServe } from "./serve.js";

const { version } = createRequire(import.meta.url)("../../package.json") as { version: string };

// A command file imports its machinery inside its action, so that --help stays quick.
const COMMANDS: readonly ((program: Command, context: Context) => void)[] = [
  registerInit,
  registerCheck,
  registerServe,
  registerFixtures,
  registerFit,
  registerReproduce,
  registerEfficiency,
  registerProve,
];

/** Runs one command line. The status is 0 for success, 1 for a failed check, 2 for bad input. */
export async function run(args: readonly string[], io: Io): Promise<number> {
  let status = 0;
  const program = new Command("lattice-pbe")
    .description("Regression on a lattice with spatially correlated errors, and its oracle.")
    .version(version)
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({ writeOut: io.out, writeErr: io.err });
  for (const register of COMMANDS) register(program, { ...io, fail: () => (status = 1) });
  try {
    await program.parseAsync(args, { from: "user" });
    return status;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    const message = error instanceof Error ? error.message : String(error);
    io.err(
      `error: ${/^Array buffer allocation failed/.test(message) ? "there is not enough memory for this input" : message}\n`,
    );
    return 2;
  }
}
