// The whole `fit` command against a bare start of Node, in one run.
// Usage: npm run bench:fit. Walker Lake comes from R's gstat package, and its GeoTIFF from GDAL.

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const ROUNDS = 9;
const EXPORT = `library(sp); data(walker, package = "gstat")
write.csv(as.data.frame(walker.exh), "walker.csv", row.names = FALSE)
write.asciigrid(walker.exh["V"], "walker.asc")`;

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const fit = (file, formula) => [path("../dist/cli/main.js"), "fit", file, "--formula", formula];
const cwd = mkdtempSync(join(tmpdir(), "lattice-pbe-"));
const run = (command, args) => execFileSync(command, args, { cwd, stdio: "pipe" });

try {
  run("Rscript", ["-e", EXPORT]);
  run("gdal_translate", ["-co", "COMPRESS=DEFLATE", "walker.asc", "walker.tif"]);
  const cases = [
    { name: "node -e 0", args: ["-e", "0"] },
    {
      name: "wheat, 20 × 25",
      args: fit(path("../examples/wheat.csv"), "yield ~ row + col"),
      times: 5,
    },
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
    const { name, times, seconds } = each;
    const [taken, ratio] = [median(each), median(each) / median(cases[0])];
    const isMissed = ratio > times || taken > seconds;
    const target = times ? `${times} times` : seconds ? `${seconds} s` : "";
    console.log(
      `| ${name} | ${taken.toFixed(2)} | ${ratio.toFixed(1)} | ${target}${isMissed ? ", missed" : ""} |`,
    );
    if (isMissed) process.exitCode = 1;
  }
} finally {
  rmSync(cwd, { recursive: true });
}
