// How far the draws of the five families reached in this run, and how closely they agreed.
import { formatColumns } from "../../src/render/tables.js";

/** A draw is sharp if a relative error above this would have failed it. */
export const SHARP = 1e-8;

const QUANTITIES = ["nu", "rho", "partial", "order", "regressors", "side"];

export interface Reach {
  draws: number;
  sharp: number;
  /** The largest relative error of any draw, and of a sharp one. */
  worst: number;
  worstSharp: number;
  /** The least and the greatest of each quantity, over the sharp draws. */
  ranges: Record<string, [number, number]>;
}

const highest = (values: number[]) => values.reduce((a, b) => Math.max(a, b), 0);

function rangesOf(valuesOf: (quantity: string) => number[]) {
  const found = QUANTITIES.map((quantity) => [quantity, valuesOf(quantity).sort((a, b) => a - b)]);
  return Object.fromEntries(
    found.filter(([, all]) => all.length > 0).map(([name, all]) => [name, [all[0], all.at(-1)]]),
  );
}

export function reachOf(seen): Reach {
  const sharp = seen.filter(({ bound }) => bound <= SHARP);
  return {
    draws: seen.length,
    sharp: sharp.length,
    worst: highest(seen.map(({ error }) => error)),
    worstSharp: highest(sharp.map(({ error }) => error)),
    ranges: rangesOf((quantity) => sharp.flatMap(({ features }) => features[quantity])),
  };
}

export function combined(reaches: Reach[]): Reach {
  const total = (field) => reaches.reduce((sum, reach) => sum + reach[field], 0);
  return {
    draws: total("draws"),
    sharp: total("sharp"),
    worst: highest(reaches.map(({ worst }) => worst)),
    worstSharp: highest(reaches.map(({ worstSharp }) => worstSharp)),
    ranges: rangesOf((quantity) => reaches.flatMap(({ ranges }) => ranges[quantity] ?? [])),
  };
}

const figure = (value: number) =>
  Math.abs(value) >= 1e5 ? value.toExponential(1).replace("+", "") : Number(value.toPrecision(3));

/** Rounded up, so that no error was larger than is printed. */
function error(value: number) {
  const unit = 10 ** Math.floor(Math.log10(value));
  return value === 0 ? "0" : (unit * Math.ceil(value / unit)).toExponential(0);
}

/** A table with a row for each claim's title and its reach. */
export function formatReach(rows: [string, Reach][]) {
  const header = ["claim", "draws", "worst error", "sharp", "their worst", ...QUANTITIES];
  const lines = rows.map(([title, { draws, worst, sharp, worstSharp, ranges }]) => [
    title,
    `${draws}`,
    error(worst),
    `${sharp}`,
    error(worstSharp),
    ...QUANTITIES.map((quantity) => ranges[quantity]?.map(figure).join("..") ?? "-"),
  ]);
  return (
    `The five families. A sharp draw was held to a relative error of ${SHARP} or less; the ranges are of those.\n` +
    formatColumns([header, ...lines])
  );
}
