import { execSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { check } from "../../src/conformance/index.js";

/** Digits differ a little between machines. What passed, and why the rest did not, does not. */
const verdicts = (page) =>
  page
    .split("\n")
    .filter((line) => /\d of \d+ +\|/.test(line) && !line.includes("RFsimulate"))
    .map((line) =>
      line
        .split("|")
        .map((cell) => cell.trim())
        .toSpliced(4, 2),
    );

it("every disagreement is filed and settled, and the page has today's verdicts", () => {
  const page = execSync("npm run --silent scoreboard -- --check", {
    encoding: "utf8",
    stdio: "pipe",
  });
  expect(new Set(verdicts(page).map(([, , routine]) => routine)).size).toBeGreaterThanOrEqual(20);
  expect(verdicts(page)).toEqual(verdicts(readFileSync("docs/scoreboard.md", "utf8")));
}, 1_800_000);

it.each([
  [
    [process.env.PYTHON ?? "python3", "-B", "bench/scoreboard/wrappers.py", "statsmodels_glsar"],
    "start-rows-dropped",
  ],
  [["Rscript", "bench/scoreboard/wrappers.R", "stats_ar_yw"], "divisor-all-cells"],
])("the core suite's few series are enough to name the convention of %j", async (command, id) => {
  const { diagnoses, totals } = await check(command, {
    ops: ["pbe", "yule-walker"],
    skip: ["refusals"],
    timeout: 120,
  });
  expect(diagnoses).toMatchObject([{ id, cases: { length: totals.failed } }]);
});
