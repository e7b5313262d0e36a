import type { Fraction } from "mathjs";
import { math } from "../mathjs.js";

const { Fraction: Exact } = math as unknown as {
  Fraction: new (numerator: bigint, denominator: bigint) => Fraction;
};

/** From whole numbers only: mathjs would round any other double. */
export const fraction = (numerator: number | bigint, denominator: number | bigint = 1n): Fraction =>
  new Exact(BigInt(numerator), BigInt(denominator));
