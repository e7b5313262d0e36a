import { describe, expect, it, vi } from "vitest";
import { LIBRARY } from "../../src/conformance/adapters/library.js";
import { LineSplitter, TOO_LONG } from "../../src/conformance/adapters/lines.js";
import { LatticeError } from "../../src/numerics/errors.js";
import { cli } from "../support/cli.js";

const GOOD = { id: "é", op: "lse", input: { y: [[1, 3, null]], x: [[[1, 1, null]]] } };
const AR = { kind: "ar", phi: [0.5], variance: 1 };

async function serve(...lines) {
  const text = lines.map((line) => (typeof line === "string" ? line : JSON.stringify(line)));
  const { status, stdout, stderr } = await cli(["serve"], text.join("\n"));
  expect([status, stderr]).toEqual([0, ""]);
  return stdout
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
}

describe("serve", () => {
  it("answers a line with a line, and skips blank ones", async () => {
    const reply = { id: "é", output: { beta: [expect.closeTo(2, 14)] } };
    expect(await serve(`\ufeff${JSON.stringify(GOOD)}\r`, "", GOOD)).toEqual([reply, reply]);
  });

  it.each([
    ["not json", null],
    ["null", null],
    ["[1]", null],
    ["[".repeat(100_000), null],
    [`{"id":${"[".repeat(9000)}${"]".repeat(9000)},"op":"lse"}`, null],
    [{ ...GOOD, id: 7 }, 7],
    [{ id: "a" }, "a"],
    [{ id: "a", op: "lse" }, "a"],
    [{ id: "a", op: "lse", input: {} }, "a"],
    [{ id: "a", op: "lse", input: { y: [["1"]], x: [[[1]]] } }, "a"],
    ['{"id":"a","op":"lse","input":{"y":[[1e999]],"x":[[[1]]]}}', "a"],
    [{ id: "a", op: "covariance", input: { model: { kind: "separable" }, lags: 3 } }, "a"],
  ])("survives bad line %#", async (line, id) => {
    expect(await serve(line, GOOD)).toEqual([
      { id, error: { code: "invalid-input", message: expect.any(String) } },
      expect.objectContaining({ output: expect.anything() }),
    ]);
  });

  it.each([
    ["kriging", {}],
    ["constructor", {}],
    ["covariance", { model: { kind: "spherical" }, lags: [] }],
    ["covariance", { model: { kind: "separable", axis1: AR, axis2: { kind: "arma" } }, lags: [] }],
    ["ar-precision", { axis: { kind: "matern", nu: 1, rho: 1, variance: 1 }, n: 2 }],
    ["exact-covariance", { estimator: "ridge" }],
  ])("does not know %s of %j", async (op, input) => {
    expect(await serve({ id: "a", op, input })).toEqual([{ id: "a", unsupported: true }]);
  });

  it("passes on the library's codes, but for the one that the protocol lacks", async () => {
    const request = { id: "a", op: "ar-precision", input: { axis: AR, n: 1e9 } };
    expect((await serve(request))[0].error.code).toBe("too-large");
    const stalled = vi.spyOn(LIBRARY, "lse").mockImplementation(() => {
      throw new LatticeError("no-convergence", "stalled");
    });
    const [reply] = await serve(GOOD).finally(() => stalled.mockRestore());
    expect(reply.error).toEqual({ code: "not-positive-definite", message: "stalled" });
  });
});

describe("lines", () => {
  it("may be cut anywhere, and one past the limit is dropped whole", () => {
    const splitter = new LineSplitter(4);
    const lines = [...Buffer.from("é\nabcdefghijklm\nabcd\nz")].flatMap((byte) =>
      splitter.push(Buffer.of(byte)),
    );
    expect([...lines, ...splitter.end()]).toEqual(["é", TOO_LONG, "abcd", "z"]);
  });
});
