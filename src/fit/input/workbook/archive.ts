// The parts of a zip archive. Each is unpacked when it is asked for, and held to its checksum.

import { inflateRawSync } from "node:zlib";
import { LIMITS, quote, refuseAsTooLarge, refuseInput } from "../../refusals.js";

const [END, END_64, ENTRY] = ["PK\x05\x06", "PK\x06\x06", 0x02014b50];
const [STORED, DEFLATED] = [0, 8];
/** Stands for a number that Zip64 keeps elsewhere. */
const ELSEWHERE = 0xffffffff;

interface Entry {
  readonly isEncrypted: boolean;
  readonly method: number;
  readonly checksum: number;
  readonly size: number;
  readonly packedSize: number;
  readonly offset: number;
}

export const refuseDamaged = (cause: string): never =>
  refuseInput(`the workbook cannot be read: ${cause}`);

const REMAINDERS = Int32Array.from({ length: 256 }, (_, value) => {
  for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (value & 1 ? 0xedb88320 : 0);
  return value;
});

/** Node 21 and 22.1 have none of their own. */
function crc32(bytes: Uint8Array): number {
  let sum = -1;
  for (let at = 0; at < bytes.length; at++) sum = (sum >>> 8) ^ REMAINDERS[(sum ^ bytes[at]) & 255];
  return ~sum >>> 0;
}

/** Names of parts ignore case, and may be written as in a URL. */
const keyOf = (name: string): string =>
  name
    .replace(/(%[\da-f]{2})+/gi, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString())
    .replaceAll("\\", "/")
    .replace(/^\//, "")
    .toLowerCase();

/** Throws a RangeError where an offset leads out of the file. */
function listEntries(bytes: Buffer): Map<string, Entry> {
  const long = (at: number): number => Number(bytes.readBigUInt64LE(at));
  const end = bytes.lastIndexOf(END);
  if (end < 0) throw new RangeError();
  let [count, at] = [bytes.readUInt16LE(end + 10), bytes.readUInt32LE(end + 16)];
  if (at === ELSEWHERE || count === 0xffff) {
    const wide = bytes.lastIndexOf(END_64, end);
    [count, at] = [long(wide + 32), long(wide + 48)];
  }
  const entries = new Map<string, Entry>();
  for (; count > 0; count--) {
    if (bytes.readUInt32LE(at) !== ENTRY) throw new RangeError();
    const [name, extra, comment] = [28, 30, 32].map((field) => bytes.readUInt16LE(at + field));
    let field = at + 46 + name;
    const last = field + extra;
    while (field < last - 3 && bytes.readUInt16LE(field) !== 1)
      field += 4 + bytes.readUInt16LE(field + 2);
    const [size, packedSize, offset] = [24, 20, 42]
      .map((place) => bytes.readUInt32LE(at + place))
      .map((value) => (value === ELSEWHERE ? long((field += 8) - 4) : value));
    entries.set(keyOf(bytes.toString("utf8", at + 46, at + 46 + name)), {
      isEncrypted: (bytes[at + 8] & 1) === 1,
      method: bytes.readUInt16LE(at + 10),
      checksum: bytes.readUInt32LE(at + 16),
      size,
      packedSize,
      offset,
    });
    at = last + comment;
  }
  return entries;
}

export class Archive {
  private readonly entries: ReadonlyMap<string, Entry>;
  /** The parts that count towards the limit: all the XML, and whatever else is read. */
  private readonly counted = new Set<Entry>();
  private size = 0;

  constructor(private readonly bytes: Buffer) {
    try {
      this.entries = listEntries(bytes);
    } catch {
      this.entries = refuseDamaged("its zip archive is damaged or cut short");
    }
    this.count([...this.entries].flatMap(([name, it]) => (/\.(xml|rels)$/.test(name) ? it : [])));
  }

  private count(entries: readonly Entry[]): void {
    for (const entry of entries) {
      if (!this.counted.has(entry)) this.size += entry.size;
      this.counted.add(entry);
    }
    if (this.size > LIMITS.workbookBytes) {
      refuseAsTooLarge(
        `the workbook unpacks to ${this.size} bytes, and the limit is ${LIMITS.workbookBytes}; save the sheet as CSV`,
      );
    }
  }

  has(name: string): boolean {
    return this.entries.has(keyOf(name));
  }

  read(name: string): Buffer {
    const entry =
      this.entries.get(keyOf(name)) ?? refuseDamaged(`it lacks its part ${quote(name)}`);
    const { isEncrypted, method, checksum, size, packedSize, offset } = entry;
    if (isEncrypted || (method !== STORED && method !== DEFLATED))
      refuseDamaged(
        "it is encrypted, or compressed in a rare way; save it again, with no password",
      );
    this.count([entry]);
    try {
      const { bytes } = this;
      const start = offset + 30 + bytes.readUInt16LE(offset + 26) + bytes.readUInt16LE(offset + 28);
      const packed = bytes.subarray(start, start + packedSize);
      const room = { chunkSize: Math.max(size + 1, 64), maxOutputLength: size + 1 };
      const content = method === STORED ? packed : inflateRawSync(packed, room);
      if (content.length === size && crc32(content) === checksum) return content;
    } catch (error) {
      if (/allocation failed/.test(String(error))) throw error;
    }
    return refuseDamaged(`its part ${quote(name)} is damaged`);
  }
}
