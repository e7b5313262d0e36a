import { existsSync, writeFileSync } from "node:fs";
import { describe, expect, it, vi } from "vitest";
import { Child } from "../../src/conformance/adapters/child.js";
import { readReply } from "../../src/conformance/adapters/reply.js";
import { check } from "../../src/conformance/index.js";
import { judge } from "../../src/conformance/verdicts/judge.js";
import { LIBRARY } from "../../src/conformance/adapters/library.js";
import {
  eventually,
  expectGivenUp,
  firstFailure,
  isRunning,
  outcomes,
  PATIENT,
  pids,
  run,
} from "./processes.js";
import { MEANS, scratch, unruly } from "./support.js";

const path = scratch();

describe.concurrent("an adapter process", () => {
  it.each(["good", "boxed", "windows"])("passes when it is %s", async (mode) => {
    expect(await run(mode)).toMatchObject({ ok: true, totals: { passed: 4 }, warnings: [] });
  });

  it.each([
    ["crash-once", "crash", "exited with status 3"],
    ["killed", "crash", "killed by SIGKILL"],
    ["flood-lines", "flood", "floods its standard output"],
    ["flood-one-line", "flood", "floods its standard output"],
    ["wrong-id", "wrong-id", 'request "r2" got a reply with the id "other"'],
  ])("fails one case and goes on after %s", async (mode, kind, message) => {
    const report = await run(mode);
    expect(outcomes(report)).toEqual(["passed", kind, "passed", "passed"]);
    expect(firstFailure(report).message).toContain(message);
  });

  it("is quoted by the tail of its stderr", async () => {
    const { stderr } = firstFailure(await run("crash-once"));
    expect(stderr).toBe(`${"noise\n".repeat(11)}the last words`);
  });

  it("goes on when the very first case is the one that crashes", async () => {
    const report = await check(unruly("crash-once"), { ids: MEANS.slice(1), timeout: PATIENT });
    expect(outcomes(report)).toEqual(["crash", "passed", "passed"]);
    expect(firstFailure(report).stderr).toContain("the last words");
  });

  it("has its NaN named, with what it logged", async () => {
    expect(firstFailure(await run("nan"))).toMatchObject({
      kind: "not-finite",
      message: "beta[0] is NaN, not a finite number",
      stderr: "overflow",
    });
  });

  it("has its answers judged in spite of a banner, which fails the run", async () => {
    const report = await run("banner");
    expect(report).toMatchObject({ ok: false, totals: { passed: 4 } });
    expect(report.problems).toEqual([expect.stringMatching(/"Welcome to Stats 1.0".*loading/s)]);
  });

  it("loses the rest of an op whose first five cases crash", async () => {
    const report = await check(unruly("crash-on-lse"), { ops: ["lse"], timeout: PATIENT });
    expect(outcomes(report).slice(4, 6)).toEqual(["crash", "not-run"]);
  });

  it.each([
    ["dead", PATIENT, "exited with status 3"],
    ["garbage", PATIENT, 'it printed "Error: object not found", which is not a JSON object'],
  ])("is given up when it answers nothing: %s", expectGivenUp);

  it("cannot start", async () => {
    writeFileSync(path("script.py"), "");
    await expect(check(["no-such-program-anywhere"])).rejects.toThrow("was not found");
    await expect(check(["python3 adapter.py"])).rejects.toThrow("as separate words");
    await expect(check([path("script.py")])).rejects.toThrow("not executable");
  });
});

it("without process groups, as on Windows, an adapter's tree is killed", async () => {
  const real = Object.getOwnPropertyDescriptor(process, "platform");
  const child = await Child.start(unruly("orphan-hang", path("tree")));
  await eventually(() => existsSync(path("tree")) && pids(path("tree")).length === 2);
  // tree-kill reads the platform too, and must see the real one.
  let reads = 0;
  Object.defineProperty(process, "platform", {
    get: () => (reads++ === 0 ? "win32" : real.value),
    configurable: true,
  });
  const kill = vi.spyOn(process, "kill");
  try {
    child.kill();
    await eventually(() => !pids(path("tree")).some(isRunning));
    expect(kill).toHaveBeenCalledWith(pids(path("tree"))[1], "SIGKILL");
  } finally {
    Object.defineProperty(process, "platform", real);
    kill.mockRestore();
  }
});

describe("a reply", () => {
  it.each([
    ["{", "pretty-printing"],
    ['[1] "{\\"id\\":\\"a\\"}"', "cat()"],
    ["{'id': 'a'}", "not valid JSON"],
    ['>> {"id":"a","output":{}}', "not valid JSON"],
    ['{"output":{}}', "no id"],
    ['{"id":"a"}', "one of"],
    ['{"id":"a","output":{},"unsupported":true}', "one of"],
    ['{"id":"a","unsupported":"yes"}', "must be true"],
    ['{"id":"a","error":"singular"}', "rank-deficient"],
    ['{"id":"a","error":{"code":"singular"}}', "rank-deficient"],
  ])("%s is a fault", (line, message) => {
    expect(readReply(line, "a").message).toContain(message);
  });

  it("may have R's arrays of one for its scalars", () => {
    expect(readReply('{"id":["a"],"unsupported":[true]}', "a")).toEqual({ unsupported: true });
    expect(readReply('{"id":["a"],"error":{"code":["too-large"],"message":["m"]}}', "a")).toEqual({
      error: { code: "too-large", message: "m" },
    });
  });
});

describe("an output", () => {
  const verdict = (expected, got) =>
    judge({ expected: { m: expected }, tolerance: { m: 0 } }, { output: { m: got } });

  // prettier-ignore
  it.each([
    [[2], 2], [2, [2]], [[[2]], 2], [[[2]], [2]], [[[1, 2]], [1, 2]], [[[1], [2]], [1, 2]], [[], []],
  ])("%j may be written %j", (expected, got) => {
    expect(verdict(expected, got).status).toBe("passed");
  });

  // prettier-ignore
  it.each([
    [[2, 2], 2, "m must be an array of 2, not a number"],
    [[1, 2], [1, 2, 3], "not an array of 3"],
    [[1, 2], [[1], [2]], "not a 2 x 1 matrix"],
    [[[1, 2]], [[1], [2]], "must be a 1 x 2 matrix, not a 2 x 1 matrix"],
    [[[1, 2], [3, 4]], [1, 2, 3, 4], "must be a 2 x 2 matrix, not an array of 4"],
    [[[1, 2], [3, 4]], [[1, 2], [3]], "ragged"],
    [2, [2, 2], "must be a number"],
    [[], {}, "must be an array of 0, not {}"],
    [[1], undefined, 'an object with "m"'],
    [[1], ["1"], 'm[0] must be a number, not "1"'],
    [[1], [null], "m[0] is null"],
    [[1], ["NA"], "m[0] is NA"],
    [[[1, 2]], [[1, -Infinity]], "m[0][1] is -Infinity"],
  ])("%j may not be written %j", (expected, got, message) => {
    expect(verdict(expected, got).message).toContain(message);
  });

  it("has its correct digits counted, whatever the scale of an element", () => {
    const fixture = { expected: { beta: [1e9, 1e-9] }, tolerance: { beta: [1e-4, 1e-22] } };
    const digits = (beta) => judge(fixture, { output: { beta } }).digits;
    expect(digits([1e9, 1e-9])).toBe(16);
    expect(digits([1e9 + 999, 1e-9])).toBe(6);
    expect(digits([1e9, 1.000999e-9])).toBe(3);
    expect(digits([1e9, 1])).toBe(0);
  });
});

describe("plain functions", () => {
  const one = async (lse, id = "lse/mean-1x1", timeout = PATIENT) =>
    (await check({ lse }, { ids: [id], timeout })).cases[0];
  const refusing = (code) => () => {
    throw Object.assign(new Error("no"), { code });
  };

  it("may be async, return typed arrays and change their input", async () => {
    const lse = async ({ y }) => ({ beta: Float64Array.of(y[0].pop()) });
    expect((await one(lse)).status).toBe("passed");
  });

  it("refuse by throwing a code, which must be the right one", async () => {
    const id = "lse/refuses-zero-regressor";
    expect((await one(refusing("rank-deficient"), id)).status).toBe("passed");
    expect((await one(refusing("invalid-input"), id)).failure.kind).toBe("wrong-code");
    expect((await one(refusing("ENOENT"), id)).failure.kind).toBe("crash");
    expect((await one(() => ({ beta: [0, 0] }), id)).failure.kind).toBe("not-refused");
    expect((await one(refusing("too-large"))).failure.kind).toBe("refused");
  });

  it("are still asked about one kind of model after crashing on another", async () => {
    const glse = (input) => (input.model.kind === "ma" ? LIBRARY.glse(input) : refusing()());
    const { cases } = await check({ glse }, { ops: ["glse"] });
    expect(cases.find(({ id }) => id === "glse/paper-model-1-4x6").failure.kind).toBe("not-run");
    expect(cases.find(({ id }) => id === "glse/ma-skew-4x6").status).toBe("passed");
  });

  it("are unsupported only when they say so", async () => {
    expect((await one(() => "unsupported")).status).toBe("unsupported");
    expect((await one(() => undefined)).failure.kind).toBe("wrong-shape");
    await expect(check({ lsee: () => ({}) })).rejects.toThrow('there is no op "lsee"');
    await expect(check("python3 adapter.py")).rejects.toThrow("a command as an array");
  });

  it("time out, and may return what JSON cannot hold", async () => {
    expect((await one(() => new Promise(() => {}), undefined, 0.01)).failure.kind).toBe("timeout");
    expect((await one(() => ({ beta: [1n] }))).failure.got).toBe("a value that JSON cannot hold");
  });
});
