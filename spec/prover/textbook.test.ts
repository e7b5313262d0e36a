import { describe, expect, test } from "vitest";
import { withinLimits } from "../../src/prover/limits.js";
import { obstacleToProof, readChecked } from "../../src/prover/prove.js";
import { tryAtInstances } from "../../src/prover/trials/trials.js";
import { SECONDS, resultOf, rowsOf } from "./support.js";
import { TEXTBOOK, fileOf } from "./textbook.js";

describe.each(Object.entries(TEXTBOOK))("%s", (_, [declarations, rows]) => {
  test.each(rowsOf(rows))("%s", (row) => {
    const { verdict, reason } = resultOf(fileOf(declarations, row, true));
    expect(verdict, reason).toBe("proved");
    const twin = readChecked(fileOf(declarations, row, false));
    expect(obstacleToProof(twin, twin.claims[0], new Set(), SECONDS)).toBeDefined();
    expect(
      withinLimits(() => tryAtInstances(twin, twin.claims[0], 200), SECONDS).counterexample,
    ).toBeDefined();
  });
});
