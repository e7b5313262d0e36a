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
