export type Expression =
  | { readonly type: "number"; readonly value: number }
  | { readonly type: "name"; readonly name: string }
  | { readonly type: "string"; readonly name: string }
  | { readonly type: "group"; readonly inner: Expression }
  | { readonly type: "unary"; readonly operator: string; readonly operand: Expression }
  | {
      readonly type: "binary";
      readonly operator: string;
      readonly left: Expression;
      readonly right: Expression;
    }
  | Call;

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
const UNSPACED = new Set(["^", "/", ":", "%%"]);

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
    case "group":
      return `(${deparse(expression.inner)})`;
    case "unary":
      return expression.operator + deparse(expression.operand);
    case "binary": {
      const { operator, left, right } = expression;
      return [deparse(left), operator, deparse(right)].join(UNSPACED.has(operator) ? "" : " ");
    }
    case "call": {
      const args = expression.args.map(({ key, value }, index) => {
        const isLevel = value.type === "string" && expression.name === "relevel" && index > 0;
        return (key ? `${key} = ` : "") + (isLevel ? JSON.stringify(value.name) : deparse(value));
      });
      return `${expression.name}(${args.join(", ")})`;
    }
  }
}

/** The columns that an expression reads. */
export function namesIn(expression: Expression): string[] {
  switch (expression.type) {
    case "number":
      return [];
    case "name":
    case "string":
      return ["pi", "."].includes(expression.name) ? [] : [expression.name];
    case "group":
      return namesIn(expression.inner);
    case "unary":
      return namesIn(expression.operand);
    case "binary":
      return [...namesIn(expression.left), ...namesIn(expression.right)];
    case "call": {
      const args = expression.name === "relevel" ? expression.args.slice(0, 1) : expression.args;
      return args.flatMap(({ key, value }) => (key === "raw" ? [] : namesIn(value)));
    }
  }
}
