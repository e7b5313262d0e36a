import { describe, expect, it } from "vitest";
import { cli } from "../support/cli.js";
import { json, options } from "./efficiency-support.js";

describe("efficiency", () => {
  it("gives the closed forms for a mean under AR(1) errors down the rows", async () => {
    const [n, phi] = [12, 0.5];
    const result = await json("ar(0.5, variance = 2) x white", ["1"], "12x7", ["0,0", "1,0"]);
    const [lse, white, pbe, glse] = result.estimators;
    const limit = (2 * (1 + phi)) / (1 - phi);
    const exactLse = limit - (4 * phi * (1 - phi ** n)) / (n * (1 - phi) ** 2);
    const exactGlse = (2 * n * (1 + phi)) / (n * (1 - phi) + 2 * phi);
    expect(result).toMatchObject({ version: 1, rows: 12, cols: 7, trends: ["1"], notes: [] });
    expect(lse.exact[0][0]).toBeCloseTo(exactLse, 12);
    expect(lse.variance[0][0]).toBeCloseTo(exactLse / 84, 12);
    expect(lse.exactRatio[0]).toBeCloseTo(exactLse / exactGlse, 12);
    expect(white.exact[0][0]).toBeCloseTo(exactLse, 12);
    expect(glse.exact[0][0]).toBeCloseTo(exactGlse, 12);
    expect(pbe.exact[0][0]).toBeGreaterThan(exactGlse);
    expect(pbe.exact[0][0]).toBeLessThan(exactLse);
    for (const each of result.estimators) expect(each.limit[0][0]).toBeCloseTo(limit, 12);
  });

  it("lets the lattice grow in its own proportions", async () => {
    // On 10 x 20 the jumps are 1/5 at 0 and 4/5 at pi, where (2 pi)^2 f is 3 and 1/3.
    const { estimators } = await json("ar(0.5) x white", ["t1 + t2 * cos(pi * t1)"], "10x20", [
      "1,0",
    ]);
    expect(estimators[0].limit[0][0]).toBeCloseTo(3 / 5 + 4 / 15, 12);
    expect(estimators[2].limit[0][0]).toBeCloseTo(1 / (1 / 15 + 12 / 5), 12);
  });

  it("gives Kantorovich's bound, which the LSE reaches at two equal jumps", async () => {
    // f / g is 9 times as large at 0 as at pi for the LSE, and 9 ((1 - psi) / (1 + psi))^2 for the PBE.
    const question = ["ar(0.5) x white", ["1 + cos(pi * t1)"], "10", ["1,0"]];
    const [lse, pbe, glse] = (await json(...question)).estimators;
    const [psi] = pbe.working.axis1.phi;
    const spread = 9 * ((1 - psi) / (1 + psi)) ** 2;
    expect([lse.limitBound, lse.limitRatio[0], pbe.limitBound, glse.limitBound]).toEqual(
      [25 / 9, 25 / 9, (1 + spread) ** 2 / (4 * spread), 1].map((value) =>
        expect.closeTo(value, 12),
      ),
    );
    expect((await cli(options(...question))).stdout).toMatch(/bound\nLSE .* 2\.7778\n/);
    const vanishing = await json("ma([1, 1])", ["cos(pi * t2)"], "6", ["1,1"]);
    expect(vanishing.estimators.map(({ limitBound }) => limitBound)).toEqual([null, null, null]);
  });

  it("prints the paper's limits for the paper's case", async () => {
    const { stdout } = await cli(options("ar1-x-ar2", ["polynomial-plus-harmonic"], "60"));
    const lines = stdout.split("\n").map((line) => line.split(/ +/));
    const limits = (name) => [3, 5].map((k) => Number(lines.find(([first]) => first === name)[k]));
    expect(limits("PBE(1,1)")).toEqual([expect.closeTo(1.58, 3), expect.closeTo(1.283, 3)]);
    expect(limits("LSE")[1]).toBeCloseTo(1.622, 3);
    expect(limits("GLSE")).toEqual([1.2311, 1]);
    expect(stdout).toMatch(/Working models\nPBE\(1,1\) {2}ar\(0\.49\d*\) x ar\(0\.4[78]\d*\)/);
  });

  it("gives a table and a matrix row for each trend", async () => {
    const question = ["white", ["1", "t1"], "3x2", ["0,0"]];
    const { estimators } = await json(...question);
    // X'X is 2 [[3, 6], [6, 14]].
    const inverse = [14, -6, -6, 3].map((entry) => expect.closeTo(entry / 12, 12));
    expect(estimators[0].variance.flat()).toEqual(inverse);
    const { stdout } = await cli(options(...question));
    expect(stdout.match(/^Coefficient of (1|t1), on 3 x 2/gm)).toHaveLength(2);
    expect(stdout).toContain("white x white");
  });

  it("cuts the default orders down to a narrow lattice", async () => {
    const { estimators, notes } = await json("matern(1, 3)", ["1"], "1x30");
    expect(estimators.flatMap(({ order }) => (order ? [`${order}`] : []))).toEqual([
      "0,1",
      "0,2",
      "0,3",
    ]);
    expect(notes).toContainEqual(expect.stringContaining("single series"));
  });

  it.each([
    [["white", ["1 + t1", "t1"], "6"], "No limits: the trends become collinear"],
    [["ma([1, 1])", ["cos(pi * t2)"], "6"], "vanishes at a frequency of the trend"],
    [
      ["matern(30, 30)", ["1"], "12", ["1,1"]],
      "No exact value for the GLSE: the covariance is singular",
    ],
    [["ar(-0.99) x white", ["1"], "3x1", ["2,0"]], "No PBE(2,0): the Yule-Walker fit on axis 1"],
  ])("leaves out what does not exist for %j, and says why", async (question, note) => {
    const { status, stdout } = await cli(options(...question));
    expect([status, stdout]).toEqual([0, expect.stringContaining(note)]);
    expect(stdout).toMatch(/ -( |$)/m);
    expect(stdout).not.toMatch(/NaN|Infinity/);
  });

  it("shows progress on a terminal, and clears it", async () => {
    const { stderr } = await cli(options("white", ["1"], "4"), "", true);
    expect(stderr).toContain("computing the GLSE");
    expect(stderr.endsWith("\r\x1b[K")).toBe(true);
  });

  it.each([
    [["white", ["1"], "0"], "Write N or ROWSxCOLS"],
    [["white", ["1"], "5x1000001"], "a side of --size is 1000001, and the limit is 1000000"],
    [["white", ["1"], "1x2"], "at least 3 cells"],
    [["white", ["1"], "5", ["2"]], "Write P,Q"],
    [["white", ["1"], "5x9", ["5,1"]], "needs at least 6 rows and 2 columns"],
    [["white", ["1"], "50", ["21,1"]], "the limit is 20"],
    [["white", ["1"], "5", Array(13).fill("1,1")], "the limit is 12"],
    [["white", Array(9).fill("1"), "5"], "the limit is 8"],
    [["white", [], "5"], "--trend"],
    [["white", ["1", "sin(pi * t1)"], "5"], '--trend "sin(pi * t1)" is 0 on this lattice'],
    [["white", ["1", "t1", "2 - t1"], "5"], '"2 - t1" is a linear combination of "1", "t1"'],
    [["white", ["1e200"], "5"], "rescale"],
    [["ar(2) x white", ["1"], "5"], "not stationary"],
  ])("refuses %j", async (question, message) => {
    const { status, stdout, stderr } = await cli(options(...question));
    expect([status, stdout, stderr]).toEqual([2, "", expect.stringContaining(message)]);
  });
});

it("efficiency takes a sum of models, with a nugget", async () => {
  const model = "(ar(0.5) x ar(0.5) + nugget(2)) + nugget(variance = 1)";
  const { stdout } = await cli([
    "efficiency",
    "--model",
    model,
    "--trend",
    "1",
    "--size",
    "2x2",
    "--order",
    "1,1",
    "--json",
  ]);
  const result = JSON.parse(stdout);
  expect(result.model.terms.map(({ axis1 }) => axis1.variance)).toEqual([1, 2, 1]);
  // The mean of a row of Sigma's sums is 1.5^2, and in the limit 3^2. The nuggets add 3 to each.
  expect(result.estimators[0].exact[0][0]).toBeCloseTo(5.25, 12);
  expect(result.estimators[0].limit[0][0]).toBeCloseTo(12, 12);
  for (const bad of [
    "nugget()",
    "nugget(1, 2)",
    "matern(1, 2) - nugget(1)",
    "matern(1, 2) + nugget(-1)",
  ]) {
    expect((await cli(["efficiency", "--model", bad, "--trend", "1", "--size", "4"])).status).toBe(
      2,
    );
  }
});
