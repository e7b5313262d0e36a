import type { Readable } from "node:stream";

/** A command's view of the outside, so that it can run inside a test. */
export interface Io {
  readonly stdin: Readable;
  /** Results. */
  out(text: string): void;
  /** Resolves once the reader has caught up, so that long output is not held in memory. */
  drained?(): Promise<void>;
  /** Progress, warnings and errors. */
  err(text: string): void;
  /** Whether `err` reaches a terminal, where progress may redraw its line. */
  readonly isTerminal: boolean;
  /** Whether `out` does, where the start of a long result scrolls away. */
  readonly isOutputTerminal?: boolean;
}

/** What a command file receives. `fail` makes the exit status 1: a check failed. */
export interface Context extends Io {
  fail(): void;
}
