// What a caller says of a file. These types are public, so they must need none of Node's.

import type { Spelling } from "./numbers.js";

/** A path, or a file's content with the name that messages should give it. */
export type FileSource = string | { readonly name?: string; readonly content: string | Uint8Array };

/** What the user says that a file holds. */
export interface Contents extends Spelling {
  /** What a text file holds. Default: found from its content. */
  readonly format?: "table" | "matrix";
  /** Whether a matrix's first row and column are labels. Default: found from their content. */
  readonly labels?: boolean;
  /** The sheet of a workbook, by its name or its number from 1. */
  readonly sheet?: string;
}

export interface Hints extends Contents {
  /** Names from the formula and the options, which a header should hold. */
  readonly expected: readonly string[];
  readonly responses: readonly string[];
  /** Whether the records need no coordinates. */
  readonly series?: boolean;
}
