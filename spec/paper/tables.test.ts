import { describe, expect, it } from "vitest";
import { fitAutocovariances } from "../../src/estimators/yule-walker.js";
import { covariance } from "../../src/index.js";
import { quantityOf, scaledVariances } from "../../src/paper/experiments/experiment.js";
import { cellKey } from "../../src/paper/experiments/printed.js";
import { REASONS } from "../../src/paper/experiments/reasons.js";
import { MODELS, ORDERS } from "../../src/paper/experiments/setting.js";
import { judge } from "../../src/paper/experiments/verdict.js";
import { cellAt, cells, experimentOf, experiments } from "./computed.js";
import { bearsOn } from "../claims/record.js";

bearsOn("tables", "320 numbers; 28 disagree, for recorded reasons");

const excess = (cell) => Number(cell.printed) / cell.computed - 1;
const listed = (reason) => REASONS[reason].cells.map(cellAt);

describe("Tables 1-6", () => {
  it("has 320 distinct cells", () => {
    expect(new Set(cells.map(cellKey)).size).toBe(320);
  });

  it("agrees with 48 of 68 limits and 244 of 252 Monte Carlo cells", () => {
    const tally = (some) => [some.filter((cell) => cell.verdict === "agrees").length, some.length];
    expect(tally(cells.filter(({ n }) => n === null))).toEqual([48, 68]);
    expect(tally(cells.filter(({ n }) => n !== null))).toEqual([244, 252]);
  });

  it("disagrees in exactly these cells, for these reasons", () => {
    const found = cells
      .filter(({ verdict }) => verdict === "disagrees")
      .map((cell) => `${cellKey(cell)}: ${cell.printed} ${cell.reason}`);
    expect(found.sort()).toEqual([
      "1 ar1-x-ar1 1,1 limit: 360.999 last-digit",
      "1 ar1-x-ar1 1,2 limit: 360.999 last-digit",
      "1 ar1-x-ar1 2,2 limit: 360.999 last-digit",
      "1 ar1-x-ar2 1,1 limit: 2.392 last-digit",
      "1 ar1-x-ar2 1,2 limit: 2.392 last-digit",
      "1 ar1-x-ar2 2,2 limit: 2.392 last-digit",
      "2 matern2-x-matern1 1,1 limit: 0.055 rounded-twice",
      "2 matern2-x-matern1 1,2 limit: 0.055 rounded-twice",
      "2 matern2-x-matern1 2,2 limit: 0.055 rounded-twice",
      "3 matern1 1,2 limit: 1.095 matern-axis",
      "3 matern1 2,2 limit: 1.088 matern-axis",
      "3 matern1-x-ar2 1,2 limit: 0.856 repeated-neighbour",
      "3 matern1-x-ar2 2,2 limit: 0.856 matern-axis",
      "3 matern2-x-matern1 1,2 limit: 0.271 rounded-twice",
      "4 ar1-x-ar2 2,2 20: 1.004 averaged-roots",
      "5 ar1-x-ar1 2,2 20: 1.007 averaged-roots",
      "5 ar1-x-ar1 2,2 60: 1.005 averaged-roots",
      "6 ar1-x-ar1 1,2 20: 1.007 averaged-roots",
      "6 ar1-x-ar1 2,2 limit: 1.001 averaged-roots",
      "6 ar1-x-ar2 2,2 20: 1.002 averaged-roots",
      "6 ar1-x-ar2 2,2 60: 1.002 averaged-roots",
      "6 ar1-x-ar2 2,2 limit: 1.002 averaged-roots",
      "6 matern1-x-ar2 2,2 20: 1.006 matern-axis",
      "6 matern1-x-ar2 2,2 60: 1.005 matern-axis",
      "6 matern2-x-matern1 1,2 limit: 1.003 matern-axis",
      "6 matern2-x-matern1 2,2 limit: 1.002 matern-axis",
      "6 matern2-x-matern1 lse limit: 70.077 last-digit",
      "text matern2 lse limit: 22.642 last-digit",
    ]);
    expect(Object.values(REASONS).flatMap((reason) => reason.cells)).toHaveLength(found.length);
  });

  // From a separate computation in NumPy and SciPy.
  it.each([
    ["1 matern2 1,1 limit", "28.2757"],
    ["2 matern1 2,2 limit", "0.2221"],
    ["text matern2 lse limit", "22.6413"],
    ["6 ar1-x-ar1 lse limit", "5242.44"],
    ["3 matern1-x-ar2 1,2 limit", "0.874"],
    ["2 matern2-x-matern1 1,1 limit", "0.05447"],
  ])("gives %s as %s", (key, value) => {
    expect(cellAt(key).computed.toFixed(value.split(".")[1].length)).toBe(value);
  });

  it("moves by at most 0.5% at finite N if the fit uses the true autocovariances", () => {
    const changes = experiments.flatMap((experiment) => {
      const gamma = (lags) => covariance(MODELS[experiment.model].model, lags);
      const working = ORDERS.map((order) => fitAutocovariances(order, gamma).working);
      return [20, 60].flatMap((n) => {
        const variances = scaledVariances({ ...experiment, working }, n);
        return cells
          .filter((cell) => experimentOf(cell) === experiment && cell.n === n)
          .map((cell) => Math.abs(quantityOf(cell, variances) / cell.computed - 1));
      });
    });
    expect(changes).toHaveLength(252);
    expect(Number(Math.max(...changes).toFixed(3))).toBeLessThanOrEqual(0.005);
  });
});

// averaged-roots.test.ts has the fifth.
describe("the reasons", () => {
  it("last-digit: within 0.06%, whatever the working model", () => {
    for (const cell of listed("last-digit")) {
      const own = experimentOf(cell);
      const other = scaledVariances({ ...own, working: experiments[0].working }, null);
      expect(quantityOf(cell, other) / cell.computed).toBeCloseTo(1, 14);
      expect(Math.abs(excess(cell))).toBeLessThan(0.0006);
      expect(Math.abs(Number(cell.printed) - cell.computed)).toBeLessThan(0.01);
    }
    // (1 + 1/2) / (1 - 1/2) times the AR(2)'s (1 - (12/25)^2)(1 - (9/16)^2) / (13/16)^2.
    expect(cellAt("1 ar1-x-ar2 1,1 limit").computed).toBeCloseTo(777 / 325, 13);
  });

  it("rounded-twice: four decimals and then three", () => {
    for (const { computed, printed } of listed("rounded-twice")) {
      expect(Math.round(Math.round(computed * 1e4) / 10) / 1e3).toBe(Number(printed));
    }
  });

  it("repeated-neighbour: the paper's own simulation rejects the printed limit", () => {
    const [cell] = listed("repeated-neighbour");
    expect(cell.printed).toBe(cellAt("3 matern1-x-ar2 2,2 limit").printed);
    expect(excess(cell)).toBeCloseTo(-0.02, 2);
    const glse = scaledVariances(experimentOf(cell), null).at(-1);
    const ratio = cellAt("6 matern1-x-ar2 1,2 60");
    expect(judge(ratio, cell.computed / glse).verdict).toBe("agrees");
    expect(judge(ratio, Number(cell.printed) / glse).verdict).toBe("disagrees");
  });

  it("matern-axis: an AR(2) on a Matérn axis, printed higher by at most 0.6%", () => {
    for (const cell of listed("matern-axis")) {
      const { model } = MODELS[cell.model];
      const axes = model.kind === "matern" ? [model, model] : [model.axis1, model.axis2];
      expect(axes.some((axis, k) => axis.kind === "matern" && cell.order[k] === 2)).toBe(true);
      expect(excess(cell)).toBeGreaterThan(0);
      expect(excess(cell)).toBeLessThanOrEqual(0.006);
    }
  });
});
