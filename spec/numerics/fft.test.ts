import fc from "fast-check";
import { expect, test } from "vitest";
import { fftLength, fourierTransform } from "../../src/numerics/fft.js";
import { expectClose } from "../support/accuracy.js";
import { between, listOf } from "../support/arbitraries.js";
import { range } from "../support/dense.js";

test("an FFT length is the next power of two, and at least 2", () => {
  expect([1, 2, 3, 4, 5, 1024, 1025].map(fftLength)).toEqual([2, 2, 4, 4, 8, 1024, 2048]);
});

test("the two-dimensional transform equals its definition", () => {
  const side = fc.constantFrom(2, 4, 8);
  const input = fc
    .tuple(side, side)
    .chain(([rows, cols]) =>
      fc.tuple(fc.constant([rows, cols]), listOf(between(-1, 1), 2 * rows * cols)),
    );
  fc.assert(
    fc.property(input, ([[rows, cols], values]) => {
      const expected = range(rows * cols).map((k) =>
        range(rows * cols).reduce(
          ([re, im], t) => {
            const turns =
              (Math.floor(k / cols) * Math.floor(t / cols)) / rows +
              ((k % cols) * (t % cols)) / cols;
            const [cos, sin] = [Math.cos, Math.sin].map((wave) => wave(-2 * Math.PI * (turns % 1)));
            const [a, b] = [values[2 * t], values[2 * t + 1]];
            return [re + a * cos - b * sin, im + a * sin + b * cos];
          },
          [0, 0],
        ),
      );
      const data = Float64Array.from(values);
      fourierTransform(rows, cols)(data);
      expectClose(data, expected, Math.log2(rows * cols));
    }),
  );
});
