// An adapter for the LSE with one regressor. Its first argument names a way to misbehave.
import { spawn } from "node:child_process";
import { appendFileSync, existsSync, writeSync } from "node:fs";
import { createInterface } from "node:readline";

const [mode, pidFile, marker] = process.argv.slice(2);
const say = (reply) => console.log(typeof reply === "string" ? reply : JSON.stringify(reply));
const hang = () => setInterval(() => {}, 1000);
const held = [];
const squares = new Map();
const lengths = new Set();
const spoilt = ({ id }) => ({ id, output: { beta: [42.5] } });

function flood(text) {
  const more = () => process.stdout.write(text.repeat(50_000), more);
  more();
}

function crash() {
  writeSync(2, `${"noise\n".repeat(5000)}the last words\n`);
  process.exit(3);
}

// `odd` is true of the 1 x 1 case alone.
const MODES = {
  good: (reply) => say(reply),
  banner: (reply) => say(reply),
  orphan: (reply) => say(reply),
  "orphan-hang": () => hang(),
  buffered: (reply) => held.push(reply),
  boxed: ({ id, output }) => say({ id: [id], output: { beta: output.beta[0] }, error: null }),
  windows: (reply) => process.stdout.write(`\ufeff${JSON.stringify(reply)}\r\n\r\n`),
  "crash-once": (reply, odd) => (odd ? crash() : say(reply)),
  "crash-on-lse": (reply, odd, rows) => (rows === 2 ? say(reply) : crash()),
  "crash-on-missing": (reply, odd, rows, y) => (y.includes(null) ? crash() : say(reply)),
  killed: (reply, odd) => (odd ? process.kill(process.pid, "SIGKILL") : say(reply)),
  "hang-on-one-row": (reply, odd, rows) => (rows === 1 ? hang() : say(reply)),
  hang: () => hang(),
  garbage: () => (say("Error: object not found"), process.exit(0)),
  "no-newline": (reply) => process.stdout.write(JSON.stringify(reply)),
  "flood-lines": (reply, odd) => (odd ? flood("y\n") : say(reply)),
  "flood-one-line": (reply, odd) => (odd ? flood("yyyyyyyyyy") : say(reply)),
  "wrong-id": (reply, odd) => say(odd ? { ...reply, id: "other" } : reply),
  "cache-by-size": (reply) => say(reply),
  "spoilt-by-two": (reply, odd, rows) =>
    say(rows === 2 && lengths.has(35) && lengths.has(1) ? spoilt(reply) : reply),
  "wrong-once": (reply, odd) => {
    say(odd && !existsSync(marker) ? spoilt(reply) : reply);
    if (odd) appendFileSync(marker, "");
  },
  exception: (reply, odd) =>
    say(odd ? { id: reply.id, exception: "Traceback\n  <b>line 3</b>\nKeyError\n" } : reply),
  nan: ({ id }) => (writeSync(2, "overflow\n"), say(`{"id": "${id}", "output": {"beta": [NaN]}}`)),
};

if (mode === "banner") {
  console.error("loading");
  say("Welcome to Stats 1.0");
}
if (mode === "dead") crash();
if (pidFile) {
  const child = spawn(process.execPath, ["-e", "setInterval(() => {}, 1000)"], {
    stdio: "inherit",
  });
  appendFileSync(pidFile, `${process.pid}\n${child.pid}\n`);
}

for await (const line of createInterface({ input: process.stdin })) {
  const { id, op, input, ...rest } = JSON.parse(line);
  if (Object.keys(rest).length > 0 || !/^r\d+$/.test(id))
    throw new Error("the request says too much");
  if (op !== "lse" || input.x.length > 1) {
    if (mode === "crash-on-lse") crash();
    say({ id, unsupported: true });
    continue;
  }
  const [y, x] = [input.y.flat(), input.x[0].flat()];
  const dot = (a) => y.reduce((sum, value, i) => sum + (value === null ? 0 : x[i] * a[i]), 0);
  if (mode !== "cache-by-size" || !squares.has(y.length)) squares.set(y.length, dot(x));
  if (x[0] === 1 && x.at(-1) === 1) lengths.add(y.length);
  MODES[mode](
    { id, output: { beta: [dot(y) / squares.get(y.length)] } },
    y.length === 1,
    input.y.length,
    y,
  );
}
held.forEach(say);
