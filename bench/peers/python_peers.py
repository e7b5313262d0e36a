"""The Python peers of the benchmark. Takes one job as JSON, and prints {"ms", "beta"}.

Each method does its set-up, then returns the function that is timed.
`data` holds the regressors and then the response, with shape (p + 1, rows, cols).
"""

import inspect
import json
import sys
import time

import numpy as np
from scipy import fft, linalg, special
from scipy.sparse.linalg import LinearOperator, cg
from statsmodels.regression.linear_model import GLS
from statsmodels.tsa.arima_process import arma_acf


def correlation(axis, n):
    return linalg.toeplitz(arma_acf(np.r_[1, -np.array(axis["phi"])], [1], n))


def ar2_filter(axis):
    """Whitens along an array's second axis, writing every temporary in place."""
    phi1, phi2 = axis["phi"]
    factor = np.linalg.inv(np.linalg.cholesky(correlation(axis, 3)))
    start = factor[:2, :2] / factor[2, 2]

    def apply(values, out, scratch):
        np.multiply(values[:, 1:-1], -phi1, out=out[:, 2:])
        np.multiply(values[:, :-2], phi2, out=scratch[:, 2:])
        out[:, 2:] -= scratch[:, 2:]
        out[:, 2:] += values[:, 2:]
        out[:, 0] = start[0, 0] * values[:, 0]
        out[:, 1] = start[1, 0] * values[:, 0] + start[1, 1] * values[:, 1]

    return apply


def normal_equations(data, model, strip, has_gaps=False):
    """With gaps, the response holds NaN at them, which whitening spreads to each broken stencil."""
    down, across = ar2_filter(model["axis1"]), ar2_filter(model["axis2"])
    width, rows, cols = data.shape

    def fit():
        gram = np.zeros((width, width))
        buffers = np.empty((3, width, strip + 2, cols))
        for top in range(0, rows, strip):
            history = min(top, 2)
            part = data[:, top - history : top + strip]
            half, white, scratch = buffers[:, :, : part.shape[1]]
            down(part, half, scratch)
            across(*(array.swapaxes(1, 2) for array in (half, white, scratch)))
            flat = white[:, history:].reshape(width, -1)
            if has_gaps:
                flat[:, np.flatnonzero(np.isnan(flat[-1]))] = 0
            gram += flat @ flat.T
        return np.linalg.solve(gram[:-1, :-1], gram[:-1, -1])

    return fit


def columns(data):
    flat = data.reshape(len(data), -1)
    return flat[:-1].T, flat[-1]


def statsmodels_gls(data, model):
    x, y = columns(data)
    sigma = np.kron(*(correlation(model[f"axis{k}"], data.shape[k]) for k in (1, 2)))
    return lambda: GLS(y, x, sigma=sigma).fit().params


def matern(model, lags1, lags2):
    nu = model["nu"]
    z = np.maximum(2 * np.sqrt(nu) * np.hypot(lags1[:, None], lags2) / model["rho"], 1e-30)
    return z**nu * special.kv(nu, z) / (2 ** (nu - 1) * special.gamma(nu))


def conjugate_gradients(data, model):
    """FFT products, preconditioned by the inverse of the padded circulant."""
    x, y = columns(data)
    _, rows, cols = data.shape
    tolerance = {"rtol" if "rtol" in inspect.signature(cg).parameters else "tol": 1e-10}

    def fit():
        shape = [fft.next_fast_len(2 * n - 1, real=True) for n in (rows, cols)]
        wrapped = [np.minimum(np.arange(n), n - np.arange(n)) for n in shape]
        quadrant = matern(model, *(np.arange(n // 2 + 1) for n in shape))
        eigenvalues = fft.rfft2(quadrant[np.ix_(*wrapped)]).real

        def operator(weights):
            def multiply(vector):
                spectrum = fft.rfft2(vector.reshape(rows, cols), shape) * weights
                return fft.irfft2(spectrum, shape)[:rows, :cols].ravel()

            return LinearOperator((y.size, y.size), multiply, dtype=float)

        sigma, inverse = operator(eigenvalues), operator(1 / eigenvalues)
        z = np.array([cg(sigma, column, M=inverse, atol=0, **tolerance)[0] for column in x.T])
        return np.linalg.solve(z @ x, z @ y)

    return fit


def dense_cholesky(data, model):
    x, y = columns(data)
    lags = [np.arange(n) for n in data.shape[1:]]
    down, across = (linalg.toeplitz(each) for each in lags)
    table = matern(model, *lags)
    sigma = table[down[:, None, :, None], across[None, :, None, :]].reshape(y.size, y.size)

    def fit():
        z = linalg.cho_solve(linalg.cho_factor(sigma, check_finite=False), x, check_finite=False)
        return np.linalg.solve(z.T @ x, z.T @ y)

    return fit


METHODS = {
    "numpy": lambda data, model: normal_equations(data, model, data.shape[1]),
    "strips": lambda data, model: normal_equations(data, model, 32_000 // data.shape[2]),
    "dropping": lambda data, model: normal_equations(data, model, 32_000 // data.shape[2], True),
    "statsmodels": statsmodels_gls,
    "scipy": conjugate_gradients,
    "cholesky": dense_cholesky,
}


def main(job):
    data = np.fromfile(job["file"]).reshape(-1, job["rows"], job["cols"])
    fit = METHODS[job["method"]](data, job["model"])
    seconds = []
    while len(seconds) < 3 or sum(seconds) < 2:
        start = time.perf_counter()
        beta = fit()
        seconds.append(time.perf_counter() - start)
    print(json.dumps({"ms": 1000 * min(seconds), "beta": beta.tolist()}))


main(json.loads(sys.argv[1]))
