// Logical values, offsets and aliased factors. spec/external checks generated formulas against R itself.

import { describe, expect, test } from "vitest";
import { buildModelMatrix } from "../../src/fit/formula/model-matrix.js";
import { parseFormula } from "../../src/fit/formula/parse.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { range } from "../../src/testing/dense.js";
import { expectRefusal } from "../support/refusal.js";
import { csv, expectRejection, fitText, joined, read, TRIAL } from "./support.js";

const records = range(24).map((i) => ({
  t: i + 1,
  f: "abc"[i % 3],
  x: (i % 5) - 2,
  gappy: i % 4 ? i : "NA",
  rep: `R${i >> 3}`,
  block: `B${i >> 2}`,
  yield: Math.sin(i),
}));
const { dataset } = await read(joined([Object.keys(records[0]), ...records.map(Object.values)]));
const design = (model, warn = () => {}) =>
  buildModelMatrix(parseFormula(`yield ~ ${model}`), dataset, 24, warn);

test.each([
  ["I(t > 12)", "I(t > 12)TRUE", ({ t }) => t > 12],
  ["(t>=12)", "t >= 12TRUE", ({ t }) => t >= 12],
  [
    "I(!x<0&t!=3|t==1)",
    "I(!x < 0 & t != 3 | t == 1)TRUE",
    ({ t, x }) => (x >= 0 && t !== 3) || t === 1,
  ],
  ["I(f=='b')", 'I(f == "b")TRUE', ({ f }) => f === "b"],
  ['I(f %in% c("a","c"))', 'I(f %in% c("a", "c"))TRUE', ({ f }) => f !== "b"],
  ["I(x %in% -1:1)", "I(x %in% -1:1)TRUE", ({ x }) => Math.abs(x) < 2],
  ["I(factor(x) == 2)", "I(factor(x) == 2)TRUE", ({ x }) => x === 2],
  ["is.na(gappy)", "is.na(gappy)TRUE", ({ gappy }) => gappy === "NA"],
  ["I(gappy > 5 & t > 99 | t > 20)", "I(gappy > 5 & t > 99 | t > 20)TRUE", ({ t }) => t > 20],
  ["I((t>12)*(t-12))", "I((t > 12) * (t - 12))", ({ t }) => Math.max(t - 12, 0)],
  ["pmax(t - 12, 0)", "pmax(t - 12, 0)", ({ t }) => Math.max(t - 12, 0)],
  [
    "ifelse(is.na(gappy), pmin(x, 0), gappy)",
    "ifelse(is.na(gappy), pmin(x, 0), gappy)",
    ({ x, gappy }) => (gappy === "NA" ? Math.min(x, 0) : gappy),
  ],
  ["I(x %/% 2)", "I(x%/%2)", ({ x }) => Math.floor(x / 2)],
  ["I(t %% -5)", "I(t%%-5)", ({ t }) => t + 5 * Math.floor(t / -5)],
  ["round(t / 2)", "round(t/2)", ({ t }) => (t >> 1) + Number(t % 4 === 3)],
  ["scale(t)", "scale(t)", ({ t }) => (t - 12.5) / Math.sqrt(50)],
  ["scale(t, scale = F)", "scale(t, scale = F)", ({ t }) => t - 12.5],
  ["scale(t, FALSE)", "scale(t, FALSE)", ({ t }) => t / Math.sqrt(4900 / 23)],
  ["scale(t, 2, 4)", "scale(t, 2, 4)", ({ t }) => (t - 2) / 4],
  [
    "factor(f, levels = c('c', 'a', 'b'))",
    'factor(f, levels = c("c", "a", "b"))a',
    ({ f }) => f === "a",
  ],
  [
    "factor(t %% 2, 1:0, c('odd', 'even'))",
    'factor(t%%2, 1:0, c("odd", "even"))even',
    ({ t }) => t % 2 === 0,
  ],
])("%s is named and valued as in R", (term, name, at) => {
  const { names, columns } = design(term);
  expect(names[1]).toBe(name);
  expectClose(columns[1], records.map(at).map(Number), 24);
});

test("a level that is not listed is missing, with a warning", () => {
  const warnings = [];
  expect(
    design('factor(f, levels = c("b", "a"))', (text) => warnings.push(text)).response,
  ).toHaveLength(16);
  expect(warnings[0]).toMatch('does not list "c", so those records count as missing');
});

test("an offset is taken from the response, and put back into the fitted values", async () => {
  const [got, expected] = await Promise.all(
    [
      "yield ~ gen + offset(row / 10) + offset(log(col))",
      "I(yield - row / 10 - log(col)) ~ gen",
    ].map((formula) => fitText(csv(), { formula, order: [1, 1] })),
  );
  expectClose(
    got.coefficients.map(({ estimate }) => estimate),
    expected.coefficients.map(({ estimate }) => estimate),
    100,
  );
  expectClose(got.cells.residual, expected.cells.residual, 100, 20);
  expect([...got.cells.response]).toEqual(TRIAL.map((record) => record[3]));
});

test.each(["+1", "*1", "-0", "|0", "%/%1"])(
  "a chain of %s as long as a formula may be overflows no stack",
  (link) => {
    const chain = link.repeat(Math.floor(4950 / link.length));
    expect(design(`I(x${chain})`).columns).toHaveLength(2);
  },
);

test("nor does a sum of terms", () =>
  expect(design(`x${"+x".repeat(2450)}`).columns).toHaveLength(2));

describe("aliased columns of factors are dropped, the later ones first", () => {
  test.each([
    [
      "rep + block",
      "(Intercept) repR1 repR2 blockB1 blockB2 blockB4",
      "blockB3 blockB5",
      ["block"],
    ],
    ["block + rep", "(Intercept) blockB1 blockB2 blockB3 blockB4 blockB5", "repR1 repR2", []],
    [
      "rep / block",
      "(Intercept) repR1 repR2 repR0:blockB1 repR1:blockB2 repR2:blockB4",
      /repR1:blockB1 .*repR1:blockB3.* repR2:blockB5$/,
      ["rep:block"],
    ],
    [
      "0 + rep:t + block:t",
      "repR0:t repR1:t repR2:t t:blockB1 t:blockB2 t:blockB4",
      "t:blockB3 t:blockB5",
      ["t:block"],
    ],
    [
      "f:I(t > 23)",
      /^\(Intercept\) fa:.*FALSE fb:.*FALSE fc:.*FALSE$/,
      /^fa:.*TRUE fb:.*TRUE fc:.*TRUE$/,
      ["f:I(t > 23)"],
    ],
  ])("~ %s", (model, kept, dropped, tested) => {
    const warnings = [];
    const { names, aliased, groups } = design(model, (text) => warnings.push(text));
    expect(names.join(" ").replace(kept, "")).toBe("");
    expect(aliased.join(" ")).toMatch(dropped);
    expect(warnings[0]).toMatch(`were dropped: ${aliased[0]}`);
    // A term that a later one holds part of has no test given all others.
    expect(groups.filter((group) => group.isTestedAlone).map(({ term }) => term)).toEqual(tested);
  });

  test("but a numeric term that is aliased stays an error", () =>
    expectRejection(
      fitText(csv(), { formula: "yield ~ factor(row) + I(row > 6) + I(row^2)" }),
      /aliased term: I\(row\^2\) is a linear combination/,
      "rank-deficient",
    ));
});

test("a test beside an interaction says where it applies, and sequential tests do not depend on that", async () => {
  const fitWith = (gen) =>
    fitText(csv(), {
      formula: `yield ~ ${gen} * I(col > 2) + I(col > 2):row`,
      order: [1, 1],
      standardErrors: "model",
    });
  const [first, other] = [await fitWith("gen"), await fitWith('relevel(gen, "Scout 66")')];
  expect(first.wald.map(({ testedAt }) => testedAt)).toEqual([
    ["I(col > 2) = FALSE"],
    ["gen = Brûlé", "row = 0"],
    undefined,
    undefined,
  ]);
  expectClose(
    first.sequentialWald.map(({ f }) => f),
    other.sequentialWald.map(({ f }) => f),
    1e4,
  );
  expect(Math.abs(first.wald[1].f - other.wald[1].f)).toBeGreaterThan(0.01);
});

test.each([
  ["f + (1 | block)", /1 \| block asks for random effects, which are not supported/],
  ["f + (x || rep/block)", /random effects/],
  ["f + Error(block)", /random effects/],
  ["x + t > 12", /put the comparison inside I\(\)/],
  ["f %in% c('a')", /write I\(f %in% c\("a"\)\)/],
  ["x - offset(t)", /an offset can only be added/],
  ["x:offset(t)", /an offset can only be added/],
  ["offset(yield)", /less the offset is constant/],
  ["scale(0 * x)", /divides by 0/],
  ["scale(x, t)", /needs TRUE, FALSE or a number/],
  ["I(t %/% x)", /line 4: t%\/%x is not a finite number for 3 and 0/],
  ["factor(f, levels = x)", /x is no list of values/],
  ["factor(f, c('a', 'a'))", /lists the level "a" twice/],
  ["factor(f, labels = 1:2)", /2 labels for 3 levels/],
  ["I(f > 1)", /"a" is not a finite number/],
  ["I(t > 99)", /only the level "FALSE"/],
])("~ %s is refused", (model, message) =>
  expectRefusal(() => design(model), "invalid-input", message),
);
