import { createHash } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";
import { loadFixtures } from "../../src/conformance/cases/fixtures.js";

export const MAIN = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));

export const unruly = (...args) => [
  process.execPath,
  fileURLToPath(new URL("unruly-adapter.mjs", import.meta.url)),
  ...args,
];

/** Four cases that the unruly adapter can answer, in the order in which they run. */
export const MEANS = ["lse/mean-5x7", "lse/mean-1x1", "lse/mean-1x2", "lse/mean-2x1"];

/** A function that gives paths in a folder, which is removed after the file's tests. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "lattice-pbe-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (...names) => join(folder, ...names);
}

/** The hash of each published case's input, by its id: in edition 1, and what edition 2 adds. */
export const [PUBLISHED, PUBLISHED_LATER] = ["published-ids.txt", "published-ids-2.txt"].map(
  (name) =>
    new Map(
      readFileSync(new URL(name, import.meta.url), "utf8")
        .trim()
        .split("\n")
        .map((line) => line.split(" ")),
    ),
);

/** The cases of a suite that edition 1 lacks. */
export const addedCases = (suite) =>
  loadFixtures({ suite, edition: 2 }).filter(({ id }) => !PUBLISHED.has(id));

export const fingerprint = ({ input }) =>
  createHash("sha256").update(JSON.stringify(input)).digest("hex").slice(0, 8);
