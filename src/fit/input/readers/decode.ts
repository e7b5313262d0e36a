import { refuseInput } from "../../refusals.js";
import type { Warn } from "../../dataset.js";

const OTHER_FORMATS: readonly (readonly [number[], string])[] = [
  [
    [0xd0, 0xcf, 0x11, 0xe0],
    "an old or encrypted Excel workbook; save it as .xlsx or CSV, with no password",
  ],
  [[0x1f, 0x8b], "compressed with gzip twice; unpack it once"],
  [[0x42, 0x5a, 0x68, 0x39, 0x31], "compressed with bzip2; unpack it first"],
  [[0xfd, 0x37, 0x7a, 0x58, 0x5a], "compressed with xz; unpack it first"],
  [[0xff, 0xfe, 0, 0], "in UTF-32; save it as UTF-8"],
  [[0, 0, 0xfe, 0xff], "in UTF-32; save it as UTF-8"],
];

export function startsWith(bytes: Uint8Array, signature: readonly number[]): boolean {
  return signature.every((byte, index) => bytes[index] === byte);
}

/** Node's own test first probes the processor, which in a virtual machine takes longer than reading 100 MB. */
export function isAscii(bytes: Uint8Array): boolean {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let [bits, at] = [0, 0];
  for (const last = bytes.length - 4; at <= last; at += 4) bits |= view.getInt32(at, true);
  for (; at < bytes.length; at++) bits |= bytes[at];
  return (bits & 0x80808080) === 0;
}

/** UTF-16 shows by its mark, or by the zero half of each ASCII character. */
export function utf16Encoding(bytes: Uint8Array): string | undefined {
  if (startsWith(bytes, [0xff, 0xfe])) return "utf-16le";
  if (startsWith(bytes, [0xfe, 0xff])) return "utf-16be";
  const head = bytes.subarray(0, 400);
  const zeros = [0, 0];
  head.forEach((byte, index) => (zeros[index % 2] += Number(byte === 0)));
  if (Math.max(...zeros) <= head.length / 4) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

function lineOf(text: string, character: string): number {
  return text.slice(0, text.indexOf(character)).split(/\r\n?|\n/).length;
}

function decodeBytes(bytes: Uint8Array, warn: Warn): string {
  const other = OTHER_FORMATS.find(([signature]) => startsWith(bytes, signature));
  if (other) refuseInput(`the file is ${other[1]}`);
  const utf16 = utf16Encoding(bytes);
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    const lossy = new TextDecoder().decode(bytes);
    const count = (pattern: RegExp): number => lossy.length - lossy.replace(pattern, "").length;
    if (count(/[\u0080-\ufffc]/g) > count(/\ufffd/g)) {
      refuseInput(
        `line ${lineOf(lossy, "\ufffd")} has a byte that is not UTF-8, unlike the rest of the file`,
      );
    }
    warn("the file is not UTF-8, and was read as Windows-1252");
    // Without `stream`, Node 20 decodes this as Latin-1, which has no euro sign or dashes.
    return new TextDecoder("windows-1252").decode(bytes, { stream: true });
  }
}

/** Whether a carriage return ends a line by itself, as on old Macs. */
function hasBareReturn(bytes: Buffer): boolean {
  let at = bytes.indexOf(13);
  while (at >= 0 && bytes[at + 1] === 10) at = bytes.indexOf(13, at + 2);
  return at >= 0;
}

/** A file as UTF-8, with composed accents and no byte-order mark. A line ends in "\n" or "\r\n". */
export function decode(content: Buffer, warn: Warn): Buffer {
  const body = content.subarray(startsWith(content, [0xef, 0xbb, 0xbf]) ? 3 : 0);
  const isPlain =
    isAscii(body) && !body.includes(0) && body.at(-1) !== 0x1a && !hasBareReturn(body);
  return isPlain ? body : Buffer.from(tidy(decodeBytes(content, warn)));
}

function tidy(text: string): string {
  if (text.includes("\0"))
    refuseInput(
      `line ${lineOf(text, "\0")} has a zero byte: the file is neither text nor a GeoTIFF`,
    );
  // DOS ended text files with Ctrl-Z.
  if (text.endsWith("\x1a")) text = text.slice(0, -1);
  return text
    .replace(/[\ufeff\u200b]/g, "")
    .replace(/\r+\n|\r/g, "\n")
    .normalize();
}
