// What GDAL records about a raster beside its values: inside a GeoTIFF, or in an .aux.xml file.

import type { TNode } from "txml/txml";
import { quote, refuseInput } from "../../refusals.js";
import type { Position, Reference } from "./raster.js";

export interface BandNotes {
  nodata?: number;
  scale?: number;
  offset?: number;
  description?: string;
  isAlpha?: boolean;
}

export interface Notes {
  /** By band, from 0. */
  readonly bands: BandNotes[];
  /** The items of the dataset itself, such as NODATA_VALUES. */
  readonly items: Map<string, string>;
  position?: Position;
  reference?: Reference;
}

export const noNotes = (): Notes => ({ bands: [], items: new Map() });

/** A number as GDAL writes it, which may be nan or inf. */
export function gdalNumber(text: string, what: string): number {
  const word = text.trim().replace(",", ".");
  if (/^[+-]?(nan|1\.#(qnan|snan|ind))/i.test(word)) return NaN;
  if (/^[+-]?(inf|1\.#inf)/i.test(word)) return word.startsWith("-") ? -Infinity : Infinity;
  return word !== "" && !Number.isNaN(Number(word))
    ? Number(word)
    : refuseInput(`${what} is ${quote(text)}, which is not a number`);
}

/** A rotation of this much moves a cell by a thousandth of its width in 10,000 rows. */
const ROUNDING = 1e-7;

/** From GDAL's six numbers: the corner's x, x by column and by row, the corner's y, and y likewise. */
export function positionOf([x, dx, xByRow, y, yByCol, dy]: readonly number[]): Position {
  if (!(Math.abs(xByRow) <= ROUNDING * Math.abs(dx) && Math.abs(yByCol) <= ROUNDING * Math.abs(dy)))
    refuseInput("the raster is rotated; warp it to a north-up grid first: gdalwarp IN.tif OUT.tif");
  if (![x, y, dx, dy, 1 / dx, 1 / dy].every(Number.isFinite))
    refuseInput(
      `the raster's position is not usable: it starts at ${x}, ${y} with cells of ${dx} by ${dy}`,
    );
  return { x: { start: x + dx / 2, step: dx }, y: { start: y + dy / 2, step: dy } };
}

/** The code that closes a well-known text, or else the text. */
export function referenceOf(text: string): Reference | undefined {
  const code = /(?:^EPSG:|(?:AUTHORITY|ID)\["EPSG", ?"?)(\d+)(?:"?\]\])?$/.exec(text.trim());
  return code ? Number(code[1]) : text.replace(/\s/g, "") || undefined;
}

const childrenOf = (nodes: readonly (TNode | string)[], name: string): TNode[] =>
  nodes.filter(
    (node): node is TNode =>
      typeof node !== "string" && node.tagName.toLowerCase() === name.toLowerCase(),
  );

const textOf = (node: TNode): string =>
  node.children
    .filter((child) => typeof child === "string")
    .join("")
    .trim();

async function rootOf(xml: string, name: string, what: string): Promise<TNode> {
  const { parse } = await import("txml/txml");
  let nodes: (TNode | string)[] = [];
  try {
    // The parser forgives a file that is cut short.
    if (new RegExp(`</${name}>|<${name}(\\s[^<>]*)?/>`, "i").test(xml))
      nodes = parse(xml, { decodeEntities: true, selfClosingTags: [] });
  } catch {
    // Refused below.
  }
  return childrenOf(nodes, name)[0] ?? refuseInput(`${what} is not well-formed XML of GDAL's`);
}

function note(band: BandNotes, role: string, text: string, what: string): void {
  if (role === "description") band.description = text;
  else if (role === "colorinterp") band.isAlpha = text.toLowerCase() === "alpha";
  else if (role === "nodatavalue") band.nodata = gdalNumber(text, `the nodata value in ${what}`);
  else if (role === "scale" || role === "offset") {
    band[role] = gdalNumber(text, `the ${role} in ${what}`);
    if (!Number.isFinite(band[role])) refuseInput(`the ${role} in ${what} is ${text}`);
  }
}

/** The GDAL_METADATA tag. Only an item with a role is a scale or an offset, whatever its name. */
export async function readTagNotes(xml: string, bands: number): Promise<Notes> {
  const [notes, what] = [noNotes(), "the GeoTIFF's metadata"];
  for (const item of childrenOf((await rootOf(xml, "GDALMetadata", what)).children, "Item")) {
    const { name, sample, role, domain } = item.attributes;
    // GDAL escapes this text twice.
    const text = textOf(item).replace(
      /&(lt|gt|quot|amp);/g,
      (_, entity: string) => ({ lt: "<", gt: ">", quot: '"' })[entity] ?? "&",
    );
    if (typeof sample !== "string") {
      if (name && !domain) notes.items.set(name, text);
    } else if (role && Number(sample) < bands)
      note((notes.bands[Number(sample)] ??= {}), role.toLowerCase(), text, what);
  }
  return notes;
}

/** An .aux.xml file, whose name is `what`. */
export async function readAuxNotes(xml: string, bands: number, what: string): Promise<Notes> {
  const [notes, { children }] = [noNotes(), await rootOf(xml, "PAMDataset", what)];
  for (const node of childrenOf(children, "PAMRasterBand")) {
    const index = Number(node.attributes.band) - 1;
    if (!(index >= 0 && index < bands)) continue;
    for (const child of node.children) {
      if (typeof child !== "string")
        note((notes.bands[index] ??= {}), child.tagName.toLowerCase(), textOf(child), what);
    }
    const exact = childrenOf(node.children, "NoDataValue")[0]?.attributes.le_hex_equiv;
    if (exact && /^[\da-f]{16}$/i.test(exact))
      notes.bands[index].nodata = Buffer.from(exact, "hex").readDoubleLE();
  }
  for (const group of childrenOf(children, "Metadata").filter(
    ({ attributes }) => !attributes.domain,
  )) {
    for (const item of childrenOf(group.children, "MDI"))
      notes.items.set(item.attributes.key ?? "", textOf(item));
  }
  const [[transform], [system]] = ["GeoTransform", "SRS"].map((name) => childrenOf(children, name));
  if (transform)
    notes.position = positionOf(
      textOf(transform)
        .split(",")
        .map((text) => gdalNumber(text, `the position in ${what}`)),
    );
  if (system) notes.reference = referenceOf(textOf(system));
  return notes;
}

/** What the later notes say overrides the earlier. */
export function merged(earlier: Notes, later: Notes, bands: number): Notes {
  return {
    bands: Array.from({ length: bands }, (_, k) => ({ ...earlier.bands[k], ...later.bands[k] })),
    items: new Map([...earlier.items, ...later.items]),
    position: later.position ?? earlier.position,
    reference: later.reference ?? earlier.reference,
  };
}
