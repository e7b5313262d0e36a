// Reads a file of claims. docs/proving.md describes the language.

import * as math from "mathjs";
import { withinLimits } from "../limits.js";
import {
  callOf,
  newName,
  parseText,
  readCondition,
  readExpression,
  readSize,
  unwrapped,
} from "./expressions.js";
import type { Scope } from "./expressions.js";
import { Sorts, requireScalar, requireSquare, wholeLocals } from "./sorts.js";
import { PROPERTIES, isScalar } from "./syntax.js";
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

/** "a(m, n), b" as its parts. */
function items(text: string): math.MathNode[] {
  const list = parseText(`[${text}]`);
  if (!math.isArrayNode(list) || list.items.length === 0)
    throw new Error("name what is declared, with commas between");
  return list.items;
}

class Reader implements Theory {
  readonly names = new Map<string, Meaning>();
  readonly claims: Claim[] = [];
  assumptions: Assumptions = { properties: [], invertible: [], statements: [] };
  private readonly sorts = new Sorts(this.names);
  private readonly top: Scope = { names: this.names, locals: [] };

  read(keyword: string, text: string, line: number): void {
    if (keyword === "claim") this.claim(text, line);
    else if (keyword === "assume") this.assume(text, line);
    else if (keyword === "let" || keyword === "define") this.define(keyword, text, line);
    else for (const item of items(text)) this.declare(keyword, item);
  }

  /** "f" or "f(a, b)", with a new name. */
  private head(node: math.MathNode): { name: string; args: math.MathNode[] } {
    const call = callOf(node);
    if (!call) throw new Error(`${node.toString()} is not a name`);
    return { name: newName(parseText(call.name), this.top), args: call.args };
  }

  private withParameters(name: string, args: readonly math.MathNode[]): string[] {
    return args.reduce<string[]>(
      (locals, node) => [...locals, newName(node, { ...this.top, locals: [name, ...locals] })],
      [],
    );
  }

  private declare(keyword: string, item: math.MathNode): void {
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
    const body = readExpression(parseText(right), { ...this.top, locals: parameters });
    // The parameters of a `let` take the sorts of their arguments, so it is checked where it is used.
    if (kind === "define") requireScalar(this.sorts.of(body, wholeLocals(parameters)));
    else if (parameters.length === 0) this.sorts.of(body, new Map());
    this.names.set(name, { kind, line, parameters, body, assumptions: this.assumptions });
  }

  /** A side that is the number 0 stands for a matrix of zeros too. */
  private comparison(text: string, scope: Scope): Comparison {
    const read = readCondition(parseText(text), scope);
    if (read.kind !== "comparison") throw new Error("state one comparison at a time");
    const locals = wholeLocals(scope.locals);
    const widened = (side: Expression, other: Expression): Expression =>
      side.kind === "number" && side.value === 0n && !isScalar(this.sorts.of(other, locals))
        ? { kind: "operation", operator: "*", args: [side, other] }
        : side;
    const comparison = {
      ...read,
      left: widened(read.left, read.right),
      right: widened(read.right, read.left),
    };
    const sort = this.sorts.ofComparison(comparison, locals);
    if (read.relation === ">=") requireSquare(sort);
    else if (read.relation !== "==") requireScalar(sort);
    return comparison;
  }

  /** "name(parameters): comparison for range", and the text of any further clauses. */
  private statement(
    source: string,
    line: number,
    allowed: readonly string[],
  ): [Statement, Map<string, string>] {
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
    const conditions = clauses.has("for") ? items(clauses.get("for") as string) : [];
    const range = {
      kind: "and" as const,
      parts: conditions.map((node) => readCondition(node, scope)),
    };
    this.sorts.requireCondition(range, wholeLocals(parameters));
    const shown = `${label ? `${label}: ` : ""}${text.trim()}${clauses.has("for") ? ` for ${clauses.get("for")?.trim()}` : ""}`;
    const statement = {
      line,
      text: shown,
      name,
      parameters,
      range,
      comparison: this.comparison(text, scope),
    };
    if (name) this.names.set(name, { kind: "fact", statement });
    return [statement, clauses];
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
      this.sorts.ofComparison({ ...comparison, right }, wholeLocals(parameters));
      return right;
    });
    const claim = Object.assign(statement, { nonnegative, zero, assumptions: this.assumptions });
    this.claims.push(claim);
  }

  private assume(text: string, line: number): void {
    const { properties, invertible, statements } = this.assumptions;
    const [, word] = /^\s*(\w+)\s*\(/.exec(text) ?? [];
    const isProperty = PROPERTIES.includes(word as Property) && !this.names.has(word);
    if (isProperty || (word === "invertible" && !this.names.has(word))) {
      const args = callOf(parseText(text))?.args;
      if (args?.length !== 1)
        throw new Error(`write assume ${word}(...) with one argument, on a line of its own`);
      if (isProperty) {
        this.assumptions = {
          invertible,
          statements,
          properties: [...properties, this.property(word as Property, unwrapped(args[0]))],
        };
      } else {
        const matrix = readExpression(args[0], this.top);
        requireSquare(this.sorts.of(matrix, new Map()));
        this.assumptions = { properties, statements, invertible: [...invertible, matrix] };
      }
      return;
    }
    const [statement] = this.statement(text, line, ["for"]);
    if (statement.comparison.relation === "==")
      throw new Error(
        "an equality cannot be assumed: give one side its meaning with let or define",
      );
    requireScalar(this.sorts.ofComparison(statement.comparison, wholeLocals(statement.parameters)));
    this.assumptions = { properties, invertible, statements: [...statements, statement] };
  }

  private property(property: Property, node: math.MathNode): { name: string; property: Property } {
    const name = node.toString();
    const meaning = this.names.get(name);
    if (!meaning && math.isSymbolNode(node)) throw new Error(`${name} is not declared`);
    if (meaning?.kind === "matrix" && property !== "even")
      requireSquare({ ...meaning.shape, isWhole: false });
    else if (
      meaning?.kind !== "function" ||
      (property !== "positive" && (property !== "even" || meaning.arity !== 1))
    ) {
      const wanted =
        { even: "function of one argument", positive: "matrix, scalar or function" }[
          property as string
        ] ?? "matrix";
      throw new Error(`${property} takes the name of a declared ${wanted}, and not ${name}`);
    }
    return { name, property };
  }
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
