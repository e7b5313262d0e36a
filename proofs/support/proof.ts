// A proof file, and the three things that its test does: prove it, refute false twins, and tie it to the library.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { type ClaimId, CLAIMS } from "../../spec/claims/claims.js";
import { record } from "../../spec/claims/record.js";
import { SECONDS } from "../../spec/prover/support.js";
import { exact } from "../../src/oracle/numbers.js";
import { Evaluator } from "../../src/prover/instances/evaluate.js";
import { readValue } from "../../src/prover/language/read.js";
import { withinLimits } from "../../src/prover/limits.js";
import { obstacleToProof, proveAll, readChecked } from "../../src/prover/prove.js";
import { tryAtInstances } from "../../src/prover/trials/trials.js";

export class Proof {
  private read;
  private results;

  constructor(private readonly text: string) {}

  static of(name: string) {
    return new Proof(readFileSync(new URL(`../${name}.proof`, import.meta.url), "utf8"));
  }

  private get theory() {
    return (this.read ??= readChecked(this.text));
  }

  /** The file with a piece of text replaced, which must stand in it once. */
  with(piece: string, replacement: string) {
    const parts = this.text.split(piece);
    if (parts.length !== 2)
      throw new Error(`"${piece}" stands ${parts.length - 1} times in the proof`);
    return new Proof(parts.join(replacement));
  }

  /** A test that every statement of the file is proved. Those named, or all, are the evidence for `claim`. */
  proves(claim: ClaimId, scope: string, names?: string[], verdict = "proved") {
    test(`is proved, for "${CLAIMS[claim]}"`, () => {
      const mark = verdict === "proved" && this.text.includes("# In prose:") ? "*" : "";
      record({ claim, verdict, scope: scope + mark }, names?.length ?? this.theory.claims.length);
      this.results ??= [...proveAll(this.theory, SECONDS)];
      const unproved = this.results.filter((result) => result.verdict !== "proved");
      expect(
        unproved.map(
          ({ claim: { line }, verdict, reason }) => `line ${line}: ${reason ?? verdict}`,
        ),
      ).toEqual([]);
      expect(this.results.length).toBeGreaterThan(0);
      expect(this.results.map(({ claim: { name } }) => name)).toEqual(
        expect.arrayContaining(names ?? []),
      );
    });
  }

  /** The kernel does not accept this statement, even given those before it, and it has a counterexample. */
  expectFalse(name: string) {
    const { claims } = this.theory;
    const at = claims.findIndex((claim) => claim.name === name);
    expect(
      obstacleToProof(this.theory, claims[at], new Set(claims.slice(0, at)), SECONDS),
    ).toBeDefined();
    expect(
      withinLimits(() => tryAtInstances(this.theory, claims[at], 200), SECONDS).counterexample,
    ).toBeDefined();
  }

  /** For each named statement, a piece of the file and a replacement that makes it false. */
  hasFalseTwins(twins: Record<string, [string, string]>) {
    for (const [name, [piece, replacement]] of Object.entries(twins)) {
      test(`${name} is false with ${replacement}`, () =>
        this.with(piece, replacement).expectFalse(name));
    }
  }

  /** Evaluates expressions exactly, and rounds at the end. Each value is a number, rows, or a function that gives one. */
  at(values) {
    const evaluator = new Evaluator(this.theory, (name, args) => {
      const value = typeof values[name] === "function" ? values[name](...args) : values[name];
      if (!Number.isFinite(value) && !Array.isArray(value))
        throw new Error(`${name}(${args}) is ${value}`);
      return (Array.isArray(value) ? value : [[value]]).map((row) =>
        row.map((entry) => exact(entry)),
      );
    });
    // A fraction's own valueOf overflows once its parts do.
    const rounded = ({ s, n, d }) => Number(((s * n) << 200n) / d) / 2 ** 200;
    return (text: string): number[][] =>
      evaluator.value(readValue(this.theory, text), new Map()).map((row) => row.map(rounded));
  }
}
