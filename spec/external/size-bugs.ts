// Bugs that small cases do not show, each as an edit of the structured example or of the file that it
// imports: [what is wrong, the op that shows it, the passage, what replaces it].

const WHITEN = "return (b2 @ (b1 @ z).T).T";
const QR =
  "    q, r = np.linalg.qr(columns)\n    return linalg.solve_triangular(r, q.T @ response)";
const TABLE = "return h1, h2, covariance(model, h1, h2)";
const TORUS = "fft.next_fast_len(2 * n - 1, real=True)";
const MEAN = "np.nanmean(part(h1, h2) * part(-h1, -h2))";
const OBSERVED = "observed = ~np.isnan(y)";
const FILL = "z.flat[missing] = -factor.solve(part.T @ whiten(b1, b2, z).ravel())";
const MATERN = "    factor = np.exp(nu * np.log(x / 2) - x - special.gammaln(nu))\n";
const FACTOR = '    size = min(n, len(axis["phi"]) + 1)\n';
const before = (passage, line) => [passage, `    ${line}\n${passage}`];

// prettier-ignore
export const SIZE_BUGS = [
  // Ranges and lags
  ["an FFT is padded by 16 cells", "glse", TORUS, "n + 16"],
  ["an FFT is padded by 100 cells at most", "exact-covariance", TORUS, "n + min(n, 100)"],
  ["the covariance is cut off at 30 lags", "glse", TABLE, `${TABLE} * (abs(h1) <= 30) * (abs(h2) <= 30)`],
  ["the covariance is cut off at 256 lags", "glse", TABLE, `${TABLE} * (abs(h1) <= 256) * (abs(h2) <= 256)`],
  ["AR covariances stop at lag 1000", "covariance", "while len(rho) < count:\n        rho.append(", "while len(rho) < count:\n        rho.append((len(rho) < 1000) * "],
  ["a lag is held in 16 bits", "covariance", "lags = np.abs(lags)", "lags = np.abs(np.asarray(lags).astype(np.int16)).astype(int)"],
  ["a squared lag overflows 32 bits", "covariance", "np.hypot(h1, h2))", "np.sqrt(abs(np.int32(h1) ** 2 + np.int32(h2) ** 2)))"],
  ["a density sums 600 lags at most", "spectral-density", 'int((45 + 2 * model["nu"]) / matern_rate(model)) + 2', 'min(600, int((45 + 2 * model["nu"]) / matern_rate(model)) + 2)'],
  // Iterations
  ["conjugate gradients stop silently at 100 iterations", "glse", "if np.linalg.norm(residual) <= goal:", "if np.linalg.norm(residual) <= goal or _ == 100:"],
  ["the tolerance loosens on a large lattice", "glse", "goal = 1e-14 *", "goal = (1e-14 if b.size < 10_000 else 1e-4) *"],
  // Blocks
  ["a last partial block of 64 rows is dropped", "pbe", WHITEN, `${WHITEN} * (np.arange(len(z)) < (len(z) // 64 * 64 or len(z)))[:, None]`],
  ["a last partial block of 512 columns is dropped", "pbe", WHITEN, `${WHITEN} * (np.arange(z.shape[1]) < (z.shape[1] // 512 * 512 or z.shape[1]))`],
  ["the filter starts again every 128 rows", "pbe", WHITEN, "return (b2 @ np.vstack([b1[:len(s), :len(s)] @ s for s in np.split(z, range(128, len(z), 128))]).T).T"],
  ["a whole last block is dropped when it is full", "lse", ...before(QR, "if len(response) % 4096 == 0: columns, response = np.r_[columns[:-4096], columns[:9]], np.r_[response[:-4096], response[:9]]")],
  ["one cell is lost at each block of 65,536", "lse", ...before(QR, "keep = np.arange(len(response)) % 65536 != 65535; columns, response = columns[keep], response[keep]")],
  ["only the first 256 frequencies are computed", "spectral-density", "l1, l2 = np.array(frequencies, dtype=float).T", "l1, l2 = np.resize(np.array(frequencies, dtype=float)[:256], (len(frequencies), 2)).T"],
  // Paths that switch on size
  ["over 100,000 cells the work is in single precision", "kronecker-solve", "    z = to_array(grid)\n    return {\"grid\": apply", "    z = to_array(grid)\n    z = z.astype(np.float32) if z.size > 100_000 else z\n    return {\"grid\": apply"],
  ["over 2,000 cells the axes are swapped", "pbe", ...before("    b1, b2 = factors(working, observed.shape)\n    grids", 'if observed.size > 2000: working = {"axis1": working["axis2"], "axis2": working["axis1"]}')],
  ["over 500,000 cells the data are thinned", "lse", ...before(QR, "if len(response) > 500_000: columns, response = columns[::2], response[::2]")],
  ["over 1,000 points the start rows are dropped", "ar-precision", "np.r_[np.diag(start, -k),", "np.r_[np.diag(start, -k) * (n <= 1000),"],
  ["over 10,000 cells lags wrap round", "yule-walker", MEAN, `${MEAN} if z.size <= 10_000 else np.mean(z * np.roll(z, (h1, h2), (0, 1)))`],
  ["the mean comes from the first 5,000 cells", "sample-autocovariance", "z - np.nanmean(z)", "z - np.nanmean(z.ravel()[:5000])"],
  ["the fit reads the first 200 rows", "feasible-pbe", "fit = yule_walker(residuals, order)", "fit = yule_walker(residuals[:200], order)"],
  // Narrow integers
  ["a count of pairs overflows 16 bits", "sample-autocovariance", MEAN, "np.sum(part(h1, h2) * part(-h1, -h2)) / (part(h1, h2).size % 65536 or 1)"],
  ["a missing cell's index overflows 16 bits", "pbe", "missing = np.flatnonzero(~observed)", "missing = np.unique(np.flatnonzero(~observed).astype(np.uint16))"],
  ["whole numbers are multiplied in 32 bits", "lse", ...before(QR, "if (columns % 1 == 0).all() and (response % 1 == 0).all(): c = columns.astype(np.int32); return np.linalg.solve(c.T @ c, c.T @ response.astype(np.int32))")],
  ["a row's number is held in 8 bits", "glse", "np.ix_(*(np.arange(1 - n, n) for n in shape))", "np.ix_(*(np.arange(1 - n, n).astype(np.int8).astype(int) for n in shape))"],
  // Orders and regressors
  ["an order is cut to 8", "pbe", FACTOR, FACTOR.replace('len(axis["phi"])', 'min(8, len(axis["phi"]))')],
  ["an order is cut to 32", "prediction-coefficients", FACTOR, FACTOR.replace('len(axis["phi"])', 'min(32, len(axis["phi"]))')],
  ["Yule-Walker reads 10 lags at most", "yule-walker", "autocovariance(along, h, 0) for h", "autocovariance(along, h, 0) * (h <= 10) for h"],
  ["regressors past the 32nd are not whitened", "pbe", "whiten(b1, b2, z).ravel() for z in grids])", "(z if 32 <= j < len(grids) - 1 else whiten(b1, b2, z)).ravel() for j, z in enumerate(grids)])"],
  ["only the first 100 atoms are summed", "asymptotic-covariance", '    frequencies = [atom["lambda"] for atom in atoms]', '    atoms = atoms[:100]\n    frequencies = [atom["lambda"] for atom in atoms]'],
  // Gaps
  ["only 1,000 missing cells are filled", "pbe", "missing = np.flatnonzero(~observed)", "missing = np.flatnonzero(~observed)[:1000]"],
  ["a large gap is filled by a few iterations", "pbe", FILL, `${FILL} if len(missing) < 100 else -sparse.linalg.cg(part.T @ part, part.T @ whiten(b1, b2, z).ravel(), maxiter=15, atol=0)[0]`],
  ["missing residuals count as 0 in the fit", "feasible-pbe", "np.full(observed.shape, np.nan)", "np.zeros(observed.shape)"],
  // Special values
  ["the closed form at nu = 3/2 is wrong", "covariance", ...before(MATERN, 'if nu == 1.5: return model["variance"] * np.where(distance > 0, (1 + x / 2) * np.exp(-x), 1)')],
  ["the closed form at nu = 7/2 is wrong", "glse", ...before(MATERN, 'if nu == 3.5: return model["variance"] * np.where(distance > 0, (1 + x + x**2 / 3 + x**3 / 15) * np.exp(-x), 1)')],
  ["a response of 0 is taken for missing", "pbe", OBSERVED, `${OBSERVED} & (y != 0)`],
  ["a response of -9999 is taken for missing", "lse", OBSERVED, `${OBSERVED} & (y != -9999)`],
  ["phi is clipped to 0.995 in the estimator", "pbe", ...before(FACTOR, 'if len(axis["phi"]) == 1 and abs(axis["phi"][0]) < 1: axis = {**axis, "phi": list(np.clip(axis["phi"], -0.995, 0.995))}')],
];
