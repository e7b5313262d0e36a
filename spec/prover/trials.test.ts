// The search for counterexamples, and the exact arithmetic under it.
import * as math from "mathjs";
import { describe, expect, test } from "vitest";
import * as exact from "../../src/prover/instances/exact.js";
import { withinLimits } from "../../src/prover/limits.js";
import { readChecked } from "../../src/prover/prove.js";
import { tryAtInstances } from "../../src/prover/trials/trials.js";
import { linesOf, rowsOf } from "./support.js";

const fractions = (rows) => rows.map((row) => row.map((entry) => math.fraction(entry)));

function searched(row: string, enough = 200) {
  const theory = readChecked(linesOf(row));
  return withinLimits(() => tryAtInstances(theory, theory.claims.at(-1), enough));
}

describe("exact matrices", () => {
  test.each([
    [
      [
        [0, 2],
        [3, 1],
      ],
    ],
    [
      [
        [0, 0, 1],
        [0, 2, 5],
        [3, 1, 4],
      ],
    ],
    [
      [
        [1, 2, 3],
        [2, 4, 1],
        [5, 1, 1],
      ],
    ],
  ])("have mathjs's determinant and inverse: %j", (rows) => {
    const a = fractions(rows);
    expect(exact.eliminate(a)).toEqual({
      determinant: math.det(a),
      inverse: fractions(math.inv(a)),
    });
  });

  test.each([
    [
      [
        [0, 0],
        [0, 1],
      ],
      true,
    ],
    [
      [
        [0, 0],
        [0, -1],
      ],
      false,
    ],
    [
      [
        [0, 1],
        [1, 9],
      ],
      false,
    ],
    [
      [
        [4, 2],
        [2, 1],
      ],
      true,
    ],
    [
      [
        [4, 3],
        [3, 2],
      ],
      false,
    ],
    [
      [
        [4, 1],
        [0, 4],
      ],
      false,
    ],
    [
      [
        [2, 0, 1],
        [0, 2, 0],
        [0, 0, 2],
      ],
      false,
    ],
  ])("%j is semidefinite: %s", (rows, expected) => {
    expect(exact.isSemidefinite(fractions(rows))).toBe(expected);
  });
});

test.each(
  rowsOf(`
    size n ;; claim (n < 6 ? 1 : 0) == 1
    integer h ;; claim (h > -4 ? 1 : 0) == 1
    scalar a ;; claim a < 1000
    scalar a ;; claim a > -1000
    scalar a ;; assume a > 0 ;; claim a > 1 / 100
    scalar a ;; claim a^2 >= a
    size n ;; matrix A(n, n) ;; assume semidefinite(A) ;; claim A >= I(n)
    function f(k) ;; assume up(k): f(k) > 0 for -1 <= k <= 1 ;; claim f(2) > 0
    scalar a ;; claim a / a == 2`),
)("a counterexample is found to %s", (row) => {
  expect(searched(row).counterexample).toBeDefined();
});

test.each(
  rowsOf(`
    size n ;; claim n >= 1
    scalar a ;; assume positive(a) ;; claim a > 0
    function f(k) ;; assume even(f) ;; claim f(-1) == f(1)
    size n ;; matrix A(n, n) ;; assume positive(A) ;; claim det(A) > 0
    size n ;; matrix A(n, n) ;; assume invertible(A) ;; claim det(A) != 0
    function f(k) ;; assume up(k): f(k) > 0 for -1 <= k <= 0 ;; claim f(-1) > 0
    claim c(k): k > 0 for k >= 1`),
)("instances meet the assumptions of %s", (row) => {
  expect(searched(row, 30)).toMatchObject({ held: 30 });
});

test("the first counterexample is small", () => {
  const { cells } = searched("size n ;; scalar a ;; claim n * a == n * a + 1").counterexample;
  expect(cells.get("n").value[0][0].valueOf()).toBe(1);
  expect([-3, -2, -1, 0, 1, 2, 3]).toContain(cells.get("a").value[0][0].valueOf());
});

test.each([
  "claim 2^9999 == 0",
  "function f(k) ;; claim f(99999999999999999999) == 0",
  "define d(k) = k <= 0 ? 0 : d(k - 1) ;; claim d(99999) == 0",
])("a limit cuts the trials of %s, and leaves their witness", (row) => {
  expect(searched(row)).toEqual({ held: 0, witness: expect.anything() });
});
