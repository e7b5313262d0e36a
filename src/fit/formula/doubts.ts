// Values that can be fitted, but were probably not meant as they stand.

import type { Warn } from "../dataset.js";
import { isCoordinateName, plainName } from "../input/lattice/names.js";
import { LIMITS, refuseInput } from "../refusals.js";
import { deparse, type Expression } from "./syntax.js";

const NAMES_A_FACTOR =
  /^(gen(o|otype)?|var(iety)?|cultivar|entry|line|hybrid|clone|family|acc(ession)?|tre?a?t(ment)?|rep(licate|lication)?|i?bl(oc)?k|bloc|site|loc(ation)?|env|group|class|zone|landcover|.*(id|code))(no|num|number)?$/;

/** How often each whole number occurs in a column that may hold codes. */
export class CodeCounts {
  /** Absent once the column is known to hold other things. */
  private counts?: Map<number, number>;

  constructor(private readonly node: Expression) {
    if ((node.type === "name" || node.type === "string") && !isCoordinateName(node.name))
      this.counts = new Map();
  }

  add(values: Float64Array, missing?: Uint8Array): this {
    for (let i = 0; this.counts && i < values.length; i++) {
      if (missing?.[i]) continue;
      this.counts.set(values[i], (this.counts.get(values[i]) ?? 0) + 1);
      if (!Number.isInteger(values[i]) || this.counts.size > LIMITS.coefficients)
        this.counts = undefined;
    }
    return this;
  }

  /** Warns if the column's name or its pattern shows it to be categories. */
  judge(warn: Warn): void {
    if (this.counts?.size) warnIfCodes(deparse(this.node), this.counts, warn);
  }
}

function warnIfCodes(label: string, counts: ReadonlyMap<number, number>, warn: Warn): void {
  const size = [...counts.values()].reduce((sum, count) => sum + count);
  const [least, most] = [Math.min(...counts.keys()), Math.max(...counts.keys())];
  const isBalanced = Math.max(...counts.values()) <= 3 * Math.min(...counts.values());
  const isCounting =
    most - least + 1 === counts.size &&
    size >= 2 * counts.size &&
    (isBalanced || (least === 1 && most <= 12));
  if (
    counts.size < 3 ||
    !(isCounting || (NAMES_A_FACTOR.test(plainName(label)) && size > counts.size))
  )
    return;
  warn(
    `${label} holds ${counts.size} whole numbers from ${least} to ${most}, and was fitted as a slope; ` +
      `if they are codes, write factor(${label}), and if not, I(${label}) says so`,
  );
}

const looksLikeNodata = (value: number): boolean =>
  [-999, -9999, -99999, -32768].includes(value) || value < -3e38;

/** Warns of a marker of missing values, and refuses a number too large to square. */
export function checkValues(
  name: string,
  values: Float64Array,
  place: (index: number) => string,
  warn: Warn,
  missing?: Uint8Array,
): void {
  let isWarned = false;
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if ((value > -998 && value < 1e100) || missing?.[index]) continue;
    if (!isWarned && (isWarned = looksLikeNodata(value)))
      warn(`${place(index)}: ${name} is ${value}; if that marks a missing value, pass it to --na`);
    if (!(Math.abs(value) < 1e100))
      refuseInput(`${place(index)}: ${name} is ${value}, past the limit of 1e100`);
  }
}
