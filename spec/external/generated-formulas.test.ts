// Generated formulas against R's lm. docs/formulas.md lists the differences that this file allows.

import { writeFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { fit } from "../../src/fit/index.js";
import { range } from "../../src/testing/dense.js";
import { joined } from "../fit/support.js";
import { scramble } from "../support/scramble.js";
import { DEPTH, SEED } from "../support/settings.js";
import { runR, scratchPath } from "./data-support.js";

const [u, v, y] = [1, 2, 3].map((salt) => scramble(240, salt));
const file = scratchPath()("frame.csv");
writeFileSync(
  file,
  joined([
    ["t", "f", "g", "rep", "block", "k", "u", "v", "y"],
    // The combination of c and q never occurs, and blocks are numbered through the replicates.
    ...range(240).map((i) => [
      i + 1,
      "abc"[i % 3],
      "pq"[i % 3 === 2 ? 0 : (i >> 1) % 2],
      `R${Math.floor(i / 80)}`,
      `B${Math.floor(i / 40)}`,
      (i * i) % 7,
      3 * u[i],
      i % 17 ? 2 + v[i] : "NA",
      y[i],
    ]),
  ]),
);

const of = (...choices) => fc.constantFrom(...choices);
const filled = (pattern, ...parts) =>
  fc.tuple(...parts).map((texts) => pattern.replace(/_/g, () => texts.shift()));
const { number, truth } = fc.letrec((tie) => ({
  number: fc.oneof(
    { maxDepth: 2 },
    of("t", "k", "u", "v"),
    filled(
      "_ _ _",
      tie("number"),
      of("+", "-", "*"),
      fc.oneof(tie("number"), of("2", "0.5", "-1.25")),
    ),
    filled("(_) _ _", tie("number"), of("%/%", "%%", "/"), of("2", "3", "0.75", "-4")),
    filled("_(_)", of("abs", "sin", "floor", "ceiling", "round", "-", "scale"), tie("number")),
    filled("_(_, _)", of("pmin", "pmax"), tie("number"), of("1", "u")),
    filled("ifelse(_, _, _)", tie("truth"), tie("number"), of("0", "u")),
    filled("(_) * u", tie("truth")),
  ),
  truth: fc.oneof(
    { maxDepth: 2 },
    of(
      'f == "b"',
      "g != 'p'",
      'block %in% c("B1", "B4")',
      "k %in% 1:2",
      "is.na(v)",
      'rep < "R2"',
      "t > 100",
    ),
    filled("_ _ _", tie("number"), of("<", "<=", ">", ">=", "==", "!="), of("1", "2", "k")),
    filled("_ _ _", tie("truth"), of("&", "|"), tie("truth")),
    filled("!(_)", tie("truth")),
  ),
}));
const variable = fc.oneof(
  of(
    "f",
    "g",
    "rep",
    "block",
    "f",
    "g",
    "rep",
    "block",
    "u",
    "v",
    "factor(k)",
    "factor(t %/% 60)",
    "poly(u, 2)",
    "scale(v)",
    "scale(u, FALSE)",
  ),
  of(
    'factor(f, levels = c("c", "a", "b"))',
    'factor(k, levels = c(4, 0, 1), labels = c("x", "y", "z"))',
    'relevel(block, "B3")',
  ),
  filled("I(_)", number),
  filled("I(_)", truth),
);
const term = fc.oneof(
  variable,
  filled("_ _ _", variable, of(":", "*", "/", "%in%"), variable),
  filled("(_ + _ + _)^2", variable, variable, variable),
);
const formula = filled(
  "y ~ _ + __",
  term,
  term,
  fc.oneof(of("", "", " - 1"), filled(" + offset(_)", number)),
);
const factor = of("f", "g", "rep", "block", "factor(k)", "factor(t %/% 60)", "I(t > 100)");
const ofFactors = fc.sample(
  filled(
    "y ~ _ _ _ + _ _ __",
    factor,
    of("+", ":", "*", "/"),
    factor,
    factor,
    of("+", ":", "*", "/"),
    factor,
    of("", " - 1"),
  ),
  { numRuns: 200 * DEPTH, seed: SEED },
);
const formulas = [
  ...new Set([...fc.sample(formula, { numRuns: 500 * DEPTH, seed: SEED }), ...ofFactors]),
];

const fits = runR(
  `d <- read.csv(input$file, stringsAsFactors = FALSE); d$block <- factor(d$block)
  lapply(input$formulas, function(f) tryCatch({
    m <- lm(as.formula(f), d); b <- coef(m); x <- model.matrix(m)[, !is.na(b), drop = FALSE]
    list(names = I(names(b)[!is.na(b)]), aliased = I(names(b)[is.na(b)]), beta = I(unname(b[!is.na(b)])), observed = nobs(m),
      condition = kappa(scale(x, FALSE), exact = TRUE), df = I(head(anova(m)$Df, -1)), f = I(head(anova(m)$F, -1)))
  }, error = function(e) list(error = conditionMessage(e))))`,
  { file, formulas },
);

/** How our answer stands to R's. */
async function outcomeOf(text, expected) {
  const got = await fit(file, { formula: text, order: [0, 0], standardErrors: "model" }).catch(
    (error) => error,
  );
  if (got instanceof Error) {
    if (expected.error) return "both refuse";
    // Whatever factors alone alias must be dropped.
    const isDropped = expected.aliased.length > 0 && !ofFactors.includes(text);
    if (isDropped && /aliased term|has only the level|cells than coefficients/.test(got.message))
      return "R drops what we refuse";
    throw new Error(`${text}: ${got.message}`);
  }
  expect(expected.error, text).toBeUndefined();
  const plain = (names) => names.map((name) => name.replace(/\s/g, ""));
  expect([plain(got.lse.map(({ name }) => name)), plain(got.aliased), got.observed], text).toEqual([
    plain(expected.names),
    plain(expected.aliased),
    expected.observed,
  ]);
  // R builds poly() before it leaves out the records that lack a value.
  if (!(text.includes("poly") && got.observed < 240)) {
    got.lse.forEach(({ estimate, standardError }, j) =>
      expect(Math.abs(estimate - expected.beta[j]) / standardError, text).toBeLessThan(
        1e-11 * expected.condition,
      ),
    );
  }
  expect(
    got.sequentialWald.map(({ df }) => df),
    text,
  ).toEqual(expected.df);
  if (!text.includes("poly"))
    got.sequentialWald.forEach(({ f }, k) =>
      expect(Math.abs(f - expected.f[k]) / (1 + f), text).toBeLessThan(1e-11 * expected.condition),
    );
  return got.aliased.length > 0 ? "the same, with aliased columns" : "the same";
}

test("each gives lm's names, coefficients, dropped columns and sequential tests, or a listed refusal", async () => {
  const [counts, failures] = [{}, []];
  for (const [k, text] of formulas.entries()) {
    await outcomeOf(text, fits[k]).then(
      (outcome) => (counts[outcome] = (counts[outcome] ?? 0) + 1),
      ({ message }) => failures.push(message),
    );
  }
  expect(failures).toEqual([]);
  for (const outcome of ["the same", "the same, with aliased columns"])
    expect(counts[outcome], JSON.stringify(counts)).toBeGreaterThan(formulas.length / 8);
});
