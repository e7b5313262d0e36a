// Dates and times as positions on an axis.

import type { LatticeAxis } from "../../dataset.js";
import { tally } from "./axis.js";

type Unit = NonNullable<LatticeAxis["unit"]>;

const DAY = 86_400_000;
const UNITS: readonly (readonly [Unit, number])[] = [
  ["day", DAY],
  ["hour", 3_600_000],
  ["minute", 60_000],
  ["second", 1000],
];
const MONTHS =
  "january february march april may june july august september october november december".split(
    " ",
  );

const STAMP =
  /^(\d{4})[-/](\d\d?)(?:[-/](\d\d?)(?:[T ](\d\d?)(?::(\d\d)(?::(\d\d(?:[.,]\d+)?))?)? ?(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?)?)?$/i;
const PERIOD = /^(\d{4})[- ]?([QM])(\d\d?)$/i;

/** A reading of a clock in milliseconds since 1970, and by how many it is ahead of UTC if that is stated. */
interface Moment {
  readonly clock: number;
  readonly ahead?: number;
}

/** 1 to 12 for an English month's name, or its first three letters or more. NaN otherwise. */
export function monthNumber(name: string): number {
  return (
    (name.length >= 3 && MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1) ||
    NaN
  );
}

function zoneOffset(zone: string): number {
  const [, sign, hours = 0, minutes = 0] = /([+-])(\d\d):?(\d\d)?/.exec(zone) ?? [];
  return (sign === "-" ? -60_000 : 60_000) * (60 * Number(hours) + Number(minutes));
}

function momentOf(label: string): Moment | undefined {
  const period = PERIOD.exec(label);
  const found = STAMP.exec(
    period ? `${period[1]}-${/q/i.test(period[2]) ? 3 * Number(period[3]) - 2 : period[3]}` : label,
  );
  if (!found) return undefined;
  const [year, month, day = 1, hour = 0, minute = 0, second = 0] = found
    .slice(1, 7)
    .map((part) => part && Number(part.replace(",", "."))) as number[];
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  const time = 1000 * (3600 * hour + 60 * minute + second);
  // Date takes 30 February for a day in March.
  if (date.getUTCMonth() !== month - 1 || time > DAY || minute > 59 || second >= 61)
    return undefined;
  return {
    clock: date.getTime() + time,
    ahead: found[7] === undefined ? undefined : zoneOffset(found[7]),
  };
}

/** Whole days count months if they all fall on the same day of theirs, or all on the last. */
function countDays(days: readonly number[]): { values: number[]; unit: Unit } {
  const dayOfMonth = (day: number): number => new Date(day * DAY).getUTCDate();
  const valid = days.filter(Number.isFinite);
  const isMonthly =
    valid.every((day) => dayOfMonth(day) === dayOfMonth(valid[0])) ||
    valid.every((day) => dayOfMonth(day + 1) === 1);
  if (!isMonthly) return { values: [...days], unit: "day" };
  const dates = days.map((day) => new Date(day * DAY));
  return {
    values: dates.map((date) => 12 * (date.getUTCFullYear() - 1970) + date.getUTCMonth()),
    unit: "month",
  };
}

/**
 * Each label's distance from 1970, in the largest unit that the usual gap between them reaches.
 * NaN marks a label that is no date, or that alone has or lacks a time zone.
 */
export function readDates(labels: readonly string[]): { values: number[]; unit: Unit } {
  const all = labels.map(momentOf);
  const areZoned = 2 * all.filter((moment) => moment?.ahead !== undefined).length > all.length;
  const moments = all.map((moment) =>
    moment && (moment.ahead !== undefined) === areZoned ? moment : { clock: NaN },
  );
  const valid = moments.filter(({ clock }) => !Number.isNaN(clock));
  // One time of day is a series of dates, even where summer time shifts it against UTC.
  if (
    valid.every(
      ({ clock, ahead }) =>
        (clock - valid[0].clock) % DAY === 0 &&
        Math.abs((ahead ?? 0) - (valid[0].ahead ?? 0)) <= DAY / 24,
    )
  ) {
    return countDays(moments.map(({ clock }) => Math.floor(clock / DAY)));
  }
  const times = moments.map(({ clock, ahead = 0 }) => clock - ahead);
  const { distinct } = tally(Float64Array.from(times).filter(Number.isFinite));
  const usual = distinct
    .subarray(1)
    .map((time, k) => time - distinct[k])
    .sort()[(distinct.length - 2) >> 1];
  const [unit, size] = UNITS.find(([, length]) => usual >= 0.98 * length) ?? UNITS[3];
  return { values: times.map((time) => time / size), unit };
}

export function dayOfYear(year: number, day: number): string {
  const date = new Date(Date.UTC(year, 0, day));
  return date.getUTCFullYear() === year && Number.isInteger(day)
    ? date.toISOString().slice(0, 10)
    : "";
}

/** YYYYMM, YYYYDDD, YYYYMMDD and that with the hour, minute and second, as ISO text. */
export function expandDigits(digits: string): string {
  if (!/^(1[6-9]|2[01])\d\d(\d{3}|(\d\d){1,5})$/.test(digits)) return "";
  if (digits.length === 7) return dayOfYear(Number(digits.slice(0, 4)), Number(digits.slice(4)));
  return (
    digits.slice(0, 4) +
    digits.slice(4).replace(/\d\d/g, (pair, at: number) => "--T::"[at / 2] + pair)
  );
}
