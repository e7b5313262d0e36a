// Every model as a sum of terms weight a(h1) b(h2), so that Sigma is a sum of Kronecker products.

import { envelopes, inRanges } from "../../models/anisotropic.js";
import { arCovariances } from "../../models/ar.js";
import { maternCovariance } from "../../models/matern.js";
import { axisDensity, summands } from "../../models/model.js";
import { movingAverageCovariance } from "../../models/moving-average.js";
import type {
  AnisotropicMatern,
  Axis,
  Matern,
  AnyModel,
  MovingAverage,
} from "../../models/types.js";
import { gammaNodes, thetaSum } from "../../numerics/bessel.js";
import { type FlatMatrix, flatMatrix, separate } from "../../numerics/flat.js";
import { requireAtMost } from "../../numerics/validate.js";
import { largestMagnitude, tabulate } from "../../numerics/vectors.js";
import { requireAffordable } from "./budget.js";

/** Correlations below exp(-45), which is 3e-20, are left out. */
const DECAY = 45;
const MAX_TABULATED = 2 ** 25;
/** Of an anisotropic Matérn, in one quadrant. */
const MAX_LAGS = 2 ** 22;

/** A function of the lag along one axis. */
export interface Profile {
  /** Its values from lag 0 up to `maxLag`, or for as far as they matter. */
  table(maxLag: number): Float64Array;
  /** The sum over all h of its value times cos(h lambda), or times sin(h lambda) if it is odd. */
  transform(lambda: number): number;
  /** A lag that `table` does not pass, where that is known without making it. */
  readonly bound?: number;
}

export interface SeparableTerm {
  readonly weight: number;
  /** Axis 1, then axis 2. */
  readonly profiles: readonly Profile[];
  /** Both profiles change sign with the lag. Only a model without axial symmetry has such terms. */
  readonly isOdd: boolean;
}

export function tabulatedProfile(values: Float64Array, isOdd: boolean): Profile {
  const wave = isOdd ? Math.sin : Math.cos;
  return {
    table: (maxLag) => values.subarray(0, maxLag + 1),
    transform: (lambda) =>
      values.reduce((sum, value, h) => sum + (h > 0 ? 2 : 1) * value * wave(h * lambda), 0),
  };
}

/** Keeps the longest table that `upTo` has made. One that ends before its last lag is complete. */
function remembered(upTo: (maxLag: number) => Float64Array): Profile["table"] {
  let [known, asked]: [Float64Array, number] = [new Float64Array(0), -1];
  return (maxLag) => {
    if (maxLag > asked && known.length > asked) known = upTo((asked = maxLag));
    return known.subarray(0, maxLag + 1);
  };
}

/** An axis's correlations, made in ever longer runs until the second half of one is negligible. */
export function axisProfile(axis: Axis): Profile {
  const unit = { ...axis, variance: 1 };
  const density = axisDensity(unit);
  const upTo = (maxLag: number): Float64Array => {
    if (unit.kind === "ar") return arCovariances(unit, maxLag);
    requireAffordable(4000 * maxLag, `a Matérn axis is still correlated at lag ${maxLag / 2}`);
    const gamma = maternCovariance(unit);
    return new Float64Array(maxLag + 1).map((_, h) => gamma(h));
  };
  const matters = (value: number): boolean => Math.abs(value) > Math.exp(-DECAY);
  const table = remembered((maxLag) => {
    for (let run = 32 + (unit.kind === "ar" ? 2 * unit.phi.length : 0); ; run *= 2) {
      const values = upTo(Math.min(run, maxLag));
      if (run >= maxLag) return values;
      let length = values.length;
      while (!matters(values[length - 1])) length--;
      if (length < run / 2) return values.slice(0, length);
    }
  });
  return { table, transform: (lambda) => 2 * Math.PI * density(lambda) };
}

/** The widest Gaussians of a mixture weigh little, and so stop mattering sooner. */
const decayOf = (g: number, weight: number): number =>
  Math.max(0, DECAY + (g > 1 ? Math.log(weight) : 0));

/** A Matérn is a gamma mixture of Gaussians exp(-|h|^2 / (rho^2 G)), and each is separable. */
function maternTerms({ nu, rho, variance }: Matern): SeparableTerm[] {
  return gammaNodes(nu, 1 / (DECAY * rho * rho)).map(({ g, weight }) => {
    const rate = 1 / (rho * rho * g);
    const bound = Math.floor(Math.sqrt(decayOf(g, weight) / rate));
    const profile: Profile = {
      bound,
      table: remembered((maxLag) =>
        new Float64Array(Math.min(maxLag, bound) + 1).map((_, h) =>
          h === 0 ? 1 : Math.exp(-rate * h * h),
        ),
      ),
      transform: (lambda) => thetaSum(rate, lambda),
    };
    return { weight: variance * weight, profiles: [profile, profile], isOdd: false };
  });
}

/** Terms that are within `tolerance` of a covariance, from its tables at the lags (h1, h2) and (h1, -h2). */
function tabulatedTerms([same, mirrored]: FlatMatrix[], tolerance: number): SeparableTerm[] {
  const { rows, cols } = same;
  return [false, true].flatMap((isOdd) => {
    const part = flatMatrix(rows, cols, (h1, h2) => {
      if (isOdd && h1 * h2 === 0) return 0;
      const at = h1 * cols + h2;
      return (same.values[at] + (isOdd ? -1 : 1) * mirrored.values[at]) / 2;
    });
    return (separate(part, tolerance) ?? []).map(({ pivot, u, v }) => ({
      weight: pivot,
      profiles: [u, v].map((values) => tabulatedProfile(values, isOdd)),
      isOdd,
    }));
  });
}

/** Its Gaussians are not separable. Each is added to the tables over the ellipse in which it matters. */
function anisotropicTerms(model: AnisotropicMatern): SeparableTerm[] {
  const [ranges, scaled] = [envelopes(model).map(({ rho }) => rho), inRanges(model)];
  const nodes = gammaNodes(model.nu, 1 / (DECAY * Math.max(...model.rho) ** 2));
  const extents = nodes.map(({ g, weight }) => g * decayOf(g, weight));
  const [rows, cols] = ranges.map((rho) => 1 + Math.floor(rho * Math.sqrt(Math.max(...extents))));
  requireAtMost(
    rows * cols,
    MAX_LAGS,
    "the number of lags at which the anisotropic Matérn is correlated",
  );
  const widestFirst = tabulate(nodes.length, (k) => k).sort((a, b) => extents[b] - extents[a]);
  const tables = [1, -1].map((sign) =>
    flatMatrix(rows, cols, (h1, h2) => {
      const [u, w] = scaled(h1, sign * h2);
      const squared = u * u + w * w;
      let sum = 0;
      for (const k of widestFirst) {
        if (squared > extents[k]) break;
        sum += nodes[k].weight * Math.exp(-squared / nodes[k].g);
      }
      return squared === 0 ? 1 : sum;
    }),
  );
  return tabulatedTerms(tables, Number.EPSILON).map((term) => ({
    ...term,
    weight: model.variance * term.weight,
  }));
}

function movingAverageTerms(model: MovingAverage): SeparableTerm[] {
  const [rows, cols] = [model.theta.length, model.theta[0].length];
  requireAffordable(50 * (rows * cols) ** 2, `the moving average has ${rows * cols} coefficients`);
  const tolerance = (Number.EPSILON / 4) * movingAverageCovariance(model, [0, 0]);
  const tables = [1, -1].map((sign) =>
    flatMatrix(rows, cols, (h1, h2) => movingAverageCovariance(model, [h1, sign * h2])),
  );
  return tabulatedTerms(tables, tolerance);
}

export function separableTerms(model: AnyModel): SeparableTerm[] {
  return summands(model).flatMap((term) => {
    if (term.kind === "matern") return maternTerms(term);
    if (term.kind === "anisotropic-matern") return anisotropicTerms(term);
    if (term.kind === "ma") return movingAverageTerms(term);
    const { axis1, axis2 } = term;
    const profiles = [axis1, axis2].map(axisProfile);
    return [{ weight: axis1.variance * axis2.variance, profiles, isOdd: false }];
  });
}

/** The terms' tables along one axis, refused before they fill the memory. */
export function tablesOf(
  terms: readonly SeparableTerm[],
  axis: number,
  maxLag: number,
): Float64Array[] {
  let entries = 0;
  const count = (length: number): void =>
    requireAtMost((entries += length), MAX_TABULATED, "the number of correlations to tabulate");
  for (const { profiles } of terms) count(Math.min(maxLag, profiles[axis].bound ?? 0));
  return terms.map(({ profiles }) => {
    const table = profiles[axis].table(maxLag);
    if (profiles[axis].bound === undefined) count(table.length);
    return table;
  });
}

/** The lag past which no term adds a share above `negligible` to the variance. */
export function reachOf(
  terms: readonly SeparableTerm[],
  negligible: number,
  limit: number,
): number {
  const floor = negligible * largestMagnitude(terms.map(({ weight }) => weight));
  const lengths = [0, 1].flatMap((axis) =>
    tablesOf(terms, axis, limit).map((table, k) => {
      let length = table.length;
      while (length > 0 && Math.abs(terms[k].weight * table[length - 1]) <= floor) length--;
      return length;
    }),
  );
  return largestMagnitude(lengths);
}
