// What became of each line of a file.

import type { PassedOver, Reading } from "../../dataset.js";
import { LIMITS, refuseAsTooLarge } from "../../refusals.js";

/** A list of whole numbers that grows, in half the memory of an array. */
export class Numbers {
  length = 0;
  private items: Int32Array;

  constructor(expected = 16) {
    this.items = new Int32Array(expected);
  }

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

/** A generous guess from the first lines, which spares the copies of a growing list. */
function expectedLines(text: Buffer): number {
  const head = text.toString("latin1", 0, 2 ** 14);
  return Math.min(
    Math.ceil((1.2 * head.split("\n").length * text.length) / (head.length + 1)) + 1,
    LIMITS.records,
  );
}

/** Counts the lines that are passed over, and keeps the place of those that are read. */
export class Account {
  private readonly places: Numbers;
  /** Each record whose line does not follow that of the record before it, and that line. */
  private readonly jumps = [new Numbers(), new Numbers()];
  private nextLine = 0;
  private readonly passed = new Map<PassedOver["reason"], PassedOver>();

  constructor(text: Buffer) {
    this.places = new Numbers(expectedLines(text));
  }

  get size(): number {
    return this.places.length;
  }

  /** Where each record starts in the text. */
  get starts(): Int32Array {
    return this.places.all;
  }

  keep(start: number, line: number): void {
    if (this.size === LIMITS.records)
      refuseAsTooLarge(`line ${line}: the limit is ${LIMITS.records} records`);
    if (line !== this.nextLine) {
      this.jumps[0].push(this.size);
      this.jumps[1].push(line);
    }
    this.places.push(start);
    this.nextLine = line + 1;
  }

  lineOf(record: number): number {
    const [records, lines] = this.jumps.map((list) => list.all);
    let [low, high] = [0, records.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (records[middle] <= record) low = middle;
      else high = middle - 1;
    }
    return lines[low] + record - records[low];
  }

  passOver(reason: PassedOver["reason"], line: number, count = 1): void {
    const { lines = 0, first = line } = this.passed.get(reason) ?? {};
    this.passed.set(reason, { reason, lines: lines + count, first });
  }

  reading(headerLine: number | null, records = this.size): Reading {
    return { records, headerLine, passedOver: [...this.passed.values()] };
  }
}
