import { lse } from "../../estimators/lse.js";
import { fitAutocovariances } from "../../estimators/yule-walker.js";
import { spectralDensity } from "../../models/model.js";
import type {
  Atom,
  EstimatorChoice,
  Lattice,
  Model,
  Pair,
  WorkingModel,
} from "../../models/types.js";
import { LatticeError, RankDeficientError } from "../../numerics/errors.js";
import { requireAtMost } from "../../numerics/validate.js";
import { dot } from "../../numerics/vectors.js";
import { exactCovariance } from "../../theory/exact.js";
import { asymptoticCovariance } from "../../theory/limits.js";
import { regressionMeasure, type Trend, trendLattice } from "../../theory/trends.js";
import { estimatorLabel } from "../experiments/setting.js";
import { expectedAutocovariances } from "../experiments/expected-working-model.js";

const MAX_CELLS = 250_000;
const MAX_TRENDS = 8;
const MAX_ORDERS = 12;
const MAX_ORDER = 20;

const DEFAULT_ORDERS: readonly Pair[] = [
  [1, 1],
  [1, 2],
  [2, 1],
  [2, 2],
  [3, 3],
];

export interface Question {
  readonly model: Model;
  /** Each regressor, with the text that the user wrote for it. */
  readonly trends: readonly { readonly name: string; readonly terms: Trend }[];
  readonly rows: number;
  readonly cols: number;
  readonly orders?: readonly Pair[];
}

type Matrix = number[][];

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
  /** For each regressor, the variance over the GLSE's. */
  readonly exactRatio: number[] | null;
  readonly limitRatio: number[] | null;
  /** No linear combination of the coefficients has a limit over the GLSE's above this. */
  readonly limitBound: number | null;
}

/** The output of `efficiency --json`. */
export interface Efficiency {
  readonly version: 1;
  readonly model: Model;
  readonly trends: string[];
  readonly rows: number;
  readonly cols: number;
  readonly estimators: EstimatorEfficiency[];
  readonly notes: string[];
}

function checkedOrders({ trends, rows, cols, orders }: Question): readonly Pair[] {
  requireAtMost(rows * cols, MAX_CELLS, "the number of cells in --size");
  requireAtMost(trends.length, MAX_TRENDS, "the number of trends");
  if (rows * cols < trends.length + 2) {
    throw new LatticeError("invalid-input", `--size must have at least ${trends.length + 2} cells`);
  }
  if (!orders) {
    const cut = DEFAULT_ORDERS.map(([p, q]): Pair => [
      Math.min(p, rows - 1),
      Math.min(q, cols - 1),
    ]);
    return [...new Map(cut.map((order) => [`${order}`, order])).values()];
  }
  requireAtMost(orders.length, MAX_ORDERS, "the number of orders");
  for (const order of orders) {
    requireAtMost(Math.max(...order), MAX_ORDER, "an axis of --order");
    if (order[0] >= rows || order[1] >= cols) {
      throw new LatticeError(
        "invalid-input",
        `--order ${order} needs at least ${order[0] + 1} rows and ${order[1] + 1} columns`,
      );
    }
  }
  return orders;
}

/** Runs a check of the trends from `first` on, and refuses a useless one in the user's own words. */
function naming({ trends }: Question, first: number, check: () => unknown): void {
  try {
    check();
  } catch (error) {
    if (!(error instanceof RankDeficientError)) throw error;
    const name = (k: number): string => JSON.stringify(trends[first + k].name);
    const others = error.dependsOn.map(name).join(", ");
    const what = others ? `a linear combination of ${others}` : "0";
    throw new LatticeError(error.code, `--trend ${name(error.column)} is ${what} on this lattice`);
  }
}

function regressorsOf(question: Question): Lattice[] {
  const { trends, rows, cols } = question;
  // sin(pi t1) is not 0 in doubles, and would pass for a regressor; its measure knows better.
  trends.forEach(({ terms }, k) => naming(question, k, () => regressionMeasure([terms])));
  const x = trends.map(({ terms }) => trendLattice(terms, rows, cols));
  naming(question, 0, () => lse(x[0], x));
  return x;
}

/** The library speaks of atoms and masses, which the user never wrote. */
function noteFor(what: string, { code, message }: LatticeError): string {
  if (what.startsWith("limit") && code === "rank-deficient") {
    return "No limits: the trends become collinear as the lattice grows.";
  }
  return `No ${what}: ${message.replace(/atoms\[\d+\]\.lambda/, "a frequency of the trend")}.`;
}

/** (1 + r)^2 / (4 r), where r is the largest over the smallest of f / g at the jumps. The LSE has g = 1. */
function kantorovichBound(
  atoms: readonly Atom[],
  model: Model,
  working: WorkingModel | null,
): number {
  const frequencies = atoms.map(({ lambda }) => lambda);
  const g = working && spectralDensity(working, frequencies);
  const ratios = spectralDensity(model, frequencies).map((f, k) => f / (g?.[k] ?? 1));
  const spread = Math.max(...ratios) / Math.min(...ratios);
  return (spread + 2 + 1 / spread) / 4;
}

/**
 * The exact and limiting variances of the LSE, the PBEs and the GLSE. Each working model is
 * Yule-Walker on the expected residual autocovariances on this lattice, and stays fixed in the limit.
 */
export function efficiency(question: Question, progress: (label: string) => void): Efficiency {
  const { model, trends, rows, cols } = question;
  const orders = checkedOrders(question);
  const x = regressorsOf(question);
  const norms = x.map(({ values }) => Math.sqrt(dot(values, values)));
  const atoms = regressionMeasure(
    trends.map(({ terms }) => terms),
    cols / rows,
  );
  const expected = expectedAutocovariances(x, model);

  const notes = new Set<string>();
  if (Math.min(rows, cols) === 1) {
    notes.add("The limits let both sides grow, so they are not those of a single series.");
  }
  const attempt = <T>(what: string, compute: () => T): T | null => {
    try {
      return compute();
    } catch (error) {
      if (!(error instanceof LatticeError)) throw error;
      notes.add(noteFor(what, error));
      return null;
    }
  };
  const measure = (
    choice: EstimatorChoice | null,
    label: string,
  ): { exact: Matrix | null; limit: Matrix | null } => {
    progress(label);
    return {
      exact:
        choice &&
        attempt(`exact value for the ${label}`, () => exactCovariance({ ...choice, x, model })),
      limit:
        choice &&
        attempt(`limit for the ${label}`, () => asymptoticCovariance({ ...choice, atoms, model })),
    };
  };

  const plain = { order: null, working: null };
  const measured = [
    { estimator: "lse" as const, ...plain, ...measure({ estimator: "lse" }, "LSE") },
    ...orders.map((order) => {
      const label = estimatorLabel("pbe", order);
      const working = attempt(label, () => fitAutocovariances(order, expected).working);
      return {
        estimator: "pbe" as const,
        order,
        working,
        ...measure(working && { estimator: "pbe", working }, label),
      };
    }),
    { estimator: "glse" as const, ...plain, ...measure({ estimator: "glse" }, "GLSE") },
  ];
  const best = measured[measured.length - 1];
  const ratio = (own: Matrix | null, glse: Matrix | null): number[] | null =>
    own && glse && own.map((row, k) => row[k] / glse[k][k]);
  const estimators = measured.map((each) => ({
    ...each,
    variance:
      each.exact?.map((row, i) => row.map((value, j) => value / norms[i] / norms[j])) ?? null,
    exactRatio: ratio(each.exact, best.exact),
    limitRatio: ratio(each.limit, best.limit),
    limitBound:
      each.limit &&
      best.limit &&
      (each === best ? 1 : kantorovichBound(atoms, model, each.working)),
  }));
  const names = trends.map(({ name }) => name);
  return { version: 1, model, trends: names, rows, cols, estimators, notes: [...notes] };
}
