// The manual's examples, run as printed against the built package.

import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { resultOf } from "../prover/support.js";
import {
  blocks,
  expectTranscript,
  isQuick,
  PAGES,
  ROOT,
  runCommand,
  TRANSCRIPTS,
} from "../support/transcripts.js";

const read = (page) => readFileSync(join(ROOT, page), "utf8");
const node = (...args) =>
  execFileSync(process.execPath, args, { cwd: ROOT, encoding: "utf8", stdio: "pipe" });

describe.each(["README.md", "docs/api.md", "docs/testing.md"])("in %s", (page) => {
  test.each(blocks(page, "js"))("example %# prints what its comments say", (code) => {
    const promised = [...code.matchAll(/console\.log\(.*\); \/\/ (.*)/g)].map((match) => match[1]);
    expect(promised).not.toEqual([]);
    expect(node("--input-type=module", "-e", code).trimEnd().split("\n")).toEqual(promised);
  });
});

test.each(blocks("docs/proving.md", "proof"))("the manual's proof %# holds", (text) => {
  expect(resultOf(text).verdict).toBe("proved");
});

test.each(PAGES)("%s names only source files that exist", (page) => {
  const files = [...read(page).matchAll(/`((?:proofs|spec|src|fixtures)\/[^` *]*)`/g)].map(
    (match) => match[1],
  );
  expect(files.filter((file) => !existsSync(join(ROOT, file)))).toEqual([]);
});

const commands = blocks("README.md", "sh")
  .flatMap((block) => block.split("\n"))
  .map((line) => line.replace(/\s+#.*/, ""))
  .filter((line) => line.startsWith("npx lattice-pbe ") && isQuick(line));

test.each(commands)("the README's command succeeds: %s", (line) => {
  expect(runCommand(line)).toMatchObject({ status: 0, stdout: expect.stringMatching(/\d/) });
});

test.each(TRANSCRIPTS.filter(({ command }) => isQuick(command)))(
  "$page shows what $command prints",
  expectTranscript,
);

const anchors = (page) =>
  [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, "")
      .replaceAll(" ", "-"),
  );

test.each(PAGES)("every local link in %s leads somewhere", (page) => {
  for (const [link, file, anchor] of read(page).matchAll(
    /\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g,
  )) {
    const target = file ? join(dirname(page), file) : page;
    expect(existsSync(join(ROOT, target)), link).toBe(true);
    if (anchor) expect(anchors(target), link).toContain(anchor);
  }
});
