import { spectralDensity } from "../../models/model.js";
import type { EstimatorChoice, AnyModel, Pair } from "../../models/types.js";
import { LatticeError } from "../../numerics/errors.js";
import { representable, requirePositive } from "../../numerics/validate.js";
import { symmetric } from "../../numerics/vectors.js";
import { chosenFactor } from "../choice.js";
import { asymptoticCovariance, vanishingLevel } from "../limits.js";
import { regressionMeasure, type Trend } from "../trends.js";
import { correctionAlong, correctionScales, periodOf, stretched } from "./correction.js";
import {
  diagonalOf,
  type Measured,
  measured,
  shakenModel,
  shakenTrends,
  shakenWorking,
} from "./rounding.js";
import { TrendStudy } from "./study.js";

type Matrix = number[][];

/** A bound that is widened by its rounding error stays true, until that error is this large. */
const MAX_BOUND_ERROR = 0.01;

export function shakenChoice(choice: EstimatorChoice, run: number): EstimatorChoice {
  chosenFactor(choice);
  if (choice.estimator !== "pbe") return choice;
  return { estimator: "pbe", working: shakenWorking(choice.working, run) };
}

/** The figures of a `TrendStudy`, each with its rounding error, and refused where that is too large. */
export class TrendProblem {
  private readonly studies = new Map<string, TrendStudy>();

  constructor(model: AnyModel, trends: readonly Trend[], edge = 0) {
    this.studies.set("0 1", new TrendStudy(model, trends, edge));
  }

  /** Run 0 is the problem as given. Later runs shake it, and `stretch` is that of `stretched`. */
  study(run = 0, stretch = 1): TrendStudy {
    const key = `${run} ${stretch}`;
    let study = this.studies.get(key);
    if (study) return study;
    if (stretch === 1) {
      const { model, trends, edge } = this.study();
      study = new TrendStudy(shakenModel(model, run), shakenTrends(trends, run), edge + run);
    } else {
      const { model, trends, edge, terms } = this.study(run);
      study = new TrendStudy(model, stretched(trends, stretch), edge, terms);
    }
    this.studies.set(key, study);
    return study;
  }

  hasExact({ estimator }: EstimatorChoice): boolean {
    return estimator !== "glse" || this.study().isSeparable;
  }

  exact(choice: EstimatorChoice, sides: Pair): Measured {
    return measured((run) =>
      this.study(run)
        .exact(chosenFactor(shakenChoice(choice, run)), sides)
        .map((row) => representable(row, "the covariance")),
    );
  }

  /** Bounds on the GLSE's D Var D, which allow for their own rounding. */
  bounds(sides: Pair): { lower: Matrix; upper: Matrix; error: number } {
    const { value, error } = measured((run) => this.study(run).upper(sides), {
      limit: MAX_BOUND_ERROR,
    });
    const p = value.length;
    const upper = symmetric(p, (i, j) => value[i][j] * (i === j ? 1 + p * error : 1));
    const lower = this.study()
      .lower(sides)
      .map((row) => row.map((entry) => entry / (1 + p * error)));
    return { lower, upper: upper.map((row) => representable(row, "the covariance")), error };
  }

  private limitOf(choice: EstimatorChoice, aspect: number, run: number): Matrix {
    const { model, trends } = this.study(run);
    const atoms = regressionMeasure(trends, aspect);
    return asymptoticCovariance({ ...shakenChoice(choice, run), atoms, model });
  }

  limit(choice: EstimatorChoice, aspect: number): Measured {
    const { model, trends } = this.study();
    const frequencies = regressionMeasure(trends, aspect).map(({ lambda }) => lambda);
    const level = vanishingLevel(model);
    // Where a moving average's density is 0, a limit of 0 is right and has no digits to lose.
    const mayVanish = level > 1e-290 && spectralDensity(model, frequencies).some((f) => f < level);
    const scalesOf = (limit: Matrix): number[] =>
      diagonalOf(limit).map((value) => (mayVanish && value === 0 ? Infinity : value));
    return measured((run) => this.limitOf(choice, aspect, run), { scalesOf });
  }

  /**
   * With the trends stretched to match, C is A + B / aspect: A from the ends of axis 1 and B from
   * those of axis 2. So the shapes 1 and 2 give it for every aspect.
   */
  correction(choice: EstimatorChoice, aspect: number): Measured {
    requirePositive(aspect, "aspect");
    if (!this.hasExact(choice)) {
      throw new LatticeError("invalid-input", "it is known only where the model is separable");
    }
    const period = periodOf(this.study().frequencies);
    if (period === null) {
      throw new LatticeError("invalid-input", "the trends do not repeat within 100,000 cells");
    }
    const limit = this.limit(choice, aspect).value;
    const compute = (run: number): Matrix => {
      const factor = chosenFactor(shakenChoice(choice, run));
      const own = this.limitOf(choice, aspect, run);
      const along = (shape: number): Matrix =>
        correctionAlong(this.study(run, aspect / shape), factor, own, {
          shape,
          period,
          start: 2 * run + 1,
        });
      const square = along(1);
      if (aspect === 1) return square;
      const wide = along(2);
      return symmetric(own.length, (i, j) => {
        return square[i][j] + 2 * (square[i][j] - wide[i][j]) * (1 / aspect - 1);
      });
    };
    return measured(compute, { scalesOf: (correction) => correctionScales(correction, limit) });
  }
}
