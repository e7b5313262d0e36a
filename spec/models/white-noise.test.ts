import { expect, test } from "vitest";

// Imported inside the test: this model is built as its module loads, and a fault there must fail a
// test and not just the file.
test("the LSE's working model whitens nothing", async () => {
  const { WHITE, whiten } = await import("../../src/models/kronecker.js");
  expect(WHITE.innovationVariance).toBe(1);
  expect([...whiten(WHITE, Float64Array.of(1, 2, 3, 4), 2)]).toEqual([1, 2, 3, 4]);
});
