// The first pass over a raster: it checks the values, finds the gaps, and serves least squares.

import { triangleOf } from "../../estimators/least-squares.js";
import type { Strip } from "../../estimators/strip.js";
import { WHITE } from "../../models/kronecker.js";
import type { Warn } from "../dataset.js";
import { CodeCounts } from "../formula/doubts.js";
import { checkMatrix, fewestCoefficients, type Terminology } from "../formula/model-matrix.js";
import { deparse, partsOf } from "../formula/syntax.js";
import { absences, type Plan } from "../formula/variables.js";
import { NeedsMemory } from "./needs-memory.js";
import { checkWidth, type Reader } from "./reader.js";

/** Whole numbers that may be codes are counted in this many observed cells. */
const COUNTED_CELLS = 2 ** 22;

/** Refuses what depends on all the cells at once. */
function checkFormula(plan: Plan): void {
  for (const part of [plan.formula.response, plan.formula.model].flatMap(partsOf)) {
    if (part.type !== "call" || !/^(scale|factor|as\.factor|as\.character)$/.test(part.name))
      continue;
    const hasLevels =
      part.name === "factor" &&
      part.args.some(({ key }, k) => key === "levels" || (!key && k === 1));
    const unless = part.name === "scale" ? "" : " unless factor() is given its levels";
    if (!hasLevels) throw new NeedsMemory(`${deparse(part)} depends on every cell${unless}`);
  }
  checkWidth(fewestCoefficients(plan));
}

export interface Survey {
  readonly terminology: Terminology;
  readonly observed: number;
  /** The observed cells of each row, and of each column. */
  readonly counts: readonly Int32Array[];
  /** Of [X y]. */
  readonly triangle: number[][];
}

/** `onGap` hears of the first missing cell, and of the number of coefficients. */
export function survey(
  reader: Reader,
  warn: Warn,
  onGap: (place: string, coefficients: number) => void,
): Survey {
  const [{ plan }, { rows, cols }] = [reader, reader.stack];
  checkFormula(plan);
  const kinds = new Set<string>();
  const warnOnce: Warn = (message) => {
    const kind = message.replace(/^row \d+, column \d+|does not list .*/, "");
    if (!kinds.has(kind)) warn(message);
    kinds.add(kind);
  };
  const codes = plan.variables.map((node) => new CodeCounts(node));
  const [byRow, byColumn] = [new Int32Array(rows).fill(cols), new Int32Array(cols).fill(rows)];
  let [terminology, observed]: [Terminology | undefined, number] = [undefined, 0];
  function* strips(): Generator<Strip> {
    for (const part of reader.pass(0, rows, false, warnOnce)) {
      const [{ top, count, place }, missing] = [part, absences(plan, part)];
      const [matrix, gap] = [(terminology = reader.matrix(part)), missing.indexOf(1)];
      if (gap >= 0 && observed === top * cols) onGap(place(gap), matrix.columns.length);
      checkMatrix(plan, matrix, place, warnOnce, missing);
      for (const [index, value] of observed < COUNTED_CELLS ? part.values : [])
        if (value.kind === "numeric") codes[index].add(value.values, missing);
      for (let t = top, i = 0; t < top + count; observed += byRow[t++]) {
        let absent = 0;
        for (let c = 0; gap >= 0 && c < cols; c++, i++) {
          absent += missing[i];
          byColumn[c] -= missing[i];
        }
        byRow[t] -= absent;
      }
      yield { columns: [...matrix.columns, matrix.response], missing, top, history: 0 };
    }
  }
  const triangle = triangleOf(strips(), cols, WHITE);
  for (const [index, trend] of plan.used) if (!trend) codes[index].judge(warn);
  return { terminology: terminology!, observed, counts: [byRow, byColumn], triangle };
}
