import { expect, test } from "vitest";
import { requireAtMost, requireEach, requirePositive } from "../../src/numerics/validate.js";
import { expectRefusal } from "../support/refusal.js";

test("a list at its least length passes, and each item is checked once in its place", () => {
  const seen = [];
  requireEach([5, 6], "list", (item, place) => seen.push([item, place]), 2);
  expect(seen).toEqual([
    [5, "list[0]"],
    [6, "list[1]"],
  ]);
});

test("the smallest positive number is positive, and a size may equal its limit", () => {
  expect(() => requirePositive(Number.MIN_VALUE, "x")).not.toThrow();
  expect(() => requireAtMost(3, 3, "n")).not.toThrow();
  expectRefusal(() => requireAtMost(4, 3, "n"), "too-large", "n is 4, and the limit is 3");
});
