import type { TopLevelSpec } from "vega-lite";
import { laggedProduct } from "../../estimators/autocovariance.js";
import { whitenKnown } from "../../inference/order-selection.js";
import type { Pair } from "../../models/types.js";
import { workingFactor } from "../../models/kronecker.js";
import { tabulate } from "../../numerics/vectors.js";
import type { FitResult } from "../result.js";

/** More tiles than this make a page slow to open, so larger lattices are drawn as block means. */
const MAX_TILES = 6400;
const MAX_POINTS = 2000;
const SIDE = 400;

export interface Figure {
  readonly caption: string;
  readonly chart: TopLevelSpec;
}

interface Tile {
  readonly x: number;
  readonly x2: number;
  readonly y: number;
  readonly y2: number;
  readonly value: number;
}

const CONFIG = {
  axis: { labelFontSize: 12, titleFontSize: 13, grid: false },
  legend: { labelFontSize: 12 },
  aria: false,
};

/** A row-major lattice with NaN at the missing cells. */
function onLattice({ rows, cols, cells }: FitResult, values: Float64Array): Float64Array {
  const lattice = new Float64Array(rows * cols).fill(NaN);
  cells.index.forEach((cell, index) => (lattice[cell] = values[index]));
  return lattice;
}

/** The means of the observed cells in blocks of `block` cells, placed in the file's coordinates. */
function blockMeans({ rows, cols, axes }: FitResult, lattice: Float64Array, block: Pair): Tile[] {
  const edge = (axis: number, index: number): number =>
    axes[axis].start + (index - 0.5) * axes[axis].step;
  const tiles: Tile[] = [];
  for (let top = 0; top < rows; top += block[0]) {
    for (let left = 0; left < cols; left += block[1]) {
      const [bottom, right] = [Math.min(top + block[0], rows), Math.min(left + block[1], cols)];
      const inside = tabulate(bottom - top, (k) => [
        ...lattice.subarray((top + k) * cols + left, (top + k) * cols + right),
      ])
        .flat()
        .filter((value) => !Number.isNaN(value));
      if (inside.length === 0) continue;
      const value = inside.reduce((sum, each) => sum + each) / inside.length;
      tiles.push({
        x: edge(1, left),
        x2: edge(1, right),
        y: edge(0, top),
        y2: edge(0, bottom),
        value,
      });
    }
  }
  return tiles;
}

interface HeatMap {
  readonly tiles: readonly Tile[];
  readonly shape: Pair;
  readonly titles: readonly (string | null)[];
  /** Colours diverge from 0 up to this; without it they run through the range of the values. */
  readonly reach?: number;
  /** Whether axis 1 runs down the page. */
  readonly isDownward: boolean;
  readonly areWhole: readonly boolean[];
}

function heatMap({ tiles, shape, titles, reach, isDownward, areWhole }: HeatMap): TopLevelSpec {
  const [height, width] = shape.map((length) =>
    Math.max((SIDE * length) / Math.max(...shape), SIDE / 3),
  );
  const scale = { zero: false, nice: false };
  const axis = (index: number, size: number): object => ({
    title: titles[index],
    tickCount: Math.min(Math.round(size / 70) + 1, shape[index]),
    ...(areWhole[index] ? { tickMinStep: 1, format: "d" } : {}),
  });
  return {
    width,
    height,
    config: { ...CONFIG, view: { fill: "#999" } },
    data: { values: tiles },
    mark: { type: "rect" },
    encoding: {
      x: { field: "x", type: "quantitative", scale, axis: axis(1, width) },
      x2: { field: "x2" },
      y: {
        field: "y",
        type: "quantitative",
        scale: { ...scale, reverse: isDownward },
        axis: axis(0, height),
      },
      y2: { field: "y2" },
      color: {
        field: "value",
        type: "quantitative",
        title: null,
        scale: reach
          ? { scheme: "redblue", reverse: true, domain: [-reach, reach] }
          : { scheme: "viridis" },
      },
    },
  };
}

function mapOf(
  result: FitResult,
  lattice: Float64Array,
  caption: string,
  isCentred: boolean,
): Figure {
  const { rows, cols, axes } = result;
  if (rows === 1 || cols === 1) {
    const [axis, size] = [rows === 1 ? 1 : 0, Math.ceil((rows * cols) / MAX_POINTS)];
    const values = blockMeans(result, lattice, [size, size]).map(({ x, x2, y, y2, value }) => ({
      at: axis ? (x + x2) / 2 : (y + y2) / 2,
      value,
    }));
    const scale = { zero: false };
    const chart: TopLevelSpec = {
      width: SIDE + 60,
      height: SIDE / 2,
      config: CONFIG,
      data: { values },
      mark: { type: "circle", size: values.length > 300 ? 8 : 30, opacity: 1 },
      encoding: {
        x: {
          field: "at",
          type: "quantitative",
          title: axes[axis].name,
          scale,
          axis: { format: "~f", tickCount: 6 },
        },
        y: { field: "value", type: "quantitative", title: null, scale },
      },
    };
    return { chart, caption: size > 1 ? `${caption}, as means of ${size} cells` : caption };
  }
  const side = Math.sqrt((rows * cols) / MAX_TILES);
  const [down, across] = [
    [rows, cols],
    [cols, rows],
  ].map(([length, other]) =>
    Math.ceil(Math.max(Math.min(side, length / 20), (length * Math.min(other, 20)) / MAX_TILES, 1)),
  );
  const tiles = blockMeans(result, lattice, [down, across]);
  const chart = heatMap({
    tiles,
    shape: [rows, cols],
    titles: axes.map(({ name }) => name),
    reach: isCentred ? Math.max(...tiles.map(({ value }) => Math.abs(value))) : undefined,
    // Rows are numbered down a field plan, while a northing grows upward.
    isDownward: /row/i.test(axes[0].name ?? ""),
    areWhole: axes.map(({ start, step }) => Number.isInteger(start) && Number.isInteger(step)),
  });
  return {
    chart,
    caption: down * across > 1 ? `${caption}, as means of ${down} x ${across} cells` : caption,
  };
}

function correlogram(
  { rows, cols, axes }: FitResult,
  lattice: Float64Array,
  caption: string,
): Figure {
  const isSeries = rows === 1 || cols === 1;
  const [down, across] = [rows, cols].map((length) => Math.min(length >> 1, isSeries ? 30 : 8));
  const values = lattice.map((value) => (Number.isNaN(value) ? 0 : value));
  const total = laggedProduct(values, values, cols, [0, 0]) || 1;
  const tiles: Tile[] = [];
  for (let h1 = 0; h1 <= down; h1++) {
    for (let h2 = h1 === 0 ? 0 : -across; h2 <= across; h2++) {
      const value = laggedProduct(values, values, cols, [h1, h2]) / total;
      for (const sign of isSeries || (h1 === 0 && h2 === 0) ? [1] : [1, -1]) {
        tiles.push({
          x: sign * h2 - 0.5,
          x2: sign * h2 + 0.5,
          y: sign * h1 - 0.5,
          y2: sign * h1 + 0.5,
          value,
        });
      }
    }
  }
  if (!isSeries) {
    const titles = axes.map(({ name }) => `lag along ${name}`);
    const isDownward = /row/i.test(axes[0].name ?? "");
    const shape: Pair = [2 * down + 1, 2 * across + 1];
    return {
      caption,
      chart: heatMap({ tiles, shape, titles, reach: 1, isDownward, areWhole: [true, true] }),
    };
  }
  const chart: TopLevelSpec = {
    width: SIDE + 60,
    height: SIDE / 2,
    config: CONFIG,
    data: { values: tiles.map(({ value }, lag) => ({ lag, value })) },
    mark: { type: "bar" },
    encoding: {
      x: {
        field: "lag",
        type: "quantitative",
        scale: { nice: false },
        axis: { tickMinStep: 1, format: "d" },
      },
      y: { field: "value", type: "quantitative", title: null, scale: { domain: [-1, 1] } },
    },
  };
  return { caption, chart };
}

/** Maps of the data and the residuals, and the residuals' autocorrelation before and after whitening. */
export function figures(result: FitResult): Figure[] {
  const { cells, phi1, phi2, rows, cols } = result;
  const residuals = onLattice(result, cells.residual);
  const [axis1, axis2] = [phi1, phi2].map((phi) => ({ kind: "ar" as const, phi, variance: 1 }));
  const missing = Uint8Array.from(residuals, (value) => Number(Number.isNaN(value)));
  const field = { rows, cols, missing, values: residuals.map((value) => value || 0) };
  const whitened = whitenKnown(workingFactor({ kind: "separable", axis1, axis2 }), field);
  return [
    mapOf(result, onLattice(result, cells.response), "The data", false),
    mapOf(result, residuals, "The residuals", true),
    correlogram(result, residuals, "Autocorrelation of the residuals"),
    correlogram(result, whitened, "Their autocorrelation after whitening"),
  ];
}
