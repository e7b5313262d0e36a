import { fileURLToPath } from "node:url";
import { expect, it, vi } from "vitest";
import { LIBRARY } from "../../src/conformance/adapters/library.js";
import { check, formatReport, loadFixtures } from "../../src/conformance/index.js";
import { fingerprint, MAIN, PUBLISHED, PUBLISHED_LATER } from "../conformance/support.js";
import { SEED } from "../support/settings.js";

const STRUCTURED = fileURLToPath(
  new URL("../../examples/adapters/structured_adapter.py", import.meta.url),
);
const FULL = loadFixtures({ suite: "full", edition: 2 });
vi.stubEnv("PYTHONDONTWRITEBYTECODE", "1");

it.each([
  ["serve", [process.execPath, MAIN, "serve"]],
  ["the structured NumPy example", [process.env.PYTHON ?? "python3", STRUCTURED]],
])(
  "%s passes the full suite",
  async (_, command) => {
    const report = await check(command, { suite: "full", edition: 2, timeout: 120 });
    expect(report.totals.passed, formatReport(report)).toBe(FULL.length);
  },
  1_800_000,
);

it("the library passes generated cases of the standard suite", async () => {
  const report = await check(LIBRARY, { suite: "standard", edition: 2, random: 2, seed: SEED });
  expect(report.totals.passed, formatReport(report)).toBe(2 * report.ops.length);
});

it("every recipe still makes the doubles that were published", () => {
  for (const fixture of FULL)
    expect(fingerprint(fixture), fixture.id).toBe(
      PUBLISHED.get(fixture.id) ?? PUBLISHED_LATER.get(fixture.id),
    );
});
