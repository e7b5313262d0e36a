import { StringDecoder } from "node:string_decoder";

/** Stands for a line that passed the limit, and was dropped unread. */
export const TOO_LONG = Symbol("too long");

export type Line = string | typeof TOO_LONG;

/** Cuts a byte stream into lines in bounded memory. Blank lines are dropped. */
export class LineSplitter {
  /** The text after the last newline. */
  partial = "";
  private dropping = false;
  private readonly decoder = new StringDecoder("utf8");

  constructor(public limit: number) {}

  push(chunk: Buffer | string): Line[] {
    const lines: Line[] = [];
    for (const [index, piece] of this.decoder.write(chunk).split("\n").entries()) {
      if (index > 0) lines.push(...this.end());
      if (!this.dropping) this.partial += piece;
      if (this.partial.length > this.limit) {
        lines.push(TOO_LONG);
        this.partial = "";
        this.dropping = true;
      }
    }
    return lines;
  }

  /** Ends the current line. Trimming also removes a carriage return and a byte order mark. */
  end(): string[] {
    const line = this.partial.trim();
    this.partial = "";
    this.dropping = false;
    return line ? [line] : [];
  }
}
