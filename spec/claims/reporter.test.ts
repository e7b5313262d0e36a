// The reporter under a real vitest, on a small project of its own.
import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { ROOT } from "../support/transcripts.js";

const parent = mkdtempSync(join(tmpdir(), "reporter-"));
afterAll(() => rmSync(parent, { recursive: true }));

const CONFIG = `
import { ClaimsReporter } from ${JSON.stringify(join(ROOT, "spec/claims/reporter.ts"))};
const project = (name) => ({ test: { name, globals: true, isolate: false, include: [name + "/**/*.test.js"] } });
export default { test: { reporters: [new ClaimsReporter()], projects: ["spec", "proofs"].map(project) } };`;

const claiming = (claim, body = "", verdict = "tested") =>
  `test("${claim}", ({ task }) => {
    task.meta.bearing = { claim: "${claim}", verdict: "${verdict}", scope: "all" };
    ${body}
  });`;

const SOUND = {
  "proofs/a.test.js": claiming("b1", "", "proved"),
  "spec/families/a.test.js": claiming("theorem2"),
};

function project(files) {
  const root = mkdtempSync(join(parent, "project-"));
  const all = { "vitest.config.mjs": CONFIG, "docs/claims.md": "# Old\n\n", ...SOUND, ...files };
  for (const [name, text] of Object.entries(all)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
  const vitest = join(ROOT, "node_modules/vitest/vitest.mjs");
  const env = { PATH: process.env.PATH, LATTICE_PBE_SEED: "7" };
  return (...flags) =>
    new Promise((resolve) =>
      execFile(process.execPath, [vitest, "run", ...flags], { cwd: root, env }, (error, out, err) =>
        resolve({
          status: error?.code ?? 0,
          text: out + err,
          page: readFileSync(join(root, "docs/claims.md"), "utf8"),
        }),
      ),
    );
}

test("a failed test overturns its claim, a skipped one proves nothing, and the page stays", async () => {
  const { status, text, page } = await project({
    "spec/families/b.test.js":
      claiming("b1", "expect(1).toBe(2);") + claiming("lemma2").replace("test(", "test.skip("),
  })("--update");
  expect(text).toMatch(/^\(B\.1\) +FAILED/m);
  expect(text).toMatch(/^Theorem 2: the LSE's limit +tested +all +1 /m);
  expect(text).toMatch(/^Lemma 2 +not checked/m);
  expect(text).toContain("LATTICE_PBE_SEED=7 npm test -- spec/families/b.test.js -t '^b1$'");
  expect([status, page]).toEqual([1, "# Old\n\n"]);
});

test.each([
  [
    "as it loads",
    "throw new Error('broken');",
    "FAILED spec/families/b.test.js, outside its tests",
  ],
  [
    "in a hook",
    `describe("x", () => { beforeAll(() => { throw 1; }); ${claiming("theorem4")} });`,
    "FAILED spec/families/b.test.js, outside its tests",
  ],
  [
    "after its test has passed",
    claiming("theorem4", "Promise.reject(new Error('late'));"),
    "FAILED outside any test: late",
  ],
])("a file that crashes %s is named, and the page stays", async (_, code, line) => {
  const { status, text, page } = await project({ "spec/families/b.test.js": code })("--update");
  expect([status, page, text]).toEqual([1, "# Old\n\n", expect.stringContaining(line)]);
});

test("a whole run fails on a stale page until --update rewrites it, and a part of one does neither", async () => {
  const run = project({});
  expect(await run()).toMatchObject({ status: 1, text: expect.stringContaining("does not match") });
  expect(await run("--update", "-t", "b1")).toEqual({
    status: 0,
    text: expect.stringContaining("Only some of the tests ran"),
    page: "# Old\n\n",
  });
  expect((await run("--update")).page).toMatch(/\| \(B\.1\) +\| proved +\| all +\| `proofs\/a/);
  expect((await run()).status).toBe(0);
});
