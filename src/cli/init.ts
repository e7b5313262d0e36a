import type { Command } from "commander";
import type { Suite } from "../conformance/cases/fixtures.js";
import { toNumber } from "./check-filters.js";
import type { Context } from "./io.js";

export function registerInit(program: Command, context: Context): void {
  program
    .command("init")
    .description("write a starter for checking your own functions")
    .argument("<language>", "python, r or octave")
    .argument("<folder>", "where to write it; no existing file is changed")
    .option(
      "--suite <name>",
      "the fixtures to export for pytest or testthat: core or standard",
      "standard",
    )
    .option(
      "--edition <n>",
      "the edition of those fixtures and of the check (default: the newest)",
      toNumber,
    )
    .action(async (language: string, folder: string, flags: { suite: Suite; edition?: number }) => {
      const { NEWEST_EDITION } = await import("../conformance/cases/fixtures.js");
      const { writeStarter } = await import("../conformance/starters.js");
      context.out(writeStarter(language, folder, { edition: NEWEST_EDITION, ...flags }));
    });
}
