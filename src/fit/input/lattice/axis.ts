import { refuseInput } from "../../refusals.js";

/** A coordinate may miss its lattice line by this share of a step, or by its own rounding. */
const TOLERANCE = 0.02;

interface Level {
  readonly value: number;
  count: number;
}

export interface InferredAxis {
  readonly length: number;
  readonly start: number;
  readonly step: number;
  /** Each record's position, from 0. */
  readonly indices: Float64Array;
}

/** The distinct values in order. Those that differ only by arithmetic noise count as one. */
function distinctLevels(values: Float64Array): Level[] {
  const sorted = values.toSorted();
  const typical = Math.max(
    ...[0.25, 0.75].map((q) => Math.abs(sorted[Math.floor(q * sorted.length)])),
  );
  const levels: Level[] = [];
  for (const value of sorted) {
    const last = levels.at(-1);
    if (last && value - last.value <= 1e-13 * Math.max(Math.abs(value), typical)) last.count++;
    else levels.push({ value, count: 1 });
  }
  return levels;
}

function gapsOf(levels: readonly Level[]): Float64Array {
  return Float64Array.from(levels.slice(1), (level, i) => level.value - levels[i].value).sort();
}

/** Lines that hold a fair share of the records. A stray point must not set the step. */
function wellFilled(levels: readonly Level[], records: number): readonly Level[] {
  let seen = 0;
  const counts = Float64Array.from(levels, (level) => level.count).sort();
  const usual = counts.find((count) => (seen += count) >= records / 2) as number;
  const filled = levels.filter((level) => 2 * level.count >= usual);
  return filled.length > 1 ? filled : levels;
}

function roughStep(levels: readonly Level[], filled: readonly Level[]): number {
  const all = gapsOf(levels);
  if (all[all.length >> 1] === 1 && all[0] === 1) return 1;
  const gaps = gapsOf(filled);
  // In a series every line holds one record, so only frequency tells a step from a slip.
  const small = filled.some((level) => level.count === 1) ? gaps[gaps.length >> 2] : gaps[0];
  const single = gaps.filter((gap) => gap >= 0.7 * small && gap < 1.5 * small);
  return single.reduce((sum, gap) => sum + gap) / single.length;
}

/** The unit of the last decimal place that any value uses. */
function roundingUnit(levels: readonly Level[]): number {
  let unit = 1;
  const isMultiple = ({ value }: Level): boolean =>
    Math.abs(value / unit - Math.round(value / unit)) < 1e-4;
  while (unit > 1e-9 && !levels.every(isMultiple)) unit /= 10;
  return unit;
}

/** Counts steps from line to line, then fits origin + index * step by least squares. */
function fitLine(lines: readonly Level[], rough: number): { origin: number; step: number } {
  // Lines beyond a vast gap, or between two others, are left to be judged by the rest.
  const middle = lines[(lines.length - 1) >> 1].value;
  const points: [number, number][] = [];
  for (const { value } of lines) {
    if (Math.abs(value - middle) > 20 * lines.length * rough) continue;
    const [index, offset] = points.at(-1) ?? [0, value - middle];
    const step = index > 10 ? (offset - points[0][1]) / index : rough;
    const steps = (value - middle - offset) / step;
    if (Math.abs(steps - Math.round(steps)) < 0.26 || points.length === 1) {
      points.push([index + Math.round(steps), value - middle]);
    }
  }
  const mean = (term: (point: [number, number]) => number): number =>
    points.reduce((sum, point) => sum + term(point), 0) / points.length;
  const [meanIndex, meanOffset] = [mean(([index]) => index), mean(([, offset]) => offset)];
  const spread = mean(([index]) => (index - meanIndex) ** 2);
  const step =
    spread > 0 ? mean(([i, offset]) => (i - meanIndex) * (offset - meanOffset)) / spread : rough;
  return { origin: middle + meanOffset - step * meanIndex, step };
}

const tidy = (value: number): number => Number(value.toPrecision(12));

/** The evenly spaced lines on which `values` lie, in ascending order, empty ones included. */
export function inferAxis(
  values: Float64Array,
  place: (record: number) => string,
  givenStep?: number,
): InferredAxis {
  const levels = distinctLevels(values);
  const start = levels[0].value;
  if (levels.length === 1) {
    return { length: 1, start, step: givenStep ?? 1, indices: new Float64Array(values.length) };
  }
  const filled = wellFilled(levels, values.length);
  const rough = givenStep ?? roughStep(levels, filled);
  const { origin, step } = fitLine(filled, rough);
  const unit = roundingUnit(filled);
  const tolerance = Math.max(TOLERANCE, unit < step / 5 ? unit / step : 0);
  const indices = values.map((value) => Math.round((value - origin) / step));
  const misses = values.map((value, record) => Math.abs((value - origin) / step - indices[record]));
  const worst = misses.reduce((most, miss) => Math.max(most, miss));
  if (!(worst <= tolerance) || Math.abs(step / rough - 1) > (givenStep ? TOLERANCE : 1)) {
    const record = Math.max(misses.indexOf(worst), 0);
    refuseInput(
      `${place(record)}: the points lie on no lattice: ${values[record]} is off the steps of ` +
        `${Number(rough.toPrecision(6))} that ${givenStep ? "--step gives" : "the others suggest; --step sets another"}`,
    );
  }
  const first = Math.round((start - origin) / step);
  const last = Math.round((levels[levels.length - 1].value - origin) / step);
  return {
    length: last - first + 1,
    start,
    step: tidy(step),
    indices: indices.map((i) => i - first),
  };
}
