// Reads a file of claims. docs/proving.md describes the language.

import type { MathNode } from "mathjs";
import { math } from "../../mathjs.js";
import { withinLimits } from "../limits.js";
import { newName, readCondition, readExpression, readSize, sizePolynomial } from "./expressions.js";
import type { Scope } from "./expressions.js";
import { callOf, parseItems, parseText, refuseSharedRange, unwrapped } from "./parse.js";
import { sizeDifference, withEquation } from "./sizes.js";
import { Sorts, wholeLocals } from "./sorts.js";
import { ALWAYS, NO_ASSUMPTIONS, PROPERTIES, compared, numeral, operation } from "./syntax.js";
import type {
  Assumptions,
  Claim,
  Comparison,
  Expression,
  Meaning,
  Property,
  Statement,
  Theory,
} from "./syntax.js";

export const MOST_CHARACTERS = 200_000;

/** The file has no meaning. */
export class BadFile extends Error {
  constructor(
    readonly line: number,
    cause: string,
  ) {
    super(`line ${line}: ${cause}`);
  }
}

const KEYWORDS = [
  "size",
  "integer",
  "scalar",
  "function",
  "matrix",
  "family",
  "assume",
  "let",
  "define",
  "claim",
];

/** A statement starts with a keyword, and goes on over any indented lines that do not. */
function statementsOf(text: string): { line: number; keyword: string; rest: string }[] {
  const statements: { line: number; keyword: string; rest: string }[] = [];
  text.split(/\r\n|\r|\n/).forEach((source, index) => {
    const code = source.split("#")[0];
    const [first] = code.trim().split(/\s/);
    const last = statements.at(-1);
    if (KEYWORDS.includes(first))
      statements.push({ line: index + 1, keyword: first, rest: code.trim().slice(first.length) });
    else if (last && /^\s/.test(code)) last.rest += ` ${code.trim()}`;
    else if (first)
      throw new BadFile(
        index + 1,
        `a statement starts with one of ${KEYWORDS.join(", ")}, and not with "${first.slice(0, 40)}"`,
      );
  });
  return statements;
}

/** What a property says of an expression that is not a declared name. */
const AS_COMPARISON: Record<string, (matrix: Expression) => Comparison> = {
  symmetric: (matrix) => compared(matrix, "==", operation("'", matrix)),
  semidefinite: (matrix) => compared(matrix, ">=", numeral(0)),
  positive: (matrix) => compared(matrix, ">", numeral(0)),
  invertible: (matrix) => compared(operation("det", matrix), "!=", numeral(0)),
};

class Reader implements Theory {
  readonly names = new Map<string, Meaning>();
  readonly claims: Claim[] = [];
  assumptions: Assumptions = NO_ASSUMPTIONS;
  private readonly sorts = new Sorts(this.names, () => this.assumptions.sizes);
  private readonly top: Scope = { names: this.names, locals: [] };

  read(keyword: string, text: string, line: number): void {
    if (keyword === "claim") this.claim(text, line);
    else if (keyword === "assume") this.assume(text, line);
    else if (keyword === "let" || keyword === "define") this.define(keyword, text, line);
    else for (const item of parseItems(text)) this.declare(keyword, item);
  }

  /** "f" or "f(a, b)", with a new name. */
  private head(node: MathNode): { name: string; args: MathNode[] } {
    const call = callOf(node);
    if (!call) throw new Error(`${node.toString()} is not a name`);
    return { name: newName(parseText(call.name), this.top), args: call.args };
  }

  private withParameters(name: string, args: readonly MathNode[]): string[] {
    return args.reduce<string[]>(
      (locals, node) => [...locals, newName(node, { ...this.top, locals: [name, ...locals] })],
      [],
    );
  }

  private declare(keyword: string, item: MathNode): void {
    const { name, args } = this.head(item);
    if (keyword === "matrix" || keyword === "family") {
      if (args.length !== 2)
        throw new Error(`give ${name} its rows and columns, as in ${name}(m, n)`);
      const [rows, cols] = args.map((node) => readSize(node, this.top));
      this.names.set(name, {
        kind: "matrix",
        arity: keyword === "family" ? 1 : 0,
        shape: { rows, cols },
      });
    } else if (args.length > 0 !== (keyword === "function")) {
      throw new Error(
        `a function needs its arguments, as in ${name}(h), and a ${keyword === "function" ? "scalar" : keyword} has none`,
      );
    } else if (keyword === "size" || keyword === "integer") this.names.set(name, { kind: keyword });
    else this.names.set(name, { kind: "function", arity: args.length });
  }

  private define(kind: "let" | "define", text: string, line: number): void {
    const [, left, right] = /^([^=]*)=(?!=)(.*\S.*)$/.exec(text) ?? [];
    if (!right) throw new Error(`write ${kind} NAME = EXPRESSION`);
    const { name, args } = this.head(parseText(left));
    const parameters = this.withParameters(name, args);
    if (kind === "define") this.names.set(name, { kind: "function", arity: parameters.length });
    let body = readExpression(parseText(right), { ...this.top, locals: parameters });
    // The parameters of a `let` take the sorts of their arguments, so it is checked where it is used.
    if (kind === "define") body = this.sorts.scalar(body, wholeLocals(parameters));
    else if (parameters.length === 0) this.sorts.of(body, new Map());
    this.names.set(name, { kind, line, parameters, body, assumptions: this.assumptions });
  }

  private comparison(node: MathNode, scope: Scope): Comparison {
    const read = readCondition(node, scope);
    if (read.kind !== "comparison") throw new Error("state one comparison at a time");
    return this.sorts.comparison(read, wholeLocals(scope.locals));
  }

  /** "name(parameters): comparison for range", and the text of any further clauses. */
  private statement(
    source: string,
    line: number,
    allowed: readonly string[],
  ): [Statement, Map<string, string>, MathNode] {
    const [, label, body = source] =
      /^\s*([\p{L}_][^\s:?(]*(?:\([^():?]*\))?)\s*:(.*)$/u.exec(source) ?? [];
    const [text, ...parts] = body.split(/\s(for|as|by)\s/);
    const clauses = new Map(
      parts.flatMap((word, k): [string, string][] => (k % 2 ? [] : [[word, parts[k + 1]]])),
    );
    if (
      2 * clauses.size < parts.length ||
      [...clauses.keys()].some((word) => !allowed.includes(word))
    ) {
      throw new Error(
        `this statement takes ${allowed.map((word) => `"${word}"`).join(", ")} once each at most, and nothing else`,
      );
    }
    const { name, args } = label ? this.head(parseText(label)) : { name: undefined, args: [] };
    const parameters = this.withParameters(name ?? "", args);
    const scope = { ...this.top, locals: parameters };
    const conditions = clauses.has("for") ? parseItems(clauses.get("for") as string) : [];
    refuseSharedRange(conditions);
    const range = this.sorts.condition(
      { kind: "and", parts: conditions.map((node) => readCondition(node, scope)) },
      wholeLocals(parameters),
    );
    const shown = `${label ? `${label}: ` : ""}${text.trim()}${clauses.has("for") ? ` for ${clauses.get("for")?.trim()}` : ""}`;
    const node = unwrapped(parseText(text));
    const statement = {
      line,
      text: shown,
      name,
      parameters,
      range,
      comparison: this.comparison(node, scope),
    };
    if (name) this.names.set(name, { kind: "fact", statement });
    return [statement, clauses, node];
  }

  private claim(text: string, line: number): void {
    const [statement, clauses] = this.statement(text, line, ["for", "as", "by"]);
    const { parameters, comparison } = statement;
    if (clauses.has("as") && !comparison.relation.startsWith(">"))
      throw new Error('"as" goes with an inequality');
    const [nonnegative, zero] = ["as", "by"].map((word) => {
      if (!clauses.has(word)) return undefined;
      const right = readExpression(parseText(clauses.get(word) as string), {
        ...this.top,
        locals: parameters,
        isProof: true,
      });
      return this.sorts.like(comparison, right, wholeLocals(parameters));
    });
    const claim = Object.assign(statement, { nonnegative, zero, assumptions: this.assumptions });
    this.claims.push(claim);
  }

  private assume(text: string, line: number): void {
    const [, word] = /^\s*(\w+)\s*\(/.exec(text) ?? [];
    if (PROPERTIES.includes(word as Property) && !this.names.has(word)) {
      const args = callOf(parseText(text))?.args;
      if (args?.length !== 1)
        throw new Error(`write assume ${word}(...) with one argument, on a line of its own`);
      return this.property(word as Property, unwrapped(args[0]), { line, text: text.trim() });
    }
    const [statement, clauses, node] = this.statement(text, line, ["for"]);
    let { sizes } = this.assumptions;
    if (!clauses.has("for") && math.isOperatorNode(node) && node.fn === "equal") {
      const [left, right] = node.args.map((side) => sizePolynomial(side, this.top, true));
      if (left && right) sizes = withEquation(sizes, sizeDifference(left, right));
    }
    this.add({ statements: [statement], sizes });
  }

  private add({ properties = [], statements = [], sizes }: Partial<Assumptions>): void {
    this.assumptions = {
      properties: [...this.assumptions.properties, ...properties],
      statements: [...this.assumptions.statements, ...statements],
      sizes: sizes ?? this.assumptions.sizes,
    };
  }

  private property(
    property: Property,
    node: MathNode,
    source: Pick<Statement, "line" | "text">,
  ): void {
    const name = node.toString();
    const meaning = this.names.get(name);
    if (!meaning && math.isSymbolNode(node)) throw new Error(`${name} is not declared`);
    const arity = meaning?.kind === "function" ? meaning.arity : undefined;
    if (property === "even" && arity !== 1)
      throw new Error(
        `even takes the name of a declared function of one argument, and not ${name}`,
      );
    if (meaning?.kind === "matrix") this.sorts.requireSquare(meaning.shape);
    else if (arity === undefined || (property !== "even" && property !== "positive")) {
      const read = AS_COMPARISON[property](readExpression(node, this.top));
      const comparison = this.sorts.comparison(read, new Map());
      return this.add({ statements: [{ ...source, parameters: [], range: ALWAYS, comparison }] });
    }
    this.add({ properties: [{ name, property }] });
  }
}

/** An expression in the names of a file that has been read. */
export function readValue({ names, assumptions }: Theory, text: string): Expression {
  const node = readExpression(parseText(text), { names, locals: [] });
  return new Sorts(names, () => assumptions.sizes).of(node, new Map()).node;
}

/** Throws `BadFile`, with the line and the cause. */
export function readTheory(text: string): Theory {
  if (text.length > MOST_CHARACTERS)
    throw new BadFile(1, `the file has over ${MOST_CHARACTERS} characters`);
  const reader = new Reader();
  for (const { line, keyword, rest } of statementsOf(text.replace(/^\ufeff/, ""))) {
    try {
      withinLimits(() => reader.read(keyword, rest, line));
    } catch (error) {
      // mathjs counts characters from the start of a fragment, which would mislead.
      throw new BadFile(line, (error as Error).message.replace(/ \(char \d+\)$/, ""));
    }
  }
  return reader;
}
