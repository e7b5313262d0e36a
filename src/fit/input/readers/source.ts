import { createReadStream } from "node:fs";
import { describeFileError } from "../../../render/files.js";
import { LIMITS, refuseInput, refuseAsTooLarge } from "../../refusals.js";

/** A path, or a file's content with the name that messages should give it. */
export type FileSource = string | { readonly name?: string; readonly content: string | Uint8Array };

export function sourceName(source: FileSource): string {
  return typeof source === "string" ? source : (source.name ?? "input");
}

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
    refuseInput(`cannot be read: ${describeFileError(error)}`);
  }
  if (length > LIMITS.bytes)
    refuseAsTooLarge(`the input is past the limit of ${LIMITS.bytes} bytes`);
  return Buffer.concat(chunks);
}

export async function readSource(source: FileSource): Promise<string | Uint8Array> {
  if (typeof source !== "string") return source.content;
  return readStream(createReadStream(source, { highWaterMark: 1 << 20 }));
}
