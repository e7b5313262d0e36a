import type { Command } from "commander";
import { type FilterFlags, withFilters } from "./check-filters.js";
import type { Context } from "./io.js";

export function registerFixtures(program: Command, context: Context): void {
  withFilters(program.command("fixtures"))
    .description("export the fixtures, for tests that need no adapter")
    .option("--out <folder>", "write a file an op, and their schema (default: print a case a line)")
    .action(async ({ suite, edition, op, id, convention, out }: FilterFlags & { out?: string }) => {
      const { loadFixtures } = await import("../conformance/cases/fixtures.js");
      const cases = loadFixtures({ suite, edition, ops: op, ids: id, conventions: convention });
      if (out === undefined) {
        for (const fixture of cases) {
          context.out(`${JSON.stringify(fixture)}\n`);
          await context.drained?.();
        }
        return;
      }
      const { fixtureFiles } = await import("../conformance/cases/export.js");
      const { writeNewFiles } = await import("../render/files.js");
      writeNewFiles(fixtureFiles(cases, out, { suite, edition }));
      context.out(`Wrote ${cases.length} cases and their JSON Schema to ${out}\n`);
    });
}
