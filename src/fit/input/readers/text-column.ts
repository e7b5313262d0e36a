import type { DecimalMark, Spelling } from "./numbers.js";

/** Each distinct text once, in order of appearance, and for each value the index of its text. */
export interface Dictionary {
  readonly texts: readonly string[];
  readonly codes: Int32Array;
}

/** How a file's values are to be read. */
export interface Habits {
  readonly spelling: Spelling;
  /** The decimal mark that the rest of the file suggests. */
  readonly likelyMark?: DecimalMark;
  /** The doubtful markers that the file also writes among numbers, where they must mean missing. */
  readonly markers?: readonly string[];
}

/** Values as a file spells them, with what is needed to read them and to point at one. */
export interface TextColumn extends Habits {
  /** The values, if each is a plain number or plainly missing. That is the quick way. */
  plain(): Float64Array | undefined;
  /** The same if none is missing, and they have been read as whole numbers. */
  wholeNumbers?(): Int32Array | undefined;
  dictionary(): Dictionary;
  text(index: number): string;
  /** Such as `line 7, column "yield"`. */
  place(index: number): string;
}

export const plainMark = ({ spelling, likelyMark }: Habits): DecimalMark =>
  spelling.decimal ?? likelyMark ?? ".";

/** `textAt` is asked for each index in turn. */
export function dictionaryOf(size: number, textAt: (index: number) => string): Dictionary {
  const known = new Map<string, number>();
  const codes = new Int32Array(size);
  for (let index = 0; index < size; index++) {
    const text = textAt(index);
    const code = known.get(text);
    if (code === undefined) known.set(text, known.size);
    codes[index] = code ?? known.size - 1;
  }
  return { texts: [...known.keys()], codes };
}

/** A column whose values come one by one. `numberAt` is as `parsePlain`. */
export function columnOf(
  size: number,
  access: Pick<TextColumn, "text" | "place"> & { numberAt?(index: number): number },
  habits: Habits,
): TextColumn {
  const { text, place, numberAt } = access;
  let made: Dictionary | undefined;
  return {
    ...habits,
    text,
    place,
    dictionary: () => (made ??= dictionaryOf(size, text)),
    plain() {
      if (!numberAt) return undefined;
      const values = new Float64Array(size);
      for (let index = 0; index < size; index++) {
        if (Math.abs((values[index] = numberAt(index))) === Infinity) return undefined;
      }
      return values;
    },
  };
}

/** A value for each record, from one for each distinct text. */
export function decoded({ codes }: Dictionary, values: ArrayLike<number>): Float64Array {
  const all = new Float64Array(codes.length);
  for (let index = 0; index < all.length; index++) all[index] = values[codes[index]];
  return all;
}
