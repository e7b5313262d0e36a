import type { Axis, Matern, AnyModel, AnySum, WorkingModel } from "../../models/types.js";
import { transpose } from "../../oracle/dense.js";
import type { Fields, Inputs, Op, RefusalCode, Rows } from "../../oracle/operations.js";
import { OPS, solve } from "../protocol.js";
import type { Solver } from "../protocol.js";

/** Makes a mistake on top of a solver: the ops that it changes. */
export type Imitation = (base: Solver) => Partial<Solver>;

/** The numbers of a wrong answer and of the right one, with each element's tolerance. */
export interface Numbers {
  readonly got: readonly number[];
  readonly expected: readonly number[];
  readonly bounds: readonly number[];
}

/** How an answer bears on a mistake. It "excludes" one that could never give it. */
export type Evidence = "explains" | "contradicts" | "excludes" | "silent";

export interface Mistake {
  readonly id: string;
  readonly title: string;
  readonly remedy: string;
  /** The forms that the mistake takes. */
  readonly imitations?: readonly Imitation[];
  /** Further forms, as particular software has them. A case's `catches` does not count these. */
  readonly variants?: readonly Imitation[];
  /** For a convention: the form that gives its answers, where that is not the first imitation. */
  readonly definition?: Imitation;
  /** For a mistake of samplers alone: the covariance matrices that its forms give. */
  readonly samplers?: (input: Inputs["simulate"], base: Solver) => number[][][];
  /** For lost precision, whose last bits vary: a typical effect, and the test for any. */
  readonly rounding?: { apply(value: number): number; matches(numbers: Numbers): Evidence };
  /** For a mistake that shows in the form of an answer, whatever its other numbers. */
  readonly recognises?: (expected: Fields, output: unknown) => Evidence;
  /** For a missing check: the refusal that an answer stands in place of. */
  readonly skips?: RefusalCode;
}

/** The fields of every op's input. */
type AnyInput = Partial<
  Inputs["covariance"] &
    Inputs["spectral-density"] &
    Inputs["prediction-coefficients"] &
    Inputs["yule-walker"] &
    Inputs["pbe"] &
    Pick<Inputs["asymptotic-covariance"], "atoms">
>;

/** A misreading of the input. `change` returns the fields that differ; undefined ones do not. */
export function misread(
  change: (input: AnyInput) => AnyInput,
  ops: readonly Op[] = OPS,
): Imitation {
  return (base) =>
    Object.fromEntries(
      ops.map((op) => [op, (input: AnyInput) => solve(base, op, { ...input, ...change(input) })]),
    );
}

/** Changes each term of a sum, or any other model itself. */
export const eachTerm = (
  model: AnyModel,
  change: (term: Exclude<AnyModel, AnySum>) => AnyModel,
): AnyModel =>
  model.kind === "sum"
    ? { ...model, terms: model.terms.map((term) => eachTerm(term, change)) }
    : change(model);

/** A misreading of each AR or Matérn part: an axis, an isotropic model, or each range of an anisotropic one. */
export function misreadAxes(change: (axis: Axis) => Axis): Imitation {
  const both = (model: Exclude<AnyModel, AnySum>): AnyModel => {
    if (model.kind === "ma") return model;
    if (model.kind === "matern") return change(model) as AnyModel;
    if (model.kind === "anisotropic-matern") {
      const [along, across] = model.rho.map(
        (rho) => change({ ...model, kind: "matern", rho }) as Matern,
      );
      return { ...model, rho: [along.rho, across.rho], variance: along.variance };
    }
    return { ...model, axis1: change(model.axis1), axis2: change(model.axis2) };
  };
  return misread(({ axis, model, working }) => ({
    axis: axis && change(axis),
    model: model && eachTerm(model, both),
    working: working && (both(working) as WorkingModel),
  }));
}

/** A misreading of each grid. `restore` is applied to a grid in the output. */
export function misreadGrids(
  change: (grid: Rows) => Rows,
  restore: (grid: number[][], original: Rows) => Rows,
): Imitation {
  return (base) => ({
    ...misread(({ grid, y, x }) => ({
      grid: grid && change(grid),
      y: y && change(y),
      x: x?.map(change),
    }))(base),
    "kronecker-solve": ({ working, grid }) => {
      const solved = base["kronecker-solve"]({ working, grid: change(grid) }).grid;
      return { grid: restore(solved, grid) as number[][] };
    },
  });
}

/** The cells of `values` in row-major order, poured into the shape of `like`. */
export function reshape<T>(values: readonly T[], like: Rows): T[][] {
  return like.map((row, i) => values.slice(i * row.length, (i + 1) * row.length));
}

/** The same shape, with the cells taken in column-major order. */
export const readByColumns = (grid: Rows): Rows => reshape(transpose(grid).flat(), grid);

/** The inverse of `readByColumns`. */
export const fillByColumns = (grid: Rows): Rows => transpose(reshape(grid.flat(), transpose(grid)));
