// The whole `fit` command beside the scripts that a user would write, as whole processes.

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { FitSummary } from "#dist/fit/index.js";
import { disagreement, inProject, requireAgreement } from "./measure.js";
import { compare, printProcessHeader, type Run } from "./processes.js";

const PYTHON = process.env.PYTHON ?? "python3";
const QUICK = ["--order", "1,1", "--se", "model"];

function betaOf({ output }: Run): readonly number[] {
  const result = output as number[] | FitSummary;
  return Array.isArray(result) ? result : result.coefficients.map(({ estimate }) => estimate);
}

const fit = (file: string, formula: string, ...flags: string[]): string[] => [
  process.execPath,
  inProject("dist/cli/main.js"),
  "fit",
  file,
  "--json",
  "--formula",
  formula,
  ...flags,
];

const fitRaster = (stem: string, regressors: readonly string[], ...flags: string[]): string[] =>
  fit(
    `${stem}-z.tif`,
    `z ~ ${regressors.join(" + ")}`,
    ...regressors.flatMap((name) => ["--raster", `${name}=${stem}-${name}.tif`]),
    ...flags,
  );

/** Gives `work` a maker of inputs, which returns their stem. */
function withInputs(work: (make: (kind: string, side: number) => string) => void): void {
  const folder = mkdtempSync(join(tmpdir(), "lattice-pbe-bench-"));
  printProcessHeader();
  try {
    work((kind, side) => {
      const stem = join(folder, `${kind}${side}`);
      execFileSync(PYTHON, [inProject("bench/peers/fit_inputs.py"), kind, String(side), stem], {
        stdio: "inherit",
      });
      return stem;
    });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function benchCommand(): void {
  const script = [PYTHON, inProject("bench/peers/fit_script.py")];
  withInputs((make) => {
    const [csv, stem] = [`${make("csv", 1000)}.csv`, make("float", 2000)];
    const [pandas, ours, , r] = compare({
      "pandas and NumPy, a CSV of a million records": [...script, csv],
      "`fit --order 1,1 --se model`": fit(csv, "z ~ a + b", ...QUICK),
      "`fit` with its defaults": fit(csv, "z ~ a + b"),
      "R with `data.table::fread`": ["Rscript", inProject("bench/peers/fit_script.R"), csv],
    });
    const [gdal, onRaster] = compare({
      "GDAL and NumPy, three deflated GeoTIFFs of 2000 × 2000": [
        ...script,
        ...["z", "a", "b"].map((name) => `${stem}-${name}.tif`),
      ],
      "`fit --order 1,1 --se model`": fitRaster(stem, ["a", "b"], ...QUICK),
      "`fit` with its defaults": fitRaster(stem, ["a", "b"]),
    });
    for (const [a, b] of [
      [ours, pandas],
      [ours, r],
      [onRaster, gdal],
    ])
      requireAgreement("fit", disagreement(betaOf(a), betaOf(b)));
    const data = process.env.LATTICE_PBE_DATA;
    if (!data)
      return console.error(
        "LATTICE_PBE_DATA is not set, so the trial of 532 varieties was left out",
      );
    const trial = join(data, "field-trials/cullis.earlygen.txt");
    compare({
      "`fit` on the wheat sample": fit(inProject("examples/wheat.csv"), "yield ~ row + col"),
      "cullis.earlygen, 532 varieties": fit(trial, "yield ~ gen"),
      "the same by REML": fit(trial, "yield ~ gen", "--method", "reml"),
    });
  });
}

export function benchLargeRasters(): void {
  withInputs((make) => {
    const tile = make("integer", 10_980);
    const onTile = (name: string): string[] =>
      fit(`${tile}-${name}.tif`, "z ~ a", "--raster", `a=${tile}-a.tif`);
    compare(
      {
        "10,980 × 10,980, complete, one regressor": onTile("z"),
        "the same under 30% cloud": onTile("cloudy"),
      },
      1,
    );
    for (const [kind, side] of [
      ["cloud", 2500],
      ["coast", 2500],
      ["scattered", 2500],
      ["cloud", 5000],
    ] as const) {
      const stem = make(kind, side);
      compare(
        {
          [`${side} × ${side}, ${kind === "scattered" ? 10 : 30}% ${kind}, two regressors`]:
            fitRaster(stem, ["a", "b"]),
          "the same with `--gaps local`": fitRaster(stem, ["a", "b"], "--gaps", "local"),
        },
        1,
      );
    }
  });
}
