import { refuseInput } from "../../refusals.js";
import type { Warn } from "../../dataset.js";

const OTHER_FORMATS: readonly (readonly [number[], string])[] = [
  [[0x50, 0x4b, 0x03, 0x04], "a workbook or a zip archive; save the sheet as CSV"],
  [[0xd0, 0xcf, 0x11, 0xe0], "an Excel workbook; save the sheet as CSV"],
  [[0x1f, 0x8b], "compressed with gzip; pipe it through gunzip"],
  [[0xff, 0xfe, 0, 0], "in UTF-32; save it as UTF-8"],
  [[0, 0, 0xfe, 0xff], "in UTF-32; save it as UTF-8"],
];

export function startsWith(bytes: Uint8Array, signature: readonly number[]): boolean {
  return signature.every((byte, index) => bytes[index] === byte);
}

/** UTF-16 shows by its mark, or by the zero half of each ASCII character. */
function utf16Encoding(bytes: Uint8Array): string | undefined {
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

/** The text of a file, with "\n" line ends, composed accents and no byte-order mark. */
export function decode(content: Uint8Array | string, warn: Warn): string {
  let text = typeof content === "string" ? content : decodeBytes(content, warn);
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
