import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { LIBRARY } from "../../src/conformance/adapters/library.js";
import { examine } from "../../src/conformance/check.js";
import { errorMaps } from "../../src/conformance/reports/html/error-maps.js";
import { heatMap } from "../../src/conformance/reports/html/heat-map.js";
import { formatPage } from "../../src/conformance/reports/html/page.js";
import { MEANS, scratch, unruly } from "../conformance/support.js";
import { textbook } from "../conformance/textbook.js";
import { cli } from "../support/cli.js";

const path = scratch();
const run = (flags, mode = "good") =>
  cli(["check", "--id", MEANS.join(), "--timeout", "120", ...flags, "--", ...unruly(mode)]);
const textOf = (html) =>
  html
    .replace(/<style>.*<\/style>/s, "")
    .replace(/<[^>]*>/g, " ")
    .replace(/\s+/g, " ");

async function mapsOf(id, change) {
  const [op] = id.split("/");
  const spoilt = (input) => {
    const output = LIBRARY[op](input);
    change(output, input);
    return output;
  };
  return errorMaps((await examine({ [op]: spoilt }, { suite: "standard", ids: [id] })).trials[0]);
}
const wrongPlaces = ({ ratios }) =>
  ratios.flatMap((row, i) => row.flatMap((ratio, j) => (ratio > 1 ? [[i, j]] : [])));

describe("check --html", () => {
  it("writes the verdict, the digits and the chart, and needs nothing else", async () => {
    expect((await run(["--html", path("new", "pass.html")])).status).toBe(0);
    const html = readFileSync(path("new", "pass.html"), "utf8");
    expect(textOf(html)).toMatch(
      /PASS: 4 passed, 0 failed.* lse 4 0 0 35 1\d\.\d 1\d\.\d .*Error against size.*relative error/,
    );
    expect(html).not.toMatch(/<script|src=|href="[^#]|Failures/);
  });

  it("shows an exception as text, and the cases after it still run", async () => {
    const { status, stdout } = await run(["--html", path("fail.html")], "exception");
    expect([status, stdout]).toEqual([
      1,
      expect.stringContaining("an exception:\n  Traceback\n    <b>line 3</b>\n  KeyError\n"),
    ]);
    const html = readFileSync(path("fail.html"), "utf8");
    expect(html).toContain("FAIL: 3 passed, 1 failed");
    expect(html).toContain("&lt;b&gt;line 3&lt;/b&gt;");
  });

  it("replaces its own page, and no other file", async () => {
    writeFileSync(path("mine.html"), "<p>mine</p>");
    expect(await run(["--html", path("mine.html")])).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining("name another file"),
    });
    expect((await run(["--html", path("both"), "--junit", path("both")])).stderr).toContain(
      "different files",
    );
    await run(["--html", path("again.html")], "nan");
    expect((await run(["--html", path("again.html")])).status).toBe(0);
    expect(readFileSync(path("again.html"), "utf8")).toContain("PASS");
  });

  it("gives each failure its diagnosis and a map", async () => {
    const { report, trials } = await examine(textbook("start-rows-dropped"), {
      ids: ["ar-precision/ar3-*"],
    });
    const html = await formatPage(report, trials, ["x"]);
    const blocks = html.match(/<details.*?<\/details>/gs);
    expect(blocks).toHaveLength(report.totals.failed);
    expect(blocks.filter((block) => block.includes('aria-label="errors in matrix"'))).toEqual(
      blocks,
    );
    expect(blocks.find((block) => block.includes("ar3-n7"))).toContain(
      'href="#start-rows-dropped"',
    );
    expect(html).toContain('id="start-rows-dropped"');
  });

  it("lets no text of an adapter or a fixture become markup", async () => {
    const attack = '</pre></summary><img/src="x"onerror=alert(1)>';
    const cases = [0, 1].map((k) => ({
      id: attack + k,
      input: { y: [[k]], x: [[[1]]] },
      expected: { beta: [k], [attack]: 1 },
      tolerance: { beta: 0, [attack]: 0 },
    }));
    writeFileSync(path("own.json"), JSON.stringify({ op: "lse", cases }));
    const lse = ({ y }) => {
      if (y[0][0]) throw new Error(attack);
      return { beta: [3], [attack]: 2 };
    };
    const { report, trials } = await examine({ lse }, { fixtures: [path("own.json")] });
    const html = await formatPage(
      { ...report, problems: [attack], warnings: [attack], advice: [attack] },
      trials,
      [attack],
    );
    expect(html).not.toContain("<img");
    expect(html.split("&lt;img").length).toBeGreaterThan(10);
  });
});

describe("a map", () => {
  it("marks the wrong element of a grid, even one that is not a number", async () => {
    const [map] = await mapsOf(
      "kronecker-solve/ar2-by-ar2-15x17",
      ({ grid }) => ((grid[14][2] += 1e-6), (grid[0][16] = NaN)),
    );
    expect(wrongPlaces(map)).toEqual([
      [0, 16],
      [14, 2],
    ]);
    expect([map.down, map.across]).toEqual([
      ["0", "14"],
      ["0", "16"],
    ]);
  });

  it("keeps one wrong element of a long grid in view", async () => {
    const [map] = await mapsOf(
      "kronecker-solve/ar2-by-ar2-257x3",
      ({ grid }) => (grid[255][1] += 1e-6),
    );
    expect([map.ratios.length, wrongPlaces(map)]).toEqual([50, [[49, 1]]]);
  });

  it("places values by their lags", async () => {
    const [map] = await mapsOf("covariance/matern-plus-nugget", ({ values }) => (values[0] += 1));
    expect([map.down, map.across, wrongPlaces(map)]).toEqual([["-3", "2"], ["-2", "5"], [[1, 2]]]);
  });

  it("has one part for each field that holds numbers", async () => {
    const maps = await mapsOf("reml/order-1-0-8x7", (output) => (output.variance *= 2));
    expect(maps.map((map) => [map.caption, wrongPlaces(map)])).toEqual([
      ["phi1", []],
      ["variance", [[0, 0]]],
    ]);
    expect(await mapsOf("lse/mean-5x7", ({ beta }) => beta.push(1))).toEqual([]);
  });

  it("shows where simulated fields are wrong", async () => {
    const [map] = await mapsOf("simulate/ar1-by-ar1-4x5", ({ grids }) =>
      grids.forEach((grid) => (grid[3][4] *= 1.5)),
    );
    expect(wrongPlaces(map)).toEqual([[3, 4]]);
  });

  it("is drawn with a square for each element, darker for a larger error", () => {
    const svg = heatMap({
      caption: "a",
      ratios: [
        [1, 1.5],
        [NaN, Infinity],
      ],
      down: ["0", "1"],
      across: ["0", "1"],
    });
    expect(
      [...svg.matchAll(/fill="(#\w+)" d="M(\d+ \d+)[^M]*?"/g)].map((match) => match.slice(1)),
    ).toEqual([
      ["#d6e6f2", "44 16"],
      ["#fdd0a2", "66 16"],
      ["#7f0000", "66 38"],
    ]);
  });
});
