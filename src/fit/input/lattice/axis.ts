import { counted, refuseInput } from "../../refusals.js";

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
  /** A value's position from 0 is (value - origin) / spacing, rounded. Neither is tidied for print. */
  readonly origin: number;
  readonly spacing: number;
}

/** Up to this many distinct values are counted one by one, which is quicker than sorting them all. */
const FEW_VALUES = 2 ** 15;

/** The distinct values in order, each with its count. */
export function tally(values: Float64Array | Int32Array): {
  distinct: Float64Array;
  counts: Int32Array;
} {
  const seen = new Map<number, Level>();
  let last: Level | undefined;
  for (let record = 0; record < values.length && seen.size <= FEW_VALUES; record++) {
    const value = values[record];
    if (last?.value !== value) last = seen.get(value);
    if (!last) seen.set(value, (last = { value, count: 0 }));
    last.count++;
  }
  if (seen.size <= FEW_VALUES) {
    const distinct = Float64Array.from(seen.keys()).sort();
    return {
      distinct,
      counts: Int32Array.from(distinct, (value) => (seen.get(value) as Level).count),
    };
  }
  const [distinct, counts] = [new Float64Array(values).sort(), new Int32Array(values.length)];
  let size = 0;
  for (let i = 0; i < distinct.length; i++) {
    if (size === 0 || distinct[i] !== distinct[size - 1]) distinct[size++] = distinct[i];
    counts[size - 1]++;
  }
  return { distinct: distinct.subarray(0, size), counts: counts.subarray(0, size) };
}

/** Values that differ only by arithmetic noise count as one. */
function levelsOf(distinct: Float64Array, counts: Int32Array, records: number): Level[] {
  const quantile = (share: number): number => {
    let seen = 0;
    return Math.abs(distinct[counts.findIndex((count) => (seen += count) > share * records)]);
  };
  const typical = Math.max(quantile(0.25), quantile(0.75));
  const levels: Level[] = [];
  distinct.forEach((value, k) => {
    const last = levels.at(-1);
    if (last && value - last.value <= 1e-13 * Math.max(Math.abs(value), typical))
      last.count += counts[k];
    else levels.push({ value, count: counts[k] });
  });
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

/** `describe` gives a record's place, its value as the file writes it, and the unit of a step. */
export function inferAxis(
  values: Float64Array | Int32Array,
  describe: (record: number) => { place: string; text: string; unit?: string },
  givenStep?: number,
): InferredAxis {
  const { distinct, counts } = tally(values);
  const start = distinct[0];
  const counting = { length: distinct.length, start, step: 1, origin: start, spacing: 1 };
  if (
    (givenStep ?? 1) === 1 &&
    Math.abs(start) < 1e12 &&
    distinct.every((value, k) => value === start + k)
  )
    return counting;
  const levels = levelsOf(distinct, counts, values.length);
  if (levels.length === 1)
    return { ...counting, length: 1, step: givenStep ?? 1, spacing: Infinity };
  const filled = wellFilled(levels, values.length);
  const rough = givenStep ?? roughStep(levels, filled);
  const { origin, step } = fitLine(filled, rough);
  const unit = roundingUnit(filled);
  const tolerance = Math.max(TOLERANCE, unit < step / 5 ? unit / step : 0);
  const indexOf = (value: number): number => Math.round((value - origin) / step);
  const missOf = (value: number): number => Math.abs((value - origin) / step - indexOf(value));
  const worst = distinct.reduce((most, value) => Math.max(most, missOf(value)), 0);
  if (!(worst <= tolerance) || Math.abs(step / rough - 1) > (givenStep ? TOLERANCE : 1)) {
    const { place, text, unit } = describe(
      Math.max(
        values.findIndex((value) => missOf(value) === worst),
        0,
      ),
    );
    refuseInput(
      `${place}: the points lie on no lattice: ${text} is off the steps of ` +
        `${unit ? counted(Number(rough.toPrecision(3)), unit) : Number(rough.toPrecision(6))} that ` +
        (givenStep ? "--step gives" : "the others suggest; --step sets another") +
        (unit ? ", and --series takes the records in order as evenly spaced" : ""),
    );
  }
  const [first, last] = [indexOf(start), indexOf(levels[levels.length - 1].value)];
  return {
    length: last - first + 1,
    start,
    step: tidy(step),
    origin: origin + first * step,
    spacing: step,
  };
}
