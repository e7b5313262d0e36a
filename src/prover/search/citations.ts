// The instances of assumptions with parameters, at the indices that a value holds.

import { linear, valueKey } from "../kernel/index.js";
import type { Atom, Context, Fact, Letter, Linear, Value } from "../kernel/index.js";
import type { Statement } from "../language/syntax.js";
import { distinct, tried } from "./kit.js";
import type { Kit } from "./kit.js";

const MOST_INSTANCES = 64;

function indexed(each: Atom | Letter): { key: string; args: readonly Linear[] }[] {
  if (each.kind === "trace") return each.word.letters.flatMap(indexed);
  if (each.kind === "det")
    return [...each.matrix.terms.values()].flatMap(({ word }) => word.letters.flatMap(indexed));
  return "args" in each && each.args.length > 0 ? [each] : [];
}

export function instancesAt(
  kit: Kit,
  statements: readonly Statement[],
  value: Value,
  context: Context,
): Fact[] {
  const calls = [...kit.atomsOf(value), ...kit.lettersOf(value)].flatMap(indexed);
  const forms = distinct(
    [0, -1, 1].flatMap((step) =>
      calls.flatMap(({ args }) => args.map((form) => linear.plus(form, step))),
    ),
    linear.linearKey,
  );
  return statements.flatMap((statement) => {
    const count = statement.parameters.length;
    const tuples = statement.parameters.reduce<Linear[][]>(
      (all) =>
        all.flatMap((tuple) => forms.map((form) => [...tuple, form])).slice(0, MOST_INSTANCES),
      [[]],
    );
    const own = calls.flatMap(({ args }) => (args.length === count ? [args] : []));
    return distinct([...own, ...(count > 0 ? tuples : [])], (args) =>
      args.map(linear.linearKey).join(),
    ).flatMap((args) => {
      const fact =
        tried(() => kit.rules.cite(statement, args, [])) ??
        tried(() => kit.rules.cite(statement, args, context));
      return fact && calls.some(({ key }) => valueKey(fact.value).includes(key.replace(/'$/, "")))
        ? fact
        : [];
    });
  });
}
