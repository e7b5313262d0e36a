import type { WorkingFactor } from "../../models/kronecker.js";
import { requireModel, summands } from "../../models/model.js";
import type { AnyModel, Pair } from "../../models/types.js";
import { requireAtMost, requireEach, requireInteger } from "../../numerics/validate.js";
import { symmetric } from "../../numerics/vectors.js";
import { sandwich } from "../frame.js";
import { completeTerms, type Trend } from "../trends.js";
import { lowerBound, upperBound } from "./bracket.js";
import { type InverseDensity, inverseDensity } from "./inverse-density.js";
import { ReducedLattice, type Terms, waveOf } from "./reduced-lattice.js";
import { separableGlse } from "./separable-glse.js";
import { reachOf, type SeparableTerm, separableTerms } from "./separable-terms.js";
import { MAX_SIDE, WaveBasis } from "./waves.js";

const MAX_POWER = 20;
const MAX_TERMS = 4096;

/** The bracket gives points this near an edge weights of their own, if it has the room. */
const [BRACKET_EDGE, BRACKET_ROOM] = [3, 400];

/** Lattices are kept for as long as their matrices hold fewer numbers than this. */
const MAX_KEPT = 2 ** 23;

/** D Var D for one model and one set of trends, at any size. Work that sizes share is done once. */
export class TrendStudy {
  readonly trends: readonly Terms[];
  private readonly bases: WaveBasis[];
  private readonly lattices = new Map<string, ReducedLattice>();
  private kept = 0;
  private reciprocal?: InverseDensity | null;
  private parts?: TrendStudy[];

  /** @param edge - The highest working order to expect, so that all estimators can share a lattice. */
  constructor(
    readonly model: AnyModel,
    trends: readonly Trend[],
    readonly edge = 0,
    readonly terms: readonly SeparableTerm[] = (requireModel(model), separableTerms(model)),
  ) {
    requireEach(trends, "trends", completeTerms, 1);
    this.trends = trends.map((trend, k) => completeTerms(trend, `trends[${k}]`));
    const all = this.trends.flat();
    requireAtMost(all.length, MAX_TERMS, "the number of terms in the trends");
    for (const { power } of all) requireAtMost(Math.max(...power), MAX_POWER, "a trend's power");
    const [down, across] = [0, 1].map((k) => new WaveBasis(all.map((term) => waveOf(term, k))));
    this.bases = [down, down.equals(across) ? down : across];
  }

  /** Those of every term, on both axes. */
  get frequencies(): number[] {
    return this.trends.flat().flatMap(({ frequency }) => frequency);
  }

  /** Whether the GLSE has an exact value at any size. */
  get isSeparable(): boolean {
    const terms = summands(this.model);
    return terms.length === 1 && terms[0].kind === "separable";
  }

  lattice(sides: Pair, edge = this.edge): ReducedLattice {
    const key = `${sides} ${edge}`;
    const known = this.lattices.get(key);
    if (known) return known;
    ["rows", "cols"].forEach((name, k) => {
      requireInteger(sides[k], name, 1);
      requireAtMost(sides[k], MAX_SIDE, name);
    });
    const { model, terms, trends, bases } = this;
    const lattice = new ReducedLattice(model, terms, trends, bases, sides, edge);
    this.kept += lattice.axes.reduce((sum, { size }) => sum + (terms.length + 9) * size ** 2, 0);
    if (this.kept > MAX_KEPT) {
      this.lattices.clear();
      this.kept = 0;
    }
    this.lattices.set(key, lattice);
    return lattice;
  }

  /** D Var D of the estimator that whitens by `factor`. Without one it is the GLSE, of a separable model. */
  exact(factor: WorkingFactor | undefined, sides: Pair): number[][] {
    if (factor) {
      const edge = Math.max(this.edge, factor.axis1.order, factor.axis2.order);
      return sandwich(this.lattice(sides, edge), factor);
    }
    const [model] = summands(this.model);
    if (model.kind !== "separable") throw new TypeError("only a separable model has an exact GLSE");
    const { trends, bases, terms } = this;
    const { norms } = this.lattice(sides);
    return separableGlse(
      [model.axis1, model.axis2],
      terms[0].profiles,
      trends,
      bases,
      sides,
      norms,
    );
  }

  /** Above the GLSE's D Var D. */
  upper(sides: Pair, edge = BRACKET_EDGE): number[][] {
    const [down, across] = this.bases.map(({ size }, k) => Math.min(sides[k], size + 2 * edge));
    if (edge > 0 && down * across > BRACKET_ROOM) return this.upper(sides, edge - 1);
    return upperBound(this.lattice(sides, edge));
  }

  /** 1 / f, or null where it has a pole or a peak too sharp to resolve. */
  get inverse(): InverseDensity | null {
    if (this.reciprocal === undefined) this.reciprocal = inverseDensity(this.model);
    return this.reciprocal;
  }

  /** Below the GLSE's D Var D. Without `inverse` it need not tend to the limit, and may be 0. */
  lower(sides: Pair): number[][] {
    const { inverse, model, trends, terms } = this;
    if (inverse) return lowerBound(this.lattice(sides, 0), inverse, reachOf(terms, 0.1, 1000));
    // The least variance under a sum is at least the sum of the least under each term.
    const own = summands(model);
    this.parts ??= own.length > 1 ? own.map((term) => new TrendStudy(term, trends)) : [];
    const bounds = this.parts.map((part) => part.lower(sides));
    return symmetric(trends.length, (i, j) => bounds.reduce((sum, each) => sum + each[i][j], 0));
  }
}
