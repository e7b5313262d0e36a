"""Every op with no n x n matrix: banded factors, FFT products and conjugate gradients.

    lattice-pbe check --suite full --edition 2 -- python3 structured_adapter.py

The models, the Yule-Walker fit and the request loop come from numpy_adapter.py, which must be in
this folder.
"""

from functools import partial

import numpy as np
import numpy_adapter as dense
from numpy_adapter import OPS, axis_covariance, covariance, demand, design, serve, to_array, yule_walker
from scipy import fft, linalg, sparse
from scipy.sparse.linalg import splu

# AR x AR: the inverse covariance is W'W, with W = kron(B1, B2)


def banded_factor(axis, n):
    """The lower triangular B with B'B the inverse covariance of n points."""
    demand(n >= 1, "n must be at least 1")
    size = min(n, len(axis["phi"]) + 1)
    root = linalg.cholesky(linalg.toeplitz(axis_covariance(axis, np.arange(size))), lower=True)
    start = linalg.solve_triangular(root, np.eye(size), lower=True)
    # From row P on, each row repeats the last of the start.
    bands = [np.r_[np.diag(start, -k), np.full(n - size, start[-1, -1 - k])] for k in range(size)]
    return sparse.diags(bands, -np.arange(size), format="csr")


def factors(working, shape):
    return banded_factor(working["axis1"], shape[0]), banded_factor(working["axis2"], shape[1])


def whiten(b1, b2, z):
    return (b2 @ (b1 @ z).T).T


def apply_precision(b1, b2, z):
    return whiten(b1.T, b2.T, whiten(b1, b2, z))


def fill_gaps(b1, b2, grids, observed):
    """Gives missing cells their conditional means. Whitening is then exact for the others.

    Returns the log determinant of the missing cells' precision.
    """
    missing = np.flatnonzero(~observed)
    part = sparse.kron(b1, b2, format="csc")[:, missing]
    factor = splu((part.T @ part).tocsc())
    for z in grids:
        z.flat[missing] = -factor.solve(part.T @ whiten(b1, b2, z).ravel())
    return np.log(np.abs(factor.U.diagonal())).sum()


def spread(columns, observed):
    """Each column as a grid, with 0 at the missing cells."""
    grids = np.zeros((columns.shape[1], *observed.shape))
    grids[:, observed] = columns.T
    return grids


def least_squares(columns, response):
    q, r = np.linalg.qr(columns)
    return linalg.solve_triangular(r, q.T @ response)


def pbe(observed, response, columns, working):
    b1, b2 = factors(working, observed.shape)
    grids = spread(np.column_stack([columns, response]), observed)
    if not observed.all():
        fill_gaps(b1, b2, grids, observed)
    white = np.column_stack([whiten(b1, b2, z).ravel() for z in grids])
    return least_squares(white[:, :-1], white[:, -1])


# Any model: products by FFT, and solves by conjugate gradients


def lag_table(model, shape):
    """The lags from 1 - n to n - 1 on each axis, and the covariance at each pair."""
    h1, h2 = np.ix_(*(np.arange(1 - n, n) for n in shape))
    return h1, h2, covariance(model, h1, h2)


def circulant(h1, h2, table, torus):
    """The eigenvalues of a table wrapped round a torus."""
    wrapped = np.zeros(torus)
    np.add.at(wrapped, (h1 % torus[0], h2 % torus[1]), table)
    return fft.rfft2(wrapped).real


def product(eigenvalues, torus, shape):
    return lambda z: fft.irfft2(fft.rfft2(z, torus) * eigenvalues, torus)[: shape[0], : shape[1]]


def covariance_product(lags, shape):
    torus = [fft.next_fast_len(2 * n - 1, real=True) for n in shape]
    return product(circulant(*lags, torus), torus, shape)


def covariance_solver(model, observed):
    """Preconditioned by Chan's circulant, which is positive definite whenever the covariance is."""
    shape = observed.shape
    h1, h2, table = lag_table(model, shape)
    multiply = covariance_product((h1, h2, table), shape)
    tapered = table * (1 - abs(h1) / shape[0]) * (1 - abs(h2) / shape[1])
    precondition = product(1 / circulant(h1, h2, tapered, shape), shape, shape)

    def solve(b):
        z, residual = np.zeros(shape), b.copy()
        direction = precondition(residual) * observed
        energy = np.vdot(residual, direction)
        goal = 1e-14 * np.linalg.norm(b)
        for _ in range(20_000):
            if np.linalg.norm(residual) <= goal:
                return z
            image = multiply(direction) * observed
            step = energy / np.vdot(direction, image)
            z += step * direction
            residual -= step * image
            better = precondition(residual) * observed
            energy, previous = np.vdot(residual, better), energy
            direction = better + energy / previous * direction
        raise np.linalg.LinAlgError("conjugate gradients did not converge")

    return solve


def is_working(model):
    return model["kind"] == "separable" and model["axis1"]["kind"] == model["axis2"]["kind"] == "ar"


def weighted(basis, observed, model):
    """The inverse covariance times each column. An AR x AR model takes no missing cell here."""
    if is_working(model):
        b1, b2 = factors(model, observed.shape)
        solved = [apply_precision(b1, b2, z) for z in spread(basis, observed)]
    else:
        solved = map(covariance_solver(model, observed), spread(basis, observed))
    return np.column_stack([z[observed] for z in solved])


def glse(y, x, model):
    observed, response, columns = design(y, x)
    if is_working(model):
        return {"beta": pbe(observed, response, columns, model)}
    # In an orthonormal basis, the iteration's error does not grow with the collinearity of X.
    basis, r = np.linalg.qr(columns)
    z = weighted(basis, observed, model)
    return {"beta": linalg.solve_triangular(r, np.linalg.solve(z.T @ basis, z.T @ response))}


def lse(y, x):
    _, response, columns = design(y, x)
    return {"beta": least_squares(columns, response)}


def feasible_pbe(y, x, order):
    observed, response, columns = design(y, x)
    residuals = np.full(observed.shape, np.nan)
    residuals[observed] = response - columns @ least_squares(columns, response)
    fit = yule_walker(residuals, order)
    axis1, axis2 = ({"kind": "ar", "phi": fit[name], "variance": 1} for name in ("phi1", "phi2"))
    beta = pbe(observed, response, columns, {"axis1": axis1, "axis2": axis2})
    return {"beta": beta, "phi1": fit["phi1"], "phi2": fit["phi2"]}


def exact_covariance(estimator, x, model, working=None):
    observed, _, columns = design(x[0], x)
    basis, r = np.linalg.qr(columns / np.linalg.norm(columns, axis=0))
    assumed = {"lse": None, "glse": model, "pbe": working}[estimator]
    z = weighted(basis, observed, assumed) if assumed else basis
    g = linalg.solve_triangular(r, np.linalg.solve(z.T @ basis, z.T))
    multiply = covariance_product(lag_table(model, observed.shape), observed.shape)
    return {"matrix": g @ np.column_stack([multiply(row).ravel() for row in spread(g.T, observed)])}


# Standard errors, likelihoods and simulation


def banded_fit(observed, response, columns, working):
    """As `whitened_fit`, for AR x AR."""
    (rows, cols), p = observed.shape, columns.shape[1]
    b1, b2 = factors(working, observed.shape)
    grids = spread(np.column_stack([columns, response]), observed)
    log_det = -2 * (cols * np.log(b1.diagonal()).sum() + rows * np.log(b2.diagonal()).sum())
    if not observed.all():
        log_det += fill_gaps(b1, b2, grids, observed)
    r = np.linalg.qr(np.column_stack([whiten(b1, b2, z).ravel() for z in grids]), mode="r")
    return r[:p, :p], np.sum(r[p:, p] ** 2), log_det


def iterative_fit(observed, response, columns, model):
    """The same for any model, but with no determinant."""
    if is_working(model):
        return banded_fit(observed, response, columns, model)
    if columns.size == 0:
        return np.zeros((0, 0)), response @ weighted(response[:, None], observed, model)[:, 0], None
    basis, r = np.linalg.qr(columns)
    z = weighted(basis, observed, model)
    residuals = response - basis @ np.linalg.solve(z.T @ basis, z.T @ response)
    form = residuals @ weighted(residuals[:, None], observed, model)[:, 0]
    return linalg.cholesky(z.T @ basis) @ r, form, None


def determinant_fit(observed, response, columns, model):
    """A determinant needs a separable model, or else the dense matrix."""
    if is_working(model):
        return banded_fit(observed, response, columns, model)
    if model["kind"] != "separable" or not observed.all():
        return dense.whitened_fit(observed, response, columns, model)
    rows, cols = observed.shape
    down = np.linalg.slogdet(dense.axis_matrix(model["axis1"], rows))[1]
    across = np.linalg.slogdet(dense.axis_matrix(model["axis2"], cols))[1]
    return *iterative_fit(observed, response, columns, model)[:2], cols * down + rows * across


def colour(b, z):
    """B^-1 along the last axis of z."""
    return splu(b.tocsc()).solve(z.reshape(-1, z.shape[-1]).T).T.reshape(z.shape)


def fields(model, shape, draws, rng):
    if model["kind"] == "sum":
        return sum(fields(term, shape, draws, rng) for term in model["terms"])
    if is_working(model):
        b1, b2 = factors(model, shape)
        return colour(b2, colour(b1, rng.standard_normal((draws, *shape[::-1]))).swapaxes(1, 2))
    if np.prod(shape) <= 2500:
        return dense.simulate(model, *shape, draws, rng)["grids"]
    # The torus grows until no eigenvalue is negative by more than rounding.
    torus = [2 * n for n in shape]
    while True:
        h1, h2 = np.ix_(*(np.rint(fft.fftfreq(n) * n).astype(int) for n in torus))
        eigenvalues = fft.rfft2(covariance(model, h1, h2)).real
        if eigenvalues.min() > -1e-14 * eigenvalues.max():
            break
        torus = [2 * n for n in torus]
    root = product(np.sqrt(np.maximum(eigenvalues, 0)), torus, shape)
    return np.array([root(rng.standard_normal(torus)).copy() for _ in range(draws)])


def simulate(model, rows, cols, draws, seed):
    return {"grids": fields(model, (rows, cols), draws, np.random.default_rng(seed))}


def ar_precision(axis, n):
    b = banded_factor(axis, n)
    return {"matrix": (b.T @ b).toarray()}


def kronecker_solve(working, grid):
    z = to_array(grid)
    return {"grid": apply_precision(*factors(working, z.shape), z)}


def prediction_coefficients(axis, n, m):
    b = banded_factor(axis, n)
    return {"values": b.T @ (b @ axis_covariance(axis, m + np.arange(n)))}


STRUCTURED = {
    "ar-precision": ar_precision,
    "kronecker-solve": kronecker_solve,
    "prediction-coefficients": prediction_coefficients,
    "lse": lse,
    "glse": glse,
    "pbe": lambda y, x, working: glse(y, x, working),
    "feasible-pbe": feasible_pbe,
    "exact-covariance": exact_covariance,
    "standard-errors": partial(dense.standard_errors, fit=iterative_fit),
    "log-likelihood": partial(dense.log_likelihood, fit=determinant_fit),
    "reml": partial(dense.reml, fit=banded_fit),
    "simulate": simulate,
    "predict": partial(dense.predict, solver=lambda model, observed: partial(weighted, observed=observed, model=model)),
}

if __name__ == "__main__":
    serve({**OPS, **STRUCTURED})
