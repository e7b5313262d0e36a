import type { ChildProcessWithoutNullStreams } from "node:child_process";
import { once } from "node:events";
import spawn from "cross-spawn";
import treeKill from "tree-kill";
import { LineSplitter, TOO_LONG } from "./lines.js";
import type { Line } from "./lines.js";

/** Output beyond this many bytes, not yet read as a reply, is a flood. */
const MOST_UNREAD = 2 ** 23;
/** The room for each number of a large reply. */
const BYTES_PER_NUMBER = 32;
const TAIL = { characters: 2000, lines: 12 };
/** How long a pipe may stay open after its process has ended. */
const DRAIN_MS = 300;
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"] as const;
const hasGroups = (): boolean => process.platform !== "win32";

type Event = { line: string } | { exit: string } | { flood: true } | { timeout: true };

/**
 * An adapter's process. Its own children end with it: it leads a process group, or on Windows, which
 * has none, its tree is killed. cross-spawn starts what Node cannot there, such as npx.cmd.
 */
export class Child {
  private readonly splitter = new LineSplitter(MOST_UNREAD);
  private readonly lines: string[] = [];
  private unread = 0;
  private flooded = false;
  private exit?: string;
  private log = "";
  private wake = (): void => {};

  static async start([file, ...args]: readonly string[]): Promise<Child> {
    const handle = spawn(file, args, { detached: hasGroups() }) as ChildProcessWithoutNullStreams;
    await once(handle, "spawn");
    return new Child(handle);
  }

  private constructor(private readonly handle: ChildProcessWithoutNullStreams) {
    process.on("exit", this.kill);
    for (const signal of SIGNALS) process.on(signal, this.onSignal);
    // A write to a dead adapter fails; its exit is what gets reported.
    handle.stdin.on("error", () => {});
    handle.stdout.on("data", (chunk: Buffer) => this.receive(this.splitter.push(chunk)));
    handle.stderr.setEncoding("utf8").on("data", (text: string) => {
      this.log = (this.log + text).slice(-TAIL.characters);
    });
    const onEnd = (): void => {
      this.kill();
      process.off("exit", this.kill);
      for (const signal of SIGNALS) process.off(signal, this.onSignal);
      const closePipes = (): void => [handle.stdout, handle.stderr].forEach((s) => s.destroy());
      setTimeout(closePipes, DRAIN_MS).unref();
    };
    // On Windows a missing program starts a shell, and the error comes in place of its exit.
    handle.on("exit", onEnd).on("error", onEnd);
    handle.on("close", (status, signal) => {
      this.exit = signal ? `was killed by ${signal}` : `exited with status ${status}`;
      this.receive(this.splitter.end());
    });
  }

  readonly kill = (): void => {
    const { pid, exitCode, signalCode } = this.handle;
    if (!hasGroups()) {
      // Once the process has ended, its number may be another's.
      if (exitCode === null && signalCode === null) treeKill(pid as number, "SIGKILL", () => {});
      return;
    }
    try {
      process.kill(-(pid as number), "SIGKILL");
    } catch {
      // The group has ended already.
    }
  };

  /** The terminal's Ctrl-C does not reach another group. Ends it, then lets the signal act. */
  private readonly onSignal = (signal: NodeJS.Signals): void => {
    this.kill();
    process.off(signal, this.onSignal);
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
  };

  private receive(lines: Line[]): void {
    for (const line of lines) {
      this.flooded ||= line === TOO_LONG || (this.unread += line.length) > this.splitter.limit;
      if (!this.flooded) this.lines.push(line as string);
    }
    if (this.flooded) this.handle.stdout.destroy();
    this.wake();
  }

  /** Output that no newline has ended yet. */
  get partial(): string {
    return this.splitter.partial.trim();
  }

  get stderr(): string {
    return this.log.trimEnd().split("\n").slice(-TAIL.lines).join("\n");
  }

  forgetStderr(): void {
    this.log = "";
  }

  /** Makes room for a reply of this many numbers. */
  allowNumbers(count: number): void {
    this.splitter.limit = MOST_UNREAD + BYTES_PER_NUMBER * count;
  }

  send(line: string): void {
    this.handle.stdin.write(`${line}\n`);
  }

  endInput(): void {
    this.handle.stdin.end();
  }

  private async until(holds: () => boolean, deadline: number): Promise<void> {
    while (!holds() && performance.now() < deadline) {
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, deadline - performance.now());
        this.wake = () => (clearTimeout(timer), resolve());
      });
    }
  }

  /** The next line, or the reason why there is none by `deadline`. */
  async next(deadline: number): Promise<Event> {
    await this.until(() => this.lines.length > 0 || this.flooded || !!this.exit, deadline);
    const line = this.lines.shift();
    if (line !== undefined) {
      this.unread -= line.length;
      return { line };
    }
    if (this.flooded) return { flood: true };
    return this.exit ? { exit: this.exit } : { timeout: true };
  }

  /** Closes the input, allows `grace` milliseconds for a clean exit, and kills what is left. */
  async stop(grace: number): Promise<void> {
    this.endInput();
    await this.until(() => !!this.exit, performance.now() + grace);
    if (this.handle.exitCode === null && this.handle.signalCode === null) this.kill();
    await this.until(() => !!this.exit, performance.now() + 10 * DRAIN_MS);
  }
}
