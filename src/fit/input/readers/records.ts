// Sorts the lines of a delimited table into records and the rest.

import type { Warn } from "../../dataset.js";
import { quote, refuseInput } from "../../refusals.js";
import { Account } from "./account.js";
import { refuseBlankInSeries, type Delimited } from "./delimited.js";
import type { Header } from "./header.js";
import { isNumber } from "./numbers.js";
import { dataRows, isHashed } from "./rows.js";
import { Scanner } from "./scanner.js";

const HASH = 35;

/** The warnings about single lines that are given. The summary counts the rest. */
const MOST_WARNINGS = 3;

/** Whether a line has a record's fields, with numbers in most of the columns that hold them. */
function recordTest({ sample }: Delimited, header: Header): (scanner: Scanner) => boolean {
  const below = sample.filter(({ line }) => line > header.line);
  const rows = dataRows(below).length > 0 ? dataRows(below) : below;
  const numeric = [...header.fields.keys()].filter(
    (k) => 2 * rows.filter(({ fields }) => isNumber(fields[k] ?? "")).length >= rows.length,
  );
  // A mark at the start of the line spoils the first field.
  const telling = numeric.length > 1 ? numeric.filter((k) => k > 0) : numeric;
  return (scanner) =>
    Math.abs(scanner.count - header.fields.length) <= 1 &&
    telling.length > 0 &&
    2 * telling.filter((k) => isNumber(scanner.text(k).replace(/^#\s*/, ""))).length >
      telling.length;
}

export function findRecords(file: Delimited, header: Header, warn: Warn): Account {
  const names = header.fields;
  const named = names.findLastIndex((name) => name !== "") + 1;
  const [scanner, account] = [
    new Scanner(file.text, file.delimiter, names.length),
    new Account(file.text),
  ];
  const looksLikeRecord = recordTest(file, header);
  const below = file.sample.filter(({ line }) => line > header.line);
  const mostStartWith = (start: RegExp): boolean =>
    2 * below.filter(({ fields }) => start.test(fields[0]) && fields.length >= named).length >
    below.length;
  const [areSpacedHashesUsual, areHashesUsual, startsWithNumbers] = [/^# /, /^#/, /^[-+.\d]/].map(
    mostStartWith,
  );
  let [warnings, lastLine] = [0, 0];
  const doubt = (line: number, text: string): void =>
    void (warnings++ < MOST_WARNINGS && warn(`line ${line} ${text}`));

  /** A full line that starts with # is a record, such as that of the entry #12, unless a space follows. */
  function isComment(line: number): boolean {
    const first = scanner.text(0);
    if (scanner.isQuoted(0) || !isHashed(first)) return false;
    const isFull = scanner.count >= named && scanner.filled() <= names.length;
    const isLike = looksLikeRecord(scanner);
    const isSpaced =
      /^#\s/.test(first) ||
      (first === "#" && file.delimiter === " " && scanner.count !== names.length);
    if (
      isFull &&
      (isSpaced
        ? isLike && areSpacedHashesUsual
        : isLike || areHashesUsual || scanner.filled() > Math.max(1, named / 2))
    ) {
      if (startsWithNumbers)
        doubt(
          line,
          `starts with ${quote(first)}, and was read as a record; to make it a comment, put a space after the #`,
        );
      return false;
    }
    if (isLike)
      doubt(
        line,
        "starts with #, and was passed over as a comment; if it is a record, put its first field in quotes",
      );
    return true;
  }

  // Files joined end to end repeat their header.
  const initial = Buffer.from(names[named - 1])[0];
  const repeatsHeader = (): boolean =>
    scanner.initial(named - 1) === initial && names.every((name, k) => scanner.text(k) === name);

  for (let line = 1; scanner.next < file.text.length; line += scanner.lines) {
    const start = scanner.next;
    scanner.read(start);
    const filled = scanner.filled();
    if (line === header.line && !header.isImplied) continue;
    if (file.annotations?.totalsLines.has(line)) continue;
    if (filled === 0) account.passOver("blank", line);
    else if (line <= header.line) {
      account.passOver("above the header", line, scanner.lines);
      if (
        scanner.count === names.length &&
        scanner.initial(0) !== HASH &&
        looksLikeRecord(scanner)
      ) {
        doubt(
          line,
          `looks like a record, but was passed over: the header is on line ${header.line}`,
        );
      }
    } else if (scanner.initial(0) === HASH && isComment(line))
      account.passOver("comment", line, scanner.lines);
    else if (repeatsHeader()) account.passOver("repeated header", line, scanner.lines);
    else {
      if (scanner.isBroken)
        refuseInput(`line ${line}: a quotation mark is not closed at the end of its field`);
      if (scanner.count < named || filled > names.length) {
        refuseInput(
          `line ${line} has ${scanner.count} fields, but there are ${named} columns` +
            (header.isImplied ? "" : ` in the header on line ${header.line}`),
        );
      }
      if (named === 1 && lastLine > 0 && line > lastLine + 1) refuseBlankInSeries(line - 1);
      account.keep(start, (lastLine = line));
    }
  }
  if (account.size === 0)
    refuseInput(`there are no records below the header on line ${header.line}`);
  return account;
}
