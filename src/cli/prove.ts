import type { Command } from "commander";
import type { Exact } from "../prover/instances/exact.js";
import type { Result } from "../prover/prove.js";
import type { Context } from "./io.js";

function shown(value: Exact): string {
  const rows = value.map((row) => row.map((entry) => entry.toFraction()).join(", "));
  return value.flat().length === 1 ? rows[0] : `[${rows.join("; ")}]`;
}

function detailsOf(result: Result): string[] {
  if (result.verdict !== "refuted") return result.verdict === "proved" ? [] : [result.reason];
  const { values, left, right } = result.counterexample;
  const where = [...values].map(([name, value]) => `${name} = ${shown(value)}`).join(", ");
  const { relation } = result.claim.comparison;
  const at = left.flat().findIndex((entry, k) => !entry.equals(right.flat()[k]));
  const [i, j] = [Math.floor(at / left[0].length), at % left[0].length];
  const outcome =
    relation === "==" && left.flat().length > 1
      ? `entry (${i + 1}, ${j + 1}) is ${left[i][j].toFraction()} on the left and ${right[i][j].toFraction()} on the right`
      : `there it says ${shown(left)} ${relation} ${shown(right)}`;
  return [`counterexample: ${where || "it has no variables"}`, outcome];
}

function asJson(result: Result): object {
  const found = result.verdict === "refuted" ? result.counterexample : undefined;
  const text = (value: Exact): string[][] =>
    value.map((row) => row.map((entry) => entry.toFraction()));
  return {
    line: result.claim.line,
    claim: result.claim.text,
    verdict: result.verdict,
    reason: result.verdict === "undecided" ? result.reason : null,
    counterexample: found
      ? Object.fromEntries([...found.values].map(([name, value]) => [name, text(value)]))
      : null,
  };
}

async function prove(file: string, { json }: { json?: boolean }, context: Context): Promise<void> {
  const { readTextFile } = await import("../render/files.js");
  const { BadFile, MOST_CHARACTERS } = await import("../prover/language/read.js");
  const { proveAll, readChecked } = await import("../prover/prove.js");
  let theory;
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
      ...detailsOf(result),
    ];
    if (!json) context.out(`${lines.join("\n           ")}\n`);
  }
  const count = results.filter(({ verdict }) => verdict === "proved").length;
  context.out(
    json
      ? `${JSON.stringify({ version: 1, claims: results.map(asJson) }, null, 2)}\n`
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
