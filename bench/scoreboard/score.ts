// Runs the routines, files their disagreements, and has mpmath settle those.

import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { formatFixtures } from "#dist/conformance/cases/format.js";
import { makeCase } from "#dist/conformance/cases/make-case.js";
import { sizeOf } from "#dist/conformance/cases/size.js";
import {
  type AnyFixtureCase,
  type AnyInputs,
  type AnyReport,
  check,
  formatReport,
  loadFixtures,
} from "#dist/conformance/index.js";
import { tabulate } from "#dist/oracle/dense.js";
import { FINDINGS, type Finding } from "./findings.js";
import type { Routine } from "./routines.js";

const PYTHON = process.env.PYTHON ?? "python3";

export const LIMITS = { cells: 400, series: 1100, mpmath: 72 };

const CASES = loadFixtures({ suite: "standard", edition: 2 }).filter((fixture) => {
  const { cells, rows, cols } = sizeOf(fixture);
  return !fixture.error && cells <= (Math.min(rows, cols) === 1 ? LIMITS.series : LIMITS.cells);
});

export interface Score {
  readonly routine: Routine;
  readonly version: string;
  readonly report: AnyReport;
  /** The same cases under the routine's own conventions, if it has any. */
  readonly underConventions?: AnyReport;
}

const OCTAVE = ["octave-cli", "--quiet", "--no-history"];
const LANGUAGES = {
  python: {
    evaluate: [PYTHON, "-c"],
    wrappers: [PYTHON, "-B", "bench/scoreboard/wrappers.py"],
    version: (library: string): string => `import ${library}; print(${library}.__version__)`,
  },
  r: {
    evaluate: ["Rscript", "-e"],
    wrappers: ["Rscript", "bench/scoreboard/wrappers.R"],
    version: (library: string): string => `cat(format(packageVersion("${library}")))`,
  },
  octave: {
    evaluate: [...OCTAVE, "--eval"],
    wrappers: [...OCTAVE, "bench/scoreboard/wrappers.m"],
    version: (library: string): string => `disp(pkg("list", "${library}"){1}.version)`,
  },
};

/** What a program prints, or how it died. */
export function runCode(language: Routine["language"], code: string): string {
  const [file, ...flags] = LANGUAGES[language].evaluate;
  const { stdout, stderr, status, signal, error } = spawnSync(file, [...flags, code], {
    encoding: "utf8",
    timeout: 120_000,
  });
  if (error || status) throw new Error(`${file} failed on:\n${code}\n${error?.message ?? stderr}`);
  return (stdout + (signal ? `(killed by ${signal})` : "")).replace(/ +$/gm, "").trimEnd();
}

export async function score(routine: Routine): Promise<Score> {
  const { language, library, wrapper, ops } = routine;
  const version = runCode(language, LANGUAGES[language].version(library));
  const ids = CASES.filter(({ op }) => ops.includes(op)).map(({ id }) => id);
  const run = async (conventions: string[]): Promise<AnyReport> => {
    const report = await check([...LANGUAGES[language].wrappers, wrapper], {
      suite: "standard",
      edition: 2,
      ids,
      conventions,
      timeout: 60,
    });
    if (report.problems.length > 0) throw new Error(`${wrapper}: ${report.problems.join("\n")}`);
    return report;
  };
  const own = FINDINGS.flatMap(({ wrappers, conventions = [] }) =>
    wrappers.includes(wrapper) ? conventions : [],
  );
  return {
    routine,
    version,
    report: await run([]),
    underConventions: own.length > 0 ? await run(own) : undefined,
  };
}

/** The ids of the failures that each finding covers. It throws at a failure with none, or a finding with none. */
export function file(scores: readonly Score[]): Map<Finding, string[]> {
  const filed = new Map<Finding, string[]>();
  for (const { routine, report, underConventions } of scores) {
    const own = FINDINGS.filter(({ wrappers }) => wrappers.includes(routine.wrapper));
    const unused = new Set(own.filter(({ isErratic }) => !isErratic));
    const rerun = underConventions?.cases ?? [];
    for (const judged of [...report.cases, ...rerun]) {
      const { failure, ...result } = judged;
      if (!failure) continue;
      // A convention explains nothing once it is in force.
      const candidates = own.filter(({ kind }) => kind !== "convention" || !rerun.includes(judged));
      const finding = candidates.find((each) => each.covers({ ...result, failure }));
      if (!finding)
        throw new Error(
          `${routine.wrapper} fails ${result.id}, which no finding covers: ${failure.message}`,
        );
      filed.set(finding, [...(filed.get(finding) ?? []), result.id]);
      unused.delete(finding);
    }
    for (const { title } of unused)
      throw new Error(`${routine.wrapper} no longer shows "${title}"`);
  }
  return filed;
}

/** Simulated fields have no answer to compare. What mpmath can settle is that their likelihood exists. */
function asValueCase(fixture: AnyFixtureCase): AnyFixtureCase {
  if (fixture.op !== "simulate") return fixture;
  const { model, rows, cols } = fixture.input as AnyInputs["simulate"];
  const [y, ones] = [tabulate(rows, cols, (t, c) => t - c), tabulate(rows, cols, () => 1)];
  return makeCase(fixture.id, "log-likelihood", { y, x: [ones], model, restricted: false });
}

/** The ids, among these, that are small enough for mpmath. It throws unless mpmath has the oracle's answer to each. */
export async function settle(ids: readonly string[]): Promise<Set<string>> {
  const small = CASES.filter(
    (fixture) => ids.includes(fixture.id) && sizeOf(fixture).cells <= LIMITS.mpmath,
  ).map(asValueCase);
  const folder = mkdtempSync(join(tmpdir(), "lattice-pbe-"));
  try {
    for (const op of new Set(small.map((fixture) => fixture.op))) {
      writeFileSync(
        join(folder, `${op}.json`),
        formatFixtures(
          op,
          small.filter((fixture) => fixture.op === op),
        ),
      );
    }
    const report = await check([PYTHON, "spec/external/mpmath_witness.py"], {
      fixtures: [folder],
      strict: true,
      timeout: 300,
    });
    if (!report.ok) throw new Error(`mpmath disagrees with the oracle:\n${formatReport(report)}`);
  } finally {
    rmSync(folder, { recursive: true });
  }
  return new Set(small.map(({ id }) => id));
}
