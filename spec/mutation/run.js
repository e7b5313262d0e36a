// npm run mutate [-- FOLDER...]: Stryker on each folder in turn. The reports go to reports/mutation.

import { readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { parseArgs } from "node:util";
import { Stryker } from "@stryker-mutator/core";

const testsIn = (...folders) =>
  folders.flatMap((folder) =>
    readdirSync(`spec/${folder}`)
      .filter((name) => name.endsWith(".test.ts"))
      .map((name) => `spec/${folder}/${name}`),
  );

// The tests that face each folder's mutants. Nearly every test reaches the numerics and the
// estimators, so those two get only their own. More tests could only raise a score.
const TESTS = {
  numerics: [...testsIn("numerics"), "spec/models/refusals.test.ts"],
  models: testsIn("numerics", "models", "estimators", "theory", "families"),
  estimators: testsIn("estimators"),
  theory: testsIn("theory", "families"),
  inference: testsIn("inference"),
  oracle: ["oracle", "large", "reml", "stored", "kriging"].map(
    (name) => `spec/oracle/${name}.test.ts`,
  ),
  "oracle/conventions": ["oracle", "conformance"].map(
    (folder) => `spec/${folder}/conventions.test.ts`,
  ),
  prover: ["files", "trials", "kernel", "textbook", "rules", "instances"].map(
    (name) => `spec/prover/${name}.test.ts`,
  ),
};
const FOLDERS = Object.keys(TESTS);
const REQUIRED_SCORE = 90;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    jobs: { type: "string", default: String(availableParallelism()) },
    every: { type: "string", default: "1" },
  },
});
const unknown = positionals.find((folder) => !FOLDERS.includes(folder));
if (unknown) {
  console.error(`error: "${unknown}" is not one of ${FOLDERS.join(", ")}`);
  process.exit(2);
}

process.env.MUTATION_EVERY = values.every;
const scores = {};
for (const folder of positionals.length > 0 ? positionals : FOLDERS) {
  process.env.MUTATION_TESTS = JSON.stringify(TESTS[folder]);
  const mutants = await new Stryker({
    testRunner: "warm",
    appendPlugins: ["./spec/mutation/warm-runner.js"],
    mutate: [
      `src/${folder}/**/*.ts`,
      "!**/compiled.ts",
      ...FOLDERS.filter((other) => other.startsWith(`${folder}/`)).map(
        (other) => `!src/${other}/**`,
      ),
    ],
    ignorePatterns: ["/dist", "/build", "/coverage", "/docs", "/examples", "/bench", "/proofs"],
    reporters: ["progress", "html", "json"],
    jsonReporter: { fileName: `reports/mutation/${folder}.json` },
    htmlReporter: { fileName: `reports/mutation/${folder}.html` },
    concurrency: Number(values.jobs),
    dryRunTimeoutMinutes: 20,
  }).runMutationTest();
  // Stryker marks a mutant that no test reaches without asking the runner, so those are sampled here.
  const sample = mutants.filter(({ id }) => id % values.every === 0);
  const count = (...statuses) => sample.filter(({ status }) => statuses.includes(status)).length;
  const [killed, timedOut] = [count("Killed"), count("Timeout")];
  const survived = count("Survived", "NoCoverage");
  const score = (100 * (killed + timedOut)) / (killed + timedOut + survived);
  scores[folder] = { killed, timedOut, survived, score: Number(score.toFixed(1)) };
  if (!(score >= REQUIRED_SCORE)) process.exitCode = 1;
}
console.table(scores);
