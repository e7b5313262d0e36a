// Proves a claim case by case, and checks that a recursive definition ends.

import { difference } from "../language/syntax.js";
import type { Claim, Definition, Statement, Theory } from "../language/syntax.js";
import { Undecided, attempt } from "../limits.js";
import type { Rational } from "./forms.js";
import type { GuideMaker } from "./guide.js";
import { Interpreter, bound } from "./interpreter.js";
import type { Place, Setting } from "./interpreter.js";
import * as linear from "./linear.js";
import type { Context, Linear } from "./linear.js";
import * as rational from "./rational.js";
import * as values from "./values.js";

/** A parameter's variable, which differs from any size or integer. */
const variableFor = (parameter: string): string => `@${parameter}`;

/** Takes in each assumption that can be used. Leaving one out proves less, and nothing false. */
function assume(interpreter: Interpreter): void {
  const { rules, guide, setting } = interpreter;
  const take = (statement: Statement): true | undefined => {
    if (!surelyHolds(interpreter, statement)) return undefined;
    const fact = rules.cite(statement, [], []);
    const form = values.isRational(fact.value) && rational.asLinear(fact.value);
    if (form) {
      const forms = {
        "==": [form, linear.times(form, -1)],
        ">=": [form],
        ">": [linear.plus(form, -1)],
        "!=": [],
      };
      interpreter.context = [...interpreter.context, ...forms[fact.relation]];
    }
    guide.assumed(fact);
    interpreter.forget();
    return true;
  };
  let waiting = setting.assumptions.statements.filter(({ parameters }) => parameters.length === 0);
  // One assumption may divide by what a later one keeps from 0.
  for (let before = Infinity; waiting.length < before;) {
    before = waiting.length;
    waiting = waiting.filter((statement) => !attempt(() => take(statement)));
  }
}

/** The claim is not split into cases merely for an assumption's range. */
function surelyHolds(interpreter: Interpreter, { range }: Statement): boolean {
  try {
    return interpreter.holds(range, { locals: new Map(), context: interpreter.context });
  } catch (error) {
    if (error instanceof linear.Split) return false;
    throw error;
  }
}

/** Runs `check` on every case into which it splits the sizes, the integers and the parameters. */
function inEveryCase(
  setting: Setting,
  parameters: readonly string[],
  chosen: Context,
  check: (interpreter: Interpreter, place: Place) => void,
): void {
  const { theory, bindings } = setting;
  const formOf = (name: string): Linear => bindings.get(name) ?? linear.variableForm(name);
  const interpreter = new Interpreter(setting);
  const sizes = [...theory.names]
    .filter(([name, { kind }]) => kind === "size" && !setting.assumptions.sizes.has(name))
    .map(([name]) => linear.plus(formOf(name), -1));
  interpreter.context = [...sizes, ...chosen];
  try {
    assume(interpreter);
    const { context } = interpreter;
    if (linear.isImpossible(context)) return;
    // A form that can only be 0 gives one of its variables a value.
    for (const form of context) {
      const name = linear.variablesIn(form).find((each) => linear.solvedFor(form, each));
      if (!name || !linear.implies(context, linear.times(form, -1))) continue;
      const value = linear.solvedFor(form, name) as Linear;
      const put = (each: Linear): Linear => linear.replaced(each, name, value);
      const next = new Map([
        ...[...bindings].map(([key, each]) => [key, put(each)] as const),
        [name, value],
      ]);
      return inEveryCase({ ...setting, bindings: next }, parameters, chosen.map(put), check);
    }
    const locals = bound(
      parameters,
      parameters.map((name) => rational.ofLinear(formOf(variableFor(name)))),
    );
    interpreter.guide.ready();
    check(interpreter, { locals, context });
  } catch (error) {
    if (!(error instanceof linear.Split)) throw error;
    for (const form of [error.form, linear.negation(error.form)])
      inEveryCase(setting, parameters, [...chosen, form], check);
  }
}

/** A claim or a function may use itself where its first parameter is not negative, at a smaller value of it. */
function requireDescent(
  name: string,
  parameters: readonly string[],
  { locals }: Place,
  [first]: readonly Linear[],
  context: Context,
): void {
  const own = parameters.length > 0 && values.toLinear(locals.get(parameters[0]) as Rational);
  if (
    !own ||
    !linear.holds(context, own) ||
    !linear.holds(context, linear.plus(linear.minus(own, first), -1))
  ) {
    throw new Undecided(
      `${name} may use itself only at a smaller first argument, and only where its own is not negative`,
    );
  }
}

/** Throws `Undecided` unless the definition gives one value at all whole arguments. */
export function requireWellFounded(
  theory: Theory,
  name: string,
  definition: Definition,
  guideFor: GuideMaker,
): void {
  const { parameters, body, assumptions } = definition;
  const setting = { theory, assumptions, isEntrywise: false, bindings: new Map(), guideFor };
  inEveryCase(setting, parameters, [], (interpreter, place) => {
    const refuseClaims = interpreter.onUse;
    interpreter.onUse = (used, args, context) =>
      used === definition
        ? requireDescent(name, parameters, place, args, context)
        : refuseClaims(used, args, context);
    interpreter.value(body, place);
  });
}

/** Throws `Undecided` unless the claim follows from its assumptions, and from the claims in `proved`. */
export function requireProof(
  theory: Theory,
  claim: Claim,
  proved: ReadonlySet<Statement>,
  { isEntrywise, guideFor }: Pick<Setting, "isEntrywise" | "guideFor">,
): void {
  const { assumptions, parameters, range, comparison, nonnegative, zero } = claim;
  const setting = { theory, assumptions, isEntrywise, bindings: new Map(), guideFor };
  inEveryCase(setting, parameters, [], (interpreter, place) => {
    const { operations, rules, guide } = interpreter;
    if (!interpreter.holds(range, place)) return;
    interpreter.onUse = (used, args, context) => {
      if (!("comparison" in used) || proved.has(used)) return;
      if (used !== claim) throw new Undecided(`it cites ${used.name}, which is not proved`);
      requireDescent(claim.name as string, parameters, place, args, context);
    };
    let gap = interpreter.value(difference(comparison), place);
    if (zero) {
      gap = operations.subtract(gap, interpreter.value(zero, place));
      interpreter.citesAsZero = true;
      if (!values.isZero(operations.normal(interpreter.value(zero, place))))
        throw new Undecided('what follows "by" is not a combination of equalities');
      interpreter.citesAsZero = false;
    }
    const { relation } = comparison;
    if (relation === "!=") return void operations.inverse(gap);
    rules.require(
      guide.prove(relation, gap, nonnegative && interpreter.value(nonnegative, place)),
      relation,
      gap,
    );
  });
}
