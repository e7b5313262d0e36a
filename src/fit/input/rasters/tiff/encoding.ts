// How an image's numbers are stored, and the refusal of the rare ways.

import { refuseInput } from "../../../refusals.js";
import { TAGS, refuseDamaged, type Directory } from "./directory.js";

export const COMPRESSIONS = {
  none: 1,
  lzw: 5,
  jpeg: 7,
  deflate: 8,
  packBits: 32773,
  oldDeflate: 32946,
  lerc: 34887,
  zstd: 50000,
  webp: 50001,
};
const RARE_COMPRESSIONS: Record<number, string> = {
  2: "CCITT",
  3: "CCITT",
  4: "CCITT",
  6: "old-style JPEG",
  34925: "LZMA",
  50002: "JPEG XL",
  52546: "JPEG XL",
};
const PREDICTED = [
  COMPRESSIONS.lzw,
  COMPRESSIONS.deflate,
  COMPRESSIONS.oldDeflate,
  COMPRESSIONS.zstd,
];
const FORMATS = { 1: "unsigned", 2: "signed", 3: "float", 4: "unsigned" } as const;
/** Grey either way round, RGB, a palette, and a mask. GDAL converts the others to RGB. */
const PLAIN_COLOURS = [0, 1, 2, 3, 4];
const YCBCR = 6;

export interface Encoding {
  readonly compression: number;
  /** 2 is the difference from the pixel before, and 3 that of a float's bytes. */
  readonly predictor: number;
  readonly bits: number;
  readonly format: "unsigned" | "signed" | "float";
  readonly isLittleEndian: boolean;
  readonly isYCbCr: boolean;
  /** The samples of a pixel within one block: all, or 1 if each band has blocks of its own. */
  readonly depth: number;
}

export const conversion = (flags = ""): string =>
  `convert it with: gdal_translate ${flags}-co COMPRESS=DEFLATE -co TILED=YES IN.tif OUT.tif`;

export const refuseAsRare = (what: string, flags = ""): never =>
  refuseInput(`${what}, which is not read here; ${conversion(flags)}`);

export function encodingOf(directory: Directory, samples: number): Encoding {
  const same = (tag: number): number => {
    const [first = 1, ...rest] = directory.numbers(tag) ?? [];
    return rest.slice(0, samples - 1).every((value) => value === first)
      ? first
      : refuseDamaged("its bands are of different types");
  };
  const [bits, formatCode, compression] = [
    same(TAGS.bits),
    same(TAGS.sampleFormat),
    directory.number(TAGS.compression, 1),
  ];
  const colours = directory.number(TAGS.photometric, 1);
  const depth = directory.number(TAGS.planar, 1) === 2 ? 1 : samples;
  const predictor = PREDICTED.includes(compression) ? directory.number(TAGS.predictor, 1) : 1;
  const format =
    FORMATS[formatCode as keyof typeof FORMATS] ??
    refuseAsRare("the GeoTIFF holds complex numbers", "-ot Float64 ");
  const { isLittleEndian } = directory;
  const isWholeBytes = [8, 16, 32, 64].includes(bits);
  const isPacked = format === "unsigned" && bits >= 1 && bits < 32 && predictor === 1;
  if (format === "float" ? !isWholeBytes || bits === 8 : !isWholeBytes && !isPacked)
    refuseAsRare(`the GeoTIFF has ${format} numbers of ${bits} bits`, "-ot Float64 ");
  if (!Object.values(COMPRESSIONS).includes(compression))
    refuseAsRare(
      `the GeoTIFF is compressed with ${RARE_COMPRESSIONS[compression] ?? `method ${compression}`}`,
    );
  if (![1, 2, format === "float" ? 3 : 1].includes(predictor))
    refuseAsRare(`the GeoTIFF has the predictor ${predictor}`);
  if (directory.number(TAGS.fillOrder, 1) !== 1)
    refuseAsRare("the GeoTIFF has the bits of each byte reversed");
  const isYCbCr = colours === YCBCR && compression === COMPRESSIONS.jpeg && depth === 3;
  if (!isYCbCr && !PLAIN_COLOURS.includes(colours))
    refuseAsRare("the GeoTIFF has its colours as CMYK, Lab or YCbCr");
  if (compression === COMPRESSIONS.jpeg && (bits !== 8 || (depth !== 1 && depth !== 3)))
    refuseAsRare(`the GeoTIFF is a JPEG of ${depth} bands of ${bits} bits`);
  if (compression === COMPRESSIONS.webp && (bits !== 8 || (depth !== 3 && depth !== 4)))
    refuseDamaged("WebP needs three or four bands of bytes");
  if (compression === COMPRESSIONS.lerc && bits > 8 && !isLittleEndian)
    refuseAsRare("the GeoTIFF is big-endian LERC");
  return { compression, predictor, bits, format, isLittleEndian, isYCbCr, depth };
}
