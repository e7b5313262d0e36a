// Makes a draft meet its assumptions one at a time: where one fails, an unknown in it is solved for, or drawn again.

import type { Fraction } from "mathjs";
import { fraction } from "../fractions.js";
import { MOST_POINTS } from "../instances/check.js";
import { wholeLocals } from "../instances/evaluate.js";
import type { Evaluator, Locals } from "../instances/evaluate.js";
import * as exact from "../instances/exact.js";
import { defined } from "../instances/exact.js";
import type { Exact } from "../instances/exact.js";
import { pointsOf } from "../instances/ranges.js";
import { difference } from "../language/syntax.js";
import type { Claim, Comparison, Condition } from "../language/syntax.js";
import type { Draft, Unknown } from "./draft.js";
import { Draws } from "./draws.js";
import { solution } from "./linear-system.js";

const [MOST_RESTARTS, TRIES, SAMPLED, MOST_SOLVED] = [12, 10, 8, 36];

/** One comparison at one point of its range. */
interface Constraint {
  readonly comparison: Comparison;
  locals(evaluator: Evaluator): Locals;
  /** The functions that an endless range reads at ever new arguments. */
  readonly endless?: ReadonlySet<string>;
  /** The keys of the unknowns that it reads. */
  readonly reads: Set<string>;
}

export const parametersOf = (claim: Claim, evaluator: Evaluator): Locals =>
  new Map(claim.parameters.map((name) => [name, evaluator.lookup(name, [])]));

export class Repair {
  /** Whether some range was only sampled, so that the draft may yet break an assumption. */
  isSampled = false;

  constructor(
    private readonly draft: Draft,
    private readonly claim: Claim,
    private readonly draws: Draws,
  ) {}

  private comparisonsOf(condition: Condition): Comparison[] {
    if (condition.kind === "comparison") return [condition];
    return (
      condition.kind === "or" ? [this.draws.oneOf(condition.parts)] : condition.parts
    ).flatMap((part) => this.comparisonsOf(part));
  }

  private *constraints(): Generator<Constraint> {
    const { claim } = this;
    for (const comparison of this.comparisonsOf(claim.range))
      yield {
        comparison,
        locals: (evaluator) => parametersOf(claim, evaluator),
        reads: new Set(),
      };
    for (const statement of claim.assumptions.statements) {
      const { comparison, parameters } = statement;
      const sample = pointsOf(this.draft.reader(), statement, SAMPLED);
      const { points, isWhole } =
        sample.isWhole || !sample.isBounded
          ? sample
          : pointsOf(this.draft.reader(), statement, MOST_POINTS);
      this.isSampled ||= !isWhole;
      const endless = isWhole ? undefined : this.draft.movingNames(statement, sample.points);
      for (const point of isWhole ? points : sample.points)
        yield {
          comparison,
          locals: () => wholeLocals(parameters, point),
          endless,
          reads: new Set(),
        };
    }
  }

  private holds({ comparison, locals, reads, endless }: Constraint): boolean {
    const evaluator = this.draft.reader(reads, endless);
    return defined(() => evaluator.holds(comparison, locals(evaluator))) === true;
  }

  private gap({ comparison, locals, reads, endless }: Constraint): Exact {
    const evaluator = this.draft.reader(reads, endless);
    return evaluator.value(difference(comparison), locals(evaluator));
  }

  /** A gap with which the constraint would hold. */
  private goal({ comparison: { relation } }: Constraint, gap: Exact, isWhole: boolean): Exact {
    const { draws } = this;
    if (relation === "==") return exact.scale(exact.ZERO, gap);
    if (!exact.isScalar(gap))
      return Draws.semidefinite(
        draws.matrix(gap.length, gap.length, draws.between(0, 1) === 0),
        relation === ">",
      );
    const least = relation === ">=" ? 0 : 1;
    return [
      [
        isWhole
          ? fraction(least + draws.magnitude())
          : fraction(
              draws.between(least, 3),
              draws.oneOf([1, 1, 2, 4, 10 ** draws.between(1, 12)]),
            ),
      ],
    ];
  }

  /** The ways in which an unknown can move: one for each entry, or each pair of entries if it is symmetric. */
  private directionsOf(unknown: Unknown): Exact[] {
    const start = unknown.value();
    const isSymmetric = this.draft.has(unknown.name, "symmetric", "semidefinite", "positive");
    const unit = (i: number, j: number): Exact =>
      start.map((row, k) =>
        row.map((_, l) =>
          fraction((k === i && l === j) || (isSymmetric && k === j && l === i) ? 1 : 0),
        ),
      );
    return start.flatMap((row, i) =>
      row.flatMap((_, j) => (isSymmetric && j < i ? [] : [unit(i, j)])),
    );
  }

  /** One step of Newton's method, which is exact if the constraints are linear in the unknowns. */
  private solved(
    unknowns: readonly Unknown[],
    failing: Constraint,
    kept: readonly Constraint[],
  ): Exact[] | undefined {
    const [{ isWhole }] = unknowns;
    const starts = unknowns.map((unknown) => unknown.value());
    if (starts.flat(2).length > MOST_SOLVED)
      return unknowns.length === 1 ? this.solvedAsWhole(unknowns[0], failing) : undefined;
    const moves = unknowns.flatMap((unknown, at) =>
      this.directionsOf(unknown).map((direction) => ({ at, direction })),
    );
    const all = [failing, ...kept.filter(({ comparison }) => comparison.relation === "==")];
    const gaps = (): Fraction[] => all.flatMap((each) => this.gap(each).flat());
    const [here, goal] = [gaps(), this.goal(failing, this.gap(failing), isWhole).flat()];
    const columns = moves.map(({ at, direction }) => {
      const undo = unknowns[at].set(exact.add(starts[at], direction));
      try {
        return gaps().map((entry, k) => entry.sub(here[k]));
      } finally {
        undo();
      }
    });
    const weights = solution(
      columns,
      here.map((entry, k) => (goal[k] ?? exact.ZERO).sub(entry)),
    );
    weights?.forEach(
      (weight, k) =>
        (starts[moves[k].at] = exact.add(
          starts[moves[k].at],
          exact.scale(weight, moves[k].direction),
        )),
    );
    return (
      weights &&
      (isWhole
        ? starts.map(([[value]]) => [[this.draws.between(0, 1) ? value.ceil() : value.floor()]])
        : starts)
    );
  }

  /** For a matrix too large to solve for by entries: it may stand alone on one side. */
  private solvedAsWhole(unknown: Unknown, failing: Constraint): Exact[] | undefined {
    const [start, gap] = [unknown.value(), this.gap(failing)];
    if (gap.length !== start.length || gap[0].length !== start[0].length) return undefined;
    const excess = exact.subtract(gap, this.goal(failing, gap, false));
    return [exact.add(start, exact.scale(fraction(this.draws.oneOf([1, -1])), excess))];
  }

  /** The unknown by which it was mended, if it was. */
  private mend(failing: Constraint, met: readonly Constraint[]): Unknown | undefined {
    const { draft, draws } = this;
    const all = [...failing.reads];
    const real = all.filter((key) => !draft.unknown(key).isWhole);
    const keys = real.length > 0 ? real : all;
    const fresh = keys.filter((key) => !met.some(({ reads }) => reads.has(key)));
    for (let step = 0; step < TRIES && keys.length > 0; step++) {
      const choices = fresh.length > 0 && step < TRIES / 2 ? fresh : keys;
      const way = draws.between(0, 4);
      const chosen = way === 0 && real.length > 0 ? choices : [draws.oneOf(choices)];
      const unknowns = chosen.map((key) => draft.unknown(key));
      const kept =
        real.length > 0 ? met.filter(({ reads }) => chosen.some((key) => reads.has(key))) : [];
      const values = way < 3 ? defined(() => this.solved(unknowns, failing, kept)) : undefined;
      if (way < 3 && !values?.every((value, k) => draft.admits(unknowns[k].name, value))) continue;
      const undos = unknowns.map((unknown, k) =>
        values ? unknown.set(values[k]) : unknown.redraw(),
      );
      if (this.holds(failing) && kept.every((each) => this.holds(each))) return unknowns[0];
      for (const undo of undos) undo();
    }
    return undefined;
  }

  run(): boolean {
    starts: for (let start = 0; start < MOST_RESTARTS; start++) {
      const met: Constraint[] = [];
      for (const constraint of this.constraints()) {
        if (!this.holds(constraint)) {
          const changed = this.mend(constraint, met);
          if (!changed) return false;
          if (changed.isWhole) {
            this.draft.keepOnlyWholeNumbers();
            continue starts;
          }
        }
        met.push(constraint);
      }
      return true;
    }
    return false;
  }
}
