// A lattice of any size, in the products of the coordinates of two reduced axes.

import { leastSquares } from "../../estimators/least-squares.js";
import { WHITE, type WorkingFactor } from "../../models/kronecker.js";
import { covariance } from "../../models/model.js";
import type { Model, Pair } from "../../models/types.js";
import { RankDeficientError } from "../../numerics/errors.js";
import { addOuter, between, type FlatMatrix, transposed, zeros } from "../../numerics/flat.js";
import { representable } from "../../numerics/validate.js";
import { dot, largestMagnitude } from "../../numerics/vectors.js";
import type { Frame } from "../frame.js";
import type { TrendTerm } from "../trends.js";
import { KroneckerSum } from "./kronecker-sum.js";
import { ReducedAxis } from "./reduced-axis.js";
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
  const x = columns.map((column) => column.map((value) => value / scale));
  const cols = x[0].length;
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
  private readonly filters = new WeakMap<WorkingFactor, FlatMatrix[]>();
  private correlationTerms?: KroneckerSum;

  constructor(
    readonly model: Model,
    private readonly terms: readonly SeparableTerm[],
    trends: readonly Terms[],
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

  private field(values: Float64Array): FlatMatrix {
    return { rows: this.axes[0].size, cols: this.axes[1].size, values };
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

  private whiten(factor: WorkingFactor, v: Float64Array, isTransposed = false): Float64Array {
    if (factor === WHITE) return v;
    const filters =
      this.filters.get(factor) ??
      [factor.axis1, factor.axis2].map((axis, k) => this.axes[k].filter(axis));
    this.filters.set(factor, filters);
    const [down, across] = isTransposed ? filters.map(transposed) : filters;
    return between(down, this.field(v), across).values;
  }

  triangle(factor: WorkingFactor): number[][] {
    return triangleOf(this.x.map((v) => this.whiten(factor, v)));
  }

  precision(factor: WorkingFactor, v: Float64Array): Float64Array {
    return this.whiten(factor, this.whiten(factor, v), true);
  }

  lagged(a: Float64Array, b: Float64Array, lag: Pair): number {
    const [down, across] = this.axes.map((axis, k) => axis.shift(lag[k]));
    return dot(a, between(down, this.field(b), across).values);
  }
}
