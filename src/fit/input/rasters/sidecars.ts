// The files that GDAL looks for beside a raster.

import { readdirSync, statSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import { LatticeError } from "../../../numerics/errors.js";
import { readTextFile } from "../../../render/files.js";
import type { Warn } from "../../dataset.js";
import { refuseInput } from "../../refusals.js";
import { onDisk } from "../readers/source.js";
import {
  gdalNumber,
  noNotes,
  positionOf,
  readAuxNotes,
  readTagNotes,
  referenceOf,
  type Notes,
} from "./metadata.js";
import type { Position, Reference } from "./raster.js";
import { readDirectories, TAGS } from "./tiff/directory.js";
import { openImage, type Image } from "./tiff/image.js";

/** A band's mask, in which 0 is a missing cell. */
export type Masks = (band: number) => ((first: number, count: number) => Float64Array) | undefined;

export const masksOf =
  (image: Image, has: (band: number) => boolean = () => true): Masks =>
  (band) =>
    has(band)
      ? (first, count) => image.read(band < image.samples ? band : 0, first, count, 0)
      : undefined;

export class Sidecars {
  private readonly siblings: readonly string[];
  private readonly name: string;
  private readonly stem: string;

  /** A raster that came from no path has none. */
  constructor(private readonly path = "") {
    this.name = basename(path).replace(/\.gz$/i, "");
    this.stem = basename(this.name, extname(this.name));
    try {
      this.siblings = path ? readdirSync(dirname(path)) : [];
    } catch {
      this.siblings = [];
    }
  }

  /** The first of these names that a file with content has, in any case. */
  private find(...names: string[]): string | undefined {
    const matches = names.flatMap((name) => [
      this.siblings.find((each) => each === name),
      this.siblings.find((each) => each.toLowerCase() === name.toLowerCase()),
    ]);
    return matches.find((name) => name !== undefined && this.hasContent(name));
  }

  /** A program that was interrupted leaves an empty file, which GDAL passes over. */
  private hasContent(name: string): boolean {
    try {
      const stats = statSync(join(dirname(this.path), name));
      return stats.isFile() && (stats.size > 4096 || /[^\s\0]/.test(this.read(name)));
    } catch {
      // Reading it will say why.
      return true;
    }
  }

  private read(name: string): string {
    try {
      return readTextFile(join(dirname(this.path), name), "read");
    } catch (error) {
      return refuseInput((error as Error).message);
    }
  }

  async notes(bands: number, warn: Warn): Promise<Notes> {
    const name = this.find(`${basename(this.path)}.aux.xml`, `${this.name}.aux.xml`);
    if (!name) return noNotes();
    const xml = this.read(name);
    if (/<PAMDataset/i.test(xml)) return readAuxNotes(xml, bands, name);
    warn(`${name} holds none of GDAL's notes, and was passed over`);
    return noNotes();
  }

  /** From a world file, which gives the centre of the first cell. */
  position(warn: Warn): Position | undefined {
    const extension = extname(this.name).slice(1) || "tif";
    const name = this.find(
      ...[`${extension[0]}${extension.at(-1)}w`, `${extension}w`, "wld"].map(
        (each) => `${this.stem}.${each}`,
      ),
    );
    const mapInfo = this.find(`${this.stem}.tab`);
    if (mapInfo)
      warn(
        `${mapInfo} was not read; if it holds the position, copy that in with gdal_translate IN.tif OUT.tif`,
      );
    if (!name) return undefined;
    const lines = this.read(name).trim().split(/\s+/);
    if (lines.length < 6) refuseInput(`the world file ${name} must hold six numbers`);
    const [dx, yByCol, xByRow, dy, x, y] = lines
      .slice(0, 6)
      .map((text) => gdalNumber(text, `a line of the world file ${name}`));
    return positionOf([x - dx / 2, dx, xByRow, y - dy / 2, yByCol, dy]);
  }

  reference(): Reference | undefined {
    const name = this.find(`${this.stem}.prj`);
    return name === undefined ? undefined : referenceOf(this.read(name));
  }

  /** From a .msk file, which is a TIFF whose metadata say which bands it serves. */
  async masks(rows: number, cols: number): Promise<Masks | undefined> {
    const name = this.find(`${basename(this.path)}.msk`, `${this.name}.msk`);
    if (!name) return undefined;
    try {
      const path = join(dirname(this.path), name);
      const bytes = onDisk(path, statSync(path).size);
      const [directory] = readDirectories(bytes, () => undefined);
      const image = await openImage(bytes, directory);
      if (image.rows !== rows || image.cols !== cols)
        refuseInput(`it is ${image.rows} x ${image.cols}, and the raster ${rows} x ${cols}`);
      const xml = directory.text(TAGS.gdalMetadata);
      const { items } = xml ? await readTagNotes(xml, 0) : noNotes();
      if (![...items.keys()].some((key) => key.startsWith("INTERNAL_MASK_FLAGS_")))
        refuseInput(
          "it lacks GDAL's item INTERNAL_MASK_FLAGS_1, so GDAL would ignore it; add that, or remove the file",
        );
      return masksOf(image, (band) => items.has(`INTERNAL_MASK_FLAGS_${band + 1}`));
    } catch (error) {
      throw new LatticeError(
        error instanceof LatticeError ? error.code : "invalid-input",
        `the mask ${name}: ${(error as Error).message}`,
      );
    }
  }
}
