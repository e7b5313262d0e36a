// The columns of each term, by R's treatment contrasts. They are made only once their number has passed the limits.

import { pick } from "../../numerics/vectors.js";
import type { Factor } from "../dataset.js";
import { LIMITS, quote, refuseAsTooLarge, refuseInput } from "../refusals.js";
import type { Indicators } from "./aliasing.js";
import type { Term, Terms } from "./terms.js";
import type { TermColumn, WholeRaster } from "./trends.js";
import type { Plan, Value } from "./variables.js";

/** A term is the product of its numeric variables, times an indicator of each combination of its factors' levels. */
export interface Coding {
  readonly term: Term;
  /** Its numeric variables, and the number of columns that their product has at most. */
  readonly numeric: Term;
  readonly numericWidth: number;
  /** For each variable, the value at which the term vanishes, such as `gen = Alder` or `dose = 0`. */
  readonly origins: readonly string[];
  /** Absent if it has no factor. */
  readonly indicators?: Indicators;
  /** All its columns in R's order, the first variable varying fastest. `values` is for those that are wanted. */
  columns(): { name: string; combination: number; values(): Float64Array }[];
}

/** A factor at the records in the fit, without the levels that none of them has. */
function occurring(
  { levels, codes }: Factor,
  records: Int32Array | undefined,
  label: string,
): Factor {
  const newCodes = new Int32Array(levels.length).fill(-1);
  const kept = records?.map((record) => codes[record]) ?? codes;
  for (let k = 0; k < kept.length; k++) newCodes[kept[k]] = 0;
  const used: string[] = [];
  newCodes.forEach((mark, code) => mark === 0 && (newCodes[code] = used.push(levels[code]) - 1));
  if (used.length < 2)
    refuseInput(`the factor ${label} has only the level ${quote(used[0])} in the cells fitted`);
  return { kind: "factor", levels: used, codes: kept.map((code) => newCodes[code]) };
}

/**
 * For each term, the factors that lose their first level. By R's rule a factor does where the
 * term without it lies within an earlier term; with no intercept, the first such factor does not.
 */
function contrasted({ terms, intercept }: Terms, isFactor: (variable: number) => boolean): Term[] {
  let hasConstant = intercept;
  return terms.map((term, position) =>
    term.filter((variable) => {
      if (!isFactor(variable)) return false;
      const margin = term.filter((other) => other !== variable);
      const isWithin = (earlier: Term): boolean => margin.every((other) => earlier.includes(other));
      const loses = hasConstant && (margin.length === 0 || terms.slice(0, position).some(isWithin));
      hasConstant = true;
      return loses;
    }),
  );
}

/** A factor within a term, less `lost` first levels. A step in its level moves the combination by `stride`. */
interface Crossed extends Factor {
  readonly lost: number;
  readonly stride: number;
}

function indicatorsOf(factors: readonly Crossed[], combinations: number): Indicators {
  const members = new Int32Array(factors[0].codes.length);
  for (const { codes, lost, stride } of factors) {
    for (let k = 0; k < members.length; k++)
      members[k] = members[k] < 0 || codes[k] < lost ? -1 : members[k] + stride * (codes[k] - lost);
  }
  const isFilled = new Uint8Array(combinations);
  for (let k = 0; k < members.length; k++) if (members[k] >= 0) isFilled[members[k]] = 1;
  return { members, filled: [...isFilled.keys()].filter((combination) => isFilled[combination]) };
}

function product(
  parts: readonly Float64Array[],
  members: Int32Array | undefined,
  combination: number,
): Float64Array {
  if (!members && parts.length === 1) return parts[0];
  const values = new Float64Array((members ?? parts[0]).length);
  if (members)
    for (let k = 0; k < values.length; k++) values[k] = members[k] === combination ? 1 : 0;
  else values.fill(1);
  for (const part of parts) for (let k = 0; k < values.length; k++) values[k] *= part[k];
  return values;
}

/**
 * Codes each term at `records`, or at all. A fit in passes gives `whole`, and then keeps every level,
 * since a strip need not hold them all.
 */
export function codeTerms(
  plan: Plan,
  all: ReadonlyMap<number, Value>,
  records: Int32Array | undefined,
  whole?: WholeRaster,
): Coding[] {
  const { labels } = plan;
  const factors = new Map<number, Factor>();
  for (const [index, value] of all)
    if (value.kind === "factor")
      factors.set(index, whole ? value : occurring(value, records, labels[index]));
  const built = new Map<number, TermColumn[]>();
  function numericColumns(variable: number): TermColumn[] {
    const value = all.get(variable) as Exclude<Value, Factor>;
    const made =
      built.get(variable) ??
      (value.kind === "trend"
        ? value.build(
            value.values.map((input) => pick(input, records)),
            whole,
          )
        : [{ suffix: "", values: pick(value.values, records) }]);
    built.set(variable, made);
    return made;
  }
  const losing = contrasted(plan, (variable) => factors.has(variable));
  return plan.terms.map((term, position): Coding => {
    const crossed = new Map<number, Crossed>();
    let combinations = 1;
    for (const variable of term.filter((each) => factors.has(each))) {
      const [factor, lost] = [
        factors.get(variable) as Factor,
        Number(losing[position].includes(variable)),
      ];
      crossed.set(variable, { ...factor, lost, stride: combinations });
      combinations *= factor.levels.length - lost;
    }
    const numeric = term.filter((variable) => !factors.has(variable));
    const numericWidth = numeric.reduce(
      (width, variable) => width * (plan.used.get(variable)?.width ?? 1),
      1,
    );
    if (combinations * numericWidth > LIMITS.levels) {
      refuseAsTooLarge(
        `${term.map((variable) => labels[variable]).join(":")} has ${combinations * numericWidth} combinations; the limit is ${LIMITS.levels}`,
      );
    }
    const indicators =
      crossed.size > 0 ? indicatorsOf([...crossed.values()], combinations) : undefined;
    const choicesOf = (
      variable: number,
    ): { name: string; combination: number; parts: Float64Array[] }[] => {
      const factor = crossed.get(variable);
      return factor
        ? factor.levels.slice(factor.lost).map((level, k) => ({
            name: labels[variable] + level,
            combination: k * factor.stride,
            parts: [],
          }))
        : numericColumns(variable).map(({ suffix, values }) => ({
            name: labels[variable] + suffix,
            combination: 0,
            parts: [values],
          }));
    };
    const columns: Coding["columns"] = () =>
      term
        .map(choicesOf)
        .reduce((left, right) =>
          right.flatMap((b) =>
            left.map((a) => ({
              name: `${a.name}:${b.name}`,
              combination: a.combination + b.combination,
              parts: [...a.parts, ...b.parts],
            })),
          ),
        )
        .map(({ name, combination, parts }) => ({
          name,
          combination,
          values: () => product(parts, indicators?.members, combination),
        }));
    const origins = term.map(
      (variable) => `${labels[variable]} = ${factors.get(variable)?.levels[0] ?? 0}`,
    );
    return { term, origins, numeric, numericWidth, indicators, columns };
  });
}
