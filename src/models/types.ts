/** z_t = phi_1 z_(t-1) + ... + noise. `variance` is that of z_t; an empty `phi` is white noise. */
export interface ArAxis {
  readonly kind: "ar";
  readonly phi: readonly number[];
  readonly variance: number;
}

/** Matérn with argument 2 sqrt(nu) distance / rho: one axis, or an isotropic model. */
export interface Matern {
  readonly kind: "matern";
  readonly nu: number;
  readonly rho: number;
  readonly variance: number;
}

export type Axis = ArAxis | Matern;

/** gamma(h1, h2) = gamma_1(h1) gamma_2(h2). Axis 1 runs down the rows. */
export interface Separable<A extends Axis = Axis> {
  readonly kind: "separable";
  readonly axis1: A;
  readonly axis2: A;
}

/** e(t1, t2) = sum of theta[l][m] eta(t1 - l, t2 - m), with theta[0][0] = 1. */
export interface MovingAverage {
  readonly kind: "ma";
  readonly theta: readonly (readonly number[])[];
  readonly innovationVariance: number;
}

/** Independent fields added, so the covariances add. A nugget is a separable term with two white axes. */
export interface Sum {
  readonly kind: "sum";
  readonly terms: readonly Model[];
}

/** This union is closed, so that a `switch` over it stays exhaustive. */
export type Model = Separable | Matern | MovingAverage | Sum;

/**
 * The Matérn at 2 sqrt(nu) sqrt((u / rho[0])^2 + (w / rho[1])^2), where u = h1 cos(angle) +
 * h2 sin(angle) and w = h2 cos(angle) - h1 sin(angle). The angle is in radians, from axis 1 toward axis 2.
 */
export interface AnisotropicMatern {
  readonly kind: "anisotropic-matern";
  readonly nu: number;
  readonly rho: Pair;
  readonly angle: number;
  readonly variance: number;
}

export interface AnySum {
  readonly kind: "sum";
  readonly terms: readonly AnyModel[];
}

/** What every function takes as a model. A later release may add kinds to it. */
export type AnyModel = Separable | Matern | MovingAverage | AnisotropicMatern | AnySum;

/** The covariance that the PBE assumes. */
export type WorkingModel = Separable<ArAxis>;

/** A lag, a frequency or an order: axis 1 first. */
export type Pair = readonly [number, number];

/** A rectangular lattice in row-major order. A cell is missing where `missing` is not 0. */
export interface Lattice {
  readonly rows: number;
  readonly cols: number;
  readonly values: Float64Array;
  readonly missing?: Uint8Array;
}

/** A `Lattice`, or an array of rows in which `null` is a missing cell. */
export type Grid = Lattice | readonly (readonly (number | null)[])[];

/** A jump of the regression spectral measure. `mass` is the real part of the p x p increment. */
export interface Atom {
  readonly lambda: Pair;
  readonly mass: readonly (readonly number[])[];
}

/** An estimator, with the working model if it needs one. */
export type EstimatorChoice =
  | { readonly estimator: "lse" | "glse" }
  | { readonly estimator: "pbe"; readonly working: WorkingModel };
