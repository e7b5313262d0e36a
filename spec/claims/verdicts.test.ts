import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { claimsPage } from "./page.js";
import { formatVerdicts, replay, rowsOf } from "./verdicts.js";

const outcome = (fields) => ({
  claim: "b1",
  verdict: "tested",
  scope: "N <= 5",
  file: "spec/a.test.ts",
  path: ["a"],
  hasPassed: true,
  ...fields,
});
const proof = outcome({ verdict: "proved", scope: "every N", statements: 3 });
const rowOf = (...outcomes) =>
  rowsOf(outcomes, 7)
    .find(([title]) => title === "(B.1)")
    .slice(1);

test("a claim has the verdict and the scope of its strongest evidence, and all its cases", () => {
  expect(rowOf()).toEqual(["not checked", "", "0", "-"]);
  expect(rowOf(outcome({}), outcome({}))).toEqual(["tested", "N <= 5", "2", "-"]);
  expect(rowOf(outcome({ draws: 50 }), proof)).toEqual(["proved", "every N", "53", "7"]);
  expect(rowOf(proof, outcome({ verdict: "false as printed" }))[0]).toBe("false as printed");
});

test("one failing test overturns a proof, and is named with its replay", () => {
  const text = formatVerdicts([proof, outcome({ hasPassed: false })], false, 7, 3);
  expect(text).toMatch(/^\(B\.1\) +FAILED/m);
  expect(text).toContain(
    "FAILED (B.1)\n  replay: LATTICE_PBE_SEED=7 LATTICE_PBE_DEPTH=3 npm test -- spec/a.test.ts -t '^a$'",
  );
  expect(text).toContain("Only some of the tests ran");
  expect(text).not.toContain("not checked");
});

test.skipIf(process.platform === "win32")(
  "a replay's filter survives the shell, and matches its test alone",
  () => {
    const path = ["x' (B.1) $HOME", 'a|b [1]^2 \\ "*"'];
    const quoted = replay(outcome({ path }), 1, 1).split(" -t ")[1];
    const pattern = new RegExp(
      execFileSync("sh", ["-c", `printf %s ${quoted}`], { encoding: "utf8" }),
    );
    expect(
      [path.join(" "), `${path.join(" ")} more`, path[0]].map((name) => pattern.test(name)),
    ).toEqual([true, false, false]);
  },
);

test("generated cases are counted", ({ task }) => {
  for (const numRuns of [3, 4]) fc.assert(fc.property(fc.nat(), Number.isInteger), { numRuns });
  expect(task.meta.draws).toBe(7);
});

test("the page follows the records, and keeps its introduction", async () => {
  const page = await claimsPage("# Claims\n\n", [proof]);
  expect(page).toMatch(/^# Claims\n[^]*\| \(B\.1\) +\| proved +\| every N +\| `spec\/a\.test\.ts`/);
  expect(await claimsPage(page, [proof])).toBe(page);
  expect(await claimsPage(page, [])).toMatch(/\| \(B\.1\) +\| not checked/);
});
