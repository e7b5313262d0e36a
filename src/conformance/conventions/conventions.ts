// The definitions under which answers are judged, where they are not the protocol's.

import { answerUnder, changes } from "../../oracle/conventions/index.js";
import { FORMULAS } from "../../oracle/conventions/formulas.js";
import type { Formula } from "../../oracle/conventions/formulas.js";
import { Refusal } from "../../oracle/operations.js";
import type { Fields } from "../../oracle/operations.js";
import type { FixtureCase } from "../cases/case.js";
import { MOST_CONDITION, tolerancesFor } from "../cases/make-case.js";
import { recipeOf, withAnswer } from "../cases/recipe-case.js";
import { isModerate } from "../cases/size.js";
import type { Answer, Question } from "../protocol.js";
import { TRANSLATIONS, readBack, translated } from "./translations.js";
import type { Translation } from "./translations.js";

export const CONVENTIONS: readonly string[] = [...Object.keys(TRANSLATIONS), ...FORMULAS];

const formulasBehind = new WeakMap<FixtureCase, readonly string[]>();
const casesAsked = new WeakMap<Question, FixtureCase>();

/** The formulas by which a case's answer differs from the protocol's. */
export const formulasOf = (fixture: FixtureCase): readonly string[] =>
  formulasBehind.get(fixture) ?? [];

/** The case behind a request. The adapter's own probe has none. */
export const caseOf = (question: Question): FixtureCase | undefined =>
  casesAsked.get(question) ?? ("id" in question ? (question as FixtureCase) : undefined);

export class Conventions {
  readonly ids: readonly string[];
  private readonly translations: Translation[];
  private readonly formulas: Formula[];
  private readonly restatements = new WeakMap<FixtureCase, FixtureCase | undefined>();
  private readonly questions = new WeakMap<FixtureCase, Question>();

  constructor(given: readonly string[] = []) {
    if (!Array.isArray(given)) throw new Error("conventions must be an array of ids");
    const unknown = given.find((id) => !CONVENTIONS.includes(id));
    if (unknown !== undefined)
      throw new Error(
        `there is no convention "${unknown}"; the conventions are ${CONVENTIONS.join(", ")}`,
      );
    this.ids = CONVENTIONS.filter((id) => given.includes(id));
    const ranges = this.ids.filter((id) => id.startsWith("matern-"));
    if (ranges.length > 1)
      throw new Error(`a Matérn has one range, so choose one of ${ranges.join(" and ")}`);
    this.translations = this.ids.flatMap((id) => TRANSLATIONS[id] ?? []);
    this.formulas = FORMULAS.filter((id) => given.includes(id));
  }

  /** The case with the answer that these formulas give, or `undefined` if the oracle has none. */
  restated(fixture: FixtureCase): FixtureCase | undefined {
    if (this.formulas.length === 0 || formulasBehind.has(fixture)) return fixture;
    if (!this.restatements.has(fixture)) this.restatements.set(fixture, this.answered(fixture));
    return this.restatements.get(fixture);
  }

  private answered(fixture: FixtureCase): FixtureCase | undefined {
    const { op } = fixture;
    const parameters = (recipeOf(fixture) ?? fixture.input) as Parameters<typeof changes>[2];
    const formulas = this.formulas.filter((formula) => changes(formula, op, parameters));
    if (formulas.length === 0) return fixture;
    // What one definition refuses, another may answer.
    if (fixture.error || !isModerate(fixture)) return undefined;
    try {
      const solved = answerUnder(
        (formula) => formulas.includes(formula),
        op,
        fixture.input,
        fixture.tolerance,
        recipeOf(fixture),
      );
      const { tolerance, condition } = tolerancesFor(solved);
      if ((condition ?? 0) > Math.max(MOST_CONDITION, 10 * (fixture.condition ?? 0)))
        return undefined;
      const restated = withAnswer(fixture, { expected: solved.expected, tolerance, condition });
      formulasBehind.set(restated, formulas);
      return restated;
    } catch (error) {
      if (error instanceof Refusal) return undefined;
      throw error;
    }
  }

  /** What the adapter is asked. It is the same object each time, by which a batch knows it. */
  question(fixture: FixtureCase): Question {
    const { translations } = this;
    if (translations.length === 0) return fixture;
    let question = this.questions.get(fixture);
    if (!question) {
      question = withAnswer(fixture, {}, (input) => translated(input, translations));
      this.questions.set(fixture, question);
      casesAsked.set(question, fixture);
    }
    return question;
  }

  /** The answer in the protocol's terms. */
  read({ op }: FixtureCase, answer: Answer): Answer {
    return "output" in answer ? { output: readBack(op, answer.output, this.translations) } : answer;
  }

  /** The whole case in the adapter's terms, for tests that call no `check`. */
  exported(fixture: FixtureCase): FixtureCase | undefined {
    const restated = this.restated(fixture);
    if (!restated || this.translations.length === 0) return restated;
    // Fields are judged by their input's model, and a fit's variance is read through its own phi.
    if (
      restated.op === "simulate" ||
      (restated.op === "reml" && this.ids.includes("innovation-variance"))
    )
      return undefined;
    // Of the other readings only phi's sign is left, which is its own inverse.
    const hasPhi = restated.expected && "phi1" in restated.expected;
    const answer = hasPhi
      ? { expected: readBack(restated.op, restated.expected, this.translations) as Fields }
      : {};
    return withAnswer(restated, answer, (input) => translated(input, this.translations));
  }
}
