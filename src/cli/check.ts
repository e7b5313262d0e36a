import { resolve } from "node:path";
import type { Command } from "commander";
import { collect, type FilterFlags, toNumber, withFilters } from "./check-filters.js";
import type { Context } from "./io.js";

interface Flags extends FilterFlags {
  fixtures?: string[];
  random?: number;
  seed?: number;
  config?: string;
  save?: string;
  knownFailures?: string;
  writeKnownFailures?: string;
  digits?: number;
  skip?: string[];
  strict?: boolean;
  timeout?: number;
  json?: boolean;
  junit?: string;
  html?: string;
  verbose?: boolean;
}

const FAILURES_FOLDER = "lattice-pbe-failures";
const CLEAR_LINE = "\r\x1b[K";
const PROGRESS_WIDTH = 78;

async function runCheck(given: string[], own: Flags, context: Context): Promise<void> {
  const [command, flags] = (await import("./check-config.js")).withConfig(own.config, given, own);
  const { examine } = await import("../conformance/check.js");
  const { formatReport } = await import("../conformance/reports/text.js");
  const { readIfPresent, writeText } = await import("../render/files.js");
  const { JUNIT_START, formatJunit } = await import("../conformance/reports/junit.js");
  const known = await import("../conformance/reports/known-failures-file.js");
  const { junit, html, writeKnownFailures } = flags;
  // The page's charts take a second to load.
  const page = html === undefined ? undefined : await import("../conformance/reports/html/page.js");
  const outputs = [junit, html, writeKnownFailures].flatMap((path) =>
    path === undefined ? [] : resolve(path),
  );
  if (new Set(outputs).size < outputs.length) {
    throw new Error("--junit, --html and --write-known-failures must name different files");
  }
  const earlierPage = html !== undefined && readIfPresent(html);
  if (earlierPage && !page?.isReportPage(earlierPage)) {
    throw new Error(`${html} exists and is not a page of check's: name another file`);
  }
  if (junit !== undefined && !(readIfPresent(junit) || JUNIT_START).startsWith(JUNIT_START)) {
    throw new Error(`${junit} exists and is not a JUnit report: name another file`);
  }
  if (writeKnownFailures !== undefined && readIfPresent(writeKnownFailures)) {
    throw new Error(`${writeKnownFailures} exists: remove it, or name another file`);
  }
  if (writeKnownFailures !== undefined && flags.random !== undefined) {
    throw new Error("--random generates its cases, so it has no known failures to write");
  }

  const draw = (text: string): void => {
    if (context.isTerminal) context.err(CLEAR_LINE + text.slice(0, PROGRESS_WIDTH));
  };
  let logged = "";
  const { report, trials } = await examine(command, {
    ...flags,
    ops: flags.op,
    ids: flags.id,
    conventions: flags.convention,
    save: flags.save ?? FAILURES_FOLDER,
    knownFailures:
      flags.knownFailures === undefined ? undefined : known.readKnownFailures(flags.knownFailures),
    onProgress(done, total, note) {
      draw(`${done}/${total} ${note}`);
      // The full suite takes minutes, so a log that is no terminal gets a line for each op.
      const [stage] = note.split("/");
      if (flags.suite === "full" && !context.isTerminal && stage !== logged)
        context.err(`${done}/${total} ${stage}\n`);
      logged = stage;
    },
  }).finally(() => draw(""));

  for (const warning of report.warnings) context.err(`warning: ${warning}\n`);
  context.out(flags.json ? `${JSON.stringify(report, null, 2)}\n` : formatReport(report, flags));
  if (junit !== undefined) writeText(junit, formatJunit(report));
  if (page && html !== undefined) writeText(html, await page.formatPage(report, trials, command));
  if (writeKnownFailures !== undefined) {
    writeText(writeKnownFailures, known.formatKnownFailures(report.cases, flags.strict));
  }
  if (!report.ok) context.fail();
}

export function registerCheck(program: Command, context: Context): void {
  withFilters(program.command("check"))
    .description("test an implementation against the oracle, and say what it got wrong")
    .usage("[options] [-- COMMAND...]")
    .argument("[command...]", "the adapter: a program and its arguments")
    .passThroughOptions()
    .option(
      "--config <file>",
      "JSON with the command and any options (default: lattice-pbe.json, if no command is given)",
    )
    .option(
      "--fixtures <path>",
      "a fixture file or folder, in place of the bundled ones (may be repeated)",
      (path: string, earlier: string[] = []) => [...earlier, path],
    )
    .option("--random <n>", "generate n cases per op instead, and shrink a failure", toNumber)
    .option("--seed <integer>", "the seed for --random (default: a fresh one)", toNumber)
    .option("--save <folder>", `where --random saves counterexamples (default: ${FAILURES_FOLDER})`)
    .option("--digits <d>", "an answer also passes with d correct digits", toNumber)
    .option(
      "--skip <list>",
      "leave out refusals, gaps, or ids with * (commas, or repeat the flag)",
      collect,
    )
    .option("--known-failures <file>", "the cases that must fail, one a line")
    .option("--write-known-failures <file>", "write this run's failures to a new such file")
    .option("--strict", "fail if a case is unsupported, and the known failures do not list it")
    .option(
      "--timeout <seconds>",
      "the time allowed for a small case; a large one gets more (default: 10)",
      toNumber,
    )
    .option("--json", "print the report as JSON")
    .option("--junit <file>", "also write the report as JUnit XML")
    .option("--html <file>", "also write the report as one self-contained page")
    .option("--verbose", "show every failure in full")
    .addHelpText(
      "after",
      "\nExample:\n  lattice-pbe check --suite standard --edition 2 -- lattice-pbe serve",
    )
    .action((command: string[], flags: Flags) => runCheck(command, flags, context));
}
