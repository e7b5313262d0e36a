// The manual's examples, run as printed against the built package.

import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { describe, expect, test } from "vitest";

const ROOT = resolve(import.meta.dirname, "../..");
const read = (page) => readFileSync(join(ROOT, page), "utf8");
const blocks = (page, language) =>
  [...read(page).matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, "gms"))].map(
    (match) => match[1],
  );

const node = (...args) =>
  execFileSync(process.execPath, args, { cwd: ROOT, encoding: "utf8", stdio: "pipe" });

describe.each(["README.md", "docs/api.md"])("in %s", (page) => {
  test.each(blocks(page, "js"))("example %# prints what its comments say", (code) => {
    const promised = [...code.matchAll(/console\.log\(.*\); \/\/ (.*)/g)].map((match) => match[1]);
    expect(promised).not.toEqual([]);
    expect(node("--input-type=module", "-e", code).trimEnd().split("\n")).toEqual(promised);
  });
});

// Commands that need another language run in the external suite.
const commands = blocks("README.md", "sh")
  .flatMap((block) => block.split("\n"))
  .map((line) => line.replace(/^npm ci && /, "").replace(/\s+#.*/, ""))
  .filter((line) => line.startsWith("npx lattice-pbe ") && !/python|Rscript|octave/.test(line));

test.each(commands)("the README's command succeeds: %s", (line) => {
  const words = line.replaceAll("npx lattice-pbe", "NODE dist/cli/main.js").match(/"[^"]*"|\S+/g);
  const args = words
    .slice(1)
    .map((word) => (word === "NODE" ? process.execPath : word.replaceAll('"', "")));
  expect(node(...args)).toMatch(/\d/);
});

const pages = [
  "README.md",
  "examples/README.md",
  ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`),
];

test.each(pages.filter((page) => page.endsWith(".md")))(
  "every local link in %s leads somewhere",
  (page) => {
    const targets = [...read(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map((match) => match[1]);
    expect(targets.filter((target) => !existsSync(join(ROOT, dirname(page), target)))).toEqual([]);
  },
);
