// The model matrix of a complete raster, a strip of rows at a time.

import { stripHeight, type Strip } from "../../inference/strip.js";
import { mirror } from "../../models/lattice.js";
import type { Warn } from "../dataset.js";
import { codeTerms } from "../formula/coding.js";
import { checkValues, CodeCounts } from "../formula/doubts.js";
import { assemble, fewestCoefficients, type Terminology } from "../formula/model-matrix.js";
import { deparse, partsOf, type Expression, type Formula } from "../formula/syntax.js";
import { absences, evaluatePlan, planOf, type Plan } from "../formula/variables.js";
import type { Stack } from "../input/lattice/from-raster.js";
import { CoordinateTrends } from "./coordinate-trends.js";
import { NeedsMemory } from "./needs-memory.js";

const MOST_COEFFICIENTS = 50;
/** Whole numbers that may be codes are counted in this many cells. */
const COUNTED_CELLS = 2 ** 22;

/** Refuses what depends on all the cells at once. */
function checkLocal(nodes: readonly Expression[]): void {
  for (const part of nodes.flatMap(partsOf)) {
    if (
      part.type !== "call" ||
      !["scale", "factor", "as.factor", "as.character"].includes(part.name)
    )
      continue;
    const hasLevels =
      part.name === "factor" &&
      part.args.some(({ key }, k) => key === "levels" || (!key && k === 1));
    if (!hasLevels)
      throw new NeedsMemory(
        `${deparse(part)} depends on every cell${part.name === "scale" ? "" : " unless factor() is given its levels"}`,
      );
  }
}

export class Strips {
  /** Known once a strip has been read. */
  terminology: Terminology = { names: [], groups: [], aliased: [] };
  passes = 0;
  private readonly plan: Plan;
  private readonly height: number;
  private readonly trends: CoordinateTrends;
  private readonly room = new Map<object, Float64Array>();
  private readonly codes: CodeCounts[];
  private readonly ones: Float64Array;

  constructor(
    private readonly stack: Stack,
    formula: Formula,
    private readonly warn: Warn,
    private readonly onProgress?: (stage: string) => void,
  ) {
    this.plan = planOf(formula, { frame: stack.strip(0, 1), warn });
    this.height = Math.min(stripHeight(stack.cols, 4), stack.rows);
    this.ones = new Float64Array(this.height * stack.cols).fill(1);
    this.trends = new CoordinateTrends(stack);
    this.codes = this.plan.variables.map((node) => new CodeCounts(node));
  }

  /** Refuses, before any pass, a formula that strips cannot serve. */
  checkFormula(): void {
    checkLocal([this.plan.formula.response, this.plan.formula.model]);
    this.checkWidth(fewestCoefficients(this.plan));
  }

  private checkWidth(coefficients: number): void {
    if (coefficients > MOST_COEFFICIENTS)
      throw new NeedsMemory(`the formula has over ${MOST_COEFFICIENTS} coefficients`);
  }

  /** The cells that have every value that the formula needs. */
  countObserved(): number {
    const { plan, stack, height, room } = this;
    let observed = 0;
    for (let top = 0; top < stack.rows; top += height) {
      const frame = stack.strip(top, Math.min(height, stack.rows - top), room);
      observed += absences(plan, evaluatePlan(plan, { frame, warn: () => undefined })).reduce(
        (left, isAbsent) => left - isAbsent,
        frame.size,
      );
    }
    return observed;
  }

  /** [X y] on `count` rows. The first pass checks the values, and gives each kind of warning once. */
  private read(top: number, count: number, warn: Warn): Float64Array[] {
    const { plan } = this;
    const frame = this.stack.strip(top, count, this.room);
    const evaluated = evaluatePlan(plan, {
      frame,
      warn: () => undefined,
      isChecked: this.passes > 1,
    });
    const gap = this.passes === 1 ? absences(plan, evaluated).indexOf(1) : -1;
    if (gap >= 0) throw new NeedsMemory(`the cell at ${frame.place(gap)} is missing`);
    const codings = codeTerms(plan, evaluated.values, undefined, this.trends.within(top, count));
    const { makers, ...terminology } = assemble(plan, codings, [], frame.size);
    this.terminology = terminology;
    this.checkWidth(makers.length);
    const { response, offset } = evaluated;
    const columns = [
      ...makers.map((make, j) =>
        j === 0 && plan.intercept ? this.ones.subarray(0, frame.size) : make(),
      ),
      offset ? response.map((value, i) => value - offset[i]) : response,
    ];
    const names = [...terminology.names, deparse(plan.formula.response)];
    if (this.passes === 1)
      columns.forEach(
        (column, j) =>
          names[j] !== "(Intercept)" && checkValues(names[j], column, frame.place, warn),
      );
    for (const [index, value] of this.passes === 1 && top * this.stack.cols < COUNTED_CELLS
      ? evaluated.values
      : []) {
      if (value.kind === "numeric") this.codes[index].add(value.values);
    }
    return columns;
  }

  /**
   * One pass over the raster, with each axis mirrored whose entry of `moments` is positive. Each strip
   * comes after `history` of the rows before it, where there are any, and lasts until the next.
   */
  *pass(purpose: string, history: number, moments: readonly number[] = []): Generator<Strip> {
    const [{ rows, cols }, down, across] = [this.stack, moments[0] > 0, moments[1] > 0];
    const warned = new Set<string>();
    const warn: Warn = (message) => {
      const kind = message.slice(message.indexOf(":"));
      if (!warned.has(kind)) this.warn(message);
      warned.add(kind);
    };
    let [buffers, held]: [Float64Array[], number] = [[], 0];
    this.passes++;
    for (let top = 0; top < rows; top += this.height) {
      this.onProgress?.(`pass ${this.passes}, ${purpose}: ${Math.floor((100 * top) / rows)}%`);
      const [count, kept] = [Math.min(this.height, rows - top), Math.min(history, top)];
      const fresh = this.read(down ? rows - top - count : top, count, warn);
      if (top === 0) buffers = fresh.map(() => new Float64Array((history + this.height) * cols));
      const columns = buffers.map((buffer, j) => {
        buffer.copyWithin(0, (held - kept) * cols, held * cols).set(fresh[j], kept * cols);
        mirror(buffer.subarray(kept * cols, (kept + count) * cols), cols, down, across);
        return buffer.subarray(0, (kept + count) * cols);
      });
      held = kept + count;
      yield { columns, top, history: kept };
    }
    if (this.passes === 1)
      for (const [index, trend] of this.plan.used) if (!trend) this.codes[index].judge(this.warn);
  }
}
