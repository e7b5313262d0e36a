// npm run mutate [-- FOLDER...]: Stryker on each folder in turn. Results are kept
// in reports/mutation, and a later run retests only what a change could affect.

import { readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { parseArgs } from "node:util";
import { Stryker } from "@stryker-mutator/core";

// The tests that face each folder's mutants. Nearly every test reaches the numerics and the
// estimators, so those two get only their own. More tests could only raise a score.
const TESTS = {
  numerics: ["spec/numerics/*.test.ts", "spec/models/refusals.test.ts"],
  models: ["spec/{numerics,models,estimators,theory}/!(convergence).test.ts"],
  estimators: ["spec/estimators/**/*.test.ts"],
  theory: ["spec/theory/!(convergence).test.ts"],
  inference: readdirSync("spec/inference").flatMap((name) =>
    name.endsWith(".test.ts") ? `spec/inference/${name}` : [],
  ),
  oracle: ["oracle", "large", "reml", "stored"].map((name) => `spec/oracle/${name}.test.ts`),
  prover: ["kernel", "files", "search"].map((name) => `spec/prover/${name}.test.ts`),
};
const FOLDERS = Object.keys(TESTS);
const REQUIRED_SCORE = 90;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { jobs: { type: "string", default: String(availableParallelism()) } },
});
const unknown = positionals.find((folder) => !FOLDERS.includes(folder));
if (unknown) {
  console.error(`error: "${unknown}" is not one of ${FOLDERS.join(", ")}`);
  process.exit(2);
}

const scores = {};
for (const folder of positionals.length > 0 ? positionals : FOLDERS) {
  process.env.MUTATION_TESTS = JSON.stringify(TESTS[folder]);
  const isWarm = ["inference", "oracle", "prover"].includes(folder);
  const mutants = await new Stryker({
    testRunner: isWarm ? "warm" : "vitest",
    appendPlugins: ["./spec/mutation/warm-runner.js"],
    vitest: { configFile: "spec/mutation/vitest.config.ts", related: false },
    mutate: [`src/${folder}/**/*.ts`, "!**/compiled.ts"],
    ignorePatterns: ["/dist", "/build", "/coverage", "/docs", "/examples", "/bench", "/proofs"],
    incremental: true,
    // The warm runner does not say where its tests are, so Stryker could not tell that one has changed.
    force: isWarm,
    incrementalFile: `reports/mutation/${folder}.json`,
    reporters: ["progress", "html"],
    htmlReporter: { fileName: `reports/mutation/${folder}.html` },
    concurrency: Number(values.jobs),
    dryRunTimeoutMinutes: 20,
  }).runMutationTest();
  const count = (...statuses) => mutants.filter(({ status }) => statuses.includes(status)).length;
  const [killed, timedOut] = [count("Killed"), count("Timeout")];
  const survived = count("Survived", "NoCoverage");
  const score = (100 * (killed + timedOut)) / (killed + timedOut + survived);
  scores[folder] = { killed, timedOut, survived, score: Number(score.toFixed(1)) };
  if (!(score >= REQUIRED_SCORE)) process.exitCode = 1;
}
console.table(scores);
