import { type Design, regressorDesign } from "../../estimators/design.js";
import { leastSquares } from "../../estimators/least-squares.js";
import { fitAutocovariances } from "../../estimators/yule-walker.js";
import { WHITE } from "../../models/kronecker.js";
import type { EstimatorChoice, Lattice, Pair, WorkingModel } from "../../models/types.js";
import { LatticeError } from "../../numerics/errors.js";
import { dot } from "../../numerics/vectors.js";
import { measured } from "../../theory/any-size/rounding.js";
import { shakenChoice, type TrendProblem } from "../../theory/any-size/trend-problem.js";
import { exactCovariance } from "../../theory/exact.js";
import { type Autocovariances, cellFrame, expectedAutocovariances } from "../../theory/frame.js";
import { trendLattice } from "../../theory/trends.js";

/** Up to here, what the sums along the axes cannot give is computed cell by cell. */
const MAX_CELLS = 250_000;

/** Coefficients are printed to four decimals. */
const MAX_COEFFICIENT_ERROR = 5e-5;

export const isTooLarge = (error: unknown): boolean =>
  error instanceof LatticeError && error.code === "too-large";

/** The figures that belong to the user's own lattice. */
export class OnLattice {
  /** The diagonal of D. */
  readonly norms: readonly number[];
  private readonly expected: Autocovariances[] = [];

  constructor(
    private readonly problem: TrendProblem,
    private readonly sides: Pair,
  ) {
    this.norms = this.either(
      () => problem.study().lattice(sides).norms,
      () => {
        const design = this.design(0);
        leastSquares(design, WHITE);
        return design.x.map((column) => Math.sqrt(dot(column, column)));
      },
    );
  }

  private either<T>(alongAxes: () => T, byCells: () => T): T {
    try {
      return alongAxes();
    } catch (error) {
      if (!isTooLarge(error) || this.sides[0] * this.sides[1] > MAX_CELLS) throw error;
      return byCells();
    }
  }

  private regressors(run: number): Lattice[] {
    return this.problem.study(run).trends.map((terms) => trendLattice(terms, ...this.sides));
  }

  private design(run: number): Design {
    return regressorDesign(this.regressors(run));
  }

  /** Yule-Walker on the expected autocovariances of the centred LSE residuals. */
  working(order: Pair): WorkingModel {
    const fit = (run: number): WorkingModel => {
      const study = this.problem.study(run);
      this.expected[run] ??= this.either(
        () => expectedAutocovariances(study.lattice(this.sides)),
        () => expectedAutocovariances(cellFrame(this.design(run), study.model)),
      );
      return fitAutocovariances(order, this.expected[run]).working;
    };
    const coefficients = (run: number): number[][] => {
      const { axis1, axis2 } = fit(run);
      return [[...axis1.phi, ...axis2.phi]];
    };
    measured(coefficients, {
      scalesOf: ([all]) => [1, ...all.map(() => 1)],
      limit: MAX_COEFFICIENT_ERROR,
    });
    return fit(0);
  }

  exact(choice: EstimatorChoice): number[][] {
    const { problem, sides } = this;
    const alongAxes = (): number[][] => {
      if (problem.hasExact(choice)) return problem.exact(choice, sides).value;
      throw new LatticeError(
        "too-large",
        `past ${MAX_CELLS.toLocaleString("en")} cells it is computed only for a separable model`,
      );
    };
    const byCells = (run: number): number[][] => {
      const { model } = problem.study(run);
      return exactCovariance({ ...shakenChoice(choice, run), x: this.regressors(run), model });
    };
    return this.either(alongAxes, () => measured(byCells).value);
  }
}
