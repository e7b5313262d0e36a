import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { buildModelMatrix } from "../../src/fit/formula/model-matrix.js";
import { parseFormula } from "../../src/fit/formula/parse.js";
import { deparse } from "../../src/fit/formula/syntax.js";
import { LatticeError } from "../../src/numerics/errors.js";
import { dot } from "../../src/numerics/vectors.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { expectRefusal } from "../support/refusal.js";
import { range } from "../../src/testing/dense.js";
import { runs } from "../support/settings.js";
import { csv, expectRejection, fitText, joined, read } from "./support.js";

const records = range(48).map((i) => [
  i + 1,
  "baC"[i % 3],
  i % 2 ? "u" : "v",
  1 + (i % 5),
  (i * i) % 11,
  Math.sin(i),
]);
const { dataset } = await read(joined([["t", "f", "g", "x", "my var", "yield"], ...records]));

function design(formula, warn = () => {}) {
  return buildModelMatrix(parseFormula(formula), dataset, 48, warn);
}
const column = (term) => [...design(`yield ~ 0 + ${term}`).columns[0]];

describe("terms are named and ordered as in R", () => {
  test.each([
    ["1", "(Intercept)"],
    ["x:g + f", "(Intercept) fb fC x:gu x:gv"],
    ["f + g - 1", "fa fb fC gv"],
    ["-1 + x + g", "x gu gv"],
    ["0 + x + 1", "(Intercept) x"],
    ["x - 1 - 0", "(Intercept) x"],
    ["f * g", "(Intercept) fb fC gv fb:gv fC:gv"],
    ["g / f", "(Intercept) gv gu:fb gv:fb gu:fC gv:fC"],
    ["g + x %in% g", "(Intercept) gv gu:x gv:x"],
    ["f:g - 1", "fa:gu fb:gu fC:gu fa:gv fb:gv fC:gv"],
    ["(t + x + g)^2 - t:g", "(Intercept) t x gv t:x x:gv"],
    [". - f - t", "(Intercept) gv x `my var`"],
    ["'my var' + \"x\" + `t`", "(Intercept) `my var` x t"],
    ["factor(x)", "(Intercept) factor(x)2 factor(x)3 factor(x)4 factor(x)5"],
    ["relevel(f,ref='C')", '(Intercept) relevel(f, ref = "C")a relevel(f, ref = "C")b'],
    ["I(x**2)+log(x+1.50)+I(t*1e5/x)", "(Intercept) I(x^2) log(x + 1.5) I(t * 1e+05/x)"],
    ["0+poly(x,2,raw=TRUE)", "poly(x, 2, raw = TRUE)1 poly(x, 2, raw = TRUE)2"],
    [
      "0+poly(t,x,degree=2)",
      ["1.0", "2.0", "0.1", "1.1", "0.2"].map((p) => `poly(t, x, degree = 2)${p}`).join(" "),
    ],
    ["0+harmonic(t,4,2)", "harmonic(t, 4, 2)cos1 harmonic(t, 4, 2)sin1 harmonic(t, 4, 2)cos2"],
  ])("~ %s", (model, names) => expect(design(`yield ~ ${model}`).names.join(" ")).toBe(names));

  test("a bare power crosses, with a warning", () => {
    const warnings = [];
    expect(design("yield ~ x^2", (text) => warnings.push(text)).names).toEqual([
      "(Intercept)",
      "x",
    ]);
    expect(warnings[0]).toMatch("write I(x^2)");
  });

  test("factors and wide terms are grouped for Wald tests", () => {
    expect(
      design("yield ~ x + g + poly(t, 2) + f:x").groups.filter((group) => group.isTestedAlone),
    ).toMatchObject([
      { term: "g", columns: [2] },
      { term: "poly(t, 2)", columns: [3, 4] },
      { term: "x:f", columns: [5, 6] },
    ]);
  });
});

describe("values", () => {
  test.each([
    ["I(-x^2 + 2^-x^2)", (t, x) => -(x ** 2) + 2 ** -(x ** 2)],
    ["I(t - x - 1 + t / x / 2)", (t, x) => t - x - 1 + t / x / 2],
    ["I(2 * -t %% 3 * +x)", (t, x) => 2 * ((3 - (t % 3)) % 3) * x],
    ["log(t, base = 2)", (t) => Math.log2(t)],
    ["cos(2 * pi * t / 8):sqrt(x)", (t, x) => Math.cos((Math.PI * t) / 4) * Math.sqrt(x)],
    ["harmonic(t, 16 / 2)", (t) => Math.cos((Math.PI * t) / 4)],
    ["poly(x, 1, raw = T)", (t, x) => x],
    ["relevel(f, 'b')", (t) => Number(t % 3 === 1)],
    ["factor(t %% 2)", (t) => Number(t % 2 === 0)],
  ])("of %s", (term, expected) => {
    expectClose(
      column(term),
      records.map(([t, , , x]) => expected(t, x)),
      48,
    );
  });

  test("poly is orthonormal, and starts with the centred variable, however far its origin", () => {
    const { columns } = design("yield ~ 0 + poly(t + 5000000, 6)");
    expectClose(
      columns.map((a) => columns.map((b) => dot(a, b))),
      range(6).map((i) => range(6).map((j) => Number(i === j))),
      48,
    );
    expectClose(
      columns[0],
      range(48).map((i) => (i - 23.5) / Math.sqrt((48 * (48 ** 2 - 1)) / 12)),
      48,
    );
  });
});

describe("is refused", () => {
  test.each([
    ["yield", /character 6: expected "~"/],
    ["~ x", /response is missing/],
    ["yield ~ x +", /character 12: expected a name or a number, but found the end/],
    ["yield ~ my var", /character 12.*backticks/],
    ["yield ~ (x", /expected "\)"/],
    ["yield ~ log(x", /expected "," or "\)"/],
    ["yield ~ `x", /not closed/],
    ["yield ~ (1 | f)", /random effects/],
    ["yield ~ x; process.exit(1)", /";" has no meaning/],
    ["yield ~ constructor(x)", /no function "constructor"/],
    ["yield ~ __proto__", /"_" has no meaning/],
    ["yield ~ toString", /no column "toString"/],
    ["yield ~ . - typo", /no column "typo"/],
    ["yield ~ I(1e999)", /too large/],
    [`yield ~ ${"(".repeat(60)}x`, /nesting/],
    [`yield ~ ${"x + ".repeat(2000)}x`, /5000 characters/],
    ["yield ~ 2 * x", /the number 2 is not a term/],
    ["yield ~ x^0.5", /write I\(x\^0.5\)/],
    ["yield ~ t %% 2", /inside I\(\)/],
    ["yield ~ I(x:t)", /joins terms/],
    ["yield ~ 0", /no terms/],
    ["yield ~ yield", /also a term/],
    ["f ~ x", /line 2, column "f": "b" is not a finite number/],
    ["yield ~ log(x - 1)", /line 2: log\(x - 1\) is not a finite number for 0/],
    ["yield ~ I(t / (x - 2))", /line 3: .* for 2 and 0/],
    ["yield ~ I(t^70)", /past the limit of 1e100/],
    ["yield ~ sqrt(x, t)", /does not match sqrt\(x\)/],
    ["yield ~ log(factor(x))", /cannot stand where a number is needed/],
    ["yield ~ factor(0 * x)", /only the level "0"/],
    ["yield ~ relevel(f, 'z')", /one of the levels "a", "b", "C"/],
    ["yield ~ poly(x, 5)", /more than 5 distinct values/],
    ["yield ~ poly(x, 1.5)", /whole number from 1 to 25/],
    ["yield ~ poly(degree = 2)", /one to three variables/],
    ["yield ~ poly(x, 2, raw = 1)", /TRUE or FALSE/],
    ["yield ~ harmonic(t, x)", /positive number as its period/],
    ["yield ~ factor(t) + x", /fewer cells than coefficients: the formula has 49, and 48 cells/],
    ["yield ~ factor(t)", /no more cells than coefficients/],
  ])("%#: $1", (formula, message) =>
    expectRefusal(() => design(formula), "invalid-input", message),
  );

  test("a formula or a design past the limits", () => {
    expectRefusal(
      () =>
        design(
          `yield ~ ${range(30)
            .map((k) => `x${k}`)
            .join("*")}`,
        ),
      "too-large",
      /2000 terms/,
    );
    expectRefusal(
      () => buildModelMatrix(parseFormula("yield ~ f * factor(x)"), dataset, 8e6, () => {}),
      "too-large",
      /15 coefficients on 8000000 cells/,
    );
  });

  test.each([
    [
      "row + col + I(row - 2 * col)",
      "aliased term: I(row - 2 * col) is a linear combination of row, col",
    ],
    ["col + factor(col)", "factor(col)5 is a linear combination of (Intercept), col, factor(col)2"],
    ["I(0 * row)", "I(0 * row) is zero"],
  ])("aliased terms, by name: %s", (model, message) =>
    expectRejection(fitText(csv(), { formula: `yield ~ ${model}` }), message, "rank-deficient"),
  );
});

describe("properties of the parser", () => {
  const LEVEL = { "+": 1, "-": 1, "*": 2, "/": 2, "%in%": 3, ":": 4, "^": 6 };
  const levelOf = (node) =>
    node.type === "binary" ? LEVEL[node.operator] : node.type === "unary" ? 0 : 9;
  const above = (level, node) => (levelOf(node) > level ? node : { type: "group", inner: node });
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 4 },
      fc
        .string({ minLength: 1, unit: fc.constantFrom(..."aé9 ._~+(\"'") })
        .map((name) => ({ type: "name", name })),
      fc.nat(1e7).map((n) => ({ type: "number", value: n / 1000 })),
      tie("tree").map((operand) => ({ type: "unary", operator: "-", operand: above(5, operand) })),
      fc
        .array(fc.record({ key: fc.constantFrom(undefined, "n"), value: tie("tree") }), {
          minLength: 1,
          maxLength: 2,
        })
        .map((args) => ({ type: "call", name: "f", args })),
      fc
        .tuple(fc.constantFrom(...Object.keys(LEVEL)), tie("tree"), tie("tree"))
        .map(([operator, left, right]) => {
          const [level, isPower] = [LEVEL[operator], Number(operator === "^")];
          return {
            type: "binary",
            operator,
            left: above(level - 1 + isPower, left),
            right: above(level - isPower, right),
          };
        }),
    ),
  }));

  test("a tree, printed with the fewest brackets, parses back", () => {
    fc.assert(
      fc.property(tree, tree, (response, model) => {
        expect(parseFormula(`${deparse(response)} ~ ${deparse(model)}`)).toEqual({
          response,
          model,
        });
      }),
      runs(200),
    );
  });

  test("any string of tokens gives a finite design or a typed refusal", () => {
    const token = fc.constantFrom(
      ..."x t f g . 0 1 2 + + - * : / ^ ( ) ) , = ` log( I( poly( factor( harmonic( raw %in%".split(
        " ",
      ),
    );
    fc.assert(
      fc.property(fc.array(token, { maxLength: 7 }), (tokens) => {
        let columns;
        try {
          ({ columns } = design(`yield ~ ${tokens.join(" ")}`));
        } catch (error) {
          return error instanceof LatticeError;
        }
        return columns.every((values) => values.every(Number.isFinite));
      }),
      runs(1000),
    );
  });

  test("crossing expands by its definition, and distributes over sums", () => {
    const sum = fc
      .subarray(["x", "t", "g", "log(t)"], { minLength: 1 })
      .map((terms) => `(${terms.join(" + ")})`);
    const terms = (model) =>
      design(`yield ~ x:t:g:log(t) - x:t:g:log(t) + ${model}`).names.map((name) =>
        name.replace(/g[uv]/, "g"),
      );
    fc.assert(
      fc.property(sum, sum, sum, (a, b, c) => {
        expect(terms(`${a} * ${b}`)).toEqual(terms(`${a} + ${b} + ${a}:${b}`));
        expect(new Set(terms(`${a}:(${b} + ${c})`))).toEqual(
          new Set(terms(`${a}:${b} + ${a}:${c}`)),
        );
      }),
    );
  });
});
