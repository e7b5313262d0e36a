import { minimise } from "../../inference/minimise.js";
import { workingFromPartials } from "../../inference/order-selection.js";
import type { AnyModel } from "../../models/types.js";
import { mapEntries, tabulate } from "../../oracle/dense.js";
import { observedCells, valuesAt } from "../../oracle/grids.js";
import type { Inputs, Outputs, Rows, Sample } from "../../oracle/operations.js";
import { LIBRARY } from "../adapters/library.js";
import type { Solver } from "../protocol.js";
import type { Imitation, Mistake } from "./mistake.js";
import { WHITE } from "./rebuilt-ops.js";

const LOG_TWO_PI = Math.log(2 * Math.PI);

type Problem = Sample & { model: AnyModel };

const countsOf = ({ y, x }: Sample): { n: number; p: number } => ({
  n: observedCells(y).length,
  p: x.length,
});

/** The terms of -2 log L. `information` is log det X' Sigma^-1 X, and `form` is r' Sigma^-1 r. */
interface Terms {
  readonly n: number;
  readonly p: number;
  readonly form: number;
  readonly determinant: number;
  readonly information: number;
}

function termsOf(solver: Solver, { y, x, model }: Problem): Terms {
  const { n, p } = countsOf({ y, x });
  const deviance = (response: Rows, flag: boolean): number =>
    -2 * solver["log-likelihood"]({ y: response, x, model, restricted: flag }).value;
  const [plain, restricted] = [false, true].map((flag) => deviance(y, flag));
  // Standard errors need a regressor. Without one, the form is what y adds to a response of zeros.
  const form =
    p > 0
      ? solver["standard-errors"]({ y, x, model }).residualVariance * (n - p)
      : plain -
        deviance(
          mapEntries(y, (value) => value && 0),
          false,
        );
  return {
    n,
    p,
    form,
    determinant: plain - n * LOG_TWO_PI - form,
    information: restricted - plain + p * LOG_TWO_PI,
  };
}

/** Adds to -2 log L. `count` is n, or n - p if it is restricted. */
const adding =
  (
    extra: (terms: Terms & { count: number; restricted: boolean }, input: Problem) => number,
  ): Imitation =>
  (base) => ({
    "log-likelihood": (input) => {
      const [terms, { restricted }] = [termsOf(base, input), input];
      const count = terms.n - (restricted ? terms.p : 0);
      return {
        value:
          base["log-likelihood"](input).value - extra({ ...terms, count, restricted }, input) / 2,
      };
    },
  });

/** What -2 log L gains when Sigma is multiplied by form / divisor. */
const profiling = (count: number, form: number, divisor = count): number =>
  count * Math.log(form / divisor) + divisor - form;

const designDeterminant = (input: Problem): number =>
  termsOf(LIBRARY, { ...input, model: WHITE }).information;

const likelihoodTimes =
  (factor: number): Imitation =>
  (base) => ({
    "log-likelihood": (input) => ({ value: factor * base["log-likelihood"](input).value }),
  });

const restrictedIs =
  (restricted: boolean): Imitation =>
  (base) => ({ "log-likelihood": (input) => base["log-likelihood"]({ ...input, restricted }) });

/** Maximises a likelihood without log det X' Sigma^-1 X, whose variance is the form over `countOf`. */
const fitWithoutInformation =
  (countOf: (n: number, p: number) => number): Imitation =>
  () => ({
    reml: ({ y: given, x, order }: Inputs["reml"]) => {
      const { n, p, form: total } = termsOf(LIBRARY, { y: given, x, model: WHITE });
      // The determinant is found by subtracting the form, which must therefore be near n.
      const [count, unit] = [countOf(n, p), Math.sqrt(total / n)];
      const y = mapEntries(given, (value) => value && value / unit);
      const fitAt = (angles: Float64Array): Outputs["reml"] & { deviance: number } => {
        const partials = Array.from(angles, (angle) => 0.999 * Math.sin(angle));
        const model = workingFromPartials([partials.slice(0, order[0]), partials.slice(order[0])]);
        const { form, determinant } = termsOf(LIBRARY, { y, x, model });
        const [phi1, phi2] = [[...model.axis1.phi], [...model.axis2.phi]];
        return {
          phi1,
          phi2,
          variance: (form / count) * unit ** 2,
          deviance: count * Math.log(form) + determinant,
        };
      };
      const start = new Array<number>(order[0] + order[1]).fill(0.1);
      const { phi1, phi2, variance } = fitAt(
        minimise((angles) => fitAt(angles).deviance / (2 * n), start, 1e-6).point,
      );
      return { phi1, phi2, variance };
    },
  });

/** Multiplies s^2, and the variances that it scales. */
const residualVarianceTimes =
  (factorOf: (input: Problem, base: Solver) => number): Imitation =>
  (base) => ({
    "standard-errors": (input) => {
      const [{ residualVariance, values }, factor] = [
        base["standard-errors"](input),
        factorOf(input, base),
      ];
      return {
        residualVariance: factor * residualVariance,
        values: values.map((value) => Math.sqrt(factor) * value),
      };
    },
  });

const standardErrorsAs =
  (change: (value: number, residualVariance: number) => number): Imitation =>
  (base) => ({
    "standard-errors": (input) => {
      const { residualVariance, values } = base["standard-errors"](input);
      return { residualVariance, values: values.map((value) => change(value, residualVariance)) };
    },
  });

const freedomShare = (sample: Sample): number => 1 - sample.x.length / countsOf(sample).n;

/** r'r over r' Sigma^-1 r */
function unweighted(input: Problem, base: Solver): number {
  const cells = observedCells(input.y);
  const [response, ...columns] = [input.y, ...input.x].map((grid) => valuesAt(grid, cells));
  const { beta } = base.glse(input);
  const errors = response.map((value, i) =>
    beta.reduce((rest, b, j) => rest - b * columns[j][i], value),
  );
  return errors.reduce((total, value) => total + value * value, 0) / termsOf(base, input).form;
}

function determinantOn(model: AnyModel, rows: number, cols: number): number {
  const [y, ones] = [0, 1].map((value) => tabulate(rows, cols, () => value));
  const { value } = LIBRARY["log-likelihood"]({ y, x: [ones], model, restricted: false });
  return -2 * value - rows * cols * LOG_TWO_PI;
}

/** What log det Sigma gains from rows log det S1 + cols log det S2, with the variances inside those or outside. */
const exponentsSwapped = (hasVariances: boolean): Imitation =>
  adding((_, { y, model }) => {
    if (model.kind !== "separable") return 0;
    const [rows, cols] = [y.length, y[0].length];
    const [down, across] = [model.axis1, model.axis2].map((axis, k) =>
      determinantOn(
        { ...WHITE, axis1: hasVariances ? axis : { ...axis, variance: 1 } },
        k ? cols : rows,
        1,
      ),
    );
    return (rows - cols) * (down - across);
  });

const remlVarianceTimes =
  (factorOf: (input: Sample) => number): Imitation =>
  (base) => ({
    reml: (input) => {
      const fit = base.reml(input);
      return { ...fit, variance: fit.variance * factorOf(input) };
    },
  });

const lessOne = (sample: Sample): number => 1 + 1 / (countsOf(sample).n - sample.x.length - 1);

/** Mistakes in standard errors, likelihoods and REML. */
export const LIKELIHOOD_MISTAKES: Mistake[] = [
  {
    id: "n-for-n-minus-p",
    title: "n stands where n - p belongs",
    remedy:
      "The residual variance is r' Sigma^-1 r / (n - p), with n the observed cells. The restricted " +
      "likelihood has (n - p) log 2 pi.",
    imitations: [
      residualVarianceTimes(freedomShare),
      adding(({ n, count }) => (n - count) * LOG_TWO_PI),
      remlVarianceTimes(freedomShare),
    ],
  },
  {
    id: "n-minus-p-minus-one",
    title: "n - p - 1 stands where n - p belongs",
    remedy:
      "p counts every column of X, the intercept too. No intercept is added, so nothing more is subtracted.",
    variants: [
      residualVarianceTimes(lessOne),
      adding(({ restricted }) => (restricted ? -LOG_TWO_PI : 0)),
      remlVarianceTimes(lessOne),
    ],
  },
  {
    id: "determinant-of-full-lattice",
    title: "log det Sigma is that of the whole lattice, though cells are missing",
    remedy:
      "Take it on the observed cells. That is the whole lattice's, plus log det of the block of its inverse on the missing cells.",
    variants: [
      adding(({ n, determinant }, { y, model }) =>
        n < y.flat().length ? determinantOn(model, y.length, y[0].length) - determinant : 0,
      ),
    ],
  },
  {
    id: "kronecker-exponents-swapped",
    title: "The exponents in the determinant of a Kronecker product are swapped",
    remedy:
      "Each axis's log det is multiplied by the other's length: cols log det S1 + rows log det S2.",
    variants: [true, false].map(exponentsSwapped),
  },
  {
    id: "missing-cells-counted",
    title: "n counts the missing cells",
    remedy: "n is the number of observed cells, not rows x cols.",
    imitations: [
      residualVarianceTimes((input) => {
        const { n, p } = countsOf(input);
        return (n - p) / (input.y.flat().length - p);
      }),
      adding(({ n }, { y }) => (y.flat().length - n) * LOG_TWO_PI),
    ],
  },
  {
    id: "ml-for-reml",
    title: "Maximum likelihood stands in for REML",
    remedy:
      "The restricted likelihood has n - p for n, and adds log det X' Sigma^-1 X. In glmmTMB, set " +
      "REML = TRUE; R's arima and statsmodels' SARIMAX have only maximum likelihood.",
    imitations: [restrictedIs(false), fitWithoutInformation((n) => n)],
    definition: (base) => ({
      ...restrictedIs(false)(base),
      ...fitWithoutInformation((n) => n)(base),
    }),
  },
  {
    id: "reml-for-ml",
    title: "The restricted likelihood is given when it is not asked for",
    remedy:
      "With restricted false, keep n and leave out log det X' Sigma^-1 X. nlme's gls defaults to REML.",
    imitations: [restrictedIs(true)],
  },
  {
    id: "constant-dropped",
    title: "The likelihood lacks its constant",
    remedy: "Include -(n / 2) log 2 pi, with n - p for n if it is restricted.",
    imitations: [adding(({ count }) => -count * LOG_TWO_PI)],
  },
  {
    id: "determinant-dropped",
    title: "The likelihood lacks log det Sigma, or half of it",
    remedy:
      "Include it, for the observed cells. It is twice the sum of the logs of a Cholesky factor's diagonal.",
    imitations: [1, 0.5].map((share) => adding(({ determinant }) => -share * determinant)),
  },
  {
    id: "information-dropped",
    title: "The restricted likelihood lacks log det X' Sigma^-1 X",
    remedy:
      "That term is what accounts for estimating beta. Using n - p alone does not make it REML.",
    imitations: [
      adding(({ restricted, information }) => (restricted ? -information : 0)),
      fitWithoutInformation((n, p) => n - p),
    ],
  },
  {
    id: "variance-profiled",
    title: "The variance is profiled out of the likelihood",
    remedy:
      "Take Sigma as given, and keep r' Sigma^-1 r as it is. statsmodels' GLS, nlme's gls and R's " +
      "arima first scale Sigma to fit the data.",
    imitations: [adding(({ count, form }) => profiling(count, form))],
    variants: [adding(({ count, form, n, p }) => profiling(count, form, n - p))],
  },
  {
    id: "design-determinant-included",
    title: "The restricted likelihood includes log det X'X",
    remedy:
      "Harville's form adds (1/2) log det X'X, which depends on no parameter. Leave it out, as nlme " +
      "and lme4 do.",
    imitations: [-1, 1].map((sign) =>
      adding(({ restricted }, input) => (restricted ? sign * designDeterminant(input) : 0)),
    ),
  },
  {
    id: "deviance-returned",
    title: "The value is -log L or -2 log L",
    remedy: "Return the log-likelihood itself, not what an optimiser minimises.",
    imitations: [-1, -2].map(likelihoodTimes),
  },
  {
    id: "residual-variance-omitted",
    title: "The standard errors are not scaled by s^2",
    remedy: "They are the roots of the diagonal of s^2 (X' Sigma^-1 X)^-1.",
    imitations: [
      standardErrorsAs((value, residualVariance) => value / Math.sqrt(residualVariance)),
    ],
  },
  {
    id: "variances-for-errors",
    title: "Variances stand in for standard errors",
    remedy: "Take the square root of each diagonal entry.",
    imitations: [standardErrorsAs((value) => value * value)],
  },
  {
    id: "residuals-unweighted",
    title: "s^2 comes from r'r",
    remedy: "Whiten the residuals first: s^2 is r' Sigma^-1 r / (n - p).",
    imitations: [residualVarianceTimes(unweighted)],
  },
];
