export type Expression =
  | { readonly type: "number"; readonly value: number }
  | { readonly type: "name"; readonly name: string }
  /** In quotes, where a column is expected: the column of that name. */
  | { readonly type: "string"; readonly name: string }
  /** In quotes, where a value is expected. */
  | { readonly type: "text"; readonly text: string }
  | { readonly type: "group"; readonly inner: Expression }
  | { readonly type: "unary"; readonly operator: string; readonly operand: Expression }
  | Binary
  | Call;

export interface Binary {
  readonly type: "binary";
  readonly operator: string;
  readonly left: Expression;
  readonly right: Expression;
}

export interface Call {
  readonly type: "call";
  readonly name: string;
  readonly args: readonly { readonly key?: string; readonly value: Expression }[];
}

export interface Formula {
  readonly response: Expression;
  readonly model: Expression;
}

export const PLAIN_NAME = /(?:\p{L}|\.(?!\d))[\p{L}\p{M}\p{N}._]*/u;
const WHOLE_NAME = new RegExp(`^${PLAIN_NAME.source}$`, "u");
const UNSPACED = new Set(["^", "/", ":", "%%", "%/%"]);

export const COMPARISONS = ["==", "!=", "<", "<=", ">", ">="];

/** The names that stand for a value, unless a column has them. */
export const CONSTANTS = new Map(Object.entries({ pi: Math.PI, TRUE: 1, FALSE: 0, NA: NaN }));

/** Arguments that are switches, in which T and F are no columns. */
const SWITCHES = ["raw", "center", "scale"];

/** `a + b - c` as `a` and the operations on it in turn. A long sum would overflow the stack if walked by recursion. */
export function chainOf(expression: Expression): { first: Expression; links: Binary[] } {
  const links: Binary[] = [];
  for (; expression.type === "binary"; expression = expression.left) links.push(expression);
  return { first: expression, links: links.reverse() };
}

/** A number as R prints it: 15 digits, in the shorter of the fixed and the scientific form. */
export function formatLikeR(value: number): string {
  const rounded = Number(value.toPrecision(15));
  const scientific = rounded.toExponential().replace(/e([+-])(\d)$/, "e$10$2");
  const fixed = String(rounded);
  return fixed.includes("e") || scientific.length < fixed.length ? scientific : fixed;
}

/** An expression as R writes it in the name of a coefficient. */
export function deparse(expression: Expression): string {
  switch (expression.type) {
    case "number":
      return formatLikeR(expression.value);
    case "name":
    case "string":
      return WHOLE_NAME.test(expression.name) ? expression.name : `\`${expression.name}\``;
    case "text":
      return JSON.stringify(expression.text);
    case "group":
      return `(${deparse(expression.inner)})`;
    case "unary":
      return expression.operator + deparse(expression.operand);
    case "binary": {
      const { first, links } = chainOf(expression);
      const rest = links.map(
        ({ operator, right }) =>
          (UNSPACED.has(operator) ? operator : ` ${operator} `) + deparse(right),
      );
      return deparse(first) + rest.join("");
    }
    case "call": {
      const args = expression.args.map(
        ({ key, value }) => (key ? `${key} = ` : "") + deparse(value),
      );
      return `${expression.name}(${args.join(", ")})`;
    }
  }
}

/** An expression and all that it holds, switches apart. */
export function partsOf(expression: Expression): Expression[] {
  const { first, links } = chainOf(expression);
  const inside =
    first.type === "group"
      ? [first.inner]
      : first.type === "unary"
        ? [first.operand]
        : first.type === "call"
          ? first.args.flatMap(({ key, value }) => (SWITCHES.includes(key ?? "") ? [] : [value]))
          : [];
  return [...links, first, ...[...inside, ...links.map(({ right }) => right)].flatMap(partsOf)];
}

/** The columns that an expression reads. */
export function namesIn(expression: Expression): string[] {
  return partsOf(expression).flatMap((part) =>
    (part.type === "name" || part.type === "string") &&
    part.name !== "." &&
    !CONSTANTS.has(part.name)
      ? [part.name]
      : [],
  );
}
