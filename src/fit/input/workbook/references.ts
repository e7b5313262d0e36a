// Places in a sheet, as in B7 and B7:D9. Rows and columns count from 1.

import { quote } from "../../refusals.js";
import { refuseDamaged } from "./archive.js";

export type Place = readonly [row: number, col: number];

export interface Range {
  readonly top: number;
  readonly left: number;
  readonly bottom: number;
  readonly right: number;
}

export function placeOf(reference = ""): Place {
  const [, letters, digits] =
    /^\s*\$?([A-Z]{1,3})\$?0*([1-9]\d{0,8})\s*$/i.exec(reference) ??
    refuseDamaged(`${quote(reference)} is not the place of a cell`);
  let col = 0;
  for (let k = 0; k < letters.length; k++) col = 26 * col + (letters.charCodeAt(k) & 31);
  return [Number(digits), col];
}

export function rangeOf(reference = ""): Range {
  const corners = reference.split(":");
  const [[a, b], [c, d]] = [placeOf(corners[0]), placeOf(corners.at(-1))];
  const [top, bottom] = a < c ? [a, c] : [c, a];
  return { top, bottom, left: Math.min(b, d), right: Math.max(b, d) };
}

export const covers = ({ top, left, bottom, right }: Range, [row, col]: Place): boolean =>
  row >= top && row <= bottom && col >= left && col <= right;

export const lettersOf = (col: number): string =>
  col > 0 ? lettersOf(Math.floor((col - 1) / 26)) + String.fromCharCode(65 + ((col - 1) % 26)) : "";

export const cellName = ([row, col]: Place): string => lettersOf(col) + row;

export const rangeName = ({ top, left, bottom, right }: Range): string =>
  `${cellName([top, left])}:${cellName([bottom, right])}`;
