// The unilateral moving average of condition (e) in Section 3, with finitely many terms.

import { refuse, requireEach, requireFinite, requirePositive } from "../numerics/validate.js";
import type { MovingAverage, Pair } from "./types.js";

export function requireMovingAverage(model: MovingAverage, place: string): void {
  const { theta } = model;
  const requireRow = (row: readonly number[], name: string): void => {
    requireEach(row, name, requireFinite, 1);
    if (row.length !== theta[0].length) refuse(name, `a row of ${theta[0].length} numbers`, row);
  };
  requireEach(theta, `${place}.theta`, requireRow, 1);
  if (theta[0][0] !== 1) refuse(`${place}.theta[0][0]`, "1", theta[0][0]);
  requirePositive(model.innovationVariance, `${place}.innovationVariance`);
}

function sumOverTerms({ theta }: MovingAverage, factor: (l: number, m: number) => number): number {
  let sum = 0;
  theta.forEach((row, l) => row.forEach((value, m) => (sum += value * factor(l, m))));
  return sum;
}

/** sigma^2 times the sum of theta[l][m] theta[l + h1][m + h2]. */
export function movingAverageCovariance(model: MovingAverage, [h1, h2]: Pair): number {
  const shifted = (l: number, m: number): number => model.theta[l + h1]?.[m + h2] ?? 0;
  return model.innovationVariance * sumOverTerms(model, shifted);
}

/** sigma^2 |theta(e^(i lambda1), e^(i lambda2))|^2 / (2 pi)^2 */
export function movingAverageDensity(model: MovingAverage, [lambda1, lambda2]: Pair): number {
  const re = sumOverTerms(model, (l, m) => Math.cos(l * lambda1 + m * lambda2));
  const im = sumOverTerms(model, (l, m) => Math.sin(l * lambda1 + m * lambda2));
  return (model.innovationVariance * (re * re + im * im)) / (2 * Math.PI) ** 2;
}
