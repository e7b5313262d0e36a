// The whole `fit` command against a bare start of Node, in one run.
// Usage: npm run bench:fit. Walker Lake comes from R's gstat package, and its GeoTIFF from GDAL.

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { CLEAN_ENV, inProject, printHeader, printRow } from "./measure.js";

const ROUNDS = 9;
const EXPORT = `library(sp); data(walker, package = "gstat")
write.csv(as.data.frame(walker.exh), "walker.csv", row.names = FALSE)
write.asciigrid(walker.exh["V"], "walker.asc")`;

const fit = (file: string, formula: string): string[] => [
  inProject("dist/cli/main.js"),
  "fit",
  file,
  "--formula",
  formula,
];
const cwd = mkdtempSync(join(tmpdir(), "lattice-pbe-"));
const run = (command: string, args: string[]): Buffer =>
  execFileSync(command, args, { cwd, env: CLEAN_ENV, stdio: "pipe" });

try {
  run("Rscript", ["-e", EXPORT]);
  run("gdal_translate", ["-co", "COMPRESS=DEFLATE", "walker.asc", "walker.tif"]);
  const cases = [
    { name: "node -e 0", args: ["-e", "0"] },
    ...["csv", "asc", "tif"].map((type) => ({
      name: `Walker Lake, 300 × 260, .${type}`,
      args: fit(`walker.${type}`, "V ~ x + y"),
    })),
  ].map((each) => ({ ...each, runs: [] as number[] }));
  for (let round = 0; round < ROUNDS; round++) {
    for (const { args, runs } of cases) {
      const start = performance.now();
      run(process.execPath, args);
      runs.push((performance.now() - start) / 1000);
    }
  }
  const median = ({ runs }: { runs: number[] }): number =>
    runs.toSorted((a, b) => a - b)[ROUNDS >> 1];
  printHeader("Command", "Median, s", "Times bare Node");
  for (const each of cases)
    printRow(each.name, median(each).toFixed(2), (median(each) / median(cases[0])).toFixed(1));
} finally {
  rmSync(cwd, { recursive: true });
}
