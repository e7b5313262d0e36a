import { expect, test } from "vitest";
import { fit } from "../../src/fit/index.js";
import { dataFile, READ_TRIAL, runR } from "./data-support.js";

/** gls with the separable correlation held fixed. nlme has no such structure, so it gets every pair. */
const SEPARABLE = `${READ_TRIAL}
d <- d[!is.na(d$yield), ]
along <- function(phi, at) {
  rho <- if (length(phi)) ARMAacf(ar = phi, lag.max = max(at)) else c(1, rep(0, max(at)))
  matrix(rho[abs(outer(at, at, "-")) + 1], length(at))
}
r <- along(unlist(input$phi1), d$row) * along(unlist(input$phi2), d$col)
m <- nlme::gls(as.formula(input$formula), d, nlme::corSymm(r[lower.tri(r)], fixed = TRUE))`;

const REPORT = `list(table = unname(summary(m)$tTable), logLikelihood = as.numeric(logLik(m)), variance = m$sigma^2,
  f = anova(m, type = "marginal")["gen", "F-value"], sequential = unname(as.matrix(anova(m)[-1, ])))`;

const expectRelative = (got, expected, scale = expected) =>
  expect(Math.abs((got - expected) / scale)).toBeLessThan(1e-8);

test.each([
  ["stroup.nin.txt", "yield ~ gen", { order: [1, 1] }],
  ["stroup.nin.txt", "yield ~ gen + col", { method: "reml" }],
  [
    "kempton.slatehall.txt",
    "yield ~ rep + I(col > 2 + row %% 3) * row + gen",
    { method: "iterated" },
  ],
  ["kempton.slatehall.txt", "yield ~ gen + row", { order: [2, 1] }],
  ["kempton.slatehall.txt", "log(yield) ~ gen", { method: "reml", order: [1, 2] }],
  [
    "../more-trials/besag.triticale.txt",
    "yield ~ (gen + factor(rate) + factor(nitro) + regulator)^2 + factor(row)",
    { method: "reml" },
  ],
  ["kempton.barley.uniformity.txt", "yield ~ poly(row, 2) * col", { order: [3, 0] }],
])("%s, %s, %j matches gls at that correlation", async (name, formula, options) => {
  const file = dataFile("field-trials", name);
  const result = await fit(file, { formula, standardErrors: "model", ...options });
  const expected = runR(`${SEPARABLE}\n${REPORT}`, {
    file,
    formula,
    phi1: result.phi1,
    phi2: result.phi2,
  });
  expect(result.coefficients).toHaveLength(expected.table.length);
  expected.table.forEach(([estimate, standardError, , pValue], j) => {
    expectRelative(result.coefficients[j].estimate, estimate);
    expectRelative(result.coefficients[j].standardError, standardError);
    expectRelative(result.coefficients[j].pValue, pValue, 1);
  });
  if (formula.includes("gen"))
    expectRelative(result.wald.find(({ term }) => term === "gen").f, expected.f);
  expect(result.sequentialWald.map(({ df }) => df)).toEqual(expected.sequential.map(([df]) => df));
  expected.sequential.forEach(([, f, pValue], k) => {
    expectRelative(result.sequentialWald[k].f, f);
    expectRelative(result.sequentialWald[k].pValue, pValue, 1);
  });
  if (options.method === "reml") {
    expectRelative(result.logLikelihood, expected.logLikelihood);
    expectRelative(result.variance, expected.variance);
  }
});

test("on Lake Huron's levels with gaps, REML reaches the maximum that gls finds", async () => {
  const expected =
    runR(`d <- data.frame(year = 1875:1972, level = as.numeric(LakeHuron))[-c(10, 40:44), ]
    m <- nlme::gls(level ~ year, d, nlme::corARMA(form = ~ year, p = 2))
    list(records = d, logLikelihood = as.numeric(logLik(m)), phi = unname(coef(m$modelStruct$corStruct, unconstrained = FALSE)))`);
  const result = await fit(expected.records, {
    formula: "level ~ year",
    method: "reml",
    order: [2, 0],
  });
  expect([result.rows, result.observed]).toEqual([98, 92]);
  expectRelative(result.logLikelihood, expected.logLikelihood);
  // A log-likelihood within 1e-6 of its maximum fixes phi to sqrt(2e-6) standard errors of 0.1.
  expected.phi.forEach((phi, k) => expect(Math.abs(result.phi1[k] - phi)).toBeLessThan(1.5e-4));
});
