import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { cli } from "../support/cli.js";
import { runR, scratchPath } from "./data-support.js";

const path = scratchPath();

test("Walker Lake fits alike from a CSV, an ASCII grid and a GeoTIFF", async () => {
  const [csv, asc, tif] = ["csv", "asc", "tif"].map((type) => path(`walker.${type}`));
  const lm = runR(
    `library(sp); data(walker, package = "gstat"); d <- as.data.frame(walker.exh)
    write.csv(d, input$csv); write.asciigrid(walker.exh["V"], input$asc)
    unname(coef(lm(V ~ X + Y, d)))`,
    { csv, asc },
  );
  execFileSync("gdal_translate", [
    "-q",
    "-oo",
    "DATATYPE=Float64",
    "-co",
    "COMPRESS=DEFLATE",
    asc,
    tif,
  ]);
  const results = [];
  for (const file of [csv, asc, tif]) {
    results.push(JSON.parse((await cli(["fit", file, "--formula", "V ~ x + y", "--json"])).stdout));
  }
  const [fromTable, ...fromRasters] = results;
  expect(fromTable).toMatchObject({ rows: 300, cols: 260, observed: 78000 });
  lm.forEach((estimate, j) =>
    expect(Math.abs(fromTable.lse[j].estimate / estimate - 1)).toBeLessThan(1e-10),
  );
  for (const result of fromRasters)
    expect({ ...result, axes: null, input: null }).toEqual({
      ...fromTable,
      axes: null,
      input: null,
    });
});
