// The first image of a GeoTIFF, with its sidecars, as GDAL reads them.

import type { Warn } from "../../dataset.js";
import type { Spelling } from "../readers/numbers.js";
import type { Bytes } from "../readers/source.js";
import { bandsOf } from "./bands.js";
import { gdalNumber, merged, noNotes, positionOf, readTagNotes, type Notes } from "./metadata.js";
import type { Position, Raster, Reference } from "./raster.js";
import { masksOf, Sidecars } from "./sidecars.js";
import { readDirectories, TAGS, type Directory } from "./tiff/directory.js";
import { openImage } from "./tiff/image.js";
import { applyVerticalTerms } from "./vertical.js";

const KEYS = { rasterType: 1025, geographic: 2048, projected: 3072, model: 1024 };
const CITATIONS = [1026, 2049, 3073, 4097];
const PIXEL_IS_POINT = 2;
const USER_DEFINED = 32767;
/** The bits of NewSubfileType. */
const [OVERVIEW, MASK] = [1, 4];

/** The GeoTIFF keys that are numbers, each with its values. */
function geoKeys(directory: Directory): Map<number, number[]> {
  const [table = [], doubles = []] = [TAGS.geoKeys, TAGS.geoDoubles].map((tag) =>
    directory.numbers(tag),
  );
  const keys = new Map<number, number[]>();
  for (let at = 4; at + 3 < table.length; at += 4) {
    const [key, location, count, value] = table.slice(at, at + 4);
    if (!CITATIONS.includes(key))
      keys.set(key, location === TAGS.geoDoubles ? doubles.slice(value, value + count) : [value]);
  }
  return keys;
}

function referenceIn(keys: ReadonlyMap<number, number[]>): Reference | undefined {
  const isProjected = keys.has(KEYS.projected) || keys.get(KEYS.model)?.[0] === 1;
  const [code] = keys.get(isProjected ? KEYS.projected : KEYS.geographic) ?? [];
  if (code && code !== USER_DEFINED) return code;
  const defining = [...keys].filter(([key]) => key >= KEYS.geographic);
  return defining.length > 0 ? JSON.stringify(defining) : undefined;
}

function positionIn(directory: Directory, isPoint: boolean): Position | undefined {
  const [matrix, scale, tie] = [TAGS.transformation, TAGS.pixelScale, TAGS.tiepoint].map((tag) =>
    directory.numbers(tag),
  );
  let numbers;
  if (scale?.[0] && scale[1]) {
    // GDAL takes a negative scale along y for a writer's slip, and so reads it as north-up.
    const dy = -Math.abs(scale[1]);
    numbers =
      tie && tie.length >= 6
        ? [tie[3] - tie[0] * scale[0], scale[0], 0, tie[4] - tie[1] * dy, 0, dy]
        : undefined;
  } else if (matrix?.length === 16)
    numbers = [matrix[3], matrix[0], matrix[1], matrix[7], matrix[4], matrix[5]];
  if (numbers && isPoint)
    for (const [corner, step] of [
      [0, 1],
      [3, 5],
    ])
      numbers[corner] -= numbers[step] / 2;
  return numbers && positionOf(numbers);
}

async function ownNotes(directory: Directory, samples: number): Promise<Notes> {
  const [xml, nodata] = [TAGS.gdalMetadata, TAGS.gdalNodata].map((tag) => directory.text(tag));
  const extras = directory.numbers(TAGS.extraSamples) ?? [];
  const base = noNotes();
  for (let k = 0; k < samples; k++) {
    const isAlpha = [1, 2].includes(extras[k - samples + extras.length]);
    base.bands.push({
      isAlpha,
      nodata: nodata ? gdalNumber(nodata, "the nodata value") : undefined,
    });
  }
  return xml ? merged(base, await readTagNotes(xml, samples), samples) : base;
}

export async function readGeoTiff(
  bytes: Bytes,
  path: string | undefined,
  spelling: Spelling,
  warn: Warn,
): Promise<Raster> {
  const [main, ...others] = readDirectories(bytes, warn);
  const image = await openImage(bytes, main);
  const { rows, cols, samples } = image;
  const kindOf = (directory: Directory): number =>
    directory.number(TAGS.subfileType, 0) & (OVERVIEW | MASK);
  if (others.some((other) => kindOf(other) === 0))
    warn("the TIFF holds several images, and only the first was read");
  const inside = others.find(
    (other) =>
      kindOf(other) === MASK &&
      other.number(TAGS.width) === cols &&
      other.number(TAGS.height) === rows,
  );
  const sidecars = new Sidecars(path);
  const masks = inside ? masksOf(await openImage(bytes, inside)) : await sidecars.masks(rows, cols);
  const [own, beside] = [await ownNotes(main, samples), await sidecars.notes(samples, warn)];
  // An .aux.xml file outranks the GeoTIFF, but not for a scale or an offset.
  own.bands.forEach(({ scale, offset }, k) => {
    if ((scale ?? offset) !== undefined) beside.bands[k] = { ...beside.bands[k], scale, offset };
  });
  const notes = merged(own, beside, samples);
  const keys = geoKeys(main);
  if (samples === 1) applyVerticalTerms(notes.bands[0], main, keys, warn);
  return {
    rows,
    cols,
    bands: bandsOf(image, notes, masks, spelling, warn),
    position:
      notes.position ??
      positionIn(main, keys.get(KEYS.rasterType)?.[0] === PIXEL_IS_POINT) ??
      sidecars.position(warn),
    reference: notes.reference ?? referenceIn(keys),
  };
}
