import { readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { BUNDLED } from "../../src/conformance/cases/fixtures.js";
import { scratch } from "../conformance/support.js";
import { cli } from "../support/cli.js";

const path = scratch();

describe("fixtures", () => {
  it("copies every file, byte for byte", async () => {
    expect((await cli(["fixtures", "--out", path("all", "deep")])).status).toBe(0);
    const names = readdirSync(path("all", "deep"));
    expect(names).toHaveLength(14);
    for (const name of names) {
      expect(readFileSync(path("all", "deep", name), "utf8")).toBe(
        readFileSync(join(BUNDLED, name), "utf8"),
      );
    }
  });

  it("prints the chosen cases, one a line", async () => {
    const { stdout } = await cli(["fixtures", "--op", "lse", "--id", "*/mean-1x1,*/mean-1x2"]);
    expect(
      stdout
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line)),
    ).toMatchObject([
      { id: "lse/mean-1x1", op: "lse", input: { x: [[[1]]] } },
      { id: "lse/mean-1x2", op: "lse" },
    ]);
  });

  it("repeats harmlessly, and writes nothing if a file would change", async () => {
    const args = ["fixtures", "--op", "lse,pbe", "--out", path("some")];
    await cli(args);
    expect((await cli(args)).status).toBe(0);
    rmSync(path("some", "lse.json"));
    writeFileSync(path("some", "pbe.json"), "mine");
    expect(await cli(args)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("pbe.json exists"),
    });
    expect(readdirSync(path("some")).sort()).toEqual(["pbe.json", "schema.json"]);
    expect(readFileSync(path("some", "pbe.json"), "utf8")).toBe("mine");
  });
});
