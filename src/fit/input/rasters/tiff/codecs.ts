// A decoder for each compression. A library is loaded only for a file that needs it.

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { promisify } from "node:util";
import { inflate as inflateAsync, inflateSync, type ZlibOptions } from "node:zlib";
import { LatticeError } from "../../../../numerics/errors.js";
import { refuseInput } from "../../../refusals.js";
import { unpackBits, unpackLzw } from "./byte-codecs.js";
import { TAGS, type Directory } from "./directory.js";
import { COMPRESSIONS, conversion, type Encoding } from "./encoding.js";
import { rowBytes, samplesOf, type Samples } from "./samples.js";

/** A block's pixels, row by row. It may hold more rows than the image needs, up to `height`. */
export type Decoder = (data: Buffer, rows: number) => Samples;

export interface BlockShape {
  readonly width: number;
  readonly height: number;
}

/** Unpacks to at most `most` bytes. */
type Unpack = (data: Uint8Array, most: number) => Uint8Array;

const limitedTo = (most: number): ZlibOptions => ({
  chunkSize: Math.max(most + 1, 64),
  maxOutputLength: most + 1,
});

const inflate: Unpack = (data, most) => inflateSync(data, limitedTo(most));

/** On one of Node's threads. */
export const inflateElsewhere = (data: Uint8Array, most: number): Promise<Uint8Array> =>
  promisify(inflateAsync)(data, limitedTo(most));

export const isDeflated = ({ compression }: Encoding): boolean =>
  [COMPRESSIONS.deflate, COMPRESSIONS.oldDeflate].includes(compression);

/** The first `rows` rows of an unpacked block. */
export function samplesFrom(
  unpacked: Uint8Array,
  encoding: Encoding,
  width: number,
  rows: number,
): Samples {
  const bytes = unpacked.subarray(0, rows * rowBytes(encoding, width));
  if (bytes.length < rows * rowBytes(encoding, width)) throw new Error("it holds too few values");
  return samplesOf(bytes.byteOffset === 0 ? bytes : new Uint8Array(bytes), encoding, width);
}

const into =
  (unpack: typeof unpackLzw): Unpack =>
  (data, most) => {
    const output = new Uint8Array(most);
    return output.subarray(0, unpack(data, output));
  };

async function zstd(): Promise<Unpack> {
  const decoder = new (await import("zstddec")).ZSTDDecoder();
  await decoder.init();
  return (data, most) => decoder.decode(data, most);
}

async function byteDecoder(encoding: Encoding, { width, height }: BlockShape): Promise<Decoder> {
  const unpackers: Record<number, Unpack> = {
    [COMPRESSIONS.none]: (data, most) => new Uint8Array(data.subarray(0, most)),
    [COMPRESSIONS.lzw]: into(unpackLzw),
    [COMPRESSIONS.packBits]: into(unpackBits),
  };
  const unpack =
    encoding.compression === COMPRESSIONS.zstd
      ? await zstd()
      : (unpackers[encoding.compression] ?? inflate);
  return (data, rows) =>
    samplesFrom(unpack(data, height * rowBytes(encoding, width)), encoding, width, rows);
}

/** A cell that LERC marks as invalid is NaN among floats. Among bytes, that mask is the alpha band. */
async function lercDecoder(
  { depth, format }: Encoding,
  { width, height }: BlockShape,
  directory: Directory,
): Promise<Decoder> {
  const lerc = await import("lerc");
  await lerc.load();
  const outer = directory.numbers(TAGS.lercParameters)?.[1];
  const unpack = outer === 1 ? inflate : outer === 2 ? await zstd() : undefined;
  return (data, rows) => {
    const blob = unpack?.(data, 1000 + 11 * width * height * depth) ?? new Uint8Array(data);
    const info = lerc.getBlobInfo(blob);
    if (info.width !== width || info.height < rows || info.height > height)
      throw new Error("it has the wrong size");
    const { pixels, mask, bandMasks, depthCount } = lerc.decode(blob, { returnInterleaved: true });
    const values = new Float64Array(rows * width * depth);
    for (let k = 0; k < depth; k++) {
      const band = pixels.length > 1 ? k : 0;
      const [source, valid, isAlpha] = [
        pixels[band],
        bandMasks?.[band] ?? mask,
        k >= pixels.length * depthCount,
      ];
      for (let i = 0; i < rows * width; i++) {
        if (valid?.[i] === 0) values[i * depth + k] = format === "float" ? NaN : 0;
        else values[i * depth + k] = isAlpha ? 255 : source[i * depthCount + k - band];
      }
    }
    return values;
  };
}

interface Picture {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8ClampedArray;
}

type PictureCodec = { decode(data: Uint8Array, keepOrientation?: boolean): Picture | null };

/** libjpeg or libwebp, which GDAL uses too, as WebAssembly. It gives four bytes a pixel. */
async function pictureDecoder(
  module: string,
  { depth }: Encoding,
  shape: BlockShape,
  whole: (data: Buffer) => Uint8Array[],
): Promise<Decoder> {
  const wasm = new WebAssembly.Module(
    readFileSync(createRequire(import.meta.url).resolve(`${module}.wasm`)),
  );
  const { default: start } = (await import(`${module}.js`)) as {
    default(options: object): Promise<PictureCodec>;
  };
  let complaint = "";
  const codec = await start({
    instantiateWasm: (
      imports: WebAssembly.Imports,
      done: (instance: WebAssembly.Instance) => void,
    ) => {
      const instance = new WebAssembly.Instance(wasm, imports);
      done(instance);
      return instance.exports;
    },
    printErr: (text: string) => (complaint ||= text),
    quit: () => undefined,
  });
  return (data, rows) => {
    let picture;
    try {
      const stream = Buffer.concat(whole(data));
      picture = module.includes("jpeg") ? codec.decode(stream, false) : codec.decode(stream);
    } catch {
      // libjpeg has said why.
    }
    if (complaint || !picture || picture.width !== shape.width || picture.height < rows)
      throw new Error(complaint || "it is no picture of the right size");
    const { data: pixels } = picture;
    return new Uint8Array(rows * shape.width * depth).map(
      (_, i) => pixels[4 * Math.floor(i / depth) + (i % depth)],
    );
  };
}

/** Adobe's marker with no colour transform, without which three bands would be taken for YCbCr. */
const AS_RGB = Buffer.from("ffee000e41646f626500640000000000", "hex");

function startDecoder(
  encoding: Encoding,
  shape: BlockShape,
  directory: Directory,
): Promise<Decoder> {
  switch (encoding.compression) {
    case COMPRESSIONS.lerc:
      return lercDecoder(encoding, shape, directory);
    case COMPRESSIONS.webp:
      return pictureDecoder("@jsquash/webp/codec/dec/webp_dec", encoding, shape, (data) => [data]);
    case COMPRESSIONS.jpeg: {
      // The tables that the blocks share go between a block's first marker and its rest.
      const tables = Buffer.from(directory.numbers(TAGS.jpegTables)?.slice(2, -2) ?? []);
      const colours = encoding.depth === 3 && !encoding.isYCbCr ? [AS_RGB] : [];
      return pictureDecoder("@jsquash/jpeg/codec/dec/mozjpeg_dec", encoding, shape, (data) => [
        data.subarray(0, 2),
        ...colours,
        tables,
        data.subarray(2),
      ]);
    }
    default:
      return byteDecoder(encoding, shape);
  }
}

const IN_WEBASSEMBLY: Readonly<Record<number, string | undefined>> = {
  [COMPRESSIONS.zstd]: "ZSTD",
  [COMPRESSIONS.lerc]: "LERC",
  [COMPRESSIONS.jpeg]: "JPEG",
  [COMPRESSIONS.webp]: "WebP",
};

export async function decoderFor(
  encoding: Encoding,
  shape: BlockShape,
  directory: Directory,
): Promise<Decoder> {
  const name = IN_WEBASSEMBLY[encoding.compression];
  try {
    // A trial first, since the libraries print their own failures.
    if (name) new WebAssembly.Memory({ initial: 1 });
    return await startDecoder(encoding, shape, directory);
  } catch (error) {
    if (!name || error instanceof LatticeError) throw error;
    return refuseInput(
      `the GeoTIFF is compressed with ${name}, whose decoder needs WebAssembly, and that cannot start here; ` +
        `lift any cap on memory (ulimit -v) and Node's --jitless, or ${conversion()}`,
    );
  }
}
