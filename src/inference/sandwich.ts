// The PBE's error is a_j' e for known weights a_j, so its covariance is a_i' Sigma a_j: Theorem 4's
// sandwich at finite N. Sigma comes from the spectral estimate f = (pilot's density) * h, where the
// pilot is a separable AR fit that carries the peaks, and h is a smooth correction to it.

import type { Design } from "../estimators/design.js";
import type { Solution } from "../estimators/least-squares.js";
import type { PbeSolution } from "../estimators/pbe.js";
import { colour } from "../models/colouring.js";
import { precisionProduct, type WorkingFactor } from "../models/kronecker.js";
import type { Pair } from "../models/types.js";
import { localPrecision } from "../models/whitening.js";
import { batchOf, combineEach, eachCombination, symmetricProducts } from "../numerics/products.js";
import { inverseColumns, inverseRows } from "../numerics/triangular.js";
import { symmetric } from "../numerics/vectors.js";
import { SpectralEstimate, torusFor, type Noise } from "./spectral-estimate.js";
import type { Spread, Uncertainty } from "./uncertainty.js";

export interface SandwichSettings {
  /** The lag window's reach. */
  readonly bandwidth: Pair;
  /** Whether any term will be tested given all others. Default true. */
  readonly hasJointTests?: boolean;
}

/**
 * The covariance of the PBE `solution` under `working`. One whose gaps were not filled is the local PBE.
 * Columns whose gaps were filled are overwritten, which saves their memory.
 */
export function sandwichCovariance(
  design: Design,
  working: WorkingFactor,
  solution: Solution | PbeSolution,
  pilot: WorkingFactor,
  settings: SandwichSettings,
): Uncertainty {
  const [{ rows, cols, x, missing }, { triangle }] = [design, solution];
  const { bandwidth, hasJointTests = true } = settings;
  const filled = missing && "filled" in solution ? solution.filled : undefined;
  const spare = filled?.y ?? new Float64Array(rows * cols);
  const batch = batchOf(x.length, spare);
  const estimate = new SpectralEstimate(
    design,
    pilot,
    bandwidth,
    torusFor(design, pilot, bandwidth, hasJointTests),
    batch,
  );
  // The weights of R beta are Q X R^-1; the pilot's W'^-1 takes them to white noise.
  const basis = filled ?? { x, triangle };
  const effects = combineEach(basis.x, inverseColumns(basis.triangle), filled?.x.slice());
  const precision =
    missing && !filled
      ? localPrecision(working, missing, cols)
      : precisionProduct(working, rows, cols, spare);
  for (const effect of effects) {
    precision(effect, effect);
    colour(pilot, effect, cols, true);
  }
  const ofEffects = estimate.covariance(effects);

  /** The test of estimates that are these combinations of R beta. `known` has the noise of each alone, if that has been found. */
  const freedomOf =
    (contrasts: readonly Float64Array[], known: readonly Noise[] = []): Spread["jointFreedom"] =>
    (columns, block) => {
      const pooled = (): Noise => {
        const standardised = combineEach(
          columns.map((column) => contrasts[column]),
          inverseColumns(block.upper()),
        );
        return estimate.noise(eachCombination(effects, standardised, batch));
      };
      const { df, inflation } = (columns.length === 1 && known[columns[0]]) || pooled();
      return { df, scale: Math.exp(-inflation) };
    };
  const inverse = inverseRows(inverseColumns(triangle));
  const noises = Array.from(eachCombination(effects, inverse, batch), (weight) =>
    estimate.noise([weight]),
  );
  return {
    covariance: symmetricProducts(
      inverse,
      combineEach(
        ofEffects.map((row) => new Float64Array(row)),
        inverse,
      ),
    ),
    degreesOfFreedom: noises.map(({ df }) => df),
    jointFreedom: freedomOf(inverse, noises),
    ofEffects: (columns) => ({
      covariance: symmetric(columns.length, (i, j) => ofEffects[columns[i]][columns[j]]),
      jointFreedom: freedomOf(
        columns.map((column) => new Float64Array(x.length).fill(1, column, column + 1)),
      ),
    }),
  };
}
