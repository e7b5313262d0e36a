import { statSync, type Stats } from "node:fs";
import { dirname, parse, resolve } from "node:path";
import { fitSource } from "../fit/fit.js";
import { quote } from "../fit/refusals.js";
import type { FitResult } from "../fit/result.js";
import type { FitOptions, StandardErrors } from "../fit/options.js";
import { readStream } from "../fit/input/readers/source.js";
import { formatJson, formatResiduals, formatSummary } from "../fit/report/text.js";
import { writeTogether } from "../render/atomic.js";
import type { Context } from "./io.js";
import { progressLine } from "./progress.js";

export interface FitFlags extends Omit<
  FitOptions,
  "standardErrors" | "rasters" | "decimal" | "where"
> {
  readonly where?: readonly string[];
  readonly by?: readonly string[];
  readonly se?: StandardErrors;
  readonly raster?: readonly string[];
  readonly decimal?: "point" | "comma";
  readonly json?: boolean;
  readonly residuals?: string;
  readonly html?: string;
  readonly force?: boolean;
}

/** "dem=file.tif", or "dem.tif", which takes the file's name. */
function nameRasters(flags: readonly string[]): Record<string, string> {
  const named = flags.map(
    (flag) => /^([^=/\\]+)=(.+)$/.exec(flag)?.slice(1) ?? [parse(flag).name, flag],
  );
  const twice = named.find(([name], index) => named.findIndex(([other]) => other === name) < index);
  if (twice)
    throw new Error(`two rasters are named ${twice[0]}; name them as in --raster dem=FILE`);
  return Object.fromEntries(named);
}

function inspect(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** Runs before the fit, so that a refusal costs no time and leaves no half of the output. */
function checkOutputs(outputs: readonly string[], inputs: readonly string[], force: boolean): void {
  if (new Set(outputs.map((path) => resolve(path))).size < outputs.length) {
    throw new Error("--residuals and --html name the same file");
  }
  for (const path of outputs) {
    const found = inspect(path);
    const isInput = inputs
      .map(inspect)
      .some((input) => input && input.ino === found?.ino && input.dev === found.dev);
    if (path === "-" || path === "") throw new Error("an output needs the name of a file");
    if (found?.isFile() && isInput) throw new Error(`${path} is an input, and is never replaced`);
    if (found?.isDirectory()) throw new Error(`cannot write ${path}: it is a folder`);
    if (found?.isFile() && !force) throw new Error(`${path} exists; pass --force to replace it`);
    if (!inspect(dirname(path))?.isDirectory())
      throw new Error(`cannot write ${path}: there is no folder ${dirname(path)}`);
  }
}

export async function runFit(file: string, flags: FitFlags, context: Context): Promise<void> {
  const {
    se,
    raster = [],
    decimal,
    where,
    by,
    json,
    residuals,
    html,
    force = false,
    ...rest
  } = flags;
  const rasters = nameRasters(raster);
  const outputs = [residuals, html].filter((path) => path !== undefined);
  checkOutputs(outputs, [file === "-" ? "/dev/stdin" : file, ...Object.values(rasters)], force);
  const source =
    file === "-" ? { name: "standard input", content: await readStream(context.stdin) } : file;
  const progress = progressLine(context);
  const size = typeof source === "string" ? (inspect(source)?.size ?? 0) : source.content.length;
  progress.show("reading", size > (/\.(gz|xlsx)$/i.test(file) ? 5e5 : 1e7));
  const options: FitOptions = {
    ...rest,
    standardErrors: se,
    rasters,
    decimal: decimal && ({ point: ".", comma: "," } as const)[decimal],
    where: where && where.length > 1 ? where.map((each) => `(${each})`).join(" & ") : where?.[0],
    onProgress: progress.show,
  };
  let isAdvised = false;
  function onSlowGaps(): void {
    if (isAdvised) return;
    isAdvised = true;
    progress.clear();
    context.err(
      "note: so large a lattice with missing cells is slow to fit exactly; --gaps local is several times as fast\n",
    );
  }
  let results, fits: readonly (FitResult & { group?: string })[];
  try {
    results = await fitSource(
      source,
      { ...options, by },
      { reads: html ? "all" : residuals ? "parts" : "none", onSlowGaps },
    );
    fits = [results].flat();
    if (outputs.length > 0) progress.show("writing", fits[0].observed > 1e5);
    await writeTogether([
      ...(residuals ? [{ path: residuals, parts: formatResiduals(fits) }] : []),
      ...(html
        ? [{ path: html, parts: [await (await import("../fit/report/page.js")).formatPage(fits)] }]
        : []),
    ]);
  } finally {
    progress.clear();
  }
  context.out(
    json
      ? formatJson(results)
      : fits.map((each) => formatSummary(each, context.isOutputTerminal)).join("\n"),
  );
  // What every group shares, such as a doubt about the file, is said once.
  const shared = fits[0].warnings.filter((warning) =>
    fits.every(({ warnings }) => warnings.includes(warning)),
  );
  const own = fits.flatMap(({ group, warnings }) =>
    warnings.flatMap((warning) =>
      shared.includes(warning) ? [] : `in the group ${quote(group ?? "")}: ${warning}`,
    ),
  );
  for (const warning of [...shared, ...own]) context.err(`warning: ${warning}\n`);
}
