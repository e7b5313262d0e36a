import type { Command } from "commander";
import type { Suite } from "../conformance/cases/fixtures.js";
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
    .action(async (language: string, folder: string, { suite }: { suite: Suite }) => {
      const { writeStarter } = await import("../conformance/starters.js");
      context.out(writeStarter(language, folder, suite));
    });
}
