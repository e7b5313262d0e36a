import type { Command } from "commander";
import type { Counterexample } from "../prover/instances/check.js";
import type { Enclosure } from "../prover/instances/enclosures.js";
import type { Theory } from "../prover/language/syntax.js";
import type { Result } from "../prover/prove.js";
import type { Context } from "./io.js";

/** Exact, unless the value holds a logarithm. */
const entriesOf = (value: Enclosure): string[][] =>
  value.map((row) =>
    row.map((entry) =>
      value.radius
        ? `about ${(Number((entry.s * entry.n * 10n ** 30n) / entry.d) / 1e30).toPrecision(8)}`
        : entry.toFraction(),
    ),
  );

function shown(value: Enclosure): string {
  const rows = entriesOf(value).map((row) => row.join(", "));
  return value.flat().length === 1 ? rows[0] : `[${rows.join("; ")}]`;
}

/** In the order of their declarations, and then the claim's parameters. */
function valuesOf({ names }: Theory, { cells }: Counterexample): [string, Enclosure][] {
  const order = [...names.keys()];
  const place = (name: string): number => (names.has(name) ? order.indexOf(name) : order.length);
  return [...cells]
    .sort(([, a], [, b]) => place(a.name) - place(b.name))
    .map(([key, { value }]) => [key, value]);
}

/** The formula of each function that an assumption with an endless range needs everywhere. */
function formulasOf({ names }: Theory, { tails }: Counterexample): [string, string][] {
  return [...tails].map(([name, { value, growth }]) => {
    const { arity } = names.get(name) as { arity: number };
    const text = arity > 1 ? growth.text : growth.text.replace("(k == l ? 1 : 0)", "");
    return [
      `${name}(${["k", "k, l"][arity - 1] ?? "k, ..., l"})`,
      [shown(value), text].filter(Boolean).join(" * "),
    ];
  });
}

function detailsOf(theory: Theory, result: Result): string[] {
  if (result.verdict !== "refuted") return result.verdict === "proved" ? [] : [result.reason];
  const { counterexample } = result;
  const { left, right } = counterexample;
  const where = [
    ...valuesOf(theory, counterexample).map(([key, value]) => `${key} = ${shown(value)}`),
    ...formulasOf(theory, counterexample).map(
      ([call, formula]) => `elsewhere ${call} = ${formula}`,
    ),
  ].join(", ");
  const { relation } = result.claim.comparison;
  const [lefts, rights] = [left, right].map((side) => entriesOf(side).flat());
  const at = Math.max(
    0,
    lefts.findIndex((entry, k) => entry !== rights[k]),
  );
  const [i, j] = [Math.floor(at / left[0].length), at % left[0].length];
  const outcome =
    relation === "==" && lefts.length > 1
      ? `entry (${i + 1}, ${j + 1}) is ${lefts[at]} on the left and ${rights[at]} on the right`
      : `there it says ${shown(left)} ${relation} ${shown(right)}`;
  return [`counterexample: ${where || "it has no variables"}`, outcome];
}

function asJson(theory: Theory, result: Result): object {
  const found = result.verdict === "refuted" ? result.counterexample : undefined;
  return {
    line: result.claim.line,
    claim: result.claim.text,
    verdict: result.verdict,
    reason: result.verdict === "undecided" ? result.reason : null,
    counterexample: found
      ? Object.fromEntries(valuesOf(theory, found).map(([key, value]) => [key, entriesOf(value)]))
      : null,
    ...(found &&
      found.tails.size > 0 && { elsewhere: Object.fromEntries(formulasOf(theory, found)) }),
  };
}

async function prove(file: string, { json }: { json?: boolean }, context: Context): Promise<void> {
  const { readTextFile } = await import("../render/files.js");
  const { BadFile, MOST_CHARACTERS } = await import("../prover/language/read.js");
  const { proveAll, readChecked } = await import("../prover/prove.js");
  let theory: Theory;
  try {
    theory = readChecked(readTextFile(file, "read", 4 * MOST_CHARACTERS));
  } catch (error) {
    throw error instanceof BadFile ? new Error(`${file}, ${error.message}`) : error;
  }
  if (theory.claims.length === 0) throw new Error(`${file} has no claim`);
  const results: Result[] = [];
  for (const result of proveAll(theory)) {
    results.push(result);
    const lines = [
      `${result.verdict.padEnd(9)}  line ${result.claim.line}: ${result.claim.text}`,
      ...detailsOf(theory, result),
    ];
    if (!json) context.out(`${lines.join("\n           ")}\n`);
  }
  const count = results.filter(({ verdict }) => verdict === "proved").length;
  context.out(
    json
      ? `${JSON.stringify({ version: 1, claims: results.map((result) => asJson(theory, result)) }, null, 2)}\n`
      : `\n${count} of ${results.length} claims are shown to hold.\n`,
  );
  if (count < results.length) context.fail();
}

export function registerProve(program: Command, context: Context): void {
  program
    .command("prove")
    .description("prove or refute claims about scalars, sums and matrices of any size")
    .argument("<file>", "declarations, assumptions and claims, one a line")
    .option("--json", "print the verdicts as JSON")
    .action((file: string, flags: { json?: boolean }) => prove(file, flags, context));
}
