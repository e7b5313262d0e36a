import { separable } from "../../models/model.js";
import type { ArAxis, Matern, Model, Pair } from "../../models/types.js";
import type { Trend } from "../../theory/trends.js";

const matern = (nu: number): Matern => ({ kind: "matern", nu, rho: 3, variance: 1 });
const ar = (...phi: number[]): ArAxis => ({ kind: "ar", phi, variance: 1 });

/** The roots of its polynomial are (2/3)(1 ± sqrt(3) i). */
const AR2 = ar(3 / 4, -9 / 16);

/** Section 4's six true models. The AR(2) stands on axis 2, as the tables' headings have it. */
export const MODELS = {
  matern2: { label: "Matérn ν = 2", model: matern(2) },
  matern1: { label: "Matérn ν = 1", model: matern(1) },
  "matern2-x-matern1": { label: "(ν = 2) × (ν = 1)", model: separable(matern(2), matern(1)) },
  "matern1-x-ar2": { label: "(ν = 1) × AR(2)", model: separable(matern(1), AR2) },
  "ar1-x-ar2": { label: "AR(1) × AR(2)", model: separable(ar(0.5), AR2) },
  "ar1-x-ar1": { label: "AR(1) × AR(1)", model: separable(ar(0.9), ar(0.9)) },
} satisfies Record<string, { label: string; model: Model }>;

const WAVE = { frequency: [Math.PI / 2, Math.PI / 2] } as const;

export const REGRESSORS = {
  polynomial: [{ power: [1, 1] }],
  harmonic: [WAVE],
  "polynomial-plus-harmonic": [{}, WAVE],
} satisfies Record<string, Trend>;

export type ModelName = keyof typeof MODELS;
export type RegressorName = keyof typeof REGRESSORS;

export const MODEL_NAMES = Object.keys(MODELS) as ModelName[];
export const REGRESSOR_NAMES = Object.keys(REGRESSORS) as RegressorName[];

export const ORDERS: readonly Pair[] = [
  [1, 1],
  [1, 2],
  [2, 2],
];

/** The sides of the tables' lattices, and the side on which every working model is fitted. */
export const SIDES = [20, 60];
export const FITTING_SIDE = 60;

export const PAPER_DRAWS = 1000;
export const TRUE_BETA = 2;

export const orderLabel = ([p, q]: Pair): string => `AR(${p}) × AR(${q})`;

export const estimatorLabel = (estimator: string, order: Pair | null): string =>
  order ? `PBE(${order})` : estimator.toUpperCase();

export const regressorLabel = (name: RegressorName): string => `${name.replaceAll("-", " ")} trend`;
