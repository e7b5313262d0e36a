import { LatticeError } from "./errors.js";

/** Refuses `value`: "`place` must be `wanted`, not ...". */
export function refuse(place: string, wanted: string, value: unknown): never {
  let seen = typeof value === "string" ? JSON.stringify(value.slice(0, 40)) : "";
  if (Array.isArray(value)) seen = `an array of ${value.length}`;
  else if (typeof value === "object" && value !== null) seen = "an object";
  throw new LatticeError(
    "invalid-input",
    `${place} must be ${wanted}, not ${seen || String(value)}`,
  );
}

export function requireFinite(value: unknown, place: string): asserts value is number {
  if (!Number.isFinite(value)) refuse(place, "a finite number", value);
}

export function requirePositive(value: number, place: string): void {
  if (!(Number.isFinite(value) && value > 0)) refuse(place, "a positive finite number", value);
}

export function requireInteger(value: number, place: string, least = -Infinity): void {
  if (!Number.isSafeInteger(value)) refuse(place, "an integer", value);
  if (value < least) refuse(place, `at least ${least}`, value);
}

export function requireAtMost(size: number, limit: number, what: string): void {
  if (size > limit) {
    throw new LatticeError("too-large", `${what} is ${size}, and the limit is ${limit}`);
  }
}

/** Checks that `list` is an array of at least `least` items, and checks each item in its place. */
export function requireEach<T>(
  list: readonly T[],
  place: string,
  check: (item: T, place: string) => void,
  least = 0,
): void {
  if (!Array.isArray(list)) refuse(place, "an array", list);
  if (list.length < least) refuse(place, `an array of at least ${least}`, list);
  for (let index = 0; index < list.length; index++) check(list[index], `${place}[${index}]`);
}

export function requirePair(
  pair: readonly number[],
  place: string,
  check: (item: number, place: string) => void = requireFinite,
): void {
  if (pair?.length !== 2) refuse(place, "a pair of numbers", pair);
  requireEach(pair, place, check);
}

/** Passes a result on, unless finite input drove it out of the range of doubles. */
export function representable<T extends Iterable<number>>(values: T, what: string): T {
  for (const value of values) {
    if (!Number.isFinite(value)) {
      throw new LatticeError("invalid-input", `${what} overflows a double: rescale the input`);
    }
  }
  return values;
}
