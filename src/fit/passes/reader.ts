// The model matrix of a raster, a strip of rows at a time.

import { stripHeight } from "../../estimators/strip.js";
import { indicesWhere, pick } from "../../numerics/vectors.js";
import { fittedCells } from "../cells.js";
import type { Warn } from "../dataset.js";
import { codeTerms } from "../formula/coding.js";
import { assemble, responseOf, type ModelMatrix } from "../formula/model-matrix.js";
import type { Formula } from "../formula/syntax.js";
import { absences, evaluatePlan, planOf, type Evaluated, type Plan } from "../formula/variables.js";
import { datasetFromStack, type Stack } from "../input/lattice/from-raster.js";
import { LIMITS } from "../refusals.js";
import type { FittedCells } from "../result.js";
import { CoordinateTrends } from "./coordinate-trends.js";
import { NeedsMemory } from "./needs-memory.js";

export function checkWidth(coefficients: number): void {
  if (coefficients > LIMITS.streamedCoefficients)
    throw new NeedsMemory(`the formula has over ${LIMITS.streamedCoefficients} coefficients`);
}

/** The formula's variables on `count` rows from row `top`. They last until the next are read. */
export interface Rows extends Evaluated {
  readonly top: number;
  readonly count: number;
  place(cell: number): string;
}

export class Reader {
  readonly plan: Plan;
  readonly height: number;
  readonly trends: CoordinateTrends;
  passes = 0;
  purpose = "least squares";
  private readonly room = new Map<object, Float64Array>();
  private readonly ones: Float64Array;

  constructor(
    readonly stack: Stack,
    formula: Formula,
    warn: Warn,
    private readonly onProgress?: (stage: string) => void,
  ) {
    this.plan = planOf(formula, { frame: stack.strip(0, 1), warn });
    this.height = Math.min(stripHeight(stack.cols, 4), stack.rows);
    this.ones = new Float64Array(this.height * stack.cols).fill(1);
    this.trends = new CoordinateTrends(stack);
  }

  /** One pass over `rows` rows from row `first`, or up to it. With `warnOfGaps`, it is the first to see their values. */
  *pass(first = 0, rows = this.stack.rows, isUpward = false, warnOfGaps?: Warn): Generator<Rows> {
    this.passes++;
    for (let done = 0; done < rows; done += this.height) {
      this.onProgress?.(
        `pass ${this.passes}, ${this.purpose}: ${Math.floor((100 * done) / rows)}%`,
      );
      const count = Math.min(this.height, rows - done);
      const top = first + (isUpward ? rows - done - count : done);
      const frame = this.stack.strip(top, count, this.room);
      const scope = { frame, warn: () => undefined, warnOfGaps, isChecked: !warnOfGaps };
      yield { ...evaluatePlan(this.plan, scope), top, count, place: frame.place };
    }
  }

  /** At every cell of these rows. It may hold anything at a missing one. */
  matrix(rows: Rows): ModelMatrix {
    const [{ plan }, size] = [this, rows.response.length];
    const whole = this.trends.within(rows.top, rows.count);
    const { makers, ...terms } = assemble(
      plan,
      codeTerms(plan, rows.values, undefined, whole),
      [],
      size,
    );
    checkWidth(makers.length);
    if (plan.intercept) makers[0] = () => this.ones.subarray(0, size);
    return { ...terms, ...responseOf(rows), columns: makers.map((make) => make()) };
  }

  *cells(beta: readonly number[]): Generator<FittedCells> {
    this.purpose = "the residuals";
    for (const rows of this.pass()) {
      const missing = absences(this.plan, rows);
      const records = indicesWhere(missing.length, (cell) => !missing[cell]);
      const columns = this.matrix(rows).columns.map((column) => pick(column, records));
      const dataset = datasetFromStack(this.stack, rows.top, rows.count);
      yield fittedCells(dataset, { ...responseOf(rows, records), records, columns }, beta);
    }
  }
}
