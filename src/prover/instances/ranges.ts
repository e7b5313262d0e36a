// The whole numbers in a statement's range, found by cutting all of them into boxes, and dropping
// each box that interval arithmetic shows to lie outside.

import { difference } from "../language/syntax.js";
import type { Condition, Expression, Statement } from "../language/syntax.js";
import { spend } from "../limits.js";
import { wholeLocals } from "./evaluate.js";
import type { Evaluator } from "./evaluate.js";

type Interval = readonly [low: number, high: number];
type Box = readonly Interval[];
type Bounds = ReadonlyMap<string, Interval>;

const ALL: Interval = [-Infinity, Infinity];
const SAFE = Number.MAX_SAFE_INTEGER;
/** A range that may go on past here is taken to have no end. */
const FARTHEST = 2 ** 40;
/** Then it is only sampled, within this reach. */
const NEAR = 4;
const MOST_BOXES = 20_000;

/** Past the safe integers an end may have been rounded, and so is moved outward. */
const outward = (low: number, high: number): Interval => [
  low < -SAFE ? -Infinity : Math.min(low, SAFE),
  high > SAFE ? Infinity : Math.max(high, -SAFE),
];

function intervalOf(evaluator: Evaluator, node: Expression, bounds: Bounds): Interval {
  spend();
  const of = (part: Expression): Interval => intervalOf(evaluator, part, bounds);
  if (node.kind === "let")
    return intervalOf(
      evaluator,
      node.meaning.body,
      new Map(node.meaning.parameters.map((name, k) => [name, of(node.args[k])])),
    );
  if (node.kind === "number") return outward(Number(node.value), Number(node.value));
  if (node.kind === "call" && node.args.length === 0) {
    const local = bounds.get(node.name);
    if (local) return local;
    const [[{ s, n }]] = evaluator.value(node, new Map());
    return outward(Number(s * n), Number(s * n));
  }
  if (node.kind !== "operation" && node.kind !== "if") return ALL;
  const [[a, b], [c, d] = ALL] = node.args.map(of);
  const products = [a * c, a * d, b * c, b * d].map((product) => product || 0);
  // prettier-ignore
  switch (node.kind === "if" ? "if" : node.operator) {
    case "if": return [Math.min(a, c), Math.max(b, d)];
    case "+": return outward(a + c, b + d);
    case "-": return outward(a - d, b - c);
    case "neg": return [-b, -a];
    case "*": return outward(Math.min(...products), Math.max(...products));
    default: return ALL;
  }
}

function mayHold(evaluator: Evaluator, condition: Condition, bounds: Bounds): boolean {
  if (condition.kind !== "comparison")
    return condition.parts[condition.kind === "and" ? "every" : "some"]((part) =>
      mayHold(evaluator, part, bounds),
    );
  const [low, high] = intervalOf(evaluator, difference(condition), bounds);
  return { "==": low <= 0 && high >= 0, "!=": low < 0 || high > 0, ">=": high >= 0, ">": high > 0 }[
    condition.relation
  ];
}

/** The half nearer to 0 is last. */
function halves([low, high]: Interval): Interval[] {
  if (low < 0 && high >= 0)
    return [
      [low, -1],
      [0, high],
    ];
  if (low < 0) return halves([-high, -low]).map(([a, b]) => [-b, -a]);
  const middle = high === Infinity ? 2 * low + 1 : Math.floor((low + high) / 2);
  return [
    [middle + 1, high],
    [low, middle],
  ];
}

const nearEnd = ([low, high]: Interval): number => Math.max(0, low, -high);
const isEndless = ([low, high]: Interval): boolean => high - low === Infinity;

export interface Points {
  readonly points: number[][];
  /** Whether the range has no others. */
  readonly isWhole: boolean;
  readonly isBounded: boolean;
}

/** At most `most` points of the range, from those nearest to 0. */
export function pointsOf(
  evaluator: Evaluator,
  { parameters, range }: Statement,
  most: number,
): Points {
  const [waiting, ended, points]: [Box[], Box[], number[][]] = [
    [parameters.map(() => ALL)],
    [],
    [],
  ];
  const isPossible = (box: Box): boolean =>
    mayHold(evaluator, range, new Map(parameters.map((name, k) => [name, box[k]])));
  const cut = (box: Box, side: Interval): Box[] =>
    halves(side).map((half) => box.with(box.indexOf(side), half));
  let [isBounded, count] = [true, 0];
  for (let box; (box = waiting.pop());) {
    if (!isPossible(box)) continue;
    const [side] = box.filter(isEndless).sort((a, b) => nearEnd(a) - nearEnd(b));
    if (!side) ended.push(box);
    else if (nearEnd(side) < (isBounded ? FARTHEST : NEAR) && ++count < MOST_BOXES / 10)
      waiting.push(...cut(box, side).reverse());
    else isBounded = false;
  }
  const distance = (box: Box): number => Math.max(0, ...box.map(nearEnd));
  ended.sort((a, b) => distance(b) - distance(a));
  for (let box; (box = ended.pop());) {
    if (++count > MOST_BOXES) return { points, isWhole: false, isBounded };
    const side = box.find(([low, high]) => low < high);
    if (side) ended.push(...cut(box, side).filter(isPossible));
    else if (
      evaluator.holds(
        range,
        wholeLocals(
          parameters,
          box.map(([low]) => low),
        ),
      )
    ) {
      if (points.length === most) return { points, isWhole: false, isBounded };
      points.push(box.map(([low]) => low + 0));
    }
  }
  return { points, isWhole: isBounded, isBounded };
}
