// From a block's unpacked bytes to its numbers: byte order, predictors and odd widths.

import type { Encoding } from "./encoding.js";

export type Samples = ArrayLike<number>;

/** The bytes of one row of a block. Each row starts on a byte. */
export const rowBytes = ({ bits, depth }: Encoding, width: number): number =>
  Math.ceil((width * depth * bits) / 8);

/** Highest bit first, whatever the byte order. GDAL stores three whole bytes in the opposite order to the file's. */
function unpackOddBits(bytes: Uint8Array, encoding: Encoding, width: number): Samples {
  const [{ bits, depth, isLittleEndian }, stride] = [encoding, rowBytes(encoding, width)];
  const values = new Uint32Array((bytes.length / stride) * width * depth);
  for (let i = 0, start = 0; start < bytes.length; start += stride) {
    for (let k = 0, at = start, held = 0, count = 0; k < width * depth; k++) {
      if (bits === 24 && !isLittleEndian)
        values[i++] = bytes[at++] + 256 * bytes[at++] + 65536 * bytes[at++];
      else {
        for (; count < bits; count += 8) held = 256 * held + bytes[at++];
        const unit = 1 << (count -= bits);
        values[i] = held / unit;
        held -= unit * values[i++];
      }
    }
  }
  return values;
}

/** Adds to each entry the one a pixel before it. The array's type wraps round as the writer's did. */
function accumulate(
  values: Uint8Array | Uint16Array | Uint32Array,
  length: number,
  depth: number,
): void {
  for (let start = 0; start < values.length; start += length) {
    for (let i = start + depth; i < start + length; i++) values[i] += values[i - depth];
  }
}

function undoDifferences(
  buffer: ArrayBuffer,
  count: number,
  { bits, depth }: Encoding,
  length: number,
): void {
  if (bits < 64) {
    const Words = bits === 8 ? Uint8Array : bits === 16 ? Uint16Array : Uint32Array;
    return accumulate(new Words(buffer, 0, count), length, depth);
  }
  const halves = new Uint32Array(buffer, 0, 2 * count);
  for (let start = 0; start < count; start += length) {
    for (let i = 2 * (start + depth); i < 2 * (start + length); i += 2) {
      const low = halves[i] + halves[i - 2 * depth];
      halves[i] = low;
      halves[i + 1] += halves[i + 1 - 2 * depth] + Number(low > 0xffffffff);
    }
  }
}

/** A row holds every number's highest byte, then every next one, all as differences. */
function undoBytePlanes(bytes: Uint8Array, size: number, length: number, depth: number): void {
  accumulate(bytes, size * length, depth);
  const row = new Uint8Array(size * length);
  for (let start = 0; start < bytes.length; start += row.length) {
    row.set(bytes.subarray(start, start + row.length));
    for (let plane = 0; plane < size; plane++) {
      for (let i = 0, at = start + size - 1 - plane; i < length; i++, at += size)
        bytes[at] = row[plane * length + i];
    }
  }
}

function halfFloat(word: number): number {
  const [sign, exponent, fraction] = [word >> 15 ? -1 : 1, (word >> 10) & 31, word & 1023];
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return sign * (exponent ? 1024 + fraction : 2 * fraction) * 2 ** (exponent - 25);
}

const VIEWS: Record<string, (buffer: ArrayBuffer, count: number) => Samples> = {
  unsigned8: (buffer, count) => new Uint8Array(buffer, 0, count),
  signed8: (buffer, count) => new Int8Array(buffer, 0, count),
  unsigned16: (buffer, count) => new Uint16Array(buffer, 0, count),
  signed16: (buffer, count) => new Int16Array(buffer, 0, count),
  unsigned32: (buffer, count) => new Uint32Array(buffer, 0, count),
  signed32: (buffer, count) => new Int32Array(buffer, 0, count),
  unsigned64: (buffer, count) => Float64Array.from(new BigUint64Array(buffer, 0, count), Number),
  signed64: (buffer, count) => Float64Array.from(new BigInt64Array(buffer, 0, count), Number),
  float16: (buffer, count) => Float32Array.from(new Uint16Array(buffer, 0, count), halfFloat),
  float32: (buffer, count) => new Float32Array(buffer, 0, count),
  float64: (buffer, count) => new Float64Array(buffer, 0, count),
};

/** `bytes` are whole rows of `width` pixels. They start their own buffer, and are overwritten. */
export function samplesOf(bytes: Uint8Array, encoding: Encoding, width: number): Samples {
  const { bits, format, predictor, depth, isLittleEndian } = encoding;
  const view = VIEWS[format + bits];
  if (!view) return unpackOddBits(bytes, encoding, width);
  const [buffer, size] = [bytes.buffer as ArrayBuffer, bits / 8];
  if (predictor === 3) undoBytePlanes(bytes, size, width * depth, depth);
  else if (!isLittleEndian && bits > 8)
    Buffer.from(buffer, 0, bytes.length)[`swap${bits as 16 | 32 | 64}`]();
  if (predictor === 2) undoDifferences(buffer, bytes.length / size, encoding, width * depth);
  return view(buffer, bytes.length / size);
}
