import { expect, test } from "vitest";
import { minimise } from "../../src/inference/minimise.js";
import { expectRefusal } from "../support/refusal.js";

function counted(objective, start, tolerance = 1e-9) {
  let calls = 0;
  const minimum = minimise((point) => (calls++, objective(point)), start, tolerance);
  return { point: [...minimum.point], value: minimum.value, calls };
}

test("Rosenbrock's valley is followed in the 35 or so steps that BFGS is known to take", () => {
  const valley = ([x, y]) => (1 - x) ** 2 + 100 * (y - x * x) ** 2;
  const { point, value, calls } = counted(valley, [-1.2, 1]);
  // Central differences err by h^2 f''' / 6 = 4e-8, and the least curvature is 0.4.
  for (const coordinate of point) expect(Math.abs(coordinate - 1)).toBeLessThan(1e-7);
  expect(value).toBe(valley(point));
  expect(calls).toBeLessThan(50 * 5);
});

test("a quadratic of unit curvature takes one step", () => {
  const { point, calls } = counted(([x, y]) => ((x - 3) ** 2 + (y + 1) ** 2) / 2, [0, 0]);
  expect(Math.hypot(point[0] - 3, point[1] + 1)).toBeLessThan(1e-9);
  expect(calls).toBe(2 * 5);
});

test("in one dimension the second step is Newton's", () => {
  const { point, calls } = counted(([x]) => (x - 3) ** 2 / 20, [0], 1e-8);
  expect(Math.abs(point[0] - 3)).toBeLessThan(1e-8);
  expect(calls).toBe(3 * 3);
});

test("a step that gains too little is halved", () => {
  // The full step lands at -0.99, a little lower than the start; the half step at 0.005.
  const { point } = counted(([x]) => 0.995 * x * x, [1], 0.5);
  expect(point[0]).toBeCloseTo(0.005, 9);
});

test("a flat and concave start is left by growing steps", () => {
  const { point } = counted(([x]) => Math.cos(x) / 1000, [0.001]);
  expect(Math.cos(point[0])).toBeCloseTo(-1, 12);
});

test("a barred region is backed out of, and its edge ends the search", () => {
  const { point } = counted(([x]) => (x > 0 ? 4 * (x - Math.log(x)) : Infinity), [3.5 / 2]);
  expect(point[0]).toBeCloseTo(1, 7);
  expect(counted(([x]) => (x > 0 ? x : Infinity), [1e-6]).point).toEqual([1e-6]);
});

test("no variables need no search", () => {
  expect(counted(() => 7, [])).toEqual({ point: [], value: 7, calls: 1 });
});

test("an objective with no minimum is refused", () => {
  const search = () => minimise(([x]) => Math.exp(-x), [0], 0);
  expectRefusal(search, "no-convergence", "no minimum was reached in 200 steps");
});
