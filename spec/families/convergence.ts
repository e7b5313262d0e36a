// What it takes for a drawn problem to converge.
//
// One side is exact on lattices with sides in the millions, and is extrapolated in 1/N. The other
// is the theorem's integral, both from the library and from a twin. The two sides share no formula.

import fc from "fast-check";
import { inverse, Matrix } from "ml-matrix";
import { asymptoticCovariance, regressionMeasure } from "../../src/index.js";
import { expectClose, largest, MAX_CONDITION, rounding } from "../../src/testing/accuracy.js";
import { axesOf, totalMass } from "../../src/testing/dense.js";
import { twinLimit } from "../../src/testing/spectrum-twin.js";
import { TrendStudy } from "../../src/theory/any-size/study.js";
import { chosenFactor } from "../../src/theory/choice.js";
import { extrapolateEach } from "../support/extrapolation.js";
import { diagonalRatio, extremes, PERIOD, proportions, scaled } from "./problems.js";

/** The condition number at which the bound on rounding is 1e-10. No draw is held more loosely than its own bound, or this. */
const TEN_DIGITS = 1e-10 / rounding(1, 1);

/** Lattices in these proportions, up to 5e8 cells on the longer side. */
export const sides = proportions.map((shape) => {
  const unit = PERIOD * 2 ** Math.floor(Math.log2(2 ** 23 / Math.max(...shape)));
  return shape.map((share) => share * unit);
});
const FRACTIONS = [1 / 64, 1 / 16, 1 / 4, 1];

/**
 * The theorem's value, and its condition. Beside that of the formula: an error of epsilon |Sigma|
 * moves a variance as much as white noise of that size would. Sigma is a sum of Kronecker products,
 * whose two factors are rounded apart, so there are two such errors.
 */
export function theorem(choice, { model, trends, sides: [rows, cols] }) {
  const atoms = regressionMeasure(trends, cols / rows);
  const { value, condition, underWhiteNoise } = twinLimit(choice, atoms, model);
  fc.pre(condition < MAX_CONDITION);
  const { least, most } = extremes(model);
  const spread = largest(value) / Math.min(...value.diag());
  const cancellation = 2 * most * diagonalRatio(underWhiteNoise, value);
  // The relative change in the GLSE's limit, for each unit that is added to 1/f.
  const perInformation = diagonalRatio(value.mmul(totalMass(atoms)).mmul(value), value);
  return {
    value,
    condition: condition * Math.sqrt(spread) + cancellation,
    cancellation,
    perInformation,
    // The same for an error of epsilon |T(1/f)| in the information.
    inverseCondition: perInformation / least,
    fromLibrary: () => asymptoticCovariance({ ...choice, atoms, model }),
  };
}

export function expectLimit(got, { value }, condition) {
  expectClose(scaled(got, value), scaled(value, value), Math.max(TEN_DIGITS, condition), 1);
}

const atInfinity = (top, compute) =>
  extrapolateEach(
    FRACTIONS,
    FRACTIONS.map((fraction) => compute(top.map((side) => side * fraction))),
  );

/**
 * The separable GLSE whitens by a filter A with |A|^2 = 1/f, and so feels the rounding of 1/f too.
 * A Matérn axis's filter solves Toeplitz equations, whose residual is epsilon max f max |A|.
 */
function whiteningCondition(model, { inverseCondition, cancellation }) {
  const isSolved = axesOf(model).some(({ kind }) => kind === "matern");
  return inverseCondition + (isSolved ? cancellation * Math.sqrt(inverseCondition) : 0);
}

export function converges(choice, draw) {
  const limit = theorem(choice, draw);
  const condition =
    limit.condition + (choice.estimator === "glse" ? whiteningCondition(draw.model, limit) : 0);
  fc.pre(condition < MAX_CONDITION);
  const [study, factor] = [new TrendStudy(draw.model, draw.trends), chosenFactor(choice)];
  expectLimit(
    atInfinity(draw.sides, (each) => study.exact(factor, each)),
    limit,
    condition,
  );
  expectLimit(limit.fromLibrary(), limit, condition);
}

/** Both bounds on the GLSE's variance reach the limit, and so the variance between them does. */
export function isSqueezed(draw) {
  const limit = theorem({ estimator: "glse" }, draw);
  const condition = limit.condition + limit.inverseCondition;
  fc.pre(condition < MAX_CONDITION);
  const study = new TrendStudy(draw.model, draw.trends);
  // About one sum in fifty has a 1/f too sharp for a lower bound that closes in.
  fc.pre(study.inverse !== null || draw.model.kind !== "sum");
  // To be sure that it is one, the lower bound uses a density between 1/f and 1/f + 2 slack.
  // Too large a slack makes the draw blunt, and the harness then finds its region untested.
  const givenAway = (2 * study.inverse.slack * limit.perInformation) / rounding(1, 1);
  fc.pre(givenAway < MAX_CONDITION);
  for (const [end, allowance] of Object.entries({ lower: givenAway, upper: 0 })) {
    const information = atInfinity(draw.sides, (each) => inverse(new Matrix(study[end](each))));
    expectLimit(inverse(information), limit, condition + allowance);
  }
  expectLimit(limit.fromLibrary(), limit, condition);
}
