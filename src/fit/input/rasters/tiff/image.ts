// One image of a TIFF, read by rows from its strips or tiles.

import { LatticeError } from "../../../../numerics/errors.js";
import { checkGridSize, LIMITS, refuseAsTooLarge } from "../../../refusals.js";
import type { Bytes } from "../../readers/source.js";
import type { Stored } from "../raster.js";
import {
  decoderFor,
  inflateElsewhere,
  isDeflated,
  samplesFrom,
  type BlockShape,
} from "./codecs.js";
import { readExactly, refuseDamaged, TAGS, type Directory } from "./directory.js";
import { COMPRESSIONS, encodingOf, refuseAsRare, type Encoding } from "./encoding.js";
import { rowBytes, type Samples } from "./samples.js";

export interface Image extends Stored {
  readonly rows: number;
  readonly cols: number;
}

/** A strip that is not compressed is read in parts of about this many bytes. */
const PART_BYTES = 2 ** 20;

/** A plane of up to this many bytes stays decoded between passes. */
const KEPT_BYTES = 2 ** 26;
/** From this size on, a block repays the trip to another thread. */
const THREAD_BYTES = 2 ** 16;

interface Blocks extends BlockShape {
  /** Where a block's data lie. A length of 0 is a block that the file leaves out. */
  locate(plane: number, down: number, across: number): [offset: number, length: number];
}

function blocksOf(
  bytes: Bytes,
  directory: Directory,
  encoding: Encoding,
  { rows, cols, samples }: Omit<Image, "read">,
): Blocks {
  const isTiled = directory.numbers(TAGS.tileWidth) !== undefined;
  const [width, height] = isTiled
    ? [directory.number(TAGS.tileWidth), directory.number(TAGS.tileHeight)]
    : [cols, Math.min(rows, directory.number(TAGS.rowsPerStrip, rows))];
  const [offsets = [], lengths = []] = (
    isTiled ? [TAGS.tileOffsets, TAGS.tileLengths] : [TAGS.stripOffsets, TAGS.stripLengths]
  ).map((tag) => directory.numbers(tag));
  const [tall, wide] = [Math.ceil(rows / height), Math.ceil(cols / width)];
  const count = (tall * wide * samples) / encoding.depth;
  if (!(Math.min(offsets.length, lengths.length) >= count))
    refuseDamaged("it does not list all its strips or tiles");
  for (let k = 0; k < count; k++)
    if (lengths[k] > 0) readExactly(bytes, offsets[k] + lengths[k], 0);
  const locate: Blocks["locate"] = (plane, down, across) => {
    const index = (plane * tall + down) * wide + across;
    return [offsets[index], offsets[index] === 0 ? 0 : lengths[index]];
  };
  const stride = rowBytes(encoding, width);
  if (isTiled || encoding.compression !== COMPRESSIONS.none || height * stride <= PART_BYTES)
    return { width, height, locate };
  let part = Math.ceil(PART_BYTES / stride);
  while (height < rows && height % part !== 0) part--;
  return {
    width,
    height: part,
    locate(plane, down) {
      const [offset, length] = locate(plane, Math.floor((down * part) / height), 0);
      const skipped = ((down * part) % height) * stride;
      // A strip that is too short must not look like one that is left out.
      return [offset + skipped, length && Math.max(1, Math.min(length - skipped, part * stride))];
    },
  };
}

export async function openImage(bytes: Bytes, directory: Directory): Promise<Image> {
  const [rows, cols, samples] = [
    directory.number(TAGS.height),
    directory.number(TAGS.width),
    directory.number(TAGS.samples, 1),
  ];
  if (
    ![rows, cols, samples].every((size) => Number.isInteger(size) && size > 0) ||
    samples > 65535
  ) {
    refuseDamaged(`it declares ${samples} bands of ${rows} x ${cols} cells`);
  }
  if (cols > LIMITS.streamedWidth && rows * cols > LIMITS.cells) {
    refuseAsTooLarge(
      `the header declares a ${rows} x ${cols} grid; past ${LIMITS.cells} cells, the limit is ${LIMITS.streamedWidth} cells in a row`,
    );
  }
  checkGridSize(rows, cols, "the header declares", LIMITS.streamedCells);
  const encoding = encodingOf(directory, samples);
  const { bits, format, depth } = encoding;
  const blocks = blocksOf(bytes, directory, encoding, { rows, cols, samples });
  const { width, height } = blocks;
  if (height * rowBytes(encoding, width) > LIMITS.blockBytes)
    refuseAsRare(`the GeoTIFF has blocks of ${height} x ${width} cells`);
  const decode = await decoderFor(encoding, blocks, directory);

  const makeRoom = (): Buffer => Buffer.allocUnsafeSlow(height * rowBytes(encoding, width));
  const room = makeRoom();

  function decodeBlock(plane: number, down: number, across: number): Samples | null {
    const [offset, length] = blocks.locate(plane, down, across);
    try {
      return length === 0
        ? null
        : decode(bytes.read(offset, length, room), Math.min(height, rows - down * height));
    } catch (error) {
      if (error instanceof LatticeError) throw error;
      return refuseDamaged(
        `the block at row ${down * height + 1}, column ${across * width + 1} is damaged: ${error instanceof Error ? error.message : error}`,
      );
    }
  }

  const blocksOfRow = <T>(make: (across: number) => T): T[] =>
    Array.from({ length: Math.ceil(cols / width) }, (_, across) => make(across));
  const isKept = rows * rowBytes(encoding, cols) <= KEPT_BYTES;
  /** For each plane, its decoded rows of blocks. Of a large image only the last two stay, since rows are read in order. */
  const held = Array.from({ length: samples / depth }, () => new Map<number, (Samples | null)[]>());
  function blockRow(plane: number, down: number): (Samples | null)[] {
    const known = held[plane];
    if (!known.has(down)) {
      for (const other of isKept ? [] : known.keys())
        if (Math.abs(other - down) > 1) known.delete(other);
      known.set(
        down,
        blocksOfRow((across) => decodeBlock(plane, down, across)),
      );
    }
    return known.get(down) as (Samples | null)[];
  }

  async function inflateAhead(plane: number): Promise<void> {
    const most = height * rowBytes(encoding, width);
    const rooms = blocksOfRow(makeRoom);
    for (let down = 0; down * height < rows; down++) {
      const row = blocksOfRow(async (across) => {
        const [offset, length] = blocks.locate(plane, down, across);
        return length === 0
          ? null
          : samplesFrom(
              await inflateElsewhere(bytes.read(offset, length, rooms[across]), most),
              encoding,
              width,
              Math.min(height, rows - down * height),
            );
      });
      held[plane].set(down, await Promise.all(row));
    }
  }
  const isWorthThreads =
    isKept && isDeflated(encoding) && height * rowBytes(encoding, width) >= THREAD_BYTES;
  const ahead: Promise<void>[] = [];

  return {
    rows,
    cols,
    samples,
    range:
      format === "float"
        ? undefined
        : format === "signed"
          ? [-(2 ** (bits - 1)), 2 ** (bits - 1) - 1]
          : [0, 2 ** Math.max(8, 2 ** Math.ceil(Math.log2(bits))) - 1],
    async prepare(sample) {
      const plane = depth === 1 ? sample : 0;
      // A damaged block is reported when it is read.
      if (isWorthThreads) await (ahead[plane] ??= inflateAhead(plane).catch(() => undefined));
    },
    read(sample, first, count, fill, values = new Float64Array(count * cols)) {
      const [plane, place] = depth === 1 ? [sample, 0] : [0, sample];
      for (let t = first; t < first + count; t++) {
        blockRow(plane, Math.floor(t / height)).forEach((block, across) => {
          const [to, length, from] = [
            (t - first) * cols + across * width,
            Math.min(width, cols - across * width),
            (t % height) * width,
          ];
          if (!block) values.fill(fill, to, to + length);
          else if (depth === 1)
            values.set((block as Float64Array).subarray(from, from + length), to);
          else for (let c = 0; c < length; c++) values[to + c] = block[(from + c) * depth + place];
        });
      }
      return values;
    },
  };
}
