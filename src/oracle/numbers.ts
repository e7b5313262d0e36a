import type { BigNumber, Fraction } from "mathjs";
import { math } from "../mathjs.js";
import type { Field } from "./dense.js";
import { demand } from "./operations.js";

/** Fifty digits, and six more to absorb the rounding of long sums. */
const PRECISION = 56;

const classes = (math.create as (config: object) => unknown)({ precision: PRECISION }) as {
  BigNumber: new (value: string | number) => BigNumber;
  Fraction: new (numerator: bigint, denominator: bigint) => Fraction;
};

export type Real = BigNumber;

/** The fraction that a double is, exactly: 0.1 is 3602879701896397 / 2^55. */
export function exact(value: number): Fraction {
  demand(Number.isFinite(value), `${value} is not a finite number`);
  let denominator = 1n;
  for (; !Number.isInteger(value); value *= 2) denominator *= 2n;
  return new classes.Fraction(BigInt(value), denominator);
}

export function fromFraction({ s, n, d }: Fraction): Real {
  return new classes.BigNumber(String(s * n)).div(String(d));
}

/** The value of a double itself, not that of its shortest decimal text. */
export function real(value: number): Real {
  demand(Number.isFinite(value), `${value} is not a finite number`);
  return new classes.BigNumber(Number.isSafeInteger(value) ? value : value.toPrecision(PRECISION));
}

export const ZERO = real(0);
export const ONE = real(1);
export const TWO_PI = real(-1).acos().times(2);

export const FRACTIONS: Field<Fraction> = {
  of: exact,
  add: (a, b) => a.add(b),
  sub: (a, b) => a.sub(b),
  mul: (a, b) => a.mul(b),
  div: (a, b) => a.div(b),
  sign: (a) => (a.n === 0n ? 0 : Number(a.s)),
};

export const REALS: Field<Real> = {
  of: real,
  add: (a, b) => a.plus(b),
  sub: (a, b) => a.minus(b),
  mul: (a, b) => a.times(b),
  div: (a, b) => a.div(b),
  sign: (a) => a.cmp(0),
};

/** A difference below this share of a value is the oracle's own rounding. */
export const NOISE = "1e-38";

/** The nearest double. A value on a midpoint, such as 3 x 0.1, goes to the even neighbour. */
export function toDouble(value: Real): number {
  const margin = value.times(NOISE);
  const below = value.minus(margin).toNumber();
  const above = value.plus(margin).toNumber();
  return below === above ? below + 0 : below + (above - below) / 2;
}

export const toDoubles = (values: readonly Real[]): number[] => values.map(toDouble);
