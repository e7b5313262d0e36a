import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { buildModelMatrix } from "../../src/fit/formula/model-matrix.js";
import { parseFormula } from "../../src/fit/formula/parse.js";
import { joined, read } from "../fit/support.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { range } from "../../src/testing/dense.js";
import { runR, scratchPath } from "./data-support.js";

const LEVELS = ["b10", "B2", "a", "Éa", "e b", "A-1"];
const content = joined([
  ["t", "f", "g", "h", "x", "my var", "yield"],
  ...range(180).map((i) => [
    i + 1,
    LEVELS[i % 6],
    "vu"[(i >> 1) % 2],
    i % 7 > 2 ? "TRUE" : "FALSE",
    2.5 * (1 + (i % 5)),
    (i * i) % 11,
    Math.sin(i),
  ]),
]);

const WRITTEN = [
  "1",
  ".",
  ". - t + x:g",
  "f - 1",
  "-1 + x + f + g",
  "0 + x + 1",
  "x - 1 - 0",
  "x^2",
  "`my var` * g",
  "factor(x) + factor(`my var`)",
  "as.factor(x * 40000)",
  'relevel(f, ref = "B2")',
  'relevel(factor(x), "5")',
  "I(x^2) + I(x**3) + I(-x^-2 * 1e5 / (t - 0.50))",
  "log(x) + log(t, 2) + log(t, base = 10) + sqrt(abs(x - 3))",
  "cos(2 * pi * t / 8) * sin(pi * x / 7)",
  "factor(t %% 8) + floor(t / 50)",
  "poly(t, 4) * g",
  "poly(x, degree = 3, raw = TRUE)",
  "poly(t, x, degree = 3)",
  "poly(t, x, `my var`, degree = 2, raw = T)",
  "poly(t, 2):poly(x, 2)",
  "(f + g + h + x)^2",
  "(g + h + x + t)^3 - g:h",
  "(g + h) / x",
  "g / h / x",
  "(f + x) %in% g",
  "(g + h) * (x + t)",
];

// Every subset of the terms of g * h * x, with and without an intercept, tries R's rule for margins.
const TERMS = ["x", "g", "h", "h:g", "g:x", "x:h", "g:h:x"];
const SUBSETS = range(127).flatMap((bits) => {
  const model = TERMS.filter((_, k) => ((bits + 1) >> k) & 1).join(" + ");
  return [model, `${model} - 1`];
});

const file = scratchPath()("frame.csv");
writeFileSync(file, content);
const formulas = [...WRITTEN, ...SUBSETS].map((model) => `yield ~ ${model}`);
const matrices = runR(
  `invisible(icuSetCollate(locale = "en_US"))
  d <- read.csv(input$file, check.names = FALSE, stringsAsFactors = TRUE, encoding = "UTF-8")
  lapply(input$formulas, function(f) { m <- model.matrix(as.formula(f), d); list(names = I(colnames(m)), columns = t(unname(m[, , drop = FALSE]))) })`,
  { file, formulas },
);
const { dataset } = await read(content);

test.each(formulas.map((formula, index) => [formula, matrices[index]]))(
  "%s is R's model matrix",
  (formula, expected) => {
    const { names, columns, aliased } = buildModelMatrix(
      parseFormula(formula),
      dataset,
      180,
      () => {},
    );
    expect(names).toEqual(expected.names.filter((name) => !aliased.includes(name)));
    expect(names.length + aliased.length).toBe(expected.names.length);
    columns.forEach((column, j) =>
      expectClose(column, expected.columns[expected.names.indexOf(names[j])], 180),
    );
  },
);
