// The models of the textbook implementation: see textbook.ts.
import { Matrix, solve } from "ml-matrix";

export const range = (n) => Array.from({ length: n }, (_, i) => i);
export const total = (values) => values.reduce((a, b) => a + b, 0);
const TWO_PI = 2 * Math.PI;

export function refuse(code) {
  throw Object.assign(new Error(code), { code });
}

const remember = (compute) => {
  const known = new Map();
  return (...args) => {
    const key = args.join();
    if (!known.has(key)) known.set(key, compute(...args));
    return known.get(key);
  };
};

/** Stirling's series, shifted out to where it is exact in doubles. */
function logGamma(z) {
  if (z < 15) return logGamma(z + 1) - Math.log(z);
  const series = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188].map(
    (c, k) => c / z ** (2 * k + 1),
  );
  return (z - 0.5) * Math.log(z) - z + Math.log(TWO_PI) / 2 + total(series);
}

/** From K_nu(x) = the integral of exp(-x cosh t) cosh(nu t). */
function maternCorrelation(nu, x) {
  if (x === 0) return 1;
  const front = nu * Math.log(x / 2) - logGamma(nu);
  const step = Math.min(0.2, 0.5 / Math.sqrt(x + nu));
  let sum = Math.exp(front - x);
  for (let k = 1; ; k++) {
    const t = k * step;
    const term = Math.exp(front + nu * t - x * Math.cosh(t)) * (1 + Math.exp(-2 * nu * t));
    sum += term;
    if (term <= 1e-18 * sum && x * Math.sinh(t) > nu) return sum * step;
  }
}

const maternTable = remember((nu, rate, dimensions) => {
  const reach = Math.ceil((40 + 2 * nu) / rate);
  return range(reach).map((a) =>
    range(dimensions === 2 ? reach : 1).map((b) => maternCorrelation(nu, rate * Math.hypot(a, b))),
  );
});

const maternSum = remember((nu, rate, ...frequency) => {
  const table = maternTable(nu, rate, frequency.length);
  const [down, across] = [0, 1].map((k) =>
    range(table.length).map((h) => (h ? 2 * Math.cos(h * frequency[k]) : 1)),
  );
  return total(table.map((row, a) => down[a] * total(row.map((value, b) => value * across[b]))));
});

/** rho(0..P), and the innovation variance over the marginal one. */
const arSolution = remember((...phi) => {
  const system = Matrix.eye(phi.length + 1);
  for (const h of range(phi.length)) {
    phi.forEach((value, k) => {
      const column = Math.abs(h - k);
      system.set(h + 1, column, system.get(h + 1, column) - value);
    });
  }
  const rho = solve(system, Matrix.eye(phi.length + 1, 1)).to1DArray();
  return { rho, share: 1 - total(phi.map((value, k) => value * rho[k + 1])) };
});

export function isStationary(phi) {
  const last = phi.at(-1);
  if (last === undefined) return true;
  const lower = phi
    .slice(0, -1)
    .map((v, j, all) => (v + last * all.at(-1 - j)) / (1 - last * last));
  return Math.abs(last) < 1 && isStationary(lower);
}

export function textbookModels(has) {
  const varianceOf = ({ variance }) =>
    has("variance-ignored") ? 1 : has("variance-as-deviation") ? variance ** 2 : variance;

  function arParts(axis) {
    const phi = has("phi-sign") ? axis.phi.map((value) => -value) : axis.phi;
    if (!isStationary(phi) && !has("stationarity-unchecked")) refuse("non-stationary");
    const { rho, share } = arSolution(...phi);
    const variance = varianceOf(axis) / (has("innovation-variance") ? share : 1);
    return { phi, rho, variance, innovation: variance * share };
  }

  function rateOf({ nu, rho }) {
    if (!(nu > 0 && rho > 0)) refuse("invalid-input");
    if (has("matern-sqrt-2nu")) return Math.sqrt(2 * nu) / rho;
    if (has("matern-sqrt-8nu")) return Math.sqrt(8 * nu) / rho;
    if (has("matern-plain-range")) return 1 / rho;
    return has("matern-inverse-range") ? rho : (2 * Math.sqrt(nu)) / rho;
  }

  function axisCovariance(axis) {
    if (axis.kind === "matern") {
      const rate = rateOf(axis);
      return remember((d) => varianceOf(axis) * maternCorrelation(axis.nu, rate * Math.abs(d)));
    }
    const { phi, rho, variance } = arParts(axis);
    const all = [...rho];
    return (h) => {
      while (all.length <= Math.abs(h)) all.push(total(phi.map((v, k) => v * all.at(-1 - k))));
      return variance * all[Math.abs(h)];
    };
  }

  const noiseOf = ({ theta, innovationVariance }) =>
    innovationVariance / (has("marginal-variance") ? total(theta.flat().map((v) => v * v)) : 1);

  const misread = (at) => (a, b) => {
    if (has("axes-swapped")) return at(b, a);
    if (has("axial-symmetry-assumed")) return at(Math.abs(a), Math.abs(b));
    return at(has("axis-mirrored") ? -a : a, b);
  };

  function sumCovariance({ terms }) {
    const isNugget = ({ axis1, axis2 }) => axis1?.phi?.length === 0 && axis2?.phi?.length === 0;
    const parts = (has("terms-dropped") ? terms.slice(0, 1) : terms).map((term) => {
      const at = covariance(term);
      if (isNugget(term) && has("nugget-dropped")) return () => 0;
      return isNugget(term) && has("nugget-off-diagonal") ? () => at(0, 0) : at;
    });
    return (a, b) => total(parts.map((at) => at(a, b)));
  }

  function covariance(model) {
    if (model.kind === "sum") return sumCovariance(model);
    if (model.kind === "ma") {
      const { theta } = model;
      const lagged = (a, b) =>
        theta.flatMap((row, l) => row.map((v, m) => v * (theta[l + a]?.[m + b] ?? 0)));
      return misread((a, b) => noiseOf(model) * total(lagged(a, b)));
    }
    if (model.kind === "matern") {
      const at = axisCovariance(model);
      return (a, b) => (has("matern-as-product") ? (at(a) * at(b)) / at(0) : at(Math.hypot(a, b)));
    }
    const [down, across] = [model.axis1, model.axis2].map(axisCovariance);
    return misread((a, b) => down(a) * across(b));
  }

  function maternDensity(model, ...frequency) {
    const [{ nu }, rate, d] = [model, rateOf(model), frequency.length];
    const reach = has("no-aliasing") ? 0 : has("aliasing-truncated") ? 10 : undefined;
    if (reach === undefined)
      return (varianceOf(model) * maternSum(nu, rate, ...frequency)) / TWO_PI ** d;
    const turns = range(2 * reach + 1).map((k) => TWO_PI * (k - reach));
    const squares = frequency.reduce(
      (sums, lambda) => sums.flatMap((sum) => turns.map((turn) => sum + (lambda + turn) ** 2)),
      [rate ** 2],
    );
    const front =
      (Math.exp(logGamma(nu + d / 2) - logGamma(nu)) * rate ** (2 * nu)) / Math.PI ** (d / 2);
    return varianceOf(model) * front * total(squares.map((square) => square ** (-nu - d / 2)));
  }

  const gain = (terms) =>
    total(terms.map(([v, angle]) => v * Math.cos(angle))) ** 2 +
    total(terms.map(([v, angle]) => v * Math.sin(angle))) ** 2;

  function axisDensity(axis, lambda) {
    if (axis.kind === "matern") return maternDensity(axis, lambda);
    const { phi, innovation } = arParts(axis);
    return innovation / TWO_PI / gain([[1, 0], ...phi.map((v, k) => [-v, (k + 1) * lambda])]);
  }

  function density(model, frequency) {
    if (model.kind === "sum") return total(model.terms.map((term) => density(term, frequency)));
    const at = (a, b) => {
      if (model.kind === "matern") return maternDensity(model, a, b);
      if (model.kind === "separable")
        return axisDensity(model.axis1, a) * axisDensity(model.axis2, b);
      const terms = model.theta.flatMap((row, l) => row.map((v, m) => [v, l * a + m * b]));
      return (noiseOf(model) * gain(terms)) / TWO_PI ** 2;
    };
    const unit = has("frequency-in-cycles") ? TWO_PI : 1;
    const value = misread(at)(unit * frequency[0], unit * frequency[1]);
    return has("two-pi-factor") ? value * TWO_PI ** 2 : value;
  }

  return { arParts, axisCovariance, covariance, density };
}
