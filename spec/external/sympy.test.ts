// SymPy decides the proofs' scalar obligations again. It shares only the parser with the prover.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readTheory } from "../../src/prover/language/read.js";

/** Enough to meet each file's assumptions. Larger values only make SymPy slow. */
const REACH = {
  "ar-inverse.proof": [9, 9],
  "appendix-b2.proof": [5, 0],
  "ar1-limit.proof": [2, 4],
  "theorem4.proof": [2, 0],
  "kronecker-entries.proof": [2, 1],
};

function recheck(file: string, edit = (text) => text) {
  const { names, claims } = readTheory(edit(readFileSync(`proofs/${file}`, "utf8")));
  const [largestSize, largestIndex] = REACH[file] ?? [3, 4];
  // A `let` that is used in many places is sent once, and named by its place in a list.
  const lets = [];
  const replacer = (key, value) => {
    if (key !== "meaning") return typeof value === "bigint" ? `${value}` : value;
    return lets.includes(value) ? lets.indexOf(value) : lets.push(value) - 1;
  };
  const plain = (value) => JSON.parse(JSON.stringify(value, replacer));
  const theory = plain({ names: Object.fromEntries(names), claims, largestSize, largestIndex });
  theory.lets = [];
  for (const meaning of lets) theory.lets.push(plain(meaning));
  const input = JSON.stringify(theory);
  return JSON.parse(
    execFileSync(process.env.PYTHON ?? "python3", ["spec/external/sympy_witness.py"], {
      input,
      encoding: "utf8",
    }),
  );
}

test.each(readdirSync("proofs").filter((name) => name.endsWith(".proof")))(
  "SymPy agrees with %s",
  (file) => {
    const counts = recheck(file);
    expect(counts.length).toBeGreaterThan(0);
    expect(counts.filter(({ held, failed }) => held === 0 || failed > 0)).toEqual([]);
  },
);

test.each([
  ["levinson.proof", "(1 - kappa(t)^2)", "(1 - kappa(t))"],
  ["theorem4.proof", "(4 * low * high)", "(5 * low * high)"],
  ["efficiency.proof", "> 2 * mixed", "> 3 * mixed"],
])("SymPy finds a slip planted in %s", (file, piece, slip) => {
  expect(recheck(file, (text) => text.replace(piece, slip)).some(({ failed }) => failed > 0)).toBe(
    true,
  );
});
