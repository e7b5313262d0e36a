import { existsSync, readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";

const read = (path: string) => readFileSync(path, "utf8");
const filesIn = (text: string) =>
  [...text.matchAll(/`((?:proofs|spec|src|fixtures)\/[^` ]*)`/g)].map((match) => match[1]);

const map = read("docs/claims.md").split("## The map")[1].split("\n## ")[0];
const rows = map
  .split("\n")
  .filter((line) => line.startsWith("|"))
  .slice(2)
  .map((line) => line.split("|").map((cell) => cell.trim()))
  .map(([, claim, evidence, scope, file]) => ({ claim, evidence, scope, files: filesIn(file) }));

const proofs = readdirSync("proofs")
  .filter((name) => name.endsWith(".test.ts"))
  .map((name) => `proofs/${name}`);

it.each(["claims", "errata", "reproducing"])("docs/%s.md names only files that exist", (page) => {
  const files = filesIn(read(`docs/${page}.md`));
  expect(files.length).toBeGreaterThan(0);
  expect(files.filter((file) => !existsSync(file))).toEqual([]);
});

describe("the map of claims", () => {
  it("has every theorem and lemma, and does not call a limit theorem proved", () => {
    const evidenceFor = (name) =>
      rows.filter(({ claim }) => claim.startsWith(`${name}:`)).map(({ evidence }) => evidence);
    for (const k of [1, 2, 3, 4])
      expect(evidenceFor(`Theorem ${k}`)).toEqual(["checked numerically"]);
    for (const k of [1, 2]) expect(evidenceFor(`Lemma ${k}`)).not.toEqual([]);
  });

  it("gives each row a scope, and a file that holds that kind of evidence", () => {
    const signs = {
      proved: /\bproves\(/,
      "property-tested": /\bfc\.property\(/,
      "checked numerically": /\bexpect\w*\(/,
    };
    for (const { claim, evidence, scope, files } of rows) {
      expect(scope, claim).not.toBe("");
      expect(files, claim).toHaveLength(evidence === "not checked" ? 0 : 1);
      for (const file of files) {
        expect(Object.keys(signs), claim).toContain(evidence);
        expect(read(file), claim).toMatch(signs[evidence]);
      }
    }
  });

  it("lists every proof", () => {
    const proved = rows
      .filter(({ evidence }) => evidence === "proved")
      .flatMap(({ files }) => files);
    expect([...new Set(proved)].sort()).toEqual(proofs.sort());
  });
});

it.each(proofs)("%s has hypotheses, a scope, a false twin and a tie to the library", (file) => {
  const text = read(file);
  expect(text).toMatch(/^\/\*\*\n \* Claim .*\n \* Hypotheses .*\n \* Scope /s);
  for (const part of ["refutes(", "tie.atPoints(", '"../src/index.js"'])
    expect(text).toContain(part);
});
