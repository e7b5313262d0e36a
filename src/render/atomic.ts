// Files that appear whole or not at all.

import {
  chmodSync,
  existsSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { withFile } from "./files.js";

export interface Output {
  readonly path: string;
  readonly parts: Iterable<string>;
}

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Writes each file under another name, and renames them once all are whole. An error or an interrupt removes the drafts. */
export async function writeTogether(outputs: readonly Output[]): Promise<void> {
  const drafts = new Map<string, string>();
  function tidy(): void {
    for (const draft of drafts.keys()) rmSync(draft, { force: true });
    for (const signal of SIGNALS) process.off(signal, interrupted);
  }
  function interrupted(signal: NodeJS.Signals): void {
    tidy();
    process.kill(process.pid, signal);
  }
  for (const signal of outputs.length > 0 ? SIGNALS : []) process.on(signal, interrupted);
  try {
    for (const { path, parts } of outputs) {
      const present = existsSync(path) ? statSync(path) : undefined;
      // A pipe or a device cannot be replaced.
      if (present && !present.isFile()) {
        withFile("write", path, () => writeFileSync(path, [...parts].join("")));
        continue;
      }
      const target = present ? realpathSync(path) : path;
      const draft = join(dirname(target), `.${basename(target).slice(0, 100)}.${process.pid}.part`);
      withFile("write", path, () => writeFileSync(draft, "", { flag: "wx" }));
      drafts.set(draft, target);
      for (const part of parts) {
        withFile("write", path, () => writeFileSync(draft, part, { flag: "a" }));
        // A signal is heard only between turns of the event loop.
        await setImmediate();
      }
      if (present) chmodSync(draft, present.mode);
    }
    for (const [draft, target] of drafts)
      withFile("write", target, () => renameSync(draft, target));
  } finally {
    tidy();
  }
}
