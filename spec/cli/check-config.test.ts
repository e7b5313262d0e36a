import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { withConfig } from "../../src/cli/check-config.js";
import { MAIN, scratch } from "../conformance/support.js";
import { cli } from "../support/cli.js";

const path = scratch();
mkdirSync(path("project"), { recursive: true });
const FILE = path("project", "lattice-pbe.json");
const write = (settings) =>
  writeFileSync(FILE, typeof settings === "string" ? settings : JSON.stringify(settings));

/** It answers the mean of one row or column, of at most `most` cells. */
writeFileSync(
  path("project", "mean.mjs"),
  `import { createInterface } from "node:readline";
  for await (const line of createInterface({ input: process.stdin })) {
    const { id, input } = JSON.parse(line), y = input.y.flat();
    console.error("saw " + y.length);
    const beta = [y.reduce((a, b) => a + b) / y.length + (y.length > 30 ? 1 : 0)];
    console.log(JSON.stringify(y.length > Number(process.argv[2]) ? { id, unsupported: true } : { id, output: { beta } }));
  }`,
);
const command = (most) => [process.execPath, "mean.mjs", `${most}`];
const MEANS = { id: ["lse/mean-1x1", "lse/mean-1x2,lse/mean-2x1", "lse/mean-5x7"], timeout: 120 };

it("a bare check runs the folder's lattice-pbe.json", () => {
  write({ command: command(2), ...MEANS, junit: "report.xml" });
  const { status, stdout } = spawnSync(process.execPath, [MAIN, "check"], {
    cwd: path("project"),
    encoding: "utf8",
  });
  expect([status, existsSync(path("project", "report.xml"))]).toEqual([0, true]);
  expect(stdout).toContain("PASS: 3 passed, 0 failed, 1 unsupported");
});

it("with --strict, the known failures hold the unsupported cases, and losing one more fails", async () => {
  write({ command: command(2), ...MEANS, strict: true, "known-failures": "known.txt" });
  await cli(["check", "--config", FILE, "--write-known-failures", path("project", "known.txt")]);
  expect(readFileSync(path("project", "known.txt"), "utf8").split("\n").slice(1)).toEqual([
    "lse/mean-5x7 unsupported",
    "",
  ]);
  const run = (most) =>
    cli([
      "check",
      "--config",
      FILE,
      "--",
      process.execPath,
      path("project", "mean.mjs"),
      `${most}`,
    ]);
  expect((await cli(["check", "--config", FILE])).status).toBe(0);
  expect(await run(1)).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(
      /only the unsupported cases that are listed, and found lse\/mean-1x2, lse\/mean-2x1/,
    ),
  });
  const { status, stdout } = await run(99);
  expect([status, stdout]).toEqual([
    1,
    expect.stringContaining("it is listed as unsupported, and is now wrong-value"),
  ]);
});

it("a failure quotes only what the adapter logged for that case, and its rerun keeps the conventions", async () => {
  write({ command: command(99), ...MEANS, conventions: "phi-sign", json: true });
  const { cases } = JSON.parse(
    (await cli(["check", "--config", FILE, "--id", "lse/mean-*x*,lse/*5x7"])).stdout,
  );
  const failures = cases.flatMap(({ failure }) => failure ?? []);
  expect(failures.length).toBeGreaterThan(1);
  expect(new Set(failures.map(({ stderr }) => stderr.split("\n").length))).toEqual(new Set([1]));
  expect(failures[1].rerun).toContain("--convention phi-sign");
}, 120_000);

describe("the settings", () => {
  it("give way to flags, and their paths start from the file's folder", () => {
    write({
      command: ["python3", "-u", "mean.mjs", "absent.py"],
      suite: "standard",
      digits: 8,
      skip: "gaps,refusals",
      html: "a.html",
    });
    expect(withConfig(FILE, [], { digits: 5, fixtures: ["mine"] })).toEqual([
      ["python3", "-u", path("project", "mean.mjs"), "absent.py"],
      {
        digits: 5,
        fixtures: ["mine"],
        skip: ["gaps", "refusals"],
        html: path("project", "a.html"),
      },
    ]);
  });

  it.each([
    [{ sutie: "full" }, 'unknown key "sutie"; did you mean "suite"?'],
    [{ knownFailure: "a" }, 'did you mean "knownFailures"?'],
    [{ constructor: 1 }, 'unknown key "constructor"; the keys are command, op,'],
    [{ command: "python3 adapter.py" }, '"command" must be a list of words'],
    [{ command: [] }, '"command" must name a program'],
    [{ strict: "yes" }, '"strict" must be true or false'],
    [{ digits: "8" }, '"digits" must be a number'],
    [{ op: "lse", ops: "pbe" }, 'gives "op" twice'],
    [{ suite: "full" }, 'has no "command"'],
    [{ command: ["x"], suite: "huge" }, 'there is no suite "huge"'],
    ["[]", "must hold one JSON object"],
    ["{,}", "lattice-pbe.json is not JSON"],
  ])("are refused: %j", async (settings, message) => {
    write(settings);
    expect(await cli(["check", "--config", FILE])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  });
});
