// Conditional least squares: the AR filter is applied from point P + 1 on, and the start rows are dropped.

import type { ArAxis, AnyModel, WorkingModel } from "../../models/types.js";
import { arShare } from "../autoregression.js";
import { absoluteSum, length, toNumbers } from "../condition/models.js";
import { betaCondition } from "../condition/regression.js";
import { dot, mapEntries, range, sum, tabulate, transpose } from "../dense.js";
import type { Matrix } from "../dense.js";
import { design, estimate } from "../estimates.js";
import { ONE, REALS, real, toDouble, toDoubles } from "../numbers.js";
import type { Real } from "../numbers.js";
import { Refusal, demand } from "../operations.js";
import type { Inputs, Op, Rows, Sample } from "../operations.js";
import type { Solved } from "./formulas.js";

const WITHOUT_A_SOLVE: readonly Op[] = [
  "covariance",
  "spectral-density",
  "sample-autocovariance",
  "yule-walker",
  "lse",
  "asymptotic-covariance",
  "simulate",
];

const isAutoregressive = (model: AnyModel): model is WorkingModel =>
  model.kind === "separable" && model.axis1.kind === "ar" && model.axis2.kind === "ar";

/** Whether the op inverts the covariance of an AR axis. */
export function hasStartRows(op: Op, input: object): boolean {
  const { model, estimator } = input as { model?: AnyModel; estimator?: string };
  if (WITHOUT_A_SOLVE.includes(op) || estimator === "lse") return false;
  return !model || estimator === "pbe" || isAutoregressive(model);
}

/** An axis of one point is not filtered: code for a series never sees it. */
const filterOf = ({ phi }: ArAxis, n: number): Real[] => [
  ONE,
  ...(n === 1 ? [] : phi.map((value) => real(-value))),
];

const alongRows = (grid: Matrix<Real>, filter: readonly Real[]): Matrix<Real> =>
  grid.map((row) =>
    range(row.length - filter.length + 1).map((t) =>
      dot(REALS, filter.toReversed(), row.slice(t, t + filter.length)),
    ),
  );

function conditionalFit(sample: Sample, { axis1, axis2 }: WorkingModel): Solved {
  const [rows, cols] = [sample.y.length, sample.y[0].length];
  demand(design(sample).cells.length === rows * cols, "a filter cannot pass over a missing cell");
  const [down, across] = [filterOf(axis1, rows), filterOf(axis2, cols)];
  demand(rows >= down.length && cols >= across.length, "no row is left");
  const filtered = (grid: Rows): Real[] =>
    alongRows(
      transpose(
        alongRows(
          mapEntries(grid, (value) => real(value as number)),
          across,
        ),
      ),
      down,
    ).flat();
  const grids = [sample.y, ...sample.x];
  const [response, ...columns] = grids.map(filtered);
  const [y, ...x] = toNumbers([response, ...columns]);
  const rounded = { y: [y], x: x.map((column) => [column]) };
  design(rounded);
  const beta = toDoubles(estimate({ cells: [], columns, response }));
  // Each column is rounded beside its size before filtering, and X' Q X has two such factors.
  const gain = toNumbers([down, across])
    .map(absoluteSum)
    .reduce((a, b) => a * b);
  const losses = [y, ...x].map(
    (column, k) => (gain * length(grids[k].flat() as number[])) / (length(column) || Infinity),
  );
  const loss = Math.max(...losses) * Math.max(...losses.slice(1));
  return {
    expected: { beta },
    condition: { beta: betaCondition(rounded, beta).map((each) => each * loss) },
  };
}

/** B' B / sigma^2 */
function conditionalPrecision(axis: ArAxis, n: number): Solved {
  demand(n > Math.max(1, axis.phi.length), "no row is left");
  const [filter, share] = [filterOf(axis, n), arShare(axis.phi)];
  const innovation = share.times(real(axis.variance));
  const entry = (i: number, j: number): Real =>
    sum(
      REALS,
      filter.flatMap(
        (weight, k) =>
          (i + k < n && i + k >= axis.phi.length && filter[i + k - j]?.times(weight)) || [],
      ),
    );
  const squared = absoluteSum(toDoubles(filter)) ** 2;
  // The innovation variance is a difference, which errs by the filter's size beside the marginal one.
  const condition = (squared / innovation.toNumber()) * (squared / share.toNumber());
  return {
    expected: { matrix: tabulate(n, n, (i, j) => toDouble(entry(i, j).div(innovation))) },
    condition: { matrix: condition },
  };
}

export function conditionalAnswer(op: Op, input: Inputs[Op]): Solved {
  const {
    axis,
    n,
    model,
    working = model,
  } = input as Inputs["ar-precision"] & Partial<Inputs["glse"] & Inputs["pbe"]>;
  if (op === "ar-precision") return conditionalPrecision(axis as ArAxis, n);
  if (op === "pbe" || op === "glse")
    return conditionalFit(input as Sample, working as WorkingModel);
  throw new Refusal("invalid-input", `${op} has no one meaning without the start rows`);
}
