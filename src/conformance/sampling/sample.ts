import type { FieldLaw } from "./law.js";

/** Simulated fields, and what they become when whitened by the law that they should have. */
export interface Sample {
  readonly law: FieldLaw;
  readonly fields: readonly Float64Array[];
  readonly whitened: readonly Float64Array[];
}

/** One test's result. Which tests are made depends on the request alone, never on the fields. */
export interface Outcome {
  readonly surprise: number;
  describe(): string;
}

export type Tests = (sample: Sample) => Iterable<Outcome>;

/** No sum of fewer squares is tested, or a value that is rounded to 0 would look impossible. */
export const FEWEST_SQUARES = 8;

/** Tests that have one number from each draw need this many to be worth their time. */
export const MANY_DRAWS = 30;

export const shown = (value: number): string => String(Number(value.toPrecision(4)));

export const cellName = ({ cols }: FieldLaw, cell: number): string =>
  `[${Math.floor(cell / cols)}][${cell % cols}]`;

/** Entry `index` of each draw. */
export const seriesOf = (draws: readonly Float64Array[], index: number): Float64Array =>
  Float64Array.from(draws, (draw) => draw[index]);

export function inner(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

export const totalOver = (
  draws: readonly Float64Array[],
  term: (draw: Float64Array, index: number) => number,
): number => draws.reduce((total, draw, index) => total + term(draw, index), 0);

/** The sum over the draws of each entry's square. */
export function squaresOf(draws: readonly Float64Array[]): Float64Array {
  const squares = new Float64Array(draws[0].length);
  for (const draw of draws)
    for (let i = 0; i < squares.length; i++) squares[i] += draw[i] * draw[i];
  return squares;
}

/** The cells that are tested in pairs. */
export const MOST_PROBES = 42;
