// What the readers of tables and of matrices share.

import type { Warn } from "../../dataset.js";
import { refuseInput } from "../../refusals.js";
import { DOUBTFUL_MARKERS, evidentMark, isNumber, type Spelling } from "./numbers.js";
import type { SampleRow } from "./rows.js";
import type { Delimiter } from "./scanner.js";
import type { Habits } from "./text-column.js";

/** The cells that a fit takes: a column of some records, or with no `name` a whole matrix. */
export interface Use {
  readonly name?: string;
  /** The first field and the last. */
  readonly fields: readonly [number, number];
  readonly size: number;
  lineOf(record: number): number;
}

/** What a workbook knows of a sheet beyond its text. */
export interface Annotations {
  /** These lines are accounted for already. */
  readonly totalsLines: ReadonlySet<number>;
  /** May warn or refuse. */
  onUse(use: Use, warn: Warn): void;
}

/** A text file with its delimiter found. */
export interface Delimited {
  readonly text: Buffer;
  readonly delimiter: Delimiter;
  readonly sample: readonly SampleRow[];
  readonly spelling: Spelling;
  readonly annotations?: Annotations;
}

export function habitsOf({ sample, delimiter, spelling }: Delimited): Habits {
  const isNumeric = (k: number): boolean =>
    2 * sample.filter(({ fields }) => isNumber(fields[k] ?? "")).length > sample.length;
  const isAmongNumbers = (marker: string): boolean =>
    [
      ...new Set(
        sample.flatMap(({ fields }) => fields.flatMap((field, k) => (field === marker ? k : []))),
      ),
    ].some(isNumeric);
  return {
    spelling,
    // Semicolons go with decimal commas, unless the numbers say otherwise.
    likelyMark:
      evidentMark(sample.flatMap((row) => row.fields)) ?? (delimiter === ";" ? "," : undefined),
    markers: DOUBTFUL_MARKERS.filter(isAmongNumbers),
  };
}

export function refuseBlankInSeries(line: number): never {
  return refuseInput(
    `line ${line} is blank, which in a single column may be a missing value or nothing; ` +
      `write NA there, or remove the line`,
  );
}
