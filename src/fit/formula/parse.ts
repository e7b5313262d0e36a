import { quote, refuseInput } from "../refusals.js";
import { COMPARISONS, PLAIN_NAME, type Call, type Expression, type Formula } from "./syntax.js";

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
    /(?<symbol>%in%|%\/?%|\*\*|[=!<>]=|&&|\|\||[~+\-*/:^(),=<>!&|])/,
  ]
    .map((pattern) => pattern.source)
    .join("|"),
  "uy",
);

/** R's precedence, the loosest first. "not" and "sign" are the unary operators. */
const RANKS = [
  ["|", "||"],
  ["&", "&&"],
  ["not"],
  COMPARISONS,
  ["+", "-"],
  ["*", "/"],
  ["%in%", "%%", "%/%"],
  [":"],
  ["sign"],
  ["^"],
];
const rankOf = (operator: string): number => RANKS.findIndex((rank) => rank.includes(operator)) + 1;

/** For each function that takes values in quotes, the position from which its arguments do. */
const TAKES_TEXT = new Map(Object.entries({ c: 0, relevel: 1, factor: 1, ifelse: 1 }));

const asValue = (node: Expression): Expression =>
  node.type === "string" ? { type: "text", text: node.name } : node;

type Fail = (at: number, cause: string) => never;

function tokenise(text: string, fail: Fail): Token[] {
  const tokens: Token[] = [];
  for (let at = 0; at < text.length; at++) {
    if (/\s/.test(text[at])) continue;
    TOKEN.lastIndex = at;
    const found = TOKEN.exec(text)?.groups;
    if (!found) {
      if ("`\"'".includes(text[at])) fail(at, "the quoted name is empty or not closed");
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

/** Reads the expressions on either side of a ~, or else one alone. Nothing in them is ever run as code. */
function parse(text: string, what: string, hasResponse: boolean): Expression[] {
  if (text.length > MAX_LENGTH)
    refuseInput(`${what} is past the limit of ${MAX_LENGTH} characters`);
  const fail: Fail = (at, cause) => refuseInput(`${what}, at character ${at + 1}: ${cause}`);
  const tokens = tokenise(text.normalize(), fail);
  let next = 0;

  const sees = (symbol: string, ahead = 0): boolean =>
    tokens[next + ahead].type === "symbol" && tokens[next + ahead].text === symbol;
  const takes = (symbol: string): boolean => sees(symbol) && ++next > 0;
  function unexpected(wanted: string): never {
    const { type, text: found, at } = tokens[next];
    const hint =
      type === "name"
        ? "; put a name with spaces in backticks"
        : found === "="
          ? "; to compare, write =="
          : "";
    return fail(
      at,
      `expected ${wanted}, but found ${type === "end" ? "the end" : quote(found)}${hint}`,
    );
  }

  function callArguments(name: string, depth: number): Call["args"] {
    const args: Call["args"][number][] = [];
    do {
      const key = tokens[next].type === "name" && sees("=", 1) ? tokens[next].text : undefined;
      if (key) next += 2;
      const isValue =
        key !== "x" &&
        (key ? TAKES_TEXT.has(name) : args.length >= (TAKES_TEXT.get(name) ?? Infinity));
      const value = expression(0, depth);
      args.push({ key, value: isValue ? asValue(value) : value });
    } while (takes(","));
    return takes(")") ? args : unexpected('"," or ")"');
  }

  function operand(depth: number): Expression {
    const { type, text: word, at } = tokens[next];
    if (depth > MAX_DEPTH) fail(at, `the nesting is past the limit of ${MAX_DEPTH} levels`);
    if (takes("-") || takes("+") || takes("!")) {
      return {
        type: "unary",
        operator: word,
        operand: expression(rankOf(word === "!" ? "not" : "sign"), depth + 1),
      };
    }
    if (takes("(")) {
      const inner = expression(0, depth + 1);
      return takes(")") ? { type: "group", inner } : unexpected('")"');
    }
    if (type === "symbol" || type === "end") unexpected("a name or a number");
    next++;
    if (type === "number") return { type, value: Number(word) };
    if (type === "name" && takes("("))
      return { type: "call", name: word, args: callArguments(word, depth + 1) };
    return { type, name: word };
  }

  function expression(above: number, depth: number): Expression {
    let left = operand(depth);
    for (;;) {
      const operator = tokens[next].text;
      const precedence = sees(operator) ? rankOf(operator) : 0;
      if (precedence <= above) return left;
      const isComparison = COMPARISONS.includes(operator);
      if (isComparison && left.type === "binary" && COMPARISONS.includes(left.operator)) {
        fail(tokens[next].at, "comparisons do not chain; join them with &, as in 1 < x & x < 5");
      }
      next++;
      // Only a power groups from the right.
      const right = expression(operator === "^" ? rankOf("sign") : precedence, depth + 1);
      left = {
        type: "binary",
        operator,
        left: isComparison ? asValue(left) : left,
        right: isComparison ? asValue(right) : right,
      };
    }
  }

  if (hasResponse && sees("~")) fail(0, "the response is missing before ~");
  const parts = [expression(0, 0)];
  if (hasResponse)
    parts.push(takes("~") ? expression(0, 0) : unexpected('"~", as in "yield ~ row + col"'));
  return tokens[next].type === "end"
    ? parts
    : unexpected(`an operator such as ${hasResponse ? "+" : "&"}`);
}

export function parseFormula(text: string): Formula {
  const [response, model] = parse(text, "the formula", true);
  return { response, model };
}

export const parseCondition = (text: string): Expression => parse(text, "--where", false)[0];
