import { closeSync, createReadStream, openSync, readSync, statSync } from "node:fs";
import { describeFileError } from "../../../render/files.js";
import { LIMITS, refuseInput, refuseAsTooLarge } from "../../refusals.js";
import type { FileSource } from "./given.js";

/** A file's bytes, read as they are asked for. */
export interface Bytes {
  readonly size: number;
  /** Shorter than `length` at the end of the file. The caller must not change the result, which may lie in `room`. */
  read(offset: number, length: number, room?: Buffer): Buffer;
}

/** Compressed input is kept as it unpacks only up to this size, and past it is first measured. */
const MOST_UNMEASURED = 2 ** 25;

export function sourceName(source: FileSource): string {
  return typeof source === "string" ? source : (source.name ?? "input");
}

export function checkFileSize(size: number, what = "the input"): void {
  if (size > LIMITS.bytes) refuseAsTooLarge(`${what} is past the limit of ${LIMITS.bytes} bytes`);
}

const unreadable = (error: unknown): never =>
  refuseInput(`cannot be read: ${describeFileError(error)}`);

/** All the bytes of a stream, up to the limit. */
export async function readStream(stream: AsyncIterable<Uint8Array>): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  try {
    for await (const chunk of stream) {
      chunks.push(chunk);
      if ((length += chunk.length) > LIMITS.bytes) break;
    }
  } catch (error) {
    unreadable(error);
  }
  checkFileSize(length);
  return Buffer.concat(chunks);
}

export function inMemory(content: Uint8Array | string): Bytes {
  const all =
    typeof content === "string"
      ? Buffer.from(content)
      : Buffer.from(content.buffer, content.byteOffset, content.length);
  return { size: all.length, read: (offset, length) => all.subarray(offset, offset + length) };
}

export function onDisk(path: string, size: number): Bytes {
  return {
    size,
    read(offset, length, room) {
      const wanted = Math.max(0, Math.min(length, size - offset));
      const bytes =
        room && room.length >= wanted ? room.subarray(0, wanted) : Buffer.allocUnsafeSlow(wanted);
      let [file, filled] = [-1, 0];
      try {
        file = openSync(path, "r");
        for (let got = 1; got > 0 && filled < bytes.length; filled += got) {
          got = readSync(file, bytes, filled, bytes.length - filled, offset + filled);
        }
      } catch (error) {
        unreadable(error);
      } finally {
        if (file >= 0) closeSync(file);
      }
      return filled === bytes.length ? bytes : refuseInput("the file shrank while it was read");
    },
  };
}

async function gunzip(packed: Bytes): Promise<Bytes> {
  const { createGunzip, gunzipSync } = await import("node:zlib");
  checkFileSize(packed.size);
  const input = packed.read(0, packed.size);
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of createGunzip({ chunkSize: 1 << 20 }).end(input)) {
      if ((size += chunk.length) > LIMITS.bytes) break;
      if (size <= MOST_UNMEASURED) chunks.push(chunk);
    }
  } catch (error) {
    refuseInput(`the gzip file is damaged: ${(error as Error).message}`);
  }
  checkFileSize(size, "once unpacked, the input");
  return inMemory(
    size <= MOST_UNMEASURED ? Buffer.concat(chunks) : gunzipSync(input, { chunkSize: size + 1 }),
  );
}

async function openPath(path: string): Promise<Bytes> {
  let stats;
  try {
    stats = statSync(path);
  } catch (error) {
    return unreadable(error);
  }
  // A pipe has no size, and can be read only once.
  return stats.isFile() && stats.size > 0
    ? onDisk(path, stats.size)
    : inMemory(await readStream(createReadStream(path, { highWaterMark: 1 << 20 })));
}

/** Opens a file, and unpacks it if it is compressed with gzip. */
export async function openSource(source: FileSource): Promise<Bytes> {
  const bytes = typeof source === "string" ? await openPath(source) : inMemory(source.content);
  return bytes.read(0, 2).toString("hex") === "1f8b" ? gunzip(bytes) : bytes;
}
