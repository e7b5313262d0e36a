// Proves a claim case by case, and checks that a recursive definition ends.

import { difference } from "../language/syntax.js";
import type {
  Claim,
  Definition,
  Expression,
  Meaning,
  Statement,
  Theory,
} from "../language/syntax.js";
import { Exhausted, Undecided } from "../limits.js";
import { Interpreter, bound } from "./interpreter.js";
import type { Place, Setting } from "./interpreter.js";
import * as linear from "./linear.js";
import type { Context, Linear } from "./linear.js";
import * as rational from "./rational.js";
import type { Rational } from "./rational.js";
import { NONNEGATIVE, POSITIVE, Signs } from "./signs.js";
import * as values from "./values.js";

interface Case {
  readonly interpreter: Interpreter;
  readonly signs: Signs;
  readonly place: Place;
}

/** A parameter's variable, which differs from any size or integer. */
const variableFor = (parameter: string): string => `@${parameter}`;

/** Takes in each assumption that can be used. Leaving one out proves less, and nothing false. */
function assume(interpreter: Interpreter, signs: Signs): void {
  const { operations, setting } = interpreter;
  const value = (node: Expression): values.Value =>
    interpreter.value(node, { locals: new Map(), context: interpreter.context });
  const take = ({ comparison }: Statement): void => {
    const gap = value(difference(comparison)) as Rational;
    const [form, isStrict] = [rational.asLinear(gap), comparison.relation === ">"];
    if (comparison.relation !== ">=") operations.assumeInvertible(gap);
    if (comparison.relation === "!=") return;
    if (form) interpreter.context = [...interpreter.context, linear.plus(form, isStrict ? -1 : 0)];
    signs.known.push({ value: gap, sign: isStrict ? POSITIVE : NONNEGATIVE });
  };
  const definite = setting.assumptions.properties
    .filter(
      ({ name, property }) =>
        property === "positive" &&
        (setting.theory.names.get(name) as { arity: number }).arity === 0,
    )
    .map(({ name }): Expression => ({ kind: "call", name, args: [] }));
  let waiting = [
    ...setting.assumptions.statements
      .filter(isUnconditional)
      .map((statement) => () => take(statement)),
    ...[...definite, ...setting.assumptions.invertible].map(
      (node) => () => operations.assumeInvertible(value(node)),
    ),
  ];
  // One assumption may divide by what a later one keeps from 0.
  for (let before = Infinity; waiting.length < before;) {
    before = waiting.length;
    waiting = waiting.filter((step) => {
      try {
        step();
        interpreter.forget();
        return false;
      } catch (error) {
        if (error instanceof Exhausted || !(error instanceof Undecided)) throw error;
        return true;
      }
    });
  }
}

function isUnconditional({ parameters, range }: Statement): boolean {
  return parameters.length === 0 && range.kind === "and" && range.parts.length === 0;
}

/** Runs `check` on every case into which it splits the sizes, the integers and the parameters. */
function inEveryCase(
  setting: Setting,
  parameters: readonly string[],
  chosen: Context,
  check: (each: Case) => void,
): void {
  const { theory, bindings } = setting;
  const formOf = (name: string): Linear => bindings.get(name) ?? linear.variableForm(name);
  const interpreter = new Interpreter(setting);
  const signs = new Signs(interpreter);
  const sizes = [...theory.names]
    .filter(([, { kind }]) => kind === "size")
    .map(([name]) => linear.plus(formOf(name), -1));
  interpreter.context = [...sizes, ...chosen];
  try {
    assume(interpreter, signs);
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
    check({ interpreter, signs, place: { locals, context } });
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
export function requireWellFounded(theory: Theory, name: string, definition: Definition): void {
  const { parameters, body, assumptions } = definition;
  inEveryCase(
    { theory, assumptions, isEntrywise: false, bindings: new Map() },
    parameters,
    [],
    ({ interpreter, place }) => {
      interpreter.onUse = (meaning, args, context) =>
        void (meaning === definition && requireDescent(name, parameters, place, args, context));
      interpreter.value(body, place);
    },
  );
}

/** Throws `Undecided` unless the claim follows from its assumptions, and from the claims in `proved`. */
export function requireProof(
  theory: Theory,
  claim: Claim,
  proved: ReadonlySet<Statement>,
  isEntrywise: boolean,
): void {
  const { assumptions, parameters, range, comparison, nonnegative, zero } = claim;
  inEveryCase(
    { theory, assumptions, isEntrywise, bindings: new Map() },
    parameters,
    [],
    ({ interpreter, signs, place }) => {
      if (!interpreter.holds(range, place)) return;
      interpreter.onUse = (meaning: Meaning, args, context) => {
        if (
          meaning.kind !== "fact" ||
          proved.has(meaning.statement) ||
          assumptions.statements.includes(meaning.statement)
        )
          return;
        if (meaning.statement !== claim)
          throw new Undecided(`it cites ${meaning.statement.name}, which is not proved`);
        requireDescent(claim.name as string, parameters, place, args, context);
      };
      let gap = interpreter.value(difference(comparison), place);
      if (zero) {
        gap = values.subtract(gap, interpreter.value(zero, place));
        interpreter.citesAsZero = true;
        if (!values.isZero(interpreter.value(zero, place)))
          throw new Undecided('what follows "by" is not a combination of equalities');
        interpreter.citesAsZero = false;
      }
      if (comparison.relation === "!=") return void interpreter.operations.inverse(gap);
      if (comparison.relation !== "==") {
        const witness = nonnegative ?? difference(comparison);
        if (signs.of(witness, place) < (comparison.relation === ">" ? POSITIVE : NONNEGATIVE)) {
          throw new Undecided(
            'write the difference of the sides after "as", in squares and terms whose sign is known',
          );
        }
        gap = values.subtract(gap, interpreter.value(witness, place));
      }
      if (!interpreter.operations.vanishes(gap))
        throw new Undecided("the two sides have different normal forms");
    },
  );
}
