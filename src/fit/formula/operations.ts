// What each operator and function does to one record. NaN is a missing value, and 1 and 0 are TRUE and FALSE.

export interface Operation {
  readonly apply: (...values: number[]) => number;
  readonly isLogical?: boolean;
  /** Whether a missing operand may still give an answer. */
  readonly takesMissing?: boolean;
}

/** The remainder has the divisor's sign, as in R. */
function remainder(left: number, right: number): number {
  const rest = left % right;
  return rest !== 0 && rest < 0 !== right < 0 ? rest + right : rest + 0;
}

/** A half goes to the even neighbour, as in R. */
const round = (value: number): number =>
  Math.abs(value % 1) === 0.5 ? 2 * Math.round(value / 2) : Math.round(value);

const arithmetic = (table: Record<string, Operation["apply"]>): [string, Operation][] =>
  Object.entries(table).map(([name, apply]) => [name, { apply }]);

const test = (holds: (left: number, right: number) => boolean): Operation => ({
  apply: (left, right) => Number(holds(left, right)),
  isLogical: true,
});

/** One operand can decide, whatever the other is. */
const connective = (deciding: boolean): Operation => ({
  isLogical: true,
  takesMissing: true,
  apply(left, right) {
    const decides = (value: number): boolean => !Number.isNaN(value) && (value !== 0) === deciding;
    return decides(left) || decides(right)
      ? Number(deciding)
      : Number.isNaN(left + right)
        ? NaN
        : Number(!deciding);
  },
});

export const BINARY = new Map<string, Operation>([
  ...arithmetic({
    "+": (left, right) => left + right,
    "-": (left, right) => left - right,
    "*": (left, right) => left * right,
    "/": (left, right) => left / right,
    "^": (left, right) => left ** right,
    "%%": remainder,
    "%/%": (left, right) => Math.round((left - remainder(left, right)) / right),
  }),
  ["==", test((left, right) => left === right)],
  ["!=", test((left, right) => left !== right)],
  ["<", test((left, right) => left < right)],
  ["<=", test((left, right) => left <= right)],
  [">", test((left, right) => left > right)],
  [">=", test((left, right) => left >= right)],
  ["&", connective(false)],
  ["&&", connective(false)],
  ["|", connective(true)],
  ["||", connective(true)],
]);

export const UNARY = new Map<string, Operation>([
  ...arithmetic({ "+": (value) => value, "-": (value) => -value }),
  ["!", test((value) => value === 0)],
]);

const { log2, log10, log1p, exp, sqrt, abs, floor, ceil: ceiling, sin, cos, tan } = Math;

/** Each function with the names of its arguments. */
export const FUNCTIONS = new Map<string, Operation & { readonly keys: readonly string[] }>([
  ...arithmetic({
    log2,
    log10,
    log1p,
    exp,
    sqrt,
    abs,
    floor,
    ceiling,
    round,
    sin,
    cos,
    tan,
    "as.numeric": (value) => value,
  }).map(([name, operation]) => [name, { ...operation, keys: ["x"] }] as const),
  ["log", { keys: ["x"], apply: Math.log }],
  ["pmin", { keys: ["x", "y"], apply: (x, y) => Math.min(x, y) }],
  ["pmax", { keys: ["x", "y"], apply: (x, y) => Math.max(x, y) }],
  [
    "ifelse",
    {
      keys: ["test", "yes", "no"],
      takesMissing: true,
      apply: (holds, yes, no) => (Number.isNaN(holds) ? NaN : holds ? yes : no),
    },
  ],
]);

export const LOG_TO_BASE = {
  keys: ["x", "base"],
  apply: (value: number, base: number): number => Math.log(value) / Math.log(base),
};
