import { existsSync } from "node:fs";
import { delimiter, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { messageOf } from "../protocol.js";
import type { Trial } from "../verdicts/judge.js";
import type { CheckOptions } from "../options.js";
import { readIfPresent, writeText } from "../../render/files.js";
import { formatFixtures } from "../cases/format.js";
import type { FixtureCase } from "../cases/case.js";

const NAME = "lattice-pbe";
const MAIN = fileURLToPath(new URL("../../../dist/cli/main.js", import.meta.url));

const isOnPath = (): boolean =>
  (process.env.PATH ?? "").split(delimiter).some((folder) => existsSync(join(folder, NAME)));

/** `lattice-pbe serve` means this very package where no shell could find that name. */
export function resolveCommand(command: readonly string[]): readonly string[] {
  const isOwn = command[0] === NAME && (process.platform === "win32" || !isOnPath());
  return isOwn ? [process.execPath, MAIN, ...command.slice(1)] : command;
}

/** The words that start this package from the user's shell. npm extends PATH only while it runs. */
function ownCommand(): string[] {
  if (isOnPath()) return process.env.npm_command ? ["npx", NAME] : [NAME];
  const near = relative(process.cwd(), MAIN);
  return ["node", near.startsWith("..") ? MAIN : near];
}

function quote(word: string): string {
  if (process.platform === "win32")
    return /^[\w@+=:./\\-]+$/.test(word) ? word : `"${word.replaceAll('"', '""')}"`;
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

export const commandLine = (words: readonly string[]): string => words.map(quote).join(" ");

export function checkCommandLine(flags: readonly string[], adapter: readonly string[]): string {
  return commandLine([...ownCommand(), "check", ...flags, "--", ...adapter]);
}

/** Saves cases of one op as a fixture file named after the last, beside any other file of that name. */
function saveCases(folder: string, cases: readonly FixtureCase[]): string {
  const fixture = cases[cases.length - 1];
  const text = formatFixtures(fixture.op, cases);
  for (let copy = 1; ; copy++) {
    const path = join(folder, `${fixture.id.replace("/", "-")}${copy > 1 ? `-${copy}` : ""}.json`);
    const present = readIfPresent(path);
    if (present === undefined) writeText(path, text);
    if (present === undefined || present === text) return path;
  }
}

/** Where a failure can be found again. */
export interface Replay {
  readonly rerun: string | null;
  readonly file: string | null;
}

/** Saves a counterexample, and words the command that repeats a failure. */
export function replay(
  trial: Trial,
  command: readonly string[] | undefined,
  options: CheckOptions,
  warnings: string[],
): Replay {
  const { save, suite, edition, random, fixtures = [], digits, timeout } = options;
  const cases = trial.sequence ?? [trial.fixture];
  let files: string[] = [];
  try {
    if (trial.original && save !== undefined) {
      const ops = [...new Set(cases.map(({ op }) => op))];
      files = ops.map((op) =>
        saveCases(
          save,
          cases.filter((each) => each.op === op),
        ),
      );
    }
  } catch (error) {
    warnings.push(messageOf(error));
  }
  const file = files.at(-1) ?? null;
  if (!command || (random && !file) || trial.sequence === null) return { rerun: null, file };
  const settings = {
    suite: file ? undefined : suite,
    edition: file ? undefined : edition,
    id: file ? undefined : cases.map(({ id }) => id).join(),
    convention: options.conventions?.join() || undefined,
    digits,
    timeout,
  };
  const flags = [
    ...(file ? files : fixtures).flatMap((path) => ["--fixtures", path]),
    ...Object.entries(settings).flatMap(([name, value]) =>
      value === undefined ? [] : [`--${name}`, String(value)],
    ),
  ];
  return { rerun: checkCommandLine(flags, command), file };
}
