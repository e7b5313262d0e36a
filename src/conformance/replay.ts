import { existsSync } from "node:fs";
import { delimiter, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { readIfPresent, writeText } from "./files.js";
import { formatFixtures } from "./fixtures.js";
import type { FixtureCase } from "./fixtures.js";

const NAME = "lattice-pbe";
const MAIN = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));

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

const quote = (word: string): string =>
  /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

export function checkCommandLine(flags: readonly string[], adapter: readonly string[]): string {
  return [...ownCommand(), "check", ...flags, "--", ...adapter].map(quote).join(" ");
}

/** Saves a case as a fixture file named after its id, beside any other file of that name. */
export function saveCase(folder: string, fixture: FixtureCase): string {
  const text = formatFixtures(fixture.op, [fixture]);
  for (let copy = 1; ; copy++) {
    const path = join(folder, `${fixture.id.replace("/", "-")}${copy > 1 ? `-${copy}` : ""}.json`);
    const present = readIfPresent(path);
    if (present === undefined) writeText(path, text);
    if (present === undefined || present === text) return path;
  }
}
