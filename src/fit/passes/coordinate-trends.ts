// A trend in one coordinate is the same along the other axis, so one line tells what it is over the whole raster.

import { evaluateNumbers } from "../formula/evaluate.js";
import { deparse, namesIn, type Expression } from "../formula/syntax.js";
import { orthogonalPowers, type WholeRaster } from "../formula/trends.js";
import type { Stack } from "../input/lattice/from-raster.js";
import { NeedsMemory } from "./needs-memory.js";

interface Line {
  readonly axis: number;
  readonly values: Float64Array;
  powers?: Float64Array[];
}

export class CoordinateTrends {
  private readonly lines = new Map<Expression, Line | undefined>();
  /** The observed cells of each row and of each column, once it is known that some are not. */
  private counts?: readonly Int32Array[];

  constructor(private readonly stack: Stack) {}

  /** Makes polynomials orthonormal over the observed cells alone. Returns whether any had been made. */
  keepTo(counts: readonly Int32Array[]): boolean {
    const isStale = [...this.lines.values()].some((line) => line?.powers);
    this.lines.clear();
    this.counts = counts;
    return isStale;
  }

  private lineOf(input: Expression): Line | undefined {
    const { stack, lines } = this;
    if (lines.has(input)) return lines.get(input);
    const [axis, ...others] = new Set(
      namesIn(input).map((name) => stack.coordinateNamed(name)?.axis),
    );
    const rowAt = (top: number): Float64Array =>
      evaluateNumbers(input, { frame: stack.strip(top, 1), warn: () => undefined }).values;
    const along = (): Float64Array =>
      axis === 1 ? rowAt(0) : new Float64Array(stack.rows).map((_, t) => rowAt(t)[0]);
    return lines
      .set(input, axis === undefined || others.length > 0 ? undefined : { axis, values: along() })
      .get(input);
  }

  /** For the strip of `count` rows from row `top`. */
  within(top: number, count: number): WholeRaster {
    const { rows, cols } = this.stack;
    return {
      line: (input) => this.lineOf(input)?.values,
      powers: (input, degree) => {
        const line = this.lineOf(input);
        if (!line)
          throw new NeedsMemory(
            `poly() of ${deparse(input)} depends on every cell unless raw = TRUE`,
          );
        line.powers ??= orthogonalPowers(
          line.values,
          degree,
          `poly(${deparse(input)})`,
          line.values.map((value, k) =>
            Number.isNaN(value) ? 0 : (this.counts?.[line.axis][k] ?? (line.axis ? rows : cols)),
          ),
        );
        return line.powers.map((power) => {
          const values = new Float64Array(count * cols);
          for (let t = 0; t < count; t++) {
            if (line.axis === 0) values.fill(power[top + t], t * cols, (t + 1) * cols);
            else values.set(power, t * cols);
          }
          return values;
        });
      },
    };
  }
}
