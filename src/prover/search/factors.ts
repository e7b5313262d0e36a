// Ways to take a square matrix apart, from which its determinant and its inverse follow.

import {
  asOuterProduct,
  isRational,
  isWords,
  partOf,
  shapeOf,
  splitsOf,
  wordKey,
} from "../kernel/index.js";
import type { Value, Words } from "../kernel/index.js";
import { isSameSize, isSquare } from "../language/sizes.js";
import { UNIT } from "./kit.js";
import type { Kit } from "./kit.js";

const MOST_RANK = 4;

/** The matrix is the product of two square factors. A scalar times a matrix is a Kronecker product. */
export interface Factors {
  readonly product: "multiply" | "kronecker";
  readonly left: Value;
  readonly right: Value;
}

/** A square stretch with which every word begins, or ends. */
export function commonEnd(
  kit: Kit,
  a: Value,
  isLeft: boolean,
  isSquareEnd: boolean,
): [Value, Value] | undefined {
  const { algebra } = kit;
  const terms = kit.termsOf(a);
  const shortest = Math.min(...terms.map(({ word }) => word.letters.length));
  for (let count = 1; count <= shortest; count++) {
    const cuts = terms.map(({ word }) => {
      const at = isLeft ? count : word.letters.length - count;
      const halves = [partOf(word, 0, at), partOf(word, at)];
      return isLeft ? halves : halves.reverse();
    });
    const [[end]] = cuts;
    if (cuts.some(([each]) => wordKey(each) !== wordKey(end))) return undefined;
    if (isSquareEnd && !isSameSize(end.rows, end.cols)) continue;
    if (isSquareEnd && terms.length === 1 && count === shortest) return undefined;
    const rest = kit.total(
      cuts.map(([, word], k) => kit.term({ word, coefficient: terms[k].coefficient })),
    );
    return isLeft ? [algebra.word(end), rest] : [rest, algebra.word(end)];
  }
  return undefined;
}

function asWritten(kit: Kit, a: Words): Factors | undefined {
  const origin = kit.productBehind(a);
  if (origin?.operator !== "*" && origin?.operator !== "kron") return undefined;
  const [left, right] = origin.args;
  if (!origin.args.every((each) => isSquare(shapeOf(each)))) return undefined;
  const scalar = origin.args.find(isRational);
  if (scalar)
    return kit.algebra.isNonzero(scalar) ? undefined : { product: "kronecker", left, right };
  if (origin.operator === "kron") return { product: "kronecker", left, right };
  // A product in which something cancelled could lead back to the matrix itself.
  return origin.args.every((each) => kit.lengthOf(each) < kit.lengthOf(a))
    ? { product: "multiply", left, right }
    : undefined;
}

export function factorsOf(kit: Kit, a: Words): Factors | undefined {
  const { algebra } = kit;
  const [{ word, coefficient }, ...others] = kit.termsOf(a);
  if (others.length === 0 && !algebra.isEqual(coefficient, UNIT))
    return { product: "kronecker", left: coefficient, right: algebra.word(word) };
  const [left, right] = commonEnd(kit, a, true, true) ?? commonEnd(kit, a, false, true) ?? [];
  if (left && right) return { product: "multiply", left, right };
  if (others.length > 0) return asWritten(kit, a);
  const parts =
    word.letters.length === 1 && splitsOf(word.letters[0]).find((split) => split.every(isSquare));
  return parts
    ? { product: "kronecker", left: algebra.word(parts[0]), right: algebra.word(parts[1]) }
    : undefined;
}

/** The matrix as base + U W, where U has a few columns. */
export function lowRankOf(kit: Kit, a: Words): { base: Value; u: Value; w: Value } | undefined {
  const { algebra } = kit;
  const byColumn = new Map<string, { column: Value; rows: Value[] }>();
  for (const { word, coefficient } of kit.termsOf(a)) {
    const outer = asOuterProduct(word);
    if (!outer) continue;
    const group = byColumn.get(wordKey(outer[0])) ?? { column: algebra.word(outer[0]), rows: [] };
    group.rows.push(kit.term({ word: outer[1], coefficient }));
    byColumn.set(wordKey(outer[0]), group);
  }
  const groups = [...byColumn.values()];
  if (groups.length === 0 || groups.length > MOST_RANK) return undefined;
  const u = algebra.blocks([groups.map(({ column }) => column)]);
  const w = algebra.blocks(groups.map(({ rows }) => [kit.total(rows)]));
  const base = algebra.subtract(
    a,
    kit.total(groups.map(({ column, rows }) => kit.product(column, kit.total(rows)))),
  );
  return isWords(base) && base.terms.size > 0 ? { base, u, w } : undefined;
}
