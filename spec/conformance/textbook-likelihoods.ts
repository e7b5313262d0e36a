// The standard errors, likelihoods and REML of the textbook implementation: see textbook.ts.
import { LuDecomposition, Matrix } from "ml-matrix";
import { range, refuse, total } from "./textbook-models.js";

const logDet = (matrix) =>
  total(
    new LuDecomposition(matrix).upperTriangularMatrix
      .diag()
      .map((pivot) => Math.log(Math.abs(pivot))),
  );

/** The minimum on (-0.95, 0.95), by golden sections. */
function goldenMinimum(f) {
  let [low, high] = [-0.95, 0.95];
  while (high - low > 1e-5) {
    const [a, b] = [0.382, 0.618].map((share) => low + share * (high - low));
    if (f(a) < f(b)) high = b;
    else low = a;
  }
  return low;
}

export function textbookLikelihoods(has, regression) {
  function parts({ y, x, model }) {
    const { cells, lengths, weighted, bread, q, design, observed } = regression(y, x, model);
    const projected = Matrix.sub(q, weighted.transpose().mmul(bread).mmul(weighted));
    const ofLengths = 2 * total(lengths.map(Math.log));
    return {
      n: has("missing-cells-counted") ? y.flat().length : cells.length,
      form: observed.dot(projected.mmul(observed)),
      plainForm: Matrix.sub(observed, design.mmul(bread.mmul(weighted.mmul(observed)))).norm() ** 2,
      variances: range(x.length).map((j) => bread.get(j, j) / lengths[j] ** 2),
      determinant: -logDet(q),
      information: ofLengths - logDet(bread),
      ofDesign: ofLengths + logDet(design.transpose().mmul(design)),
    };
  }

  return {
    "standard-errors": (input) => {
      const { n, form, plainForm, variances } = parts(input);
      const residualVariance =
        (has("residuals-unweighted") ? plainForm : form) /
        (has("n-for-n-minus-p") ? n : n - input.x.length);
      const scaled = variances.map((v) =>
        has("residual-variance-omitted") ? v : v * residualVariance,
      );
      return {
        residualVariance,
        values: has("variances-for-errors") ? scaled : scaled.map(Math.sqrt),
      };
    },

    "log-likelihood": (input) => {
      const { n, form, determinant, information, ofDesign } = parts(input);
      const restricted = has("reml-for-ml") || (input.restricted && !has("ml-for-reml"));
      const count = restricted && !has("n-for-n-minus-p") ? n - input.x.length : n;
      const deviance = total([
        has("constant-dropped") ? 0 : count * Math.log(2 * Math.PI),
        has("determinant-dropped") ? 0 : determinant,
        has("variance-profiled") ? count * (Math.log(form / count) + 1) : form,
        restricted && !has("information-dropped") ? information : 0,
        restricted && has("design-determinant-included") ? -ofDesign : 0,
      ]);
      return { value: has("deviance-returned") ? deviance : -deviance / 2 };
    },

    // One coefficient at most.
    reml: ({ y, x, order }) => {
      if (Math.min(...order) < 0) refuse("invalid-input");
      if (total(order) > 1) return "unsupported";
      const fitAt = (phi) => {
        const [axis1, axis2] = order.map((count) => ({
          kind: "ar",
          phi: count ? [phi] : [],
          variance: 1,
        }));
        const { n, form, determinant, information } = parts({
          y,
          x,
          model: { kind: "separable", axis1, axis2 },
        });
        const count = has("ml-for-reml") ? n : n - x.length;
        const deviance =
          count * Math.log(form) +
          determinant +
          (has("ml-for-reml") || has("information-dropped") ? 0 : information);
        return {
          deviance,
          phi1: axis1.phi,
          phi2: axis2.phi,
          variance: form / (has("n-for-n-minus-p") ? n : count),
        };
      };
      const { phi1, phi2, variance } = fitAt(goldenMinimum((phi) => fitAt(phi).deviance));
      return { phi1, phi2, variance };
    },
  };
}
