// The whole `fit` command against a bare start of Node, in one run.
// Usage: npm run bench:fit. Walker Lake comes from R's gstat package, and its GeoTIFF from GDAL.

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { CLEAN_ENV, pathTo } from "./measure.js";

const ROUNDS = 9;
const EXPORT = `library(sp); data(walker, package = "gstat")
write.csv(as.data.frame(walker.exh), "walker.csv", row.names = FALSE)
write.asciigrid(walker.exh["V"], "walker.asc")`;

const fit = (file, formula) => [pathTo("../dist/cli/main.js"), "fit", file, "--formula", formula];
const cwd = mkdtempSync(join(tmpdir(), "lattice-pbe-"));
const run = (command, args) => execFileSync(command, args, { cwd, env: CLEAN_ENV, stdio: "pipe" });

try {
  run("Rscript", ["-e", EXPORT]);
  run("gdal_translate", ["-co", "COMPRESS=DEFLATE", "walker.asc", "walker.tif"]);
  const cases = [
    { name: "node -e 0", args: ["-e", "0"] },
    ...["csv", "asc", "tif"].map((type) => ({
      name: `Walker Lake, 300 × 260, .${type}`,
      args: fit(`walker.${type}`, "V ~ x + y"),
      seconds: 2,
    })),
  ].map((each) => ({ ...each, runs: [] }));
  for (let round = 0; round < ROUNDS; round++) {
    for (const { args, runs } of cases) {
      const start = performance.now();
      run(process.execPath, args);
      runs.push((performance.now() - start) / 1000);
    }
  }
  const median = ({ runs }) => runs.toSorted((a, b) => a - b)[ROUNDS >> 1];
  console.log("| Command | Median, s | Times bare Node | Target |\n| --- | --- | --- | --- |");
  for (const each of cases) {
    const { name, seconds } = each;
    const [taken, ratio] = [median(each), median(each) / median(cases[0])];
    const isMissed = taken > seconds;
    const target = seconds ? `${seconds} s` : "";
    console.log(
      `| ${name} | ${taken.toFixed(2)} | ${ratio.toFixed(1)} | ${target}${isMissed ? ", missed" : ""} |`,
    );
    if (isMissed) process.exitCode = 1;
  }
} finally {
  rmSync(cwd, { recursive: true });
}
