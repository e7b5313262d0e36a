import { type Command, InvalidArgumentError, Option } from "commander";
import type { Pair } from "../models/types.js";
import type { FitFlags } from "./fit-run.js";
import type { Context } from "./io.js";

/** "1,2", or "1" for both axes. */
function parsePair(text: string): Pair {
  const numbers = text.split(",").map((part) => (part.trim() === "" ? NaN : Number(part)));
  if (numbers.length > 2 || numbers.some(Number.isNaN)) {
    throw new InvalidArgumentError("Give one number, or two such as 1,2.");
  }
  return [numbers[0], numbers[1] ?? numbers[0]];
}

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

const EXAMPLES = `
Examples:
  lattice-pbe fit examples/wheat.csv --formula 'yield ~ row + col'
  lattice-pbe fit trial.csv --formula 'yield ~ gen' --method reml --html trial.html
  lattice-pbe fit sites.xlsx --formula 'yield ~ gen + rep/block' --by site
  lattice-pbe fit ndvi.tif --formula 'ndvi ~ dem + poly(x, y, degree = 2)' --raster dem=dem.asc`;

export function registerFit(program: Command, context: Context): void {
  const choice = (flags: string, description: string, choices: string[]): Option =>
    new Option(flags, description).choices(choices);
  program
    .command("fit")
    .description("fit a regression with correlated errors to a table, a matrix or a raster")
    .argument(
      "<file>",
      "CSV, TSV, .xlsx, XYZ, matrix, ESRI ASCII grid or GeoTIFF, also as .gz; - is standard input",
    )
    .requiredOption("-f, --formula <formula>", "as in R, such as 'yield ~ gen + poly(row, 2)'")
    .option("--row <name>", "the coordinate along the rows (default: found by its name)")
    .option("--col <name>", "the coordinate along the columns")
    .option(
      "--order <p,q>",
      "AR orders along --row and --col (default: by BIC; REML 1,1)",
      parsePair,
    )
    .addOption(
      choice("--method <method>", "default: yule-walker, the feasible PBE", [
        "yule-walker",
        "iterated",
        "reml",
      ]),
    )
    .addOption(
      choice("--se <kind>", "standard errors; default: sandwich, or model for REML", [
        "sandwich",
        "model",
      ]),
    )
    .addOption(
      choice(
        "--gaps <kind>",
        "how missing cells are whitened; default: exact, or local if too large",
        ["exact", "local"],
      ),
    )
    .option("--level <level>", "confidence level of the intervals (default: 0.95)", Number)
    .option("--raster <name=file>", "a further raster as a regressor; repeatable", collect)
    .option(
      "--where <condition>",
      `keep the records where it holds, such as 'site == "North"'`,
      collect,
    )
    .option("--by <name>", "one fit for each value of this column; repeatable", collect)
    .option("--sheet <name>", "the sheet of a workbook, by its name or its number from 1")
    .option("--series", "take the records in order, as a time series")
    .option("--step <r,c>", "the spacing of the rows and columns (default: inferred)", parsePair)
    .option("--na <text>", "a further marker of missing values; repeatable", collect)
    .addOption(choice("--decimal <mark>", "default: found from the numbers", ["point", "comma"]))
    .addOption(choice("--format <format>", "default: found from the content", ["table", "matrix"]))
    .option("--labels", "a matrix's first row and column are labels (default: found from them)")
    .option("--no-labels", "they are data")
    .option("--json", "print the summary as JSON")
    .option("--residuals <file>", "write fitted values and residuals as CSV")
    .option("--html <file>", "write a page with maps and the summary")
    .option("--force", "replace existing output files")
    .addHelpText("after", EXAMPLES)
    .action(async (file: string, flags: FitFlags) => {
      const { runFit } = await import("./fit-run.js");
      const failures: string[] = [];
      const grouped = { ...flags, onGroupError: ({ message }: Error) => failures.push(message) };
      await runFit(file, grouped, context);
      // The other groups have been printed and written by now.
      if (failures.length > 0) throw new Error(failures.join("\nerror: "));
    });
}
