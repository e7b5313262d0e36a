// A test's claim and its count of cases travel to the reporter in the test's metadata.
import fc from "fast-check";
import { beforeEach, TestRunner } from "vitest";
import type { Bearing, ClaimId } from "./claims.js";

/** Inside a test, for that test. Elsewhere, for every test of the enclosing `describe` or file. The last call wins. */
export function record(bearing: Bearing, statements?: number) {
  const mark = ({ meta }) => void Object.assign(meta, { bearing, statements });
  const current = TestRunner.getCurrentTest();
  if (current) mark(current);
  else beforeEach(({ task }) => mark(task));
}

export const bearsOn = (claim: ClaimId, scope: string) =>
  record({ claim, verdict: "tested", scope });

export const showsFalse = (claim: ClaimId, scope: string) =>
  record({ claim, verdict: "false as printed", scope });

/** The set-up runs again for each file, in a worker whose fast-check stays loaded. */
export function countDrawsOnce() {
  if (globalThis.isCountingDraws) return;
  globalThis.isCountingDraws = true;
  fc.installGlobalPlugin(() => ({
    onAllRunsComplete({ numRuns }) {
      const meta = TestRunner.getCurrentTest()?.meta;
      if (meta) meta.draws = (meta.draws ?? 0) + numRuns;
    },
  }));
}
