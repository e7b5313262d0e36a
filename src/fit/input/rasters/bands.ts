// From stored numbers to a band's values: GDAL's rules for what is missing, then its scale and offset.

import type { Warn } from "../../dataset.js";
import { parseNumber, type Spelling } from "../readers/numbers.js";
import { gdalNumber, type Notes } from "./metadata.js";
import type { Band, Stored } from "./raster.js";
import type { Masks } from "./sidecars.js";

/** The values that stand for `marker`. Either side may have been rounded to single precision. */
function spanOf(marker: number, isWhole = false): [number, number] {
  const slack =
    isWhole || !Number.isFinite(marker)
      ? 0
      : Math.abs(marker) * (Math.abs(marker) > 1e30 ? 1e-5 : 2 ** -21);
  return [marker - slack, marker + slack];
}

function blank(values: Float64Array, [low, high]: readonly [number, number]): void {
  for (let i = 0; i < values.length; i++)
    if (values[i] >= low && values[i] <= high) values[i] = NaN;
}

/** A mask file or an internal mask comes first, then NODATA_VALUES, then nodata, then an alpha band. */
export function bandsOf(
  stored: Stored,
  notes: Notes,
  masks: Masks | undefined,
  spelling: Spelling,
  warn: Warn,
): Band[] {
  const { samples, range } = stored;
  const spans = (markers: readonly number[]): [number, number][] =>
    markers
      .filter((marker) => !Number.isNaN(marker))
      .map((marker) => spanOf(marker, Boolean(range)));
  const userMarkers = (spelling.na ?? []).map((text) => parseNumber(text, "."));
  const colour = notes.items
    .get("NODATA_VALUES")
    ?.trim()
    .split(/\s+/)
    .map((text) => gdalNumber(text, "NODATA_VALUES"));
  const alpha =
    (samples === 2 || samples === 4) &&
    notes.bands[samples - 1]?.isAlpha &&
    range?.[0] === 0 &&
    range[1] < 2 ** 16
      ? samples - 1
      : -1;

  /** 0 where every band has its part of the missing colour. */
  function colourMask(first: number, count: number): Float64Array {
    const layers = (colour as number[]).map((part, k) =>
      stored.read(k, first, count, 0).map((value) => Number(value !== part)),
    );
    return layers.reduce((any, layer) => any.map((value, i) => value + layer[i]));
  }

  return Array.from({ length: samples }, (_, index): Band => {
    const { nodata, scale = 1, offset = 0, description, isAlpha } = notes.bands[index] ?? {};
    const hasNodata =
      nodata !== undefined && (!range || (nodata >= range[0] && nodata <= range[1]));
    const markers = spans([
      ...(hasNodata ? [range ? Math.trunc(nodata) : nodata] : []),
      ...userMarkers,
    ]);
    const given = masks?.(index) ?? (colour?.length === samples ? colourMask : undefined);
    const isTransparent = !given && alpha >= 0 && index !== alpha;
    const mask =
      given ??
      (isTransparent && !hasNodata
        ? (first: number, count: number) => stored.read(alpha, first, count, 0)
        : undefined);
    return {
      description,
      isAlpha,
      prepare: async () => stored.prepare?.(index),
      read(first, count, into) {
        if (isTransparent && hasNodata)
          warn(
            "the raster has both a nodata value and an alpha band; as in GDAL, only the nodata value marks missing cells",
          );
        const values = stored.read(index, first, count, hasNodata ? nodata : 0, into);
        for (const span of markers) blank(values, span);
        const flags = mask?.(first, count);
        if (flags) for (let i = 0; i < values.length; i++) if (flags[i] === 0) values[i] = NaN;
        if (scale !== 1 || offset !== 0)
          for (let i = 0; i < values.length; i++) values[i] = values[i] * scale + offset;
        return values;
      },
    };
  });
}
