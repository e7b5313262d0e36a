// The sides of matrices: polynomials in the declared sizes, with whole coefficients above 0.

export interface SizeTerm {
  readonly factor: number;
  /** In order. */
  readonly names: readonly string[];
}

export interface Size {
  readonly terms: readonly SizeTerm[];
  /** Sizes with one text are equal. */
  readonly text: string;
}

export interface Shape {
  readonly rows: Size;
  readonly cols: Size;
}

/** What assumed equalities say that some sizes are, in terms of the others. */
export type SizeValues = ReadonlyMap<string, Size>;

/** Collects like terms. A factor may come out negative, which `isSize` tells. */
export function sizeOf(all: readonly SizeTerm[]): Size {
  const totals = new Map<string, number>();
  for (const { factor, names } of all) {
    const key = names.toSorted().join("*");
    const total = (totals.get(key) ?? 0) + factor;
    if (![factor, total].every(Number.isSafeInteger)) throw new Error("a size is too large");
    totals.set(key, total);
  }
  const terms = [...totals]
    .filter(([, factor]) => factor !== 0)
    .sort(([a], [b]) => (b === "" || (a !== "" && a < b) ? -1 : 1))
    .map(([key, factor]) => ({ factor, names: key ? key.split("*") : [] }));
  const texts = terms.map(({ factor, names }) =>
    [...(factor !== 1 || names.length === 0 ? [factor] : []), ...names].join("*"),
  );
  return { terms, text: texts.join("+") || "0" };
}

export const fixedSize = (factor: number): Size => sizeOf([{ factor, names: [] }]);
export const namedSize = (name: string): Size => sizeOf([{ factor: 1, names: [name] }]);

export const [NONE, ONE] = [fixedSize(0), fixedSize(1)];
export const SCALAR: Shape = { rows: ONE, cols: ONE };

export const isSameSize = (a: Size, b: Size): boolean => a.text === b.text;
export const isOne = ({ text }: Size): boolean => text === "1";
export const isScalar = ({ rows, cols }: Shape): boolean => isOne(rows) && isOne(cols);
export const isSquare = ({ rows, cols }: Shape): boolean => isSameSize(rows, cols);
export const isSameShape = (a: Shape, b: Shape): boolean =>
  isSameSize(a.rows, b.rows) && isSameSize(a.cols, b.cols);
export const shapeText = ({ rows, cols }: Shape): string => `${rows.text} x ${cols.text}`;
export const isSize = ({ terms }: Size): boolean => terms.every(({ factor }) => factor > 0);

/** The number that it is, if it holds no name. */
export const countOf = ({ terms }: Size): number | undefined =>
  terms.some(({ names }) => names.length > 0) ? undefined : (terms[0]?.factor ?? 0);

export const sizeSum = (sizes: readonly Size[]): Size =>
  sizeOf(sizes.flatMap(({ terms }) => terms));

export const sizeProduct = (sizes: readonly Size[]): Size =>
  sizes.reduce((left, right) => {
    if (left.terms.length * right.terms.length > 1000) throw new Error("a size has too many terms");
    return sizeOf(
      left.terms.flatMap((a) =>
        right.terms.map((b) => ({ factor: a.factor * b.factor, names: [...a.names, ...b.names] })),
      ),
    );
  }, ONE);

export const sizeDifference = (a: Size, b: Size): Size =>
  sizeOf([...a.terms, ...b.terms.map(({ factor, names }) => ({ factor: -factor, names }))]);

/** True only if a <= b at every size. */
export const isAtMost = (a: Size, b: Size): boolean => isSize(sizeDifference(b, a));

export function resolved(size: Size, values: SizeValues): Size {
  if (values.size === 0) return size;
  return sizeSum(
    size.terms.map(({ factor, names }) =>
      sizeProduct([fixedSize(factor), ...names.map((name) => values.get(name) ?? namedSize(name))]),
    ),
  );
}

/** `values`, with one more name if the equation `gap` = 0 gives it as a size in the others. */
export function withEquation(values: SizeValues, gap: Size): SizeValues {
  const equation = resolved(gap, values);
  for (const { factor, names } of equation.terms) {
    if (names.length !== 1 || Math.abs(factor) !== 1) continue;
    const [name] = names;
    const value = sizeDifference(namedSize(name), sizeProduct([fixedSize(factor), equation]));
    if (value.terms.length === 0 || !isSize(value)) continue;
    if (value.terms.some((term) => term.names.includes(name))) continue;
    const added = new Map([[name, value]]);
    return new Map([
      ...[...values].map(([each, size]) => [each, resolved(size, added)] as const),
      ...added,
    ]);
  }
  return values;
}
