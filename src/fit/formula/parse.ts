import { quote, refuseInput } from "../refusals.js";
import { PLAIN_NAME, type Call, type Expression, type Formula } from "./syntax.js";

const MAX_LENGTH = 5000;
const MAX_DEPTH = 50;

interface Token {
  readonly type: "number" | "name" | "string" | "symbol" | "end";
  readonly text: string;
  readonly at: number;
}

const TOKEN = new RegExp(
  [
    /(?<number>(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)/,
    new RegExp(`(?<name>${PLAIN_NAME.source})`, "u"),
    /`(?<ticked>[^`]+)`|"(?<double>[^"]+)"|'(?<single>[^']+)'/,
    /(?<symbol>%in%|%%|\*\*|[~+\-*/:^(),=])/,
  ]
    .map((pattern) => pattern.source)
    .join("|"),
  "uy",
);

/** R's precedence. Unary signs bind at `SIGN`. */
const PRECEDENCE = new Map(
  Object.entries({ "+": 1, "-": 1, "*": 2, "/": 2, "%in%": 3, "%%": 3, ":": 4, "^": 6 }),
);
const SIGN = 5;

function fail(at: number, cause: string): never {
  return refuseInput(`the formula, at character ${at + 1}: ${cause}`);
}

function tokenise(text: string): Token[] {
  const tokens: Token[] = [];
  for (let at = 0; at < text.length; at++) {
    if (/\s/.test(text[at])) continue;
    TOKEN.lastIndex = at;
    const found = TOKEN.exec(text)?.groups;
    if (!found) {
      if ("`\"'".includes(text[at])) fail(at, "the quoted name is empty or not closed");
      if (text[at] === "|")
        fail(at, "random effects are not supported; enter the factor as a term");
      fail(at, `${quote(text[at])} has no meaning here; put a name that holds it in backticks`);
    }
    const { number, name, ticked, double, single, symbol } = found;
    if (number && !Number.isFinite(Number(number))) fail(at, `${number} is too large`);
    if (number) tokens.push({ type: "number", text: number, at });
    else if (symbol) tokens.push({ type: "symbol", text: symbol === "**" ? "^" : symbol, at });
    else if (name ?? ticked) tokens.push({ type: "name", text: name ?? ticked, at });
    else tokens.push({ type: "string", text: double ?? single, at });
    at = TOKEN.lastIndex - 1;
  }
  return [...tokens, { type: "end", text: "", at: text.length }];
}

/** Parses `response ~ terms` into a tree. Nothing in it is ever run as code. */
export function parseFormula(text: string): Formula {
  if (text.length > MAX_LENGTH)
    refuseInput(`the formula is past the limit of ${MAX_LENGTH} characters`);
  const tokens = tokenise(text.normalize());
  let next = 0;

  const sees = (symbol: string, ahead = 0): boolean =>
    tokens[next + ahead].type === "symbol" && tokens[next + ahead].text === symbol;
  const takes = (symbol: string): boolean => sees(symbol) && ++next > 0;
  function unexpected(wanted: string): never {
    const { type, text: found, at } = tokens[next];
    const hint = type === "name" ? "; put a name with spaces in backticks" : "";
    return fail(
      at,
      `expected ${wanted}, but found ${type === "end" ? "the end" : quote(found)}${hint}`,
    );
  }

  function callArguments(depth: number): Call["args"] {
    const args: Call["args"][number][] = [];
    do {
      const key = tokens[next].type === "name" && sees("=", 1) ? tokens[next].text : undefined;
      if (key) next += 2;
      args.push({ key, value: expression(0, depth) });
    } while (takes(","));
    return takes(")") ? args : unexpected('"," or ")"');
  }

  function operand(depth: number): Expression {
    const { type, text: word, at } = tokens[next];
    if (depth > MAX_DEPTH) fail(at, `the nesting is past the limit of ${MAX_DEPTH} levels`);
    if (takes("-") || takes("+")) {
      return { type: "unary", operator: word, operand: expression(SIGN, depth + 1) };
    }
    if (takes("(")) {
      const inner = expression(0, depth + 1);
      return takes(")") ? { type: "group", inner } : unexpected('")"');
    }
    if (type === "symbol" || type === "end") unexpected("a name or a number");
    next++;
    if (type === "number") return { type, value: Number(word) };
    if (type === "name" && takes("("))
      return { type: "call", name: word, args: callArguments(depth + 1) };
    return { type, name: word };
  }

  function expression(above: number, depth: number): Expression {
    let left = operand(depth);
    for (;;) {
      const operator = tokens[next].text;
      const precedence = sees(operator) ? (PRECEDENCE.get(operator) ?? 0) : 0;
      if (precedence <= above) return left;
      next++;
      // Only a power groups from the right.
      const right = expression(operator === "^" ? SIGN : precedence, depth + 1);
      left = { type: "binary", operator, left, right };
    }
  }

  if (sees("~")) fail(0, "the response is missing before ~");
  const response = expression(0, 0);
  if (!takes("~")) unexpected('"~", as in "yield ~ row + col"');
  const model = expression(0, 0);
  return tokens[next].type === "end" ? { response, model } : unexpected("an operator such as +");
}
