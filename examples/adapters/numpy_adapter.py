"""Every op in NumPy and SciPy, with dense matrices.

    lattice-pbe check --suite standard --edition 2 -- python3 numpy_adapter.py

To test your own code, call it from the functions in OPS, and delete the entries that you lack.
"""

import json
import sys

import numpy as np
from scipy import linalg, optimize, special


class Refusal(Exception):
    """Raised with (code, message) for input that has no answer."""


def demand(holds, message, code="invalid-input"):
    if not holds:
        raise Refusal(code, message)


def to_array(rows):
    """A grid as an array, with NaN for null."""
    demand(len({len(row) for row in rows}) == 1, "a grid must be rectangular")
    return np.array(rows, dtype=float)


# Models


def ar_correlations(phi, count):
    """rho(0), rho(1), ...: at least `count` of them, and at least P + 1."""
    roots = np.roots([1, *(-np.array(phi))])
    demand(np.all(np.abs(roots) < 1), "phi is not stationary", "non-stationary")
    system = np.eye(len(phi) + 1)  # rho(0) = 1, and rho(h) = sum of phi_k rho(|h - k|)
    for h in range(1, len(phi) + 1):
        for k, value in enumerate(phi, 1):
            system[h, abs(h - k)] -= value
    rho = list(np.linalg.solve(system, np.eye(len(phi) + 1)[0]))
    while len(rho) < count:
        rho.append(sum(value * rho[-k] for k, value in enumerate(phi, 1)))
    return np.array(rho)


def matern_rate(model):
    demand(model["nu"] > 0 and model["rho"] > 0, "nu and rho must be positive")
    return 2 * np.sqrt(model["nu"]) / model["rho"]


def matern(model, distance):
    nu, x = model["nu"], matern_rate(model) * np.where(distance > 0, distance, 1)
    factor = np.exp(nu * np.log(x / 2) - x - special.gammaln(nu))
    return model["variance"] * np.where(distance > 0, 2 * factor * special.kve(nu, x), 1)


def longer_range(model):
    """The isotropic Matern whose covariance is nowhere below an anisotropic one's."""
    demand(min(model["rho"]) > 0, "nu and rho must be positive")
    return {**model, "rho": max(model["rho"])}


def anisotropic(model, h1, h2):
    (along, across), cos, sin = model["rho"], np.cos(model["angle"]), np.sin(model["angle"])
    isotropic = longer_range(model)
    return matern(isotropic, isotropic["rho"] * np.hypot((h1 * cos + h2 * sin) / along, (h2 * cos - h1 * sin) / across))


def axis_covariance(axis, lags):
    lags = np.abs(lags)
    if axis["kind"] == "matern":
        return matern(axis, lags)
    return axis["variance"] * ar_correlations(axis["phi"], lags.max() + 1)[lags]


def covariance(model, h1, h2):
    if model["kind"] == "sum":
        return sum(covariance(term, h1, h2) for term in model["terms"])
    if model["kind"] == "separable":
        return axis_covariance(model["axis1"], h1) * axis_covariance(model["axis2"], h2)
    if model["kind"] == "matern":
        return matern(model, np.hypot(h1, h2))
    if model["kind"] == "anisotropic-matern":
        return anisotropic(model, h1, h2)
    theta = dict(np.ndenumerate(to_array(model["theta"])))
    return model["innovationVariance"] * sum(
        a * b * ((h1 == l2 - l1) & (h2 == m2 - m1))
        for (l1, m1), a in theta.items()
        for (l2, m2), b in theta.items()
    )


def matern_lags(model):
    """The lags from 0 to where the covariance is negligible, and how often each occurs."""
    lags = np.arange(int((45 + 2 * model["nu"]) / matern_rate(model)) + 2)
    return lags, np.where(lags > 0, 2, 1)


def axis_density(axis, frequencies):
    if axis["kind"] == "matern":
        lags, times = matern_lags(axis)
        return np.cos(np.outer(frequencies, lags)) @ (times * matern(axis, lags)) / (2 * np.pi)
    phi = np.array(axis["phi"])
    innovation = axis["variance"] * (1 - phi @ ar_correlations(phi, 0)[1:])
    transfer = 1 - np.exp(-1j * np.outer(frequencies, np.arange(1, len(phi) + 1))) @ phi
    return innovation / np.abs(transfer) ** 2 / (2 * np.pi)


def density(model, frequencies):
    if model["kind"] == "sum":
        return sum(density(term, frequencies) for term in model["terms"])
    l1, l2 = np.array(frequencies, dtype=float).T
    if model["kind"] == "separable":
        return axis_density(model["axis1"], l1) * axis_density(model["axis2"], l2)
    if model["kind"] == "matern":
        lags, times = matern_lags(model)
        table = matern(model, np.hypot(lags[:, None], lags))
        down, across = (times * np.cos(np.outer(each, lags)) for each in (l1, l2))
        return np.sum(down @ table * across, axis=1) / (2 * np.pi) ** 2
    if model["kind"] == "anisotropic-matern":
        half = matern_lags(longer_range(model))[0]
        lags = np.r_[-half[:0:-1], half]
        down, across = (np.exp(-1j * np.outer(each, lags)) for each in (l1, l2))
        return np.sum(down @ anisotropic(model, lags[:, None], lags) * across, axis=1).real / (2 * np.pi) ** 2
    theta = np.ndenumerate(to_array(model["theta"]))
    transfer = sum(value * np.exp(-1j * (l * l1 + m * l2)) for (l, m), value in theta)
    return model["innovationVariance"] * np.abs(transfer) ** 2 / (2 * np.pi) ** 2


def covariance_matrix(model, observed):
    """The covariance of the observed cells, in row-major order."""
    t1, t2 = np.nonzero(observed)
    rows, cols = observed.shape
    table = covariance(model, *np.ix_(np.arange(1 - rows, rows), np.arange(1 - cols, cols)))
    return table[t1[:, None] - t1 + rows - 1, t2[:, None] - t2 + cols - 1]


def axis_matrix(axis, n):
    demand(n >= 1, "n must be at least 1")
    return linalg.toeplitz(axis_covariance(axis, np.arange(n)))


def kronecker_solve(working, grid):
    z = to_array(grid)
    down = np.linalg.solve(axis_matrix(working["axis1"], z.shape[0]), z)
    return {"grid": np.linalg.solve(axis_matrix(working["axis2"], z.shape[1]), down.T).T}


def prediction_coefficients(axis, n, m):
    return {"values": np.linalg.solve(axis_matrix(axis, n), axis_covariance(axis, m + np.arange(n)))}


# Estimators


def autocovariance(z, h1, h2):
    (rows, cols), z = z.shape, z - np.nanmean(z)
    demand(abs(h1) < rows and abs(h2) < cols, "no two cells are at that lag")
    part = lambda a, b: z[max(a, 0) : rows + min(a, 0), max(b, 0) : cols + min(b, 0)]
    return np.nanmean(part(h1, h2) * part(-h1, -h2))


def yule_walker(grid, order):
    demand(min(order) >= 0, "an order must not be negative")
    z = to_array(grid)
    fit = {"innovationVariance": autocovariance(z, 0, 0)}
    for name, along, p in zip(("phi1", "phi2"), (z, z.T), order):
        gamma = np.array([autocovariance(along, h, 0) for h in range(p + 1)])
        stationary = np.linalg.eigvalsh(linalg.toeplitz(gamma))[0] > 0
        demand(stationary, "the fit is not stationary", "non-stationary")
        fit[name] = np.linalg.solve(linalg.toeplitz(gamma)[:p, :p], gamma[1:])
        fit["innovationVariance"] *= 1 - fit[name] @ gamma[1:] / gamma[0]
    return fit


def design(y, x):
    """The mask of observed cells, and y and X on them."""
    y, x = to_array(y), [to_array(grid) for grid in x]
    demand(all(grid.shape == y.shape for grid in x), "each x must have the shape of y")
    observed = ~np.isnan(y)
    if not x:
        return observed, y[observed], np.zeros((observed.sum(), 0))
    columns = np.column_stack([grid[observed] for grid in x])
    lengths = np.linalg.norm(columns, axis=0)
    full_rank = lengths.all() and np.linalg.matrix_rank(columns / lengths) == len(x)
    demand(full_rank, "the regressors are dependent", "rank-deficient")
    return observed, y[observed], columns


def estimator_matrix(columns, observed, model):
    """The matrix that takes y to the estimate: whiten by Cholesky, then solve by QR."""
    if not model:
        q, r = np.linalg.qr(columns)
        return linalg.solve_triangular(r, q.T)
    factor = np.linalg.cholesky(covariance_matrix(model, observed))
    q, r = np.linalg.qr(linalg.solve_triangular(factor, columns, lower=True))
    return linalg.solve_triangular(r, linalg.solve_triangular(factor.T, q).T)


def estimate(y, x, model=None):
    observed, response, columns = design(y, x)
    return {"beta": estimator_matrix(columns, observed, model) @ response}


def feasible_pbe(y, x, order):
    observed, response, columns = design(y, x)
    residuals = np.full(observed.shape, np.nan)
    residuals[observed] = response - columns @ estimate(y, x)["beta"]
    fit = yule_walker(residuals, order)
    axis1, axis2 = ({"kind": "ar", "phi": fit[name], "variance": 1} for name in ("phi1", "phi2"))
    beta = estimate(y, x, {"kind": "separable", "axis1": axis1, "axis2": axis2})["beta"]
    return {"beta": beta, "phi1": fit["phi1"], "phi2": fit["phi2"]}


# Variances


def exact_covariance(estimator, x, model, working=None):
    observed, _, columns = design(x[0], x)
    assumed = {"lse": None, "glse": model, "pbe": working}[estimator]
    g = estimator_matrix(columns / np.linalg.norm(columns, axis=0), observed, assumed)
    return {"matrix": g @ covariance_matrix(model, observed) @ g.T}


def asymptotic_covariance(estimator, atoms, model, working=None):
    """Theorem 4, which is Theorem 1 at g = f and Theorem 2 at g = 1."""
    frequencies = [atom["lambda"] for atom in atoms]
    masses = np.array([atom["mass"] for atom in atoms], dtype=float)
    f = density(model, frequencies)
    g = density(working, frequencies) if estimator == "pbe" else f if estimator == "glse" else f**0
    outer = np.linalg.inv(np.tensordot(1 / g, masses, 1))
    return {"matrix": (2 * np.pi) ** 2 * outer @ np.tensordot(f / g**2, masses, 1) @ outer}


# Standard errors, likelihoods and simulation


def whitened_fit(observed, response, columns, model):
    """R with R'R = X' Sigma^-1 X, then r' Sigma^-1 r, then log det Sigma."""
    factor = np.linalg.cholesky(covariance_matrix(model, observed))
    white = linalg.solve_triangular(factor, np.column_stack([columns, response]), lower=True)
    r = np.linalg.qr(white, mode="r")
    p = columns.shape[1]
    return r[:p, :p], np.sum(r[p:, p] ** 2), 2 * np.log(np.diag(factor)).sum()


def standard_errors(y, x, model, fit=whitened_fit):
    observed, response, columns = design(y, x)
    r, form, _ = fit(observed, response, columns, model)
    variance = form / (len(response) - len(x))
    lengths = np.linalg.norm(linalg.solve_triangular(r, np.eye(len(x))), axis=1)
    return {"residualVariance": variance, "values": np.sqrt(variance) * lengths}


def log_likelihood(y, x, model, restricted, fit=whitened_fit):
    observed, response, columns = design(y, x)
    r, form, log_det = fit(observed, response, columns, model)
    deviance = len(response) * np.log(2 * np.pi) + log_det + form
    if restricted:
        deviance += 2 * np.log(np.abs(np.diag(r))).sum() - len(x) * np.log(2 * np.pi)
    return {"value": -deviance / 2}


def ar_from_partials(partials):
    phi = np.zeros(0)
    for partial in partials:
        phi = np.append(phi - partial * phi[::-1], partial)
    return {"kind": "ar", "phi": phi, "variance": 1}


def reml(y, x, order, fit=whitened_fit):
    """Searches over the partial autocorrelations, up to tanh(4) = 0.9993, with the variance profiled out."""
    demand(min(order) >= 0, "an order must not be negative")
    observed, response, columns = design(y, x)
    freedom = len(response) - len(x)

    def profile(point):
        partials = np.tanh(point)
        axis1, axis2 = ar_from_partials(partials[: order[0]]), ar_from_partials(partials[order[0] :])
        model = {"kind": "separable", "axis1": axis1, "axis2": axis2}
        r, form, log_det = fit(observed, response, columns, model)
        deviance = freedom * np.log(form) + log_det + 2 * np.log(np.abs(np.diag(r))).sum()
        return deviance / freedom, {"phi1": axis1["phi"], "phi2": axis2["phi"], "variance": form / freedom}

    best = np.zeros(sum(order))
    if best.size:
        best = optimize.minimize(lambda at: profile(at)[0], best, bounds=[(-4, 4)] * best.size, tol=1e-12).x
    return profile(best)[1]


def simulate(model, rows, cols, draws, seed):
    factor = np.linalg.cholesky(covariance_matrix(model, np.ones((rows, cols), bool)))
    noise = np.random.default_rng(seed).standard_normal((draws, rows * cols))
    return {"grids": (noise @ factor.T).reshape(draws, rows, cols)}


# Kriging


def cholesky_solver(model, observed):
    factor = linalg.cho_factor(covariance_matrix(model, observed))
    return lambda b: linalg.cho_solve(factor, b)


def predict(y, x, model, cells, noise, solver=cholesky_solver):
    observed, response, columns = design(y, x)
    s1, s2 = np.array(cells).T - 1
    demand(min(*s1, *s2) >= 0 and max(s1) < len(y) and max(s2) < len(y[0]), "a cell is off the lattice")
    demand(noise >= 0, "noise must not be negative")
    white = lambda variance: {"kind": "ar", "phi": [], "variance": variance}
    nugget = {"kind": "separable", "axis1": white(noise), "axis2": white(1)}
    solve = solver({"kind": "sum", "terms": [model, nugget]}, observed)
    t1, t2 = np.nonzero(observed)
    c = covariance(model, t1[:, None] - s1, t2[:, None] - s2)
    weights = solve(c)
    variance = covariance(model, *np.zeros((2, 1), int)) - np.sum(c * weights, axis=0)
    if x:
        # In an orthonormal basis Q of the regressors, the weights gain S^-1 Q (Q' S^-1 Q)^-1 u.
        basis, r = np.linalg.qr(columns)
        own = linalg.solve_triangular(r.T, [to_array(grid)[s1, s2] for grid in x], lower=True)
        u, z = own - basis.T @ weights, solve(basis)
        multipliers = np.linalg.solve(basis.T @ z, u)
        weights, variance = weights + z @ multipliers, variance + np.sum(u * multipliers, axis=0)
    return {"mean": response @ weights, "variance": variance}


OPS = {
    "covariance": lambda model, lags: {"values": covariance(model, *np.array(lags).T)},
    "spectral-density": lambda model, frequencies: {"values": density(model, frequencies)},
    "ar-precision": lambda axis, n: {"matrix": np.linalg.inv(axis_matrix(axis, n))},
    "kronecker-solve": kronecker_solve,
    "prediction-coefficients": prediction_coefficients,
    "sample-autocovariance": lambda grid, lags: {
        "values": [autocovariance(to_array(grid), *lag) for lag in lags]
    },
    "yule-walker": yule_walker,
    "lse": estimate,
    "glse": estimate,
    "pbe": lambda y, x, working: estimate(y, x, working),
    "feasible-pbe": feasible_pbe,
    "exact-covariance": exact_covariance,
    "asymptotic-covariance": asymptotic_covariance,
    "standard-errors": standard_errors,
    "log-likelihood": log_likelihood,
    "reml": reml,
    "simulate": simulate,
    "predict": predict,
}


def serve(ops):
    """Answers each line. An op that is not in `ops`, or raises NotImplementedError, is unsupported."""
    for line in sys.stdin:
        request = json.loads(line)
        try:
            if request["op"] not in ops:
                raise NotImplementedError
            reply = {"output": ops[request["op"]](**request["input"])}
        except NotImplementedError:
            reply = {"unsupported": True}
        except Refusal as refusal:
            reply = {"error": dict(zip(("code", "message"), refusal.args))}
        except np.linalg.LinAlgError as error:
            reply = {"error": {"code": "not-positive-definite", "message": str(error)}}
        print(json.dumps({"id": request["id"], **reply}, default=np.ndarray.tolist), flush=True)


if __name__ == "__main__":
    serve(OPS)
