import { existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { expect, it } from "vitest";
import { loadFixtures } from "../../src/conformance/index.js";
import { OPS } from "../../src/conformance/protocol.js";
import { scratch } from "../conformance/support.js";
import { cli } from "../support/cli.js";

const path = scratch();
const init = (language, folder) => cli(["init", language, folder, "--suite", "core"]);

it.each([
  ["python", "adapter.py", "pytest", ["fixtures", "lattice_pbe_glue.py", "test_conformance.py"]],
  ["R", "adapter.R", "testthat", ["fixtures", "lattice_pbe_glue.R", "test-conformance.R"]],
  ["octave", "adapter.m", "octave-cli", ["lattice_pbe_glue.m"]],
])(
  "init %s writes a function for every op, and says what to run",
  async (language, adapter, program, others) => {
    const folder = path(`my ${language}`);
    const { status, stdout } = await init(language, folder);
    expect([status, readdirSync(folder).sort()]).toEqual([
      0,
      [adapter, "lattice-pbe.json", ...others].sort(),
    ]);
    expect(stdout).toMatch(
      new RegExp(
        `check --suite core --edition 2 --skip refusals -- .* ['"].*my ${language}.${adapter}['"]\\n`,
      ),
    );
    expect(stdout).toContain(program);
    const { command, ...options } = JSON.parse(readFileSync(`${folder}/lattice-pbe.json`, "utf8"));
    expect([command.at(-1), options]).toEqual([
      adapter,
      { suite: "core", edition: 2, skip: ["refusals"] },
    ]);
    const text = readFileSync(`${folder}/${adapter}`, "utf8");
    for (const op of OPS)
      expect(text).toMatch(new RegExp(`\\b${op.replaceAll("-", "_")}( <- function)?\\(`));
    if (others.includes("fixtures"))
      expect(loadFixtures({ fixtures: [`${folder}/fixtures`] })).toHaveLength(
        loadFixtures({ edition: 2 }).length,
      );
  },
);

it("init writes edition 1 if it is asked to", async () => {
  await cli(["init", "r", path("first"), "--suite", "core", "--edition", "1"]);
  expect(JSON.parse(readFileSync(path("first", "lattice-pbe.json"), "utf8")).edition).toBe(1);
  expect(loadFixtures({ fixtures: [path("first", "fixtures")] })).toHaveLength(663);
});

it("init may be repeated, but writes nothing where it would change a file", async () => {
  await init("octave", path("twice"));
  expect((await init("octave", path("twice"))).status).toBe(0);
  mkdirSync(path("used"));
  writeFileSync(path("used", "adapter.py"), "mine");
  expect(await init("python", path("used"))).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("adapter.py exists and differs"),
  });
  expect([readdirSync(path("used")), readFileSync(path("used", "adapter.py"), "utf8")]).toEqual([
    ["adapter.py"],
    "mine",
  ]);
});

it.each([
  [["julia", path("none")], 'there is no starter for "julia"; there are python, r, octave'],
  [["constructor", path("none")], "there is no starter"],
  [["octave", path("none"), "--suite", "huge"], 'there is no suite "huge"'],
  [["python", path("none"), "--suite", "full"], "the full suite is too large"],
  [["r", path("none"), "--edition", "3"], "there is no edition 3"],
  [["octave", ""], "name a folder"],
])("init refuses bad arguments: %#", async (args, message) => {
  expect(await cli(["init", ...args])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
  expect(existsSync(path("none"))).toBe(false);
});
