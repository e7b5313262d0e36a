// The directories of a TIFF or BigTIFF: for each image, its tags.

import type { Warn } from "../../../dataset.js";
import { refuseInput } from "../../../refusals.js";
import type { Bytes } from "../../readers/source.js";

// prettier-ignore
export const TAGS = {
  subfileType: 254, width: 256, height: 257, bits: 258, compression: 259, photometric: 262,
  fillOrder: 266, stripOffsets: 273, samples: 277, rowsPerStrip: 278, stripLengths: 279,
  planar: 284, predictor: 317, tileWidth: 322, tileHeight: 323, tileOffsets: 324, tileLengths: 325,
  extraSamples: 338, sampleFormat: 339, jpegTables: 347, pixelScale: 33550, tiepoint: 33922,
  transformation: 34264, geoKeys: 34735, geoDoubles: 34736, gdalMetadata: 42112, gdalNodata: 42113,
  lercParameters: 50674,
};

/** A mask follows its image closely, so the rest of a long stack is not looked at. */
const MOST_DIRECTORIES = 64;
const MOST_VALUES = 2 ** 24;

type Reader = (view: DataView, at: number, isLittle: boolean) => number;

/** For each type of field that is used here: its bytes, and how to read one. */
const TYPES: Readonly<Record<number, readonly [number, Reader]>> = {
  1: [1, (view, at) => view.getUint8(at)],
  2: [1, (view, at) => view.getUint8(at)],
  3: [2, (view, at, isLittle) => view.getUint16(at, isLittle)],
  4: [4, (view, at, isLittle) => view.getUint32(at, isLittle)],
  7: [1, (view, at) => view.getUint8(at)],
  8: [2, (view, at, isLittle) => view.getInt16(at, isLittle)],
  9: [4, (view, at, isLittle) => view.getInt32(at, isLittle)],
  11: [4, (view, at, isLittle) => view.getFloat32(at, isLittle)],
  12: [8, (view, at, isLittle) => view.getFloat64(at, isLittle)],
  16: [8, (view, at, isLittle) => Number(view.getBigUint64(at, isLittle))],
};

export interface Directory {
  readonly isLittleEndian: boolean;
  numbers(tag: number): number[] | undefined;
  /** The first value. With no `fallback`, the tag must be there. */
  number(tag: number, fallback?: number): number;
  text(tag: number): string | undefined;
}

export const refuseDamaged = (cause: string): never =>
  refuseInput(`the GeoTIFF cannot be read: ${cause}`);

export function readExactly(bytes: Bytes, offset: number, length: number): Buffer {
  if (offset + length > bytes.size)
    refuseDamaged(`it is cut short, and its data run past its ${bytes.size} bytes`);
  return bytes.read(offset, length);
}

export function readDirectories(bytes: Bytes, warn: Warn): Directory[] {
  const order = readExactly(bytes, 0, 4);
  const isLittleEndian = order[0] === 73;
  const isBig = order[2] + order[3] === 43;
  const [pointer, counter, wide] = isBig ? [16, 16, 8] : [4, 3, 4];

  function valuesAt(offset: number, type: number, count = 1): number[] {
    const [size, read] = TYPES[type] ?? refuseDamaged(`a tag has the unexpected type ${type}`);
    if (count > MOST_VALUES) refuseDamaged(`a tag declares ${count} values`);
    const data = readExactly(bytes, offset, size * count);
    const view = new DataView(data.buffer, data.byteOffset, data.length);
    return Array.from({ length: count }, (_, k) => read(view, size * k, isLittleEndian));
  }

  function directoryAt(offset: number): { directory: Directory; end: number } {
    const [count] = valuesAt(offset, counter);
    if (count > 4096) refuseDamaged(`a directory declares ${count} tags`);
    const entryAt = (k: number): number => offset + TYPES[counter][0] + k * (4 + 2 * wide);
    const entries = new Map(
      Array.from({ length: count }, (_, k) => [valuesAt(entryAt(k), 3)[0], entryAt(k)]),
    );
    function numbers(tag: number): number[] | undefined {
      const at = entries.get(tag);
      if (at === undefined) return undefined;
      const [[type], [length]] = [valuesAt(at + 2, 3), valuesAt(at + 4, pointer)];
      const isInline = length * (TYPES[type]?.[0] ?? 0) <= wide;
      return valuesAt(isInline ? at + 4 + wide : valuesAt(at + 4 + wide, pointer)[0], type, length);
    }
    const directory: Directory = {
      isLittleEndian,
      numbers,
      number: (tag, fallback) =>
        numbers(tag)?.[0] ?? fallback ?? refuseDamaged(`it lacks the tag ${tag}`),
      text: (tag) =>
        Buffer.from(numbers(tag) ?? [])
          .toString()
          .replace(/\0[^]*/, "")
          .trim() || undefined,
    };
    return { directory, end: entryAt(count) };
  }

  const found = new Map<number, Directory>();
  let [offset] = valuesAt(wide, pointer);
  while (offset > 0 && !found.has(offset) && found.size < MOST_DIRECTORIES) {
    try {
      const { directory, end } = directoryAt(offset);
      // Stray bytes may parse as a directory, but not as that of an image.
      for (const tag of [TAGS.width, TAGS.height]) directory.number(tag);
      directory.number(TAGS.subfileType, 0);
      found.set(offset, directory);
      [offset] = valuesAt(end, pointer);
    } catch (error) {
      if (found.size === 0) throw error;
      warn(
        "the TIFF points to a further image that is not there; if that was its mask, the masked cells were read as data",
      );
      break;
    }
  }
  return found.size > 0 ? [...found.values()] : refuseDamaged("it holds no image");
}
