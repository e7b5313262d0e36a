// Which indicator columns repeat earlier ones. That is a matter of counts, so no rounding decides it.

import { backSubstitute } from "../../numerics/triangular.js";
import { dot } from "../../numerics/vectors.js";

/** The indicators of one term. Each record has a 1 in the column that `members` gives, or in none at -1. */
export interface Indicators {
  readonly members: Int32Array;
  /** The columns that hold a record, in order. */
  readonly filled: readonly number[];
}

export interface Aliasing {
  /** For each term, the filled columns that are no combination of earlier ones. */
  readonly kept: number[][];
  /** For each term, whether a later term's dropped column is a combination that needs it. */
  readonly isNeeded: boolean[];
}

/** The lower triangle of Z'Z. */
function countPairs(terms: readonly Indicators[]): Float64Array[] {
  let size = 0;
  const places = terms.map(({ filled }) => {
    const place = new Int32Array((filled.at(-1) ?? 0) + 1);
    for (const column of filled) place[column] = size++;
    return place;
  });
  const gram = Array.from({ length: size }, (_, i) => new Float64Array(i + 1));
  terms.forEach(({ members }, a) =>
    terms.slice(0, a + 1).forEach((other, b) => {
      for (let record = 0; record < members.length; record++) {
        if (members[record] >= 0 && other.members[record] >= 0)
          gram[places[a][members[record]]][places[b][other.members[record]]]++;
      }
    }),
  );
  return gram;
}

/** Goes through the columns in order, as R's lm does, by a Cholesky factor that skips each dependent one. */
export function findAliasing(terms: readonly Indicators[]): Aliasing {
  const gram = countPairs(terms);
  const [kept, isNeeded] = [terms.map((): number[] => []), terms.map(() => false)];
  const basis: { place: number; term: number; row: Float64Array }[] = [];
  const upper: number[][] = [];
  let place = 0;
  terms.forEach(({ filled }, term) => {
    for (const column of filled) {
      const counts = gram[place];
      const row = new Float64Array(basis.length + 1);
      basis.forEach(
        (earlier, k) => (row[k] = (counts[earlier.place] - dot(earlier.row, row)) / earlier.row[k]),
      );
      const rest = counts[place] - dot(row, row);
      // An indicator outside the span of others misses it by a squared distance of about 1 / p or more.
      if (rest > 1e-6 + 1e-11 * counts[place]) {
        row[basis.length] = Math.sqrt(rest);
        row.forEach(
          (entry, k) => ((upper[k] ??= new Array<number>(k).fill(0))[basis.length] = entry),
        );
        basis.push({ place, term, row });
        kept[term].push(column);
      } else {
        backSubstitute(upper, Array.from(row.subarray(0, -1))).forEach((share, k) => {
          if (Math.abs(share) > 1e-6 && basis[k].term !== term) isNeeded[basis[k].term] = true;
        });
      }
      place++;
    }
  });
  return { kept, isNeeded };
}
