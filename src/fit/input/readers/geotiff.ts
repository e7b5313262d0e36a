import type { GeoTIFF, GeoTIFFImage } from "geotiff";
import { LatticeError } from "../../../numerics/errors.js";
import { checkGridSize, LIMITS, refuseInput, refuseAsTooLarge } from "../../refusals.js";
import { isNodata } from "./ascii-grid.js";
import { startsWith } from "./decode.js";
import type { Spelling } from "./numbers.js";
import type { Band, Raster } from "./raster.js";

const PIXEL_IS_POINT = 2;
const USER_DEFINED = 32767;
const MASK_SUBFILE = 4;

/** TIFF or BigTIFF, in either byte order. */
export function isTiff(bytes: Uint8Array): boolean {
  return [42, 43].some(
    (version) => startsWith(bytes, [73, 73, version, 0]) || startsWith(bytes, [77, 77, 0, version]),
  );
}

async function readPosition(image: GeoTIFFImage): Promise<Raster["position"]> {
  const tags = image.getFileDirectory();
  const [matrix, scale, tie] = await Promise.all([
    tags.loadValue("ModelTransformation"),
    tags.loadValue("ModelPixelScale"),
    tags.loadValue("ModelTiepoint"),
  ]);
  const keys = image.getGeoKeys();
  const code: unknown = keys?.ProjectedCSTypeGeoKey ?? keys?.GeographicTypeGeoKey;
  const epsg = typeof code === "number" && code !== USER_DEFINED ? code : undefined;
  const half = keys?.GTRasterTypeGeoKey === PIXEL_IS_POINT ? 0 : 0.5;
  const place = (x: number, y: number, dx: number, dy: number): Raster["position"] => ({
    x: { start: x + half * dx, step: dx },
    y: { start: y + half * dy, step: dy },
    epsg,
  });
  if (scale && tie) {
    return place(tie[3] - tie[0] * scale[0], tie[4] + tie[1] * scale[1], scale[0], -scale[1]);
  }
  if (!matrix) return undefined;
  if (matrix[1] !== 0 || matrix[4] !== 0) {
    refuseInput("the raster is rotated; warp it to a north-up grid first, as gdalwarp does");
  }
  return place(matrix[3], matrix[7], matrix[0], matrix[5]);
}

/** The decoder pads a short file with zeros, which would pass for data. */
async function checkComplete(image: GeoTIFFImage, length: number): Promise<void> {
  const tags = image.getFileDirectory();
  const offsets = await tags.loadValue(image.isTiled ? "TileOffsets" : "StripOffsets");
  const counts = await tags.loadValue(image.isTiled ? "TileByteCounts" : "StripByteCounts");
  for (let block = 0; offsets && counts && block < offsets.length; block++) {
    if (Number(offsets[block]) + Number(counts[block]) > length) {
      refuseInput(`the GeoTIFF is cut short: its data run past its ${length} bytes`);
    }
  }
}

/** GDAL's internal mask, a further image of the same size in which 0 is a missing cell. */
async function readMask(tiff: GeoTIFF, main: GeoTIFFImage): Promise<ArrayLike<number> | undefined> {
  for (let index = 1; index < 32; index++) {
    const image = await tiff.getImage(index).catch(() => undefined);
    if (!image) break;
    const isMask = (await image.getFileDirectory().loadValue("NewSubfileType")) === MASK_SUBFILE;
    if (isMask && image.getWidth() === main.getWidth()) return (await image.readRasters())[0];
  }
  return undefined;
}

async function readImage(bytes: Uint8Array, spelling: Spelling): Promise<Raster> {
  const { fromArrayBuffer } = await import("geotiff");
  const tiff = await fromArrayBuffer(new Uint8Array(bytes).buffer);
  const image = await tiff.getImage();
  const [rows, cols, count] = [image.getHeight(), image.getWidth(), image.getSamplesPerPixel()];
  checkGridSize(rows, cols, "the header declares");
  checkGridSize(image.getTileHeight(), image.getTileWidth(), "the header declares, as one tile,");
  if (rows * cols * count > LIMITS.entries) {
    refuseAsTooLarge(
      `${count} bands of ${rows} x ${cols} pass the limit of ${LIMITS.entries} values`,
    );
  }
  await checkComplete(image, bytes.length);
  const position = await readPosition(image);
  const markers = [image.getGDALNoData() ?? NaN, ...(spelling.na ?? []).map(Number.parseFloat)];
  const mask = await readMask(tiff, image);
  const bands: Band[] = [];
  for (const [index, stored] of (await image.readRasters()).entries()) {
    const metadata = await image.getGDALMetadata(index);
    const [scale, offset] = [Number(metadata?.SCALE ?? 1), Number(metadata?.OFFSET ?? 0)];
    const values = new Float64Array(stored).map((value, cell) =>
      mask?.[cell] === 0 || markers.some((marker) => isNodata(value, marker))
        ? NaN
        : value * scale + offset,
    );
    bands.push({ values, description: metadata?.DESCRIPTION as string | undefined });
  }
  return { rows, cols, bands, position };
}

/** The first image of a GeoTIFF, with each band's nodata value, scale and offset applied. */
export async function readGeoTiff(bytes: Uint8Array, spelling: Spelling): Promise<Raster> {
  try {
    return await readImage(bytes, spelling);
  } catch (error) {
    if (error instanceof LatticeError) throw error;
    return refuseInput(
      `the GeoTIFF cannot be read: ${error instanceof Error ? error.message : error}`,
    );
  }
}
