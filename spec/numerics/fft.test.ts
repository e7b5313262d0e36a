import fc from "fast-check";
import { expect, test } from "vitest";
import { cornerProduct } from "../../src/numerics/circulant.js";
import { Torus } from "../../src/numerics/fft.js";
import { fftLength, shortestFftLength } from "../../src/numerics/line-fft.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { between, count, listOf } from "../../src/testing/arbitraries.js";
import { range } from "../../src/testing/dense.js";
import { scramble } from "../support/scramble.js";
import { runs } from "../support/settings.js";

test("an FFT length is the next power of two, and at least 2", () => {
  expect([1, 2, 3, 4, 5, 1024, 1025].map(fftLength)).toEqual([2, 2, 4, 4, 8, 1024, 2048]);
});

test("the shortest length is the first even one with no prime factor over 3", () => {
  const isSmooth = (n) => n === 1 || [2, 3].some((prime) => n % prime === 0 && isSmooth(n / prime));
  const lengths = range(300)
    .map((k) => 2 * k + 2)
    .filter(isSmooth);
  for (let count = 1; count <= 512; count++)
    expect(shortestFftLength(count)).toBe(lengths.find((length) => length >= count));
});

test("the two-dimensional transform equals its definition", () => {
  const side = fc.constantFrom(2, 4, 6, 8, 18);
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
      new Torus(rows, cols).transform(data);
      expectClose(data, expected, Math.log2(rows * cols));
    }),
  );
});

test("the corner product is the leading block of the circulant, call after call", () => {
  const axis = fc
    .constantFrom(2, 4, 6, 8, 12)
    .chain((side) => fc.tuple(fc.constant(side), count(1, side)));
  fc.assert(
    fc.property(axis, axis, ([height, rows], [width, cols]) => {
      const raw = scramble(height * width);
      const mirror = (k) =>
        ((height - Math.floor(k / width)) % height) * width + ((width - (k % width)) % width);
      const eigenvalues = Float64Array.from(raw, (value, k) => value + raw[mirror(k)]);
      const entry = (i, j) => {
        const [h1, h2] = [Math.floor(i / cols) - Math.floor(j / cols), (i % cols) - (j % cols)];
        const turns = (k) => (h1 * Math.floor(k / width)) / height + (h2 * (k % width)) / width;
        return (
          eigenvalues.reduce(
            (sum, value, k) => sum + value * Math.cos(2 * Math.PI * (turns(k) % 1)),
            0,
          ) / raw.length
        );
      };
      const multiply = cornerProduct({ rows: height, cols: width, eigenvalues }, rows, cols);
      for (const salt of [1, 2]) {
        const [input, output] = [scramble(rows * cols, salt), new Float64Array(rows * cols)];
        multiply(Float64Array.from(input), output);
        const expected = input.map((_, i) =>
          input.reduce((sum, value, j) => sum + entry(i, j) * value, 0),
        );
        expectClose(output, expected, Math.log2(raw.length), 2);
      }
    }),
    runs(20),
  );
});
