import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { fit } from "../../src/fit/index.js";
import { range } from "../../src/testing/dense.js";
import { dataFile, runR } from "./data-support.js";

const polynomial = (degree) => ["x", ...range(degree - 1).map((k) => `I(x^${k + 2})`)].join(" + ");
const MODELS = {
  Filip: polynomial(10),
  Longley: "x1 + x2 + x3 + x4 + x5 + x6",
  NoInt1: "x - 1",
  NoInt2: "x - 1",
  Norris: "x",
  Pontius: polynomial(2),
  ...Object.fromEntries(range(5).map((k) => [`Wampler${k + 1}`, polynomial(5)])),
};

/** The fewest correct digits, counted as NIST does: from the absolute error where the value is 0. */
function correctDigits(got, certified) {
  const errors = certified.map((value, j) => Math.abs(got[j] - value) / (Math.abs(value) || 1));
  return Math.min(15, -Math.log10(Math.max(...errors)));
}

test("all eleven sets are tried", () => {
  expect(readdirSync(dataFile("nist")).sort()).toEqual(
    Object.keys(MODELS).map((name) => `${name}.dat`),
  );
});

test.each(Object.entries(MODELS))(
  "%s, read as it stands, has within one the digits of lm",
  async (name, model) => {
    const [file, formula] = [dataFile("nist", `${name}.dat`), `y ~ ${model}`];
    const certified = [...readFileSync(file, "utf8").matchAll(/^\s+B\d+\s+(\S+)\s+(\S+)\s*$/gm)];
    const { coefficients, cols } = await fit(file, {
      formula,
      series: true,
      order: [0, 0],
      standardErrors: "model",
    });
    expect([coefficients.length, cols]).toEqual([certified.length, 1]);
    const lm = runR(
      `header <- scan(input$file, "", skip = 59, nlines = 1, quiet = TRUE)[-1]
    m <- lm(as.formula(input$formula), read.table(input$file, skip = 60, col.names = header))
    list(estimate = I(unname(coef(m))), standardError = I(unname(sqrt(diag(suppressWarnings(vcov(m)))))))`,
      { file, formula },
    );
    ["estimate", "standardError"].forEach((field, k) => {
      const values = certified.map((match) => Number(match[k + 1]));
      // On Filip lm drops a column, and so has no correct digit.
      const target = name === "Filip" ? 7 : correctDigits(lm[field], values) - 1;
      const reached = correctDigits(
        coefficients.map((each) => each[field]),
        values,
      );

      expect(reached, field).toBeGreaterThanOrEqual(target);
    });
  },
);
