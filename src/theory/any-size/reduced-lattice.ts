// A lattice of any size, in the products of the coordinates of two reduced axes.

import { leastSquares } from "../../estimators/least-squares.js";
import { PrecisionBand } from "../../models/ar-precision.js";
import { WHITE, type WorkingFactor } from "../../models/kronecker.js";
import { covariance } from "../../models/model.js";
import type { AnyModel, Pair } from "../../models/types.js";
import { RankDeficientError } from "../../numerics/errors.js";
import { addOuter, between, type FlatMatrix, zeros } from "../../numerics/flat.js";
import { representable } from "../../numerics/validate.js";
import { combine, dot, largestMagnitude } from "../../numerics/vectors.js";
import type { Frame } from "../frame.js";
import type { TrendTerm } from "../trends.js";
import { KroneckerSum } from "./kronecker-sum.js";
import { type Filter, ReducedAxis } from "./reduced-axis.js";
import type { SeparableTerm } from "./separable-terms.js";
import type { Wave, WaveBasis } from "./waves.js";

export type Terms = readonly Required<TrendTerm>[];

export function waveOf({ power, frequency, phase }: Terms[number], axis: number): Wave {
  return { power: power[axis], frequency: frequency[axis], phase: phase[axis] };
}

/** A trend on a lattice, from coordinates of its waves that leave out the factor side^power. */
export function trendField(
  terms: Terms,
  sides: Pair,
  coordinates: (wave: Wave, axis: number) => Float64Array,
): Float64Array {
  let field: FlatMatrix | undefined;
  for (const term of terms) {
    const [u, v] = [0, 1].map((axis) => coordinates(waveOf(term, axis), axis));
    const size = term.coefficient * sides[0] ** term.power[0] * sides[1] ** term.power[1];
    addOuter((field ??= zeros(u.length, v.length)), size, u, v);
  }
  return representable((field as FlatMatrix).values, "the trend");
}

function lengthOf(values: Float64Array): number {
  const unit = largestMagnitude(values) || 1;
  return unit * Math.sqrt(values.reduce((sum, value) => sum + (value / unit) ** 2, 0));
}

/** R with R'R = the Gram matrix of the columns. Dependent columns are refused. */
export function triangleOf(columns: readonly Float64Array[]): number[][] {
  const scale = largestMagnitude(columns.map(lengthOf)) || 1;
  // Padded, so that too few coordinates show as a dependence, and not as too few cells.
  const cols = Math.max(columns[0].length, columns.length);
  const x = columns.map((column) => new Float64Array(cols).map((_, i) => (column[i] ?? 0) / scale));
  const design = { rows: 1, cols, x, y: new Float64Array(cols), observed: cols };
  return leastSquares(design, WHITE).triangle.map((row) => row.map((value) => value * scale));
}

/** Its regressors have length 1, so their Var(beta) is the trends' D Var D. */
export class ReducedLattice implements Frame {
  readonly axes: readonly ReducedAxis[];
  readonly x: Float64Array[];
  /** The diagonal of D. */
  readonly norms: number[];
  readonly variance: number;
  readonly rows: number;
  readonly cols: number;
  private correlationTerms?: KroneckerSum;

  constructor(
    readonly model: AnyModel,
    private readonly terms: readonly SeparableTerm[],
    private readonly trends: readonly Terms[],
    bases: readonly WaveBasis[],
    sides: Pair,
    edge: number,
  ) {
    [this.rows, this.cols] = sides;
    [this.variance] = covariance(model, [[0, 0]]);
    const down = new ReducedAxis(bases[0], sides[0], edge);
    const isSquare = bases[0] === bases[1] && sides[0] === sides[1];
    this.axes = [down, isSquare ? down : new ReducedAxis(bases[1], sides[1], edge)];
    const fields = trends.map((trend) =>
      trendField(trend, sides, (wave, axis) => this.axes[axis].coordinates(wave)),
    );
    this.norms = representable(fields.map(lengthOf), "the trend");
    if (this.norms.includes(0)) throw new RankDeficientError(this.norms.indexOf(0), []);
    this.x = fields.map((field, k) => field.map((value) => value / this.norms[k]));
    triangleOf(this.x);
  }

  /** Sigma / variance */
  correlation(): KroneckerSum {
    const { axes, terms } = this;
    const isSame = axes[0] === axes[1] && terms.every(({ profiles: [a, b] }) => a === b);
    let previous: FlatMatrix[] | undefined;
    return (this.correlationTerms ??= new KroneckerSum(terms, this.variance, (kernels, k) => {
      if (!previous || !isSame) previous = axes[k].toeplitz(kernels(axes[k].length - 1));
      return previous;
    }));
  }

  correlate(v: Float64Array): Float64Array {
    return this.correlation().apply(v);
  }

  constant(): Float64Array {
    const one = { coefficient: 1 / Math.sqrt(this.rows * this.cols) };
    const flat: Terms = [{ ...one, power: [0, 0], frequency: [0, 0], phase: [0, 0] }];
    return trendField(flat, [1, 1], (wave, axis) => this.axes[axis].coordinates(wave));
  }

  private filtered(filters: readonly Filter[]): Float64Array[] {
    return this.trends.map((trend, j) =>
      trendField(trend, [this.rows, this.cols], (wave, k) =>
        this.axes[k].coordinates(wave, filters[k]),
      ).map((value) => value / this.norms[j]),
    );
  }

  triangle(factor: WorkingFactor): number[][] {
    if (factor === WHITE) return triangleOf(this.x);
    const filters = [factor.axis1, factor.axis2].map(
      ({ rows, order }): Filter =>
        (t, tap) =>
          rows[Math.min(t, order)].forEach((weight, k) => tap(t - k, weight)),
    );
    return triangleOf(this.filtered(filters));
  }

  precision(factor: WorkingFactor, lists: readonly Float64Array[]): Float64Array[] {
    const filters = [factor.axis1, factor.axis2].map((axis, k): Filter => {
      const band = new PrecisionBand(axis, this.axes[k].length);
      return (t, tap) =>
        band.row(t).forEach((weight, d) => weight !== 0 && tap(t + d - band.width, weight));
    });
    const columns = factor === WHITE ? this.x : this.filtered(filters);
    return lists.map((weights) => combine(columns, weights));
  }

  lagged(a: Float64Array, b: Float64Array, lag: Pair): number {
    const [down, across] = this.axes.map((axis, k) => axis.shift(lag[k]));
    return dot(a, between(down, { rows: down.rows, cols: across.rows, values: b }, across).values);
  }
}
