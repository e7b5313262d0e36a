// What R, pandas, NumPy and openpyxl write is read back as it was, or else draws a message.

import { execFileSync } from "node:child_process";
import { readdirSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { gridOf } from "../../src/testing/dense.js";
import { read } from "../fit/support.js";
import { scramble } from "../support/scramble.js";
import { runR, scratchPath } from "./data-support.js";

const path = scratchPath();
const KINDS = {
  decimals: (noise) => Number((10 + 3 * noise).toFixed(2)),
  counts: (noise) => Math.round(40 + 30 * noise),
  gappy: (noise, k) => (k % 7 === 5 ? null : Number((10 + 3 * noise).toFixed(2))),
};
const GRIDS = {};
for (const [rows, cols] of [
  [8, 9],
  [12, 2],
  [12, 3],
  [2, 12],
  [40, 1],
  [5, 4],
]) {
  for (const [kind, at] of Object.entries(KINDS)) {
    const noise = scramble(rows * cols, rows);
    GRIDS[`${kind}-${rows}x${cols}`] = gridOf(rows, cols, (t, c) =>
      at(noise[t * cols + c], t * cols + c),
    );
  }
}
writeFileSync(path("grids.json"), JSON.stringify(GRIDS));

runR(
  `setwd(input); grids <- jsonlite::fromJSON("grids.json")
  for (name in names(grids)) for (labels in c("none", "numbers", "metres", "words")) {
    m <- grids[[name]]; count <- lapply(dim(m), seq_len)
    dimnames(m) <- switch(labels, numbers = count, metres = lapply(count, function(k) 100 + 2.5 * k), words = Map(paste0, c("r", "c"), count))
    to <- function(writer) paste0(name, " R ", writer, " ", labels, ".txt")
    write.csv(m, to("csv")); write.csv2(m, to("csv2")); write.table(m, to("table"))
    write.table(m, to("tabs"), sep = "\\t", col.names = NA)
    write.table(m, to("bare"), row.names = FALSE, col.names = FALSE)
    if (labels != "words") write.csv(m, to("csv-without-rows"), row.names = FALSE)
  }
  TRUE`,
  path(""),
);
execFileSync(
  process.env.PYTHON ?? "python3",
  [
    "-c",
    `import json, numpy as np, pandas as pd
for name, grid in json.load(open("grids.json")).items():
    frame = pd.DataFrame(grid)
    frame.to_csv(f"{name} pandas csv.txt", na_rep="NA")
    frame.to_csv(f"{name} pandas gzip.gz", na_rep="NA")
    frame.to_csv(f"{name} pandas without-index.txt", index=False, na_rep="NA")
    frame.to_csv(f"{name} pandas without-header.txt", header=False, na_rep="NA")
    frame.rename_axis("row").rename(index=lambda k: k + 1, columns=lambda k: k + 1).to_csv(f"{name} pandas pivot.txt", na_rep="NA")
    frame.to_excel(f"{name} pandas excel.xlsx", na_rep="NA")
    np.savetxt(f"{name} numpy savetxt.txt", frame.to_numpy(float), header="a field")`,
  ],
  { cwd: path("") },
);

test.each(Object.keys(GRIDS))("%s", async (name) => {
  const outcomes = { right: [], said: [], silent: [] };
  for (const file of readdirSync(path("")).filter((each) => each.startsWith(`${name} `))) {
    const got = await read({ path: path(file) }, {}, ["z"])
      .then(({ grid, warnings }) => ({
        grid: grid(),
        said: warnings.filter((text) => !/three columns/.test(text)).length > 0,
      }))
      .catch(() => ({ said: true }));
    const isRight = JSON.stringify(got.grid) === JSON.stringify(GRIDS[name]);
    outcomes[isRight ? "right" : got.said ? "said" : "silent"].push(file.slice(name.length + 1));
  }
  expect(
    (await read({ path: path(`${name} R csv words.txt`) }, { labels: true }, ["z"])).grid(),
  ).toEqual(GRIDS[name]);
  expect(outcomes.silent).toEqual([]);
  expect(outcomes.right.length).toBeGreaterThan(outcomes.said.length);
});
