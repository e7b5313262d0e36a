// Ordinary files that are easy to misread. The right values are GDAL's, R's or those of a dense fit in NumPy.

import { expect, test } from "vitest";
import { fit } from "../../src/fit/index.js";
import { expectRejection } from "../fit/support.js";
import { dataFile } from "./data-support.js";

const file = (name) => dataFile("awkward", name);
const [MEAN, REML] = [{ order: [0, 0] }, { method: "reml" }];

function expectPrinted(got, printed) {
  expect(Math.abs(got - Number(printed))).toBeLessThanOrEqual(
    0.51 * 10 ** -(printed.split(".")[1]?.length ?? 0),
  );
}

test.each([
  ["sparse-nan.tif", "z ~ x", {}, 1664, "0.0271"],
  ["lerc-nan.tif", "z ~ x", {}, 1664, "0.0271"],
  ["alpha.tif", "band1 ~ 1", MEAN, 1664, "111.97"],
  ["sidecar.tif", "z ~ 1", MEAN, 1664, "114.97"],
  ["twelve-bits.tif", "band2 ~ 1", MEAN, 1920, "775.9"],
  ["big-endian-predictor.tif", "z ~ 1", MEAN, 1920, "5542.4"],
  ["jpeg.tif", "band2 ~ 1", MEAN, 1920, "55.4"],
  ["item-named-scale.tif", "z ~ 1", MEAN, 1920, "110.85"],
  ["nodata-minus-inf.tif", "z ~ 1", MEAN, 1664],
  ["float64-predictor.tif", "z ~ 1", MEAN, 1920, "110.85"],
  [
    "north-up.tif",
    "z ~ dem",
    { ...REML, rasters: { dem: file("south-up-dem.tif") } },
    224,
    "0.30375",
  ],
  ["hash-id.csv", "z ~ 1", {}, 72],
  ["level-null.csv", "z ~ trt", {}, 72],
  ["backslash-quote.csv", "z ~ 1", {}, 72],
  ["pandas-series.csv", "z ~ 1", MEAN, 60, "9.986"],
  ["r-matrix-dimnames.csv", "z ~ 1", MEAN, 72, "9.836"],
  ["months-as-yyyymm.csv", "v ~ month", REML, 96, "0.012166", "0.5963"],
  ["hourly-timestamps.csv", "v ~ time", REML, 96, "0.012166", "0.5963"],
  ["dateline.csv", "v ~ lat", REML, 224, "0.2382"],
  ["named-replicate-series.csv", "v ~ t", { row: "t", col: "id", order: [1, 0] }, 96],
  ["step-change-series.csv", "v ~ t + I(t > 48)", {}, 96],
  ["trial.xlsx", "yield ~ gen", REML, 72, undefined, "0.5777", "0.4170"],
])("%s, %s", async (name, formula, options, observed, last, ...phis) => {
  const got = await fit(file(name), { formula, ...options });
  expect(got.observed).toBe(observed);
  if (observed !== 1664) expect(got.rows * got.cols).toBe(observed);
  if (last) expectPrinted(got.coefficients.at(-1).estimate, last);
  phis.forEach((printed, k) => expectPrinted([...got.phi1, ...got.phi2][k], printed));
});

test.each([
  ["ids-7.1-and-7.10.csv", "yield ~ factor(gen)", /"7.1" and "7.10"/],
  ["level-with-trailing-period.csv", "yield ~ gen", /"Alder" and "Alder."/],
  ["../field-trials/stroup.nin.txt", "yield ~ gen", /try --method reml/],
])("%s draws a warning", async (name, formula, warning) =>
  expect((await fit(file(name), { formula })).warnings.join()).toMatch(warning),
);

test.each([
  ["plain.tif", { formula: "z ~ dem", rasters: { dem: file("elsewhere.tif") } }, /do not align/],
  ["modis-16-day.csv", { formula: "v ~ date" }, /2001-12-19 .*--series/],
  ["two-locations.csv", { formula: "yield ~ TREATMENT" }, /--by LOCATION, or one with --where/],
  ["two-traits.csv", { formula: "value ~ gen" }, /--by trait, or one with --where/],
])("%s is refused", (name, options, message) => expectRejection(fit(file(name), options), message));

test.each([
  ["blocks-numbered-through-reps.csv", 17],
  ["../more-trials/burgueno.alpha.txt", 27],
])("%s has the rank that lm finds", async (name, rank) =>
  expect((await fit(file(name), { formula: "yield ~ gen + rep/block" })).coefficients).toHaveLength(
    rank,
  ),
);
