// With a vertical CRS, GDAL keeps a lone band's scale and offset in the Z terms of its position.

import type { Warn } from "../../dataset.js";
import { refuseInput } from "../../refusals.js";
import type { BandNotes } from "./metadata.js";
import { TAGS, type Directory } from "./tiff/directory.js";

const [MODEL, SYSTEM, DATUM, UNITS] = [1024, 4096, 4098, 4099];

/** These are 3D geographic systems, and the ellipsoids and datums of GeoTIFF 1.0. Two of New Zealand's heights lie among them. */
const isNoSystem = (code: number): boolean =>
  code >= 4000 && code <= 5106 && code !== 4440 && code !== 4458;

/** Where they count, the Z terms outrank any other scale and offset. */
export function applyVerticalTerms(
  band: BandNotes,
  directory: Directory,
  keys: ReadonlyMap<number, number[]>,
  warn: Warn,
): void {
  const [steps = [], tie = [], header = []] = [TAGS.pixelScale, TAGS.tiepoint, TAGS.geoKeys].map(
    (tag) => directory.numbers(tag),
  );
  const [system, datum, units] = [SYSTEM, DATUM, UNITS].map((key) => keys.get(key)?.[0] ?? 0);
  if (!(system || datum || units) || steps.length < 3 || tie.length < 6) return;
  const [scale, offset] = [steps[2], tie[5] - tie[2] * steps[2]];
  if (scale === 0 && offset === 0) return;
  const { scale: ownScale = 1, offset: ownOffset = 0 } = band;
  if (scale === ownScale && offset === ownOffset) return;
  const terms = `the Z terms of the GeoTIFF give a scale of ${scale} and an offset of ${offset}`;
  const hasOwn = ownScale !== 1 || ownOffset !== 0;
  // GDAL sees a vertical CRS only in the keys of GeoTIFF 1.1.
  if (header[2] < 1 || !keys.has(MODEL) || isNoSystem(system) || scale === 0) {
    if (!hasOwn)
      warn(
        `${terms}, which were not applied; if they should be, set them with gdal_translate -a_scale and -a_offset`,
      );
    return;
  }
  if (!Number.isFinite(scale + offset)) refuseInput(terms);
  if (hasOwn)
    warn(`${terms}; as in GDAL, they replace the ${ownScale} and ${ownOffset} of its metadata`);
  Object.assign(band, { scale, offset });
}
