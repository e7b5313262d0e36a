import type { Stream, Strip } from "../../estimators/strip.js";
import { mirror } from "../../models/lattice.js";
import { absences } from "../formula/variables.js";
import type { Reader } from "./reader.js";
import type { Survey } from "./survey.js";

/** A raster's regression on the smallest box that holds its observed cells, as one in memory is. */
export class Strips implements Stream {
  readonly rows: number;
  readonly cols: number;
  readonly observed: number;
  /** Each axis is mirrored whose entry is positive. */
  moments: readonly number[] = [];
  private readonly corner: number[];

  constructor(
    private readonly reader: Reader,
    { counts, observed }: Survey,
  ) {
    this.corner = counts.map((line) => line.findIndex(Boolean));
    [this.rows, this.cols] = counts.map(
      (line, k) => line.findLastIndex(Boolean) + 1 - this.corner[k],
    );
    this.observed = observed;
  }

  *strips(history: number): Generator<Strip> {
    const { reader, rows, cols, corner, moments } = this;
    const [width, down, across] = [reader.stack.cols, moments[0] > 0, moments[1] > 0];
    const size = (history + reader.height) * cols;
    const [buffers, flags]: [Float64Array[], Uint8Array] = [[], new Uint8Array(size)];
    let [top, held] = [0, 0];
    for (const part of reader.pass(corner[0], rows, down)) {
      const [{ count }, kept] = [part, Math.min(history, top)];
      function append<T extends Float64Array | Uint8Array>(buffer: T, fresh: T): T {
        buffer.copyWithin(0, (held - kept) * cols, held * cols);
        if (cols === width) buffer.set(fresh, kept * cols);
        for (let t = 0, at = corner[1]; cols < width && t < count; t++, at += width)
          buffer.set(fresh.subarray(at, at + cols), (kept + t) * cols);
        mirror(buffer.subarray(kept * cols, (kept + count) * cols), cols, down, across);
        return buffer.subarray(0, (kept + count) * cols) as T;
      }
      const { columns, response } = reader.matrix(part);
      yield {
        columns: [...columns, response].map((fresh, j) =>
          append((buffers[j] ??= new Float64Array(size)), fresh),
        ),
        missing:
          this.observed < rows * cols ? append(flags, absences(reader.plan, part)) : undefined,
        top,
        history: kept,
      };
      [top, held] = [top + count, kept + count];
    }
  }
}
