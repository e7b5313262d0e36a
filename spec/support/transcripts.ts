// A `console` block of the manual is a command after "$ ", and then what it prints.

import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect } from "vitest";

export const ROOT = resolve(import.meta.dirname, "../..");
export const PAGES = [
  "README.md",
  "examples/README.md",
  ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`),
].filter((page) => page.endsWith(".md"));

export const blocks = (page, language) =>
  [
    ...readFileSync(join(ROOT, page), "utf8").matchAll(
      new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, "gms"),
    ),
  ].map((match) => match[1]);

export const TRANSCRIPTS = PAGES.flatMap((page) =>
  blocks(page, "console").map((block) => {
    const [, command, output] = /^\$ ((?:.*\\\n)*.*)\n([^]*)/.exec(block);
    return { page, command: command.replaceAll("\\\n", ""), output };
  }),
);

/** The others need another language or a larger suite, and run in the external suite. */
export const isQuick = (command) => !/python|Rscript|octave|--suite/.test(command);

const printed = new Map();

/** Runs a command of the manual from the root, with this build as `lattice-pbe`. */
export function runCommand(command) {
  const programs = { node: process.execPath, python3: process.env.PYTHON ?? "python3" };
  const [program, ...args] = command
    .replace(/(npx )?lattice-pbe /g, "node dist/cli/main.js ")
    .match(/"[^"]*"|\S+/g)
    .map((word) => programs[word] ?? word.replaceAll('"', ""));
  if (!printed.has(command))
    printed.set(command, spawnSync(program, args, { cwd: ROOT, encoding: "utf8" }));
  return printed.get(command);
}

/** Without what depends on the machine: the last bits of numbers, and how the package is started. */
const portable = (text) =>
  text
    .replace(/\d\.\d{13,}/g, (digits) => Number(digits).toPrecision(9))
    .replace(/ +\d+\.\d$/gm, " DIGITS")
    .replace(/^( +rerun +).*?( check .*?) -- .*$/gm, "$1$2");

export function expectTranscript({ command, output }) {
  const pieces = portable(output).split(/^\.\.\.\n/m);
  const got = portable(runCommand(command).stdout);
  if (pieces.length === 1) return expect(got).toBe(pieces[0]);
  expect(got.slice(0, pieces[0].length)).toBe(pieces[0]);
  let rest = got;
  for (const piece of pieces) {
    expect(rest).toContain(piece);
    rest = rest.slice(rest.indexOf(piece) + piece.length);
  }
  expect(got.endsWith(pieces.at(-1))).toBe(true);
}
