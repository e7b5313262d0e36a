// Mutants for the mistakes that textbook.ts does not make, each with the cases that it is run on.
import { determinant, Matrix } from "ml-matrix";
import { textbookModels } from "./textbook-models.js";
import { textbook } from "./textbook.js";

const SOUND = textbook();
const { covariance } = textbookModels(() => false);
const observed = (y) => y.flat().filter((value) => value !== null).length;

function logDeterminant(model, cells) {
  const at = covariance(model);
  return Math.log(
    determinant(new Matrix(cells.map(([a, b]) => cells.map(([c, d]) => at(a - c, b - d))))),
  );
}
const cellsOf = (y, keeps = () => true) =>
  y.flatMap((row, i) => row.flatMap((value, j) => (keeps(value) ? [[i, j]] : [])));

/** With this in the place of log det Sigma. */
const withDeterminant = (other) => ({
  "log-likelihood"(input) {
    const own = logDeterminant(
      input.model,
      cellsOf(input.y, (value) => value !== null),
    );
    return { value: SOUND["log-likelihood"](input).value + (own - other(input)) / 2 };
  },
});

const white = (variance) => ({ kind: "ar", phi: [], variance });
const fitting = (change, code = SOUND) => ({
  "yule-walker"(input) {
    const fit = code["yule-walker"](input);
    return { ...fit, ...change(fit, input) };
  },
});
const eachAxis = (change) =>
  fitting(({ phi1, phi2 }) => ({ phi1: change(phi1), phi2: change(phi2) }));

/** As R's ar.yw has it. */
export const lessOrder = (code) =>
  fitting(
    ({ innovationVariance }, { grid, order }) => ({
      innovationVariance:
        (innovationVariance * observed(grid)) / (observed(grid) - order[0] - order[1] - 1),
    }),
    code,
  );

export const FURTHER_MUTANTS = {
  "determinant-of-full-lattice": [
    withDeterminant(({ y, model }) => logDeterminant(model, cellsOf(y))),
    ["log-likelihood/missing-b*-ar*", "log-likelihood/ar1-*-5x6"],
  ],
  "kronecker-exponents-swapped": [
    withDeterminant(({ y, model }) =>
      [model.axis1, model.axis2].reduce((sum, axis1, k) => {
        const n = k ? y[0].length : y.length;
        return (
          sum +
          n *
            logDeterminant(
              { kind: "separable", axis1, axis2: white(1) },
              Array.from({ length: n }, (_, t) => [t, 0]),
            )
        );
      }, 0),
    ),
    ["log-likelihood/ar1-by-complex-ar2-5x6*", "log-likelihood/ar1-by-ar1-5x6*"],
  ],
  "jitter-added": [
    {
      glse: (input) =>
        SOUND.glse({
          ...input,
          model: {
            kind: "sum",
            terms: [input.model, { kind: "separable", axis1: white(1e-6), axis2: white(1) }],
          },
        }),
    },
    ["glse/paper-model-1-4x6", "glse/*l-plus-nugget-5x6"],
  ],
  "n-minus-p-minus-one": [
    {
      "standard-errors"(input) {
        const [{ residualVariance, values }, freedom] = [
          SOUND["standard-errors"](input),
          observed(input.y) - input.x.length,
        ];
        const factor = freedom / (freedom - 1);
        return {
          residualVariance: residualVariance * factor,
          values: values.map((value) => value * Math.sqrt(factor)),
        };
      },
    },
    ["standard-errors/ar*-5x6"],
  ],
  "partials-as-phi": [
    eachAxis((phi) => (phi.length === 2 ? [phi[0] / (1 - phi[1]), phi[1]] : phi)),
    ["yule-walker/order-2-2-*", "yule-walker/order-1-2*"],
  ],
  "phi-bounded": [
    eachAxis((phi) => phi.map((value) => Math.max(-0.5, Math.min(0.5, value)))),
    ["yule-walker/order-0-2-1x9", "yule-walker/strong-trend"],
  ],
  "divisor-less-order": [lessOrder(SOUND), ["yule-walker/order-1-*"]],
};
