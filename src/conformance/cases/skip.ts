import type { FixtureCase } from "./case.js";
import { matches } from "./fixtures.js";
import { sizeOf } from "./size.js";

/** What a case asks for: a value on a complete lattice, one with missing cells, or a refusal. */
export const GROUPS = ["values", "gaps", "refusals"] as const;
export type Group = (typeof GROUPS)[number];

export const groupOf = (fixture: FixtureCase): Group =>
  fixture.error ? "refusals" : sizeOf(fixture).missing > 0 ? "gaps" : "values";

export type Skip = (fixture: FixtureCase) => boolean;

/** The test for `--skip`. A pattern that matches none of `ids` is an error, for it may be a typing slip. */
export function skipping(list: readonly string[], ids: readonly string[]): Skip {
  const patterns = list.filter((item) => item !== "refusals" && item !== "gaps");
  const idle = patterns.find((pattern) => !ids.some((id) => matches(pattern, id)));
  if (idle !== undefined) {
    throw new Error(
      `cannot skip "${idle}": it is not "refusals" or "gaps", and matches no fixture's id`,
    );
  }
  return (fixture) =>
    (list.includes("refusals") && fixture.error !== undefined) ||
    (list.includes("gaps") && sizeOf(fixture).missing > 0) ||
    patterns.some((pattern) => matches(pattern, fixture.id));
}
