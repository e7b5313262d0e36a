// What became of each line of a file.

import type { PassedOver, Reading } from "../../dataset.js";

/** A list of whole numbers that grows, in a quarter of the memory of an array. */
export class Numbers {
  length = 0;
  private items = new Int32Array(1024);

  push(value: number): void {
    if (this.length === this.items.length) {
      const larger = new Int32Array(2 * this.length);
      larger.set(this.items);
      this.items = larger;
    }
    this.items[this.length++] = value;
  }

  get all(): Int32Array {
    return this.items.subarray(0, this.length);
  }
}

/** Counts the lines that are passed over, and keeps the place of those that are read. */
export class Account {
  readonly starts = new Numbers();
  readonly lines = new Numbers();
  private readonly passed = new Map<PassedOver["reason"], PassedOver>();

  keep(start: number, line: number): void {
    this.starts.push(start);
    this.lines.push(line);
  }

  passOver(reason: PassedOver["reason"], line: number, count = 1): void {
    const { lines = 0, first = line } = this.passed.get(reason) ?? {};
    this.passed.set(reason, { reason, lines: lines + count, first });
  }

  reading(headerLine: number | null, records = this.starts.length): Reading {
    return { records, headerLine, passedOver: [...this.passed.values()] };
  }
}
