// A matrix as two rows and two columns of blocks, cut where its selectors cut it.

import { isRational, isWords, isZero, shapeOf, transposedWord } from "../kernel/index.js";
import type { Value, Word } from "../kernel/index.js";
import {
  NONE,
  ONE,
  isAtMost,
  isOne,
  isSameSize,
  isSquare,
  sizeDifference,
  sizeSum,
} from "../language/sizes.js";
import type { Size } from "../language/sizes.js";
import type { Kit } from "./kit.js";

/** The matrix is the sum of E_i blocks[i][j] E_j', with the selectors E_0 and E_1. */
export interface Partition {
  readonly selectors: readonly Value[];
  readonly blocks: readonly (readonly Value[])[];
}

function cutsOf({ letters: [first] }: Word): Size[] {
  if (first?.kind !== "select" || first.isTurned) return [];
  const ends = [first.offset, sizeSum([first.offset, first.cols])];
  return ends.filter((end) => !isSameSize(end, NONE) && !isSameSize(end, first.rows));
}

/** The selectors of the first block of rows, or of columns, and of all the rest. */
export function selectorsOf(kit: Kit, value: Value, side: "rows" | "cols"): Value[] | undefined {
  const total = shapeOf(value)[side];
  if (isRational(value) || isOne(total)) return undefined;
  const cuts = isWords(value)
    ? kit
        .termsOf(value)
        .flatMap(({ word }) => cutsOf(side === "rows" ? word : transposedWord(word)))
    : [ONE];
  if (cuts.length === 0) return undefined;
  const cut = cuts.reduce((least, each) => (isAtMost(each, least) ? each : least));
  return [
    kit.algebra.selector(total, NONE, cut),
    kit.algebra.selector(total, cut, sizeDifference(total, cut)),
  ];
}

export function partitionOf(kit: Kit, value: Value): Partition | undefined {
  const selectors =
    isSquare(shapeOf(value)) &&
    (selectorsOf(kit, value, "rows") ?? selectorsOf(kit, value, "cols"));
  if (!selectors) return undefined;
  const blocks = selectors.map((left) =>
    selectors.map((right) =>
      kit.algebra.normal(kit.product(kit.algebra.transpose(left), value, right)),
    ),
  );
  return { selectors, blocks };
}

/** The same, with the second block first. */
export const exchanged = ({ selectors, blocks }: Partition): Partition => ({
  selectors: selectors.toReversed(),
  blocks: blocks.map((row) => row.toReversed()).reverse(),
});

/** For [A, U; W, D] with A invertible or W = 0: W A^-1, and the Schur complement D - W A^-1 U. */
export function eliminated(
  kit: Kit,
  { blocks: [[a, u], [w, d]] }: Partition,
): { multiplier: Value; complement: Value } {
  if (isZero(w)) return { multiplier: w, complement: d };
  const multiplier = kit.product(w, kit.algebra.inverse(a));
  return { multiplier, complement: kit.algebra.subtract(d, kit.product(multiplier, u)) };
}

/** Where a corner is 0 and the blocks are square: the E and F' of I + E F', which adds one row of blocks to the other. */
export function shearOf(
  kit: Kit,
  { selectors: [e, f], blocks: [[a, u], [w]] }: Partition,
): [Value, Value] | undefined {
  return isZero(a) && !isZero(w) && isSquare(shapeOf(u))
    ? [e, kit.algebra.transpose(f)]
    : undefined;
}

/** [A, B; B, A] is similar to [A + B, B; 0, A - B]: the matrices that take it there, from the left and the right. */
export function mirrorOf(
  kit: Kit,
  { selectors: [e, f], blocks: [[a, u], [w, d]] }: Partition,
): [Value, Value] | undefined {
  const { algebra } = kit;
  if (!algebra.isEqual(algebra.add(a, u), algebra.add(w, d))) return undefined;
  const step = kit.product(f, algebra.transpose(e));
  return [algebra.subtract(kit.unitFor(step), step), algebra.add(kit.unitFor(step), step)];
}
