import { cached } from "../../oracle/cache.js";
import type { Fields, Op } from "../../oracle/operations.js";
import { distance, elementTolerances, flatten, readOutput } from "../verdicts/compare.js";
import type { FixtureCase } from "../cases/case.js";
import { isSmall } from "../cases/size.js";
import { LIBRARY } from "../adapters/library.js";
import { formulasOf } from "../conventions/conventions.js";
import { OPS, solve } from "../protocol.js";
import type { Solver } from "../protocol.js";
import { MISTAKES } from "./catalogue.js";
import type { Imitation, Mistake } from "./mistake.js";

/** A mistake shows in a case if it moves the answer by this many tolerances. */
const VISIBLE = 100;
/** Its tolerances are an optimiser's, and far wider than the errors of rounding. */
const VISIBLE_IN_REML = 3;
/** It explains an answer if it accounts for the error to this share. */
const UNEXPLAINED_SHARE = 1e-6;

// Most imitations leave most inputs as they are. Large inputs are not worth their keys.
const remembered = cached(2000, (op: Op, input: unknown) => solve(LIBRARY, op, input));
export const SOUND = Object.fromEntries(
  OPS.map((op) => [op, (input: unknown) => remembered(op, input)]),
) as Solver;

/** A wrong answer that some mistakes give, and how near another must be to count as the same. */
interface Symptom {
  readonly output: Fields;
  readonly bounds: number[];
}

export const withImitations = (sound: Solver, imitations: readonly Imitation[]): Solver =>
  imitations.reduce<Solver>((base, make) => ({ ...base, ...make(base) }), sound);

/** The output with these imitations on top of the library, or the code of their refusal. */
function imitate(fixture: FixtureCase, imitations: readonly Imitation[]): Fields | string {
  const { op } = fixture;
  // Whether a simulation is refused shows in one draw.
  const input = op === "simulate" ? { ...fixture.input, draws: 1 } : fixture.input;
  const sound = isSmall(fixture) ? SOUND : LIBRARY;
  try {
    return solve(withImitations(sound, imitations), op, input) as Fields;
  } catch (error) {
    return String((error as { code?: string }).code);
  }
}

/** Whether a mistake can make an adapter refuse a case with `code`; with none, answer it. */
export function leadsTo(fixture: FixtureCase, mistake: Mistake, code?: string): boolean {
  return [...(mistake.imitations ?? []), ...(mistake.variants ?? [])].some((imitation) => {
    const outcome = imitate(fixture, [imitation]);
    return code === (typeof outcome === "string" ? outcome : undefined);
  });
}

function symptom(
  { op, expected, tolerance }: FixtureCase,
  output: Fields | string,
  sound: Fields | string,
): Symptom | undefined {
  if (!expected || output === sound) return undefined;
  if (typeof output === "string" || typeof sound === "string") return undefined;
  const bounds = elementTolerances(expected, tolerance);
  const numbers = readOutput(output, sound);
  if (!Array.isArray(numbers)) {
    const widest = bounds.reduce((a, b) => Math.max(a, b), 0);
    return numbers.kind === "wrong-shape"
      ? { output, bounds: bounds.map(() => widest) }
      : undefined;
  }
  // Measured from the library's own answer, so that a fault there is never blamed on a mistake.
  const gap = distance(numbers, flatten(sound), bounds);
  if (gap < (op === "reml" ? VISIBLE_IN_REML : VISIBLE) || gap === Infinity) return undefined;
  return { output, bounds: bounds.map((bound) => bound * Math.max(1, gap * UNEXPLAINED_SHARE)) };
}

/** Each way to make the mistakes together, the first innermost. */
export const formsOf = (mistakes: readonly Mistake[]): Imitation[][] =>
  mistakes.reduce<Imitation[][]>(
    (chains, { imitations = [], variants = [] }) =>
      chains.flatMap((c) => [...imitations, ...variants].map((make) => [...c, make])),
    [[]],
  );

/** The imitations that give a case's answer, where that is not the protocol's. */
const conventionsOf = (fixture: FixtureCase): Imitation[] =>
  formulasOf(fixture).map((id) => {
    const { definition, imitations = [] } = MISTAKES.find((each) => each.id === id) as Mistake;
    return definition ?? imitations[0];
  });

/** What the mistakes give when made together: one symptom for each form. */
export function symptoms(fixture: FixtureCase, mistakes: readonly Mistake[]): Symptom[] {
  const formulas = formulasOf(fixture);
  if (mistakes.some(({ id }) => formulas.includes(id))) return [];
  const [terms, forms] = [conventionsOf(fixture), formsOf(mistakes)];
  const sound = imitate(fixture, terms);
  // A mistake may be made on top of a convention, or beneath it.
  const chains =
    terms.length === 0
      ? forms
      : forms.flatMap((form) => [
          [...terms, ...form],
          [...form, ...terms],
        ]);
  return chains.flatMap((chain) => symptom(fixture, imitate(fixture, chain), sound) ?? []);
}

export function shows(output: unknown, { output: wrong, bounds }: Symptom): boolean {
  const got = readOutput(output, wrong);
  return Array.isArray(got) && distance(got, flatten(wrong), bounds) <= 1;
}

/** Whether a mistake turns a case's answer into a refusal, or into numbers that are not finite. */
function spoils(fixture: FixtureCase, { imitations = [] }: Mistake): boolean {
  const isSpoilt = (outcome: Fields | string): boolean =>
    typeof outcome === "string" || !flatten(outcome).every(Number.isFinite);
  return !fixture.error && imitations.some((imitation) => isSpoilt(imitate(fixture, [imitation])));
}

/** The ids of the mistakes that fail a case, in one of their forms at least. */
export function mistakesCaught(fixture: FixtureCase): string[] {
  const expected = flatten(fixture.expected ?? {});
  const bounds = elementTolerances(fixture.expected ?? {}, fixture.tolerance);
  return MISTAKES.filter((mistake) => {
    const { skips, rounding } = mistake;
    if (skips) return skips === fixture.error;
    if (rounding) return distance(expected.map(rounding.apply), expected, bounds) > 1;
    return symptoms(fixture, [{ ...mistake, variants: [] }]).length > 0 || spoils(fixture, mistake);
  }).map(({ id }) => id);
}
