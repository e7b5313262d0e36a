import { expect, it } from "vitest";
import { isUnexpected } from "../../src/paper/experiments/cells.js";
import { convergenceChart } from "../../src/paper/output/convergence-chart.js";
import { reproductionPage } from "../../src/paper/output/page.js";
import { spectraChart } from "../../src/paper/output/spectra-chart.js";
import { formatReproduction } from "../../src/paper/output/text.js";
import { cellAt, cells, experiments } from "./computed.js";

const NO_FIGURES = { spectra: [], convergence: [] };
const ar1 = experiments.filter(({ model }) => model === "ar1-x-ar1");

it("plots the tables' own values against N", () => {
  const { values } = convergenceChart(ar1, [20]).data;
  const point = values.find(
    (each) => each.panel === "polynomial trend" && each.estimator === "PBE(1,2)",
  );
  expect(point.variance).toBe(cellAt("1 ar1-x-ar1 1,2 20").computed);
  expect(point.limit).toBeCloseTo(361, 10);
  expect(values).toHaveLength(15);
});

it("draws the densities with lambda_1 across and lambda_2 up, and marks both jumps", () => {
  const experiment = experiments.find(
    ({ model, regressor }) => model === "ar1-x-ar2" && regressor === "polynomial-plus-harmonic",
  );
  const [f, g, ratio] = spectraChart([experiment], 0).marks.map(({ data }) => data);
  const { width, values } = f[0].values[0];
  // The bottom row has lambda_2 = 0, and an AR(1) at 1/2 falls by a factor of 9 along it.
  expect(Math.exp(values.at(-width) - values.at(-1))).toBeCloseTo(9, 12);
  expect(ratio[0].values[0].values[7]).toBeCloseTo(g[0].values[0].values[7] - values[7], 12);
  expect(f[1].values).toEqual([
    { lambda: [0, 0], label: (777 / 325 / (2 * Math.PI) ** 2).toPrecision(3) },
    { lambda: [Math.PI / 2, Math.PI / 2], label: expect.any(String) },
  ]);
});

it("marks each disagreement, with a link to its reason", () => {
  const page = reproductionPage({ cells, timings: [] }, NO_FIGURES);
  const targets = [...page.matchAll(/<a href="#([^"]+)"[^>]*>≠/g)].map((match) => match[1]);
  expect(targets).toHaveLength(28);
  for (const target of targets) expect(page).toContain(`id="${target}"`);
  expect(page).toContain('≠</a> 360.999</td><td class="disagrees">361.00000</td>');
  expect(page).not.toContain("Simulation");
  expect(formatReproduction({ cells, timings: [] }).match(/DISAGREES/g)).toHaveLength(28);
});

it("marks a disagreement with no reason, and a simulation that misses", () => {
  const simulation = {
    value: 2,
    exact: 1,
    z: 15,
    agrees: false,
    feasible: 2,
    nonStationaryFits: 0,
  };
  const broken = cells.map((cell) => ({ ...cell, reason: null, simulation }));
  const reproduction = { cells: broken, timings: [], simulation: { draws: 1000, seed: 1 } };
  expect(cells.some(isUnexpected)).toBe(false);
  expect(isUnexpected({ ...cells[0], simulation })).toBe(true);
  expect(reproductionPage(reproduction, NO_FIGURES).match(/">≠ [\d.]+</g)).toHaveLength(28 + 320);
  const text = formatReproduction(reproduction);
  expect(text).toContain("DISAGREES: no known reason; THE SIMULATION DISAGREES");
  expect(text).toContain("0 of 252 cells lie within 5");
});
