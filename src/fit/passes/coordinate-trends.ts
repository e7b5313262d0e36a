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

  constructor(private readonly stack: Stack) {}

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
        const scale = Math.sqrt(line.values.length / (rows * cols));
        line.powers ??= orthogonalPowers(line.values, degree, `poly(${deparse(input)})`).map(
          (power) => power.map((value) => scale * value),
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
