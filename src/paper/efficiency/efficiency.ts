import { spectralDensity } from "../../models/model.js";
import type { EstimatorChoice, AnyModel, Pair, WorkingModel } from "../../models/types.js";
import { LatticeError } from "../../numerics/errors.js";
import { withinBudget } from "../../theory/any-size/budget.js";
import { TrendProblem } from "../../theory/any-size/trend-problem.js";
import { regressionMeasure } from "../../theory/trends.js";
import { estimatorLabel } from "../experiments/setting.js";
import { Growth } from "./growth.js";
import { Notes } from "./notes.js";
import { isTooLarge, OnLattice } from "./on-lattice.js";
import { checkedOrders, naming, type Question } from "./question.js";

type Matrix = number[][];

/** Outside 1 / this and this, a regressor's length would take its variance out of the doubles. */
const MAX_NORM = 1e140;

/** The operations that one estimator's search of sizes may take. */
const SEARCH_BUDGET = 3e9;

/** A figure is `null` where it does not exist or cannot be computed; a note says why. */
export interface EstimatorEfficiency {
  readonly estimator: EstimatorChoice["estimator"];
  readonly order: Pair | null;
  readonly working: WorkingModel | null;
  /** Var(beta) on this lattice. */
  readonly variance: Matrix | null;
  /** D Var D on this lattice, and its limit. */
  readonly exact: Matrix | null;
  readonly limit: Matrix | null;
  /** Loewner bounds on D Var D, for a GLSE whose `exact` is null because of its size. */
  readonly exactBounds: { readonly lower: Matrix; readonly upper: Matrix } | null;
  /** C in D Var D = limit + C / rows + O(1 / rows^2). */
  readonly correction: Matrix | null;
  /** For each regressor, the rows and columns from which the limit is that close to D Var D. */
  readonly closeFrom: Record<"fivePercent" | "onePercent", (Pair | null)[]> | null;
  /** For each regressor, the variance over the GLSE's. */
  readonly exactRatio: number[] | null;
  readonly limitRatio: number[] | null;
  /** No linear combination of the coefficients has a limit over the GLSE's above this. */
  readonly limitBound: number | null;
}

/** The output of `efficiency --json`. */
export interface Efficiency {
  readonly version: 1;
  readonly model: AnyModel;
  readonly trends: string[];
  readonly rows: number;
  readonly cols: number;
  /** The diagonal of D: each regressor's length. */
  readonly norms: readonly number[];
  readonly estimators: EstimatorEfficiency[];
  readonly notes: string[];
}

type OwnFigures = Pick<
  EstimatorEfficiency,
  "exact" | "limit" | "exactBounds" | "correction" | "closeFrom"
>;

const NO_FIGURES = {
  exact: null,
  limit: null,
  exactBounds: null,
  correction: null,
  closeFrom: null,
};

/**
 * The exact and limiting variances of the LSE, the PBEs and the GLSE. Each working model is fitted
 * on the user's lattice, and stays fixed as the lattice grows.
 */
export class Inquiry {
  /** By label, for each estimator that has been measured. */
  readonly growths = new Map<string, Growth>();
  private readonly orders: readonly Pair[];
  private readonly problem: TrendProblem;
  private readonly lattice: OnLattice;
  private readonly sides: Pair;
  private readonly notes = new Notes();

  constructor(private readonly question: Question) {
    const { model, trends, rows, cols } = question;
    this.orders = checkedOrders(question);
    this.sides = [rows, cols];
    // sin(pi t1) is not 0 in doubles, and would pass for a regressor; its measure knows better.
    trends.forEach(({ terms }, k) => naming(question, k, () => regressionMeasure([terms])));
    const all = trends.map(({ terms }) => terms);
    this.problem = new TrendProblem(model, all, Math.max(0, ...this.orders.flat()));
    this.lattice = naming(question, 0, () => new OnLattice(this.problem, this.sides));
    this.lattice.norms.forEach((norm, k) => {
      if (norm < MAX_NORM && norm > 1 / MAX_NORM) return;
      const name = JSON.stringify(trends[k].name);
      throw new LatticeError("invalid-input", `--trend ${name} has length ${norm}: rescale it`);
    });
    if (Math.min(rows, cols) === 1) {
      this.notes.add("The limits let both sides grow, so they are not those of a single series.");
    }
  }

  /** (1 + r)^2 / (4 r), where r is the largest over the smallest of f / g at the jumps. The LSE has g = 1. */
  private kantorovichBound(working: WorkingModel | null): number {
    const { model, trends } = this.problem.study();
    const frequencies = regressionMeasure(trends).map(({ lambda }) => lambda);
    const g = working && spectralDensity(working, frequencies);
    const ratios = spectralDensity(model, frequencies).map((f, k) => f / (g?.[k] ?? 1));
    const spread = Math.max(...ratios) / Math.min(...ratios);
    return (spread + 2 + 1 / spread) / 4;
  }

  private closeFrom(growth: Growth, limit: Matrix, label: string): OwnFigures["closeFrom"] {
    const [fivePercent, onePercent] = [0.05, 0.01].map((tolerance) =>
      limit.map((row, k) => growth.closeFrom(k, row[k], tolerance)),
    );
    if (onePercent.includes(null)) {
      const [largest] = growth.rungs;
      const size = growth.sides(largest).join(" x ");
      const isKnown = this.problem.hasExact(growth.choice) && growth.span(largest);
      const state = isKnown ? "is still not" : "cannot be shown to be";
      this.notes.add(`At ${size}, a limit of the {} ${state} within 1% of D Var D.`, label);
    }
    return { fivePercent, onePercent };
  }

  private figures(choice: EstimatorChoice, label: string): OwnFigures {
    const { problem, sides, notes } = this;
    const aspect = sides[1] / sides[0];
    let isBounded = false;
    const exact = notes.attempt("exact value", label, () => {
      try {
        return this.lattice.exact(choice);
      } catch (error) {
        isBounded = choice.estimator === "glse" && isTooLarge(error);
        throw error;
      }
    });
    const bounds = isBounded ? notes.attempt("bounds", label, () => problem.bounds(sides)) : null;
    if (bounds)
      notes.add("Figures that rest on the GLSE's D Var D are given as bounds, low..high.");
    if (bounds?.lower[0][0] === 0) {
      notes.add("The lower bound is 0: the spectral density comes too near 0 for a better one.");
    }
    const limit = notes.attempt("limit", label, () => problem.limit(choice, aspect).value);
    const growth = new Growth(problem, choice, sides);
    this.growths.set(label, growth);
    return {
      exact,
      limit,
      exactBounds: bounds && { lower: bounds.lower, upper: bounds.upper },
      correction:
        limit && notes.attempt("1/N term", label, () => problem.correction(choice, aspect).value),
      closeFrom:
        limit &&
        notes.attempt("search of sizes", label, () =>
          withinBudget(() => this.closeFrom(growth, limit, label), SEARCH_BUDGET),
        ),
    };
  }

  answer(progress: (label: string) => void): Efficiency {
    const measure = (
      estimator: EstimatorChoice["estimator"],
      order: Pair | null = null,
    ): OwnFigures & Pick<EstimatorEfficiency, "estimator" | "order" | "working"> => {
      const label = estimatorLabel(estimator, order);
      progress(label);
      const working = order && this.notes.attempt("", label, () => this.lattice.working(order));
      const choice = estimator === "pbe" ? working && { estimator, working } : { estimator };
      return { estimator, order, working, ...(choice ? this.figures(choice, label) : NO_FIGURES) };
    };
    const all = [
      measure("lse"),
      ...this.orders.map((order) => measure("pbe", order)),
      measure("glse"),
    ];
    const best = all[all.length - 1];
    const { norms } = this.lattice;
    const ratio = (own: Matrix | null, glse: Matrix | null): number[] | null =>
      own && glse && own.map((row, k) => row[k] / glse[k][k]);
    const estimators = all.map((each) => ({
      ...each,
      variance:
        each.exact?.map((row, i) => row.map((value, j) => value / norms[i] / norms[j])) ?? null,
      exactRatio: ratio(each.exact, best.exact),
      limitRatio: ratio(each.limit, best.limit),
      limitBound:
        each.limit && best.limit && (each === best ? 1 : this.kantorovichBound(each.working)),
    }));
    const { model, rows, cols } = this.question;
    const trends = this.question.trends.map(({ name }) => name);
    const notes = this.notes.sentences();
    return { version: 1, model, trends, rows, cols, norms, estimators, notes };
  }
}
