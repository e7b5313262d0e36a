import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { cli } from "../support/cli.js";

const folder = mkdtempSync(join(tmpdir(), "lattice-pbe-prove-"));
const file = join(folder, "claims.proof");
afterAll(() => rmSync(folder, { recursive: true }));

function prove(text: string, ...flags: string[]) {
  writeFileSync(file, text);
  return cli(["prove", file, ...flags]);
}

test("the status is 0 if every claim is proved", async () => {
  const { status, stdout } = await prove(`size m, n
scalar s
matrix A(m, m), B(n, n), X(m, n)
assume invertible(A)
assume invertible(B)
assume symmetric(A)
assume s != 0
let K = kron(A, B)
claim inv(s * K) == kron(inv(A), inv(B)) / s
claim (X' * A * X)' == X' * A * X
claim inv(A) * A == I(m)`);
  expect(status).toBe(0);
  expect(stdout.match(/^proved +line \d+/gm)).toHaveLength(3);
});

test.each([
  ["scalar a\nclaim a^2 != 4 * a - 4", "counterexample: a = 2\n           there it says 4 != 4"],
  [
    "claim [1, 2; 3, 4] == [1, 2; 5, 4]",
    "it has no variables\n           entry (2, 1) is 3 on the left and 5 on the right",
  ],
  ["claim [1, 2; 2, 1] >= I(2) / 2", "it says [1, 2; 2, 1] >= [1/2, 0; 0, 1/2]"],
  [
    "scalar a\nclaim a / a == 1",
    "undecided  line 2: a / a == 1\n           it divides by something",
  ],
])("the status is 1 for %j, with the evidence", async (text, evidence) => {
  expect(await prove(text)).toMatchObject({ status: 1, stdout: expect.stringContaining(evidence) });
});

test("--json gives each verdict", async () => {
  const { status, stdout } = await prove(
    "scalar a\nclaim a == a\nclaim a != 2\nclaim a / a == 1",
    "--json",
  );
  expect([status, JSON.parse(stdout)]).toEqual([
    1,
    {
      version: 1,
      claims: [
        { line: 2, claim: "a == a", verdict: "proved", reason: null, counterexample: null },
        {
          line: 3,
          claim: "a != 2",
          verdict: "refuted",
          reason: null,
          counterexample: { a: [["2"]] },
        },
        {
          line: 4,
          claim: "a / a == 1",
          verdict: "undecided",
          reason: expect.stringContaining("divides"),
          counterexample: null,
        },
      ],
    },
  ]);
});

test.each([
  ["claim 1 == 1\nclaim A == A", "claims.proof, line 2: A is not declared"],
  ["scalar a # claim a == a", "claims.proof has no claim"],
])("the status is 2 for %j, and no verdict is printed", async (text, message) => {
  expect(await prove(text)).toEqual({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
});

test("the status is 2 for a file that cannot be read", async () => {
  for (const path of [folder, join(folder, "absent")]) {
    expect(await cli(["prove", path])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(path),
    });
  }
});
