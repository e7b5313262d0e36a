// Ends a run with the verdicts, and holds docs/claims.md to them.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DEPTH, SEED } from "../support/settings.js";
import { bearingOfFolder } from "./claims.js";
import { claimsPage, PAGE } from "./page.js";
import { formatVerdicts, type Outcome } from "./verdicts.js";

const isOurs = ({ project }) => project.name !== "external";

function outcomesOf(module): Outcome[] {
  const file = module.relativeModuleId;
  const pathOf = (node) => (node.type === "module" ? [] : [...pathOf(node.parent), node.name]);
  const tests = [...module.children.allTests()].filter((test) =>
    ["passed", "failed"].includes(test.result().state),
  );
  const outcomes = tests.map((test) => {
    const { bearing = bearingOfFolder(file), draws, statements, reach } = test.meta();
    return {
      ...bearing,
      file,
      path: pathOf(test),
      hasPassed: test.result().state === "passed",
      draws,
      statements,
      reach,
    };
  });
  const isUnexplained = !module.ok() && outcomes.every(({ hasPassed }) => hasPassed);
  return isUnexplained
    ? [...outcomes, { ...bearingOfFolder(file), file, path: [], hasPassed: false }]
    : outcomes;
}

export class ClaimsReporter {
  onInit(vitest) {
    this.vitest = vitest;
  }

  async onTestRunEnd(testModules, unhandledErrors) {
    const { config, logger } = this.vitest;
    const modules = testModules.filter(isOurs);
    const outcomes = modules.flatMap(outcomesOf);
    if (outcomes.length === 0) return;
    const all = (await this.vitest.globTestSpecifications()).filter(isOurs);
    const hasBoth = new Set(modules.map(({ project }) => project.name)).size > 1;
    const hasRun = (module) =>
      module.errors().length === 0 && module.state() !== "queued" && module.state() !== "pending";
    const isComplete =
      hasBoth && modules.filter(hasRun).length === all.length && !config.testNamePattern;
    logger.log(formatVerdicts(outcomes, isComplete, SEED, DEPTH));
    for (const { message } of unhandledErrors) logger.log(`FAILED outside any test: ${message}`);
    // The tests of the manual read the page, so their failure must not keep it from being mended.
    const isExcused = ({ hasPassed, claim, path }) =>
      hasPassed || (claim === "commands" && path.length > 0);
    if (!isComplete || unhandledErrors.length > 0 || !outcomes.every(isExcused)) return;

    const file = join(config.root, PAGE);
    const current = readFileSync(file, "utf8").replaceAll("\r", "");
    const page = await claimsPage(current, outcomes);
    if (config.snapshotOptions.updateSnapshot === "all") writeFileSync(file, page);
    else if (page !== current) {
      logger.error(`${PAGE} does not match these results. Rewrite it with: npm test -- --update`);
      process.exitCode = 1;
    }
  }
}
