import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { pbeFromRows } from "../../src/index.js";
import { MAX_CONDITION } from "../../src/testing/accuracy.js";
import { regression, workingModel } from "../../src/testing/arbitraries.js";
import { range } from "../../src/testing/dense.js";
import { denseGls, expectEstimate } from "../../src/testing/dense-gls.js";
import { ar, times } from "../support/models.js";

/** Yields the same arrays for every row, as a reader with one buffer would. */
function* rowsOf(y, x) {
  const row = { y: new Float64Array(y[0].length), x: x.map(() => new Float64Array(y[0].length)) };
  for (const t of range(y.length)) {
    row.y.set(y[t]);
    row.x.forEach((buffer, j) => buffer.set(x[j][t]));
    yield row;
  }
}

async function* delayed(rows) {
  yield* rows;
}

describe("the PBE from rows", () => {
  test("equals dense GLS, from a plain or an asynchronous source", async () => {
    await fc.assert(
      fc.asyncProperty(
        regression({ maxRegressors: 5 }),
        workingModel({ maxOrder: 4 }),
        fc.boolean(),
        async ({ y, x }, working, isAsync) => {
          const dense = denseGls(y, x, working);
          fc.pre(dense.condition < MAX_CONDITION);
          expectEstimate(
            await pbeFromRows(isAsync ? delayed(rowsOf(y, x)) : rowsOf(y, x), working),
            dense,
          );
        },
      ),
    );
  });

  const good = { y: [1, 2], x: [[1, 1]] };
  const smooth = times(ar([0.9999]), ar([0.9999]));
  const collinear = range(9).map((t) => ({
    y: [1, 2, 4],
    x: [[1, 1, 1], [t, t, t], range(3).map(() => 1e3 + 0.1 * t)],
  }));

  test.each([
    ["invalid-input", "rows must be iterable, not null", null],
    ["invalid-input", "the number of rows must be at least 1, not 0", []],
    ["invalid-input", "rows[0] must be { y, x } with a cell and a regressor, not null", [null]],
    ["invalid-input", "rows[0] must be { y, x } with a cell and a regressor, not an object", [{}]],
    [
      "invalid-input",
      "rows[0] must be { y, x } with a cell and a regressor, not an object",
      [{ y: [], x: [[]] }],
    ],
    [
      "invalid-input",
      "rows[0] must be { y, x } with a cell and a regressor, not an object",
      [{ y: [1], x: [] }],
    ],
    ["invalid-input", "rows[1].x must be an array of 1 regressors, not undefined", [good, null]],
    ["invalid-input", "rows[1].x must be an array of 1 regressors, not undefined", [good, {}]],
    [
      "invalid-input",
      "rows[1].y must be an array of 2 numbers, not undefined",
      [good, { x: good.x }],
    ],
    [
      "invalid-input",
      "rows[1].x[0] must be an array of 2 numbers, not an array of 1",
      [good, { ...good, x: [[1]] }],
    ],
    [
      "invalid-input",
      'rows[0].y[1] is missing, which needs the option gaps: "local"',
      [{ ...good, y: [1, null] }],
    ],
    [
      "invalid-input",
      "rows[0].x[0][0] must be finite and at most 1e100 in magnitude, not NaN",
      [{ ...good, x: [[NaN, 1]] }],
    ],
    [
      "invalid-input",
      "the norm of x[0] must be 0 or at least 1e-100, not 1e-120",
      [{ y: [1], x: [[1e-120]] }],
    ],
    [
      "invalid-input",
      "the norm of y must be 0 or at least 1e-100, not 1e-120",
      [{ y: [1e-120], x: [[1]] }],
    ],
    [
      "too-large",
      "the number of regressors is 4097, and the limit is 4096",
      [{ y: [1], x: new Array(4097) }],
    ],
    [
      "rank-deficient",
      "there are fewer observed cells (2) than regressors (3)",
      [
        {
          ...good,
          x: [
            [1, 2],
            [3, 4],
            [5, 7],
          ],
        },
      ],
    ],
    ["rank-deficient", "x[0] is zero on the observed cells", [{ y: [1], x: [[0]] }]],
    [
      "rank-deficient",
      "x[2] is a linear combination of x[0], x[1] on the observed cells",
      collinear,
    ],
  ])("refuses with %s: %s", async (code, message, rows) => {
    await expect(pbeFromRows(rows, smooth)).rejects.toMatchObject({ code, message });
  });
});
