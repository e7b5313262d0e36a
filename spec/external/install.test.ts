// The package as a user gets it, in an empty folder.

import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, test } from "vitest";

const ROOT = resolve(import.meta.dirname, "../..");

const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: "utf8", stdio: "pipe", maxBuffer: 2 ** 26 });

function tarball(folder) {
  run(ROOT, "npm", "pack", "--pack-destination", folder);
  return `./${readdirSync(folder).find((name) => name.endsWith(".tgz"))}`;
}

const CONSUMER = `
import { type Estimate, lse } from "lattice-pbe";
import * as conformance from "lattice-pbe/conformance";
import { fit } from "lattice-pbe/fit";
import { type Law, laws } from "lattice-pbe/testing";

export const named: Law[] = laws({ lse });
export const estimate: Estimate = lse([[1, null]], [[[1, 1]]]);
export const entries = [conformance, fit];
// @ts-expect-error The types are real, so a wrong call is caught.
lse("y", []);
`;

describe.each([
  ["npm pack's tarball", tarball],
  ["a git URL", () => `git+${pathToFileURL(ROOT)}`],
])("installed from %s", (_, source) => {
  const folder = mkdtempSync(join(tmpdir(), "lattice-pbe-install-"));
  const installed = (path) => join(folder, "node_modules", path);
  const bin = installed(".bin/lattice-pbe");

  beforeAll(() => {
    writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
    run(folder, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline", source(folder));
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  test("check passes serve on the shipped fixtures", () => {
    expect(run(folder, bin, "check", "--suite", "standard", "--", bin, "serve")).toMatch(
      /\b\d{4} passed, 0 failed/,
    );
  });

  test("prove accepts a shipped proof, and the laws run with no test runner", () => {
    expect(run(folder, bin, "prove", installed("lattice-pbe/proofs/kronecker.proof"))).toContain(
      "6 of 6",
    );
    const code = `import { pbe } from "lattice-pbe"; import { laws } from "lattice-pbe/testing";
      for (const { name, check } of laws({ pbe })) { check({ numRuns: 10 }); console.log(name); }`;
    expect(run(folder, process.execPath, "--input-type=module", "-e", code)).toContain(
      "pbe equals dense GLS",
    );
  });

  test("fit reads the shipped sample", () => {
    const wheat = installed("lattice-pbe/examples/wheat.csv");
    const fit = JSON.parse(
      run(folder, bin, "fit", wheat, "--formula", "yield ~ row + col", "--order", "1,1", "--json"),
    );
    expect(fit.coefficients[0].estimate.toFixed(8)).toBe("4.22579332");
  });

  test("reproduce gives the paper's 320 numbers, and draws its page", () => {
    expect(JSON.parse(run(folder, bin, "reproduce", "--json", "--out", "paper"))).toHaveLength(320);
    const page = readdirSync(join(folder, "paper")).find((name) => name.endsWith(".html"));
    expect(readFileSync(join(folder, "paper", page), "utf8")).toContain("<svg");
  });

  test("the fixtures and adapters are all there, and no sources or tests", () => {
    const files = (path) => readdirSync(path).filter((name) => name !== "__pycache__");
    for (const path of [
      "fixtures/v1",
      "fixtures/standard",
      "fixtures/full",
      "fixtures/edition-2/standard",
      "examples/adapters",
    ]) {
      expect(files(installed(`lattice-pbe/${path}`))).toEqual(files(join(ROOT, path)));
    }
    expect(["src", "spec"].filter((path) => existsSync(installed(`lattice-pbe/${path}`)))).toEqual(
      [],
    );
  });

  test("the types of all four entries resolve", () => {
    writeFileSync(join(folder, "consumer.ts"), CONSUMER);
    const tsc = join(ROOT, "node_modules/typescript/bin/tsc");
    expect(
      run(
        folder,
        process.execPath,
        tsc,
        "--strict",
        "--noEmit",
        "--module",
        "nodenext",
        "consumer.ts",
      ),
    ).toBe("");
  });
});
