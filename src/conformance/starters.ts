import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { writeNewFiles } from "../render/files.js";
import { fixtureFiles } from "./cases/export.js";
import { loadFixtures } from "./cases/fixtures.js";
import type { Selection } from "./cases/fixtures.js";
import { checkCommandLine, commandLine } from "./reports/replay.js";

const TEMPLATES = fileURLToPath(new URL("../../examples/starters", import.meta.url));

interface Starter {
  readonly interpreter: readonly string[];
  readonly adapter: string;
  readonly needs: string;
  /** The command that runs the exported fixtures in a folder. */
  test?(folder: string): string[];
}

const STARTERS: Readonly<Record<string, Starter>> = {
  python: {
    interpreter: ["python3"],
    adapter: "adapter.py",
    needs: "NumPy",
    test: (folder) => ["python3", "-m", "pytest", join(folder, "test_conformance.py")],
  },
  r: {
    interpreter: ["Rscript"],
    adapter: "adapter.R",
    needs: "jsonlite",
    test: (folder) => ["Rscript", "-e", `testthat::test_dir(${JSON.stringify(folder)})`],
  },
  octave: {
    interpreter: ["octave-cli", "--quiet", "--no-history"],
    adapter: "adapter.m",
    needs: "Octave 7",
  },
};

/** Writes a starter, and says what to do next. It changes no file that exists. */
export function writeStarter(
  language: string,
  folder: string,
  selection: Required<Pick<Selection, "suite" | "edition">>,
): string {
  const { suite, edition } = selection;
  const name = language.toLowerCase();
  if (!Object.hasOwn(STARTERS, name)) {
    throw new Error(
      `there is no starter for "${language}"; there are ${Object.keys(STARTERS).join(", ")}`,
    );
  }
  if (folder === "") throw new Error("name a folder for the starter");
  if (suite === "full")
    throw new Error("the full suite is too large for a test file: run it with check");
  const { interpreter, adapter, needs, test } = STARTERS[name];
  const templates = readdirSync(join(TEMPLATES, name), { withFileTypes: true }).filter((entry) =>
    entry.isFile(),
  );
  const cases = loadFixtures(selection);
  const settings = { command: [...interpreter, adapter], suite, edition, skip: ["refusals"] };
  writeNewFiles([
    ...templates.map((entry) => ({
      path: join(folder, entry.name),
      text: () => readFileSync(join(TEMPLATES, name, entry.name), "utf8"),
    })),
    {
      path: join(folder, "lattice-pbe.json"),
      text: () => `${JSON.stringify(settings, null, 2)}\n`,
    },
    ...(test ? fixtureFiles(cases, join(folder, "fixtures"), selection) : []),
  ]);
  const own = join(folder, adapter);
  return [
    `Wrote a starter to ${folder}. It needs ${needs}.`,
    `Fill in one or more of the functions in ${own}, and then run:`,
    `  ${checkCommandLine(["--suite", suite, "--edition", String(edition), "--skip", "refusals"], [...interpreter, own])}`,
    "In that folder, `lattice-pbe check` alone does the same, with the settings in lattice-pbe.json.",
    ...(test ? ["Or run the same fixtures without Node:", `  ${commandLine(test(folder))}`] : []),
    "",
  ].join("\n");
}
