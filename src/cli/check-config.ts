// A project's settings for `check`, in a JSON file.

import { existsSync } from "node:fs";
import { dirname, isAbsolute, join, sep } from "node:path";
import * as v from "valibot";
import { readTextFile } from "../render/files.js";
import { collect } from "./check-filters.js";

export const CONFIG_FILE = "lattice-pbe.json";

const text = v.string("must be text");
const number = v.number("must be a number");
const flag = v.boolean("must be true or false");
const texts = v.union(
  [
    v.pipe(
      text,
      v.transform((one) => [one]),
    ),
    v.array(text),
  ],
  "must be text, or a list of texts",
);
const names = v.pipe(
  texts,
  v.transform((all) => all.flatMap((each) => collect(each))),
);

/** By the names that commander gives the flags. */
const SETTINGS: Record<string, v.GenericSchema> = {
  command: v.pipe(
    v.array(text, 'must be a list of words, such as ["python3", "adapter.py"]'),
    v.minLength(1, "must name a program"),
  ),
  ...Object.fromEntries([
    ...["op", "id", "skip", "convention"].map((name) => [name, names]),
    ...["suite", "save", "knownFailures", "writeKnownFailures", "junit", "html"].map((name) => [
      name,
      text,
    ]),
    ...["edition", "random", "seed", "digits", "timeout"].map((name) => [name, number]),
    ...["strict", "json", "verbose"].map((name) => [name, flag]),
  ]),
  fixtures: texts,
};
const PATHS = ["fixtures", "save", "knownFailures", "writeKnownFailures", "junit", "html"];
const ALIASES = new Map([
  ["ops", "op"],
  ["ids", "id"],
  ["conventions", "convention"],
]);

/** The settings that cannot go with each flag, and so give way to it. */
const DISPLACED: Record<string, readonly string[]> = {
  fixtures: ["suite", "random", "seed"],
  suite: ["fixtures"],
  random: ["fixtures", "id", "knownFailures", "writeKnownFailures"],
  writeKnownFailures: ["knownFailures"],
};

/** How many letters must be put in, left out or changed to make one word the other. */
function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (const [i, letter] of [...a].entries()) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++)
      next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + Number(letter !== b[j])));
    row = next;
  }
  return row[b.length];
}

function nameOf(key: string, path: string): string {
  const name =
    ALIASES.get(key) ?? key.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
  if (Object.hasOwn(SETTINGS, name)) return name;
  const all = Object.keys(SETTINGS);
  const near = all.find(
    (each) =>
      editDistance(key.slice(0, 40).toLowerCase(), each.toLowerCase()) <= (each.length > 4 ? 2 : 1),
  );
  throw new Error(
    `${path} has the unknown key "${key}"; ${near ? `did you mean "${near}"?` : `the keys are ${all.join(", ")}`}`,
  );
}

function settingsIn(path: string): Record<string, unknown> {
  const source = readTextFile(path, "read the settings in").replace(/^\ufeff/, "");
  let json: unknown;
  try {
    json = JSON.parse(source);
  } catch (error) {
    throw new Error(`${path} is not JSON: ${(error as Error).message}`, { cause: error });
  }
  if (!(json instanceof Object) || Array.isArray(json))
    throw new Error(`${path} must hold one JSON object`);
  const settings: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(json)) {
    const name = nameOf(key, path);
    if (name in settings) throw new Error(`${path} gives "${name}" twice`);
    const { output, issues } = v.safeParse(SETTINGS[name], value);
    if (issues) throw new Error(`in ${path}, "${key}" ${issues[0].message}`);
    settings[name] = output;
  }
  return settings;
}

/** The file's settings, under the command and the flags that were given. Its paths start from its own folder. */
export function withConfig<T extends object>(
  path: string | undefined,
  command: string[],
  flags: T,
): [string[], T] {
  if (path === undefined && command.length > 0) return [command, flags];
  if (path === undefined && !existsSync(CONFIG_FILE))
    throw new Error(`name the adapter's command after --, or put it in ${CONFIG_FILE}`);
  const file = path ?? CONFIG_FILE;
  const { command: own, ...settings } = settingsIn(file);
  const placed = (name: string): string => (isAbsolute(name) ? name : join(dirname(file), name));
  for (const name of PATHS.filter((each) => each in settings)) {
    const value = settings[name] as string | string[];
    settings[name] = Array.isArray(value) ? value.map(placed) : placed(value);
  }
  for (const name of Object.keys(flags).flatMap((given) => DISPLACED[given] ?? []))
    delete settings[name];
  if (command.length > 0) return [command, { ...settings, ...flags }];
  if (!own) throw new Error(`${file} has no "command", and none follows --`);
  // A word with a dot or a slash that names a file there is that file. A program's bare name is left to the PATH.
  const isFile = (word: string, k: number): boolean =>
    dirname(file) !== "." &&
    (k === 0 ? /[\\/]/ : /\w\.\w|[\\/]/).test(word) &&
    existsSync(placed(word));
  const words = (own as string[]).map((word, k) => (isFile(word, k) ? placed(word) : word));
  if (words[0] !== (own as string[])[0] && !words[0].includes(sep)) words[0] = `.${sep}${words[0]}`;
  return [words, { ...settings, ...flags }];
}
