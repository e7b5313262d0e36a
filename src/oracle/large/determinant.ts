// log det Sigma on a large lattice: by axes where the model is separable, and densely otherwise.

import type { Axis, AnyModel, WorkingModel } from "../../models/types.js";
import { MOST_DENSE_CELLS } from "../condition/large.js";
import { alongOneAxis } from "../condition/models.js";
import { axisCovariances } from "../covariance.js";
import { DOUBLES, pivots, range, toeplitz } from "../dense.js";
import { logProduct } from "../likelihood.js";
import { REALS, real } from "../numbers.js";
import type { Real } from "../numbers.js";
import { Refusal } from "../operations.js";
import { termsOf } from "./convolution.js";
import { missingBlock, workingBands } from "./precision.js";
import type { Regressors } from "./regression.js";
import { cellCovariance, triangleOf } from "./triangle.js";

type Observed = Omit<Regressors, "x">;

function dense(model: AnyModel, lattice: Observed): Real {
  const cells = range(lattice.present.length).filter((i) => lattice.present[i] === 1);
  if (cells.length > MOST_DENSE_CELLS) {
    throw new Refusal("too-large", `a dense determinant takes at most ${MOST_DENSE_CELLS} cells`);
  }
  const between = cellCovariance(termsOf(model, lattice), lattice);
  const { variances } = triangleOf(cells.length, (i, j) => between(cells[i], cells[j]));
  if (variances.length < cells.length)
    throw new Refusal("not-positive-definite", "a pivot is not positive");
  return logProduct(variances.map(real));
}

function ofAxis(axis: Axis, n: number): Real {
  if (axis.kind === "matern") {
    return dense(alongOneAxis(axis), { rows: n, cols: 1, present: new Float64Array(n).fill(1) });
  }
  // From point P on, each pivot is the innovation variance.
  const first = pivots(
    REALS,
    toeplitz(axisCovariances(axis, range(Math.min(n, axis.phi.length + 1)))),
  );
  return logProduct(first).plus(first[first.length - 1].ln().times(n - first.length));
}

export function logDeterminant(model: AnyModel, lattice: Observed): Real {
  const { rows, cols, present } = lattice;
  if (model.kind !== "separable") return dense(model, lattice);
  const whole = (): Real =>
    ofAxis(model.axis1, rows).times(cols).plus(ofAxis(model.axis2, cols).times(rows));
  if (!present.includes(0)) return whole();
  if (model.axis1.kind !== "ar" || model.axis2.kind !== "ar" || rows * cols <= MOST_DENSE_CELLS) {
    return dense(model, lattice);
  }
  // Jacobi: det Sigma_oo = det Sigma det Q_mm.
  const { block } = missingBlock(workingBands(model as WorkingModel, lattice), lattice);
  return whole().plus(logProduct(pivots(DOUBLES, block).map(real)));
}
