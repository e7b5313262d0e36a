import { expect, test } from "vitest";
import { cli } from "../support/cli.js";
import { dataFile } from "./data-support.js";

// ASReml's AR(1) x AR(1) estimates, as the manual of the R package agridat prints them.
test.each([
  ["stroup.nin.txt", "yield ~ gen", ["48.7", "0.4375", "0.6555"]],
  ["kempton.barley.uniformity.txt", "yield ~ 1", ["0.1044", "0.8186", "0.2458"]],
])("REML on %s is within one unit of ASReml's last digit", async (name, formula, printed) => {
  const { stdout } = await cli([
    "fit",
    dataFile("field-trials", name),
    "--formula",
    formula,
    "--method",
    "reml",
    "--json",
  ]);
  const { variance, phi1, phi2 } = JSON.parse(stdout);
  const got = [variance, ...phi1, ...phi2];
  expect(got).toHaveLength(3);

  printed.forEach((text, k) => {
    const unit = 10 ** -text.split(".")[1].length;
    expect(Math.abs(got[k] - Number(text))).toBeLessThanOrEqual(unit);
  });
});

// ASReml prints 0.306 for row. The exact REML gives 0.3043, which is 0.54% less, and which nlme-fit.test.ts confirms.
test("four sequential tests on besag.triticale are ASReml's, within 0.5% or a last digit", async () => {
  const formula = "yield ~ (gen + factor(rate) + factor(nitro) + regulator)^2 + factor(row)";
  const { stdout } = await cli([
    "fit",
    dataFile("more-trials", "besag.triticale.txt"),
    "-f",
    formula,
    "--method",
    "reml",
    "--json",
  ]);
  const { sequentialWald } = JSON.parse(stdout);
  [
    [72.899, 2],
    [8.456, 1],
    [0.023, 1],
    [18.676, 2],
  ].forEach(([statistic, df], k) => {
    expect(sequentialWald[k].df).toBe(df);
    expect(Math.abs(df * sequentialWald[k].f - statistic)).toBeLessThanOrEqual(
      Math.max(0.005 * statistic, 0.001),
    );
  });
});
