// All that the search may import from the kernel. Nothing here builds an ill-formed value.

export type {
  Atom,
  Letter,
  Monomial,
  Product,
  Rational,
  SumOf,
  Term,
  Word,
  Words,
} from "./forms.js";
export type { Algebra, Guide, GuideMaker, Origin } from "./guide.js";
export { asOuterProduct, splitsOf, transposedWord } from "./letters.js";
export * as linear from "./linear.js";
export type { Context, Linear } from "./linear.js";
export { cofactorOf, constant, contentOf, divide, monomialKey } from "./polynomial.js";
export { productOfVariables } from "./powers.js";
export { asLinear, atomsIn, number, ofAtom, termsBy, whole } from "./rational.js";
export type { Fact, LinearStep, Rules, Withdrawal } from "./rules.js";
export { isRational, isWords, isZero, shapeOf, valueKey } from "./values.js";
export type { Value } from "./values.js";
export { partOf, wordKey } from "./words.js";
