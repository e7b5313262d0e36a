import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { expect, it, vi } from "vitest";
import { check, formatReport, loadFixtures } from "../../src/conformance/index.js";
import { scratch } from "../conformance/support.js";
import { SIZE_BUGS } from "./size-bugs.js";

const FILES = ["structured_adapter.py", "numpy_adapter.py"];
const path = scratch();
vi.stubEnv("PYTHONDONTWRITEBYTECODE", "1");

/** The structured example, with a passage changed in the first of its two files that has it. */
function planted(name, passage, replacement) {
  const texts = FILES.map((file) =>
    readFileSync(new URL(`../../examples/adapters/${file}`, import.meta.url), "utf8"),
  );
  const place = texts.findIndex((text) => text.includes(passage));
  expect(place, passage).toBeGreaterThanOrEqual(0);
  mkdirSync(path(name));
  texts.forEach((text, k) =>
    writeFileSync(
      path(name, FILES[k]),
      k === place ? text.replace(passage, () => replacement) : text,
    ),
  );
  return [process.env.PYTHON ?? "python3", path(name, FILES[0])];
}

it.each(SIZE_BUGS)(
  "the core suite misses, and the full one catches: %s",
  async (name, op, passage, replacement) => {
    const adapter = planted(name.replace(/\W/g, "-"), passage, replacement);
    // Listing every case as known spares the search for each failure's onset.
    const knownFailures = loadFixtures({ suite: "full", ops: [op] }).map(({ id }) => id);
    const run = (suite) => check(adapter, { suite, ops: [op], timeout: 120, knownFailures });
    const core = await run("core");
    expect(core.totals.passed, formatReport(core)).toBe(core.cases.length);
    // The full suite holds the standard one, which is quicker to run.
    let report = await run("standard");
    if (report.totals.known === 0) report = await run("full");
    const kinds = report.cases.map(({ failure }) => failure?.kind);
    expect(kinds).toContain("wrong-value");
  },
);
