import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";

/** A file of the outside data, which never enter the project. */
export function dataFile(...parts: string[]) {
  const folder = process.env.LATTICE_PBE_DATA;
  if (!folder) throw new Error("set LATTICE_PBE_DATA to the folder of outside data");
  return join(folder, ...parts);
}

/** The value of the last expression of an R program, through JSON. `input` is its variable `input`. */
export function runR(program: string, input: unknown = null) {
  const script = `input <- jsonlite::fromJSON(file("stdin"))
result <- local({ ${program} })
cat(jsonlite::toJSON(result, digits = I(17), auto_unbox = TRUE, na = "null"))`;
  const options = { input: JSON.stringify(input), encoding: "utf8", maxBuffer: 1e8 } as const;
  const printed = execFileSync("Rscript", ["-e", script], options);
  return JSON.parse(printed);
}

/** Paths in a folder that is removed after the file's tests. */
export function scratchPath() {
  const folder = mkdtempSync(join(tmpdir(), "lattice-pbe-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (name: string) => join(folder, name);
}

/** R code that reads the field trial `input$file` as `d`. One header has a space for a tab. */
export const READ_TRIAL = `invisible(icuSetCollate(locale = "en_US"))
header <- scan(input$file, "", nlines = 1, quiet = TRUE)
d <- read.delim(input$file, header = FALSE, skip = 1, col.names = header, stringsAsFactors = TRUE)`;
