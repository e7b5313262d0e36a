// Every law of the five families runs through `obeys`. It sees what each draw reaches and how
// tightly it was held, fails a law that leaves a region untested, and tells the verdict the rest.
import fc from "fast-check";
import { test } from "vitest";
import { comparisonsIn } from "../../src/testing/accuracy.js";
import { type Reach, reachOf, SHARP } from "../claims/reach.js";
import { bearsOn } from "../claims/record.js";
import { DEPTH, SEED } from "../support/settings.js";
import { featuresOf } from "./regions.js";

/** For a region that the run missed, so many more draws are looked at, and so many of those are tried. */
const [LOOKED_AT, TRIED] = [4000, 60];

/** A draw can take a second, and shrinking it in full a quarter of an hour. */
const SHRINKS = 150;

/** Runs a law, and returns what its draws reached. It throws if the law fails, or misses a region. */
export function examine({ draws, holds }, regions, runs: number): Reach {
  const seen = [];
  const watched = (draw) => {
    const comparisons = comparisonsIn(() => holds(draw));
    if (comparisons.length === 0) throw new Error("the law compared nothing");
    const worst = (field) => Math.max(...comparisons.map((each) => each[field]));
    seen.push({ features: featuresOf(draw), error: worst("error"), bound: worst("bound") });
  };
  const property = fc.property(fc.limitShrink(draws, SHRINKS), watched);
  fc.assert(property, { numRuns: runs * DEPTH, includeErrorInReport: true });

  for (const [name, isInside] of Object.entries(regions)) {
    const isReached = () =>
      seen.some(({ features, bound }) => bound <= SHARP && isInside(features));
    for (let round = 1, tried = 0; !isReached(); round++) {
      if (round * 100 > LOOKED_AT || tried >= TRIED) {
        throw new Error(`no draw with ${name} was resolved to ${SHARP}, of ${tried} more tried`);
      }
      const inside = fc
        .sample(draws, { seed: SEED + round, numRuns: 100, unbiased: true })
        .filter((draw) => isInside(featuresOf(draw)));
      for (const draw of inside) {
        if (isReached()) break;
        tried++;
        const result = fc.check(fc.property(fc.constant(draw), watched), {
          numRuns: 1,
          maxSkipsPerRun: 0,
        });
        // A run also fails, with no counterexample, if the law sets its one draw aside.
        if (result.counterexample) {
          throw new Error(fc.defaultReportMessage(result), { cause: result.errorInstance });
        }
      }
    }
  }
  return reachOf(seen);
}

/** Registers a law as a test that bears on a claim. Each of its `regions` must hold a sharp draw. */
export function obeys(claim, law, regions, { runs = 50, scope = "drawn problems" } = {}) {
  test(law.name, ({ task }) => {
    bearsOn(claim, scope);
    task.meta.reach = examine(law, regions, runs);
  });
}

/** The laws by a phrase of their names. `rest` gives those that no phrase has taken, so none is left out. */
export function byName(laws) {
  const left = new Set(laws);
  return {
    take(phrase: string) {
      const found = laws.filter(({ name }) => name.includes(phrase));
      if (found.length !== 1) throw new Error(`${found.length} laws say "${phrase}"`);
      left.delete(found[0]);
      return found[0];
    },
    rest: () => [...left],
  };
}
