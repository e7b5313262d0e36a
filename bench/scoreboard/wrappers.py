"""Other people's routines as adapters: python3 wrappers.py NAME.

A wrapper converts the input to the routine's conventions, and picks the answer out of its result.
Where a routine takes covariances as its input, they come from the NumPy example.
"""

import sys
import warnings
from pathlib import Path

import numpy as np

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
sys.path[:0] = [str(EXAMPLES / "adapters"), str(EXAMPLES / "starters" / "python")]

from lattice_pbe_glue import innovation_variance, serve
from numpy_adapter import ar_correlations, axis_covariance, covariance_matrix


def takes(holds):
    if not holds:
        raise NotImplementedError


def ar(phi, variance=1):
    return {"kind": "ar", "phi": phi, "variance": variance}


def observed(y, X):
    return y[~np.isnan(y)], X[~np.isnan(y)]


def along(grid, first, second):
    """Of two things, that for the axis along which a complete series runs."""
    takes(min(grid.shape) == 1 and not np.isnan(grid).any())
    return first if grid.shape[0] > 1 else second


def statsmodels_ols():
    from statsmodels.api import OLS

    return {"lse": lambda y, X: OLS(*observed(y, X)).fit().params}


def statsmodels_gls():
    from statsmodels.api import GLS

    def fit(y, X, model):
        return GLS(*observed(y, X), sigma=covariance_matrix(model, ~np.isnan(y))).fit()

    def standard_errors(y, X, model):
        result = fit(y, X, model)
        return result.bse, result.scale

    def log_likelihood(y, X, model, restricted):
        takes(not restricted and X.shape[2] > 0)
        return fit(y, X, model).llf

    def pbe(y, X, phi1, phi2):
        return fit(y, X, {"kind": "separable", "axis1": ar(phi1), "axis2": ar(phi2)}).params

    return {"glse": lambda y, X, model: fit(y, X, model).params, **locals()}


def statsmodels_glsar():
    from statsmodels.api import GLSAR

    def pbe(y, X, phi1, phi2):
        phi = along(y, phi1, phi2)
        takes(y.size - len(phi) >= X.shape[2])
        return GLSAR(*observed(y, X), rho=phi).fit().params

    return locals()


def statsmodels_yule_walker():
    from statsmodels.regression import linear_model

    def yule_walker(grid, order1, order2):
        phi, deviation = linear_model.yule_walker(grid.ravel().copy(), along(grid, order1, order2), "adjusted")
        return *along(grid, (phi, []), ([], phi)), deviation**2

    return locals()


def statsmodels_acovf():
    from statsmodels.tsa.stattools import acovf

    def sample_autocovariance(grid, h1, h2):
        return acovf(grid.ravel(), adjusted=True)[abs(along(grid, h1, h2))]

    return locals()


def statsmodels_arma_acovf():
    from statsmodels.tsa.arima_process import arma_acovf

    def of_axis(axis, lags):
        takes(axis["kind"] == "ar")
        phi = axis["phi"]
        innovation = axis["variance"] * (1 - phi @ ar_correlations(phi, 0)[1:])
        return arma_acovf(np.r_[1, -phi], np.ones(1), abs(lags).max() + 1, innovation)[abs(lags)]

    def covariance(model, h1, h2):
        takes(model["kind"] == "separable")
        return of_axis(model["axis1"], h1) * of_axis(model["axis2"], h2)

    return locals()


def nitime_yule_walker():
    from nitime.algorithms import AR_est_YW

    def yule_walker(grid, order1, order2):
        takes(along(grid, order1, order2) > 0)
        phi, variance = AR_est_YW(grid.ravel() - grid.mean(), order1 + order2)
        return *along(grid, (phi, []), ([], phi)), variance

    return locals()


def nitime_ar_generator():
    from nitime.utils import ar_generator

    def simulate(model, rows, cols, draws, seed):
        takes(model["kind"] == "separable" and model["axis1"]["kind"] == model["axis2"]["kind"] == "ar" and rows * cols > 1)
        phi = along(np.zeros((rows, cols)), model["axis1"], model["axis2"])["phi"]
        noise = innovation_variance(phi, model["axis1"]["variance"] * model["axis2"]["variance"])
        np.random.seed(seed)
        series = [ar_generator(rows * cols, noise, phi, drop_transients=500)[0] for _ in range(draws)]
        return np.reshape(series, (draws, rows, cols))

    return locals()


def scipy_solve_toeplitz():
    from scipy.linalg import solve_toeplitz

    def prediction_coefficients(phi, n, m):
        return solve_toeplitz(*(axis_covariance(ar(phi), start + np.arange(n)) for start in (0, m)))

    return locals()


def kernel_of(model):
    from sklearn.gaussian_process.kernels import Matern, WhiteKernel

    if model["kind"] == "sum":
        first, *rest = map(kernel_of, model["terms"])
        return sum(rest, first)
    if model["kind"] == "matern":
        return model["variance"] * Matern(model["rho"] / np.sqrt(2), nu=model["nu"])
    takes(model["kind"] == "separable")
    takes(all(model[axis]["kind"] == "ar" and model[axis]["phi"].size == 0 for axis in ("axis1", "axis2")))
    return WhiteKernel(model["axis1"]["variance"] * model["axis2"]["variance"])


def sklearn_matern():
    def covariance(model, h1, h2):
        takes(model["kind"] == "matern")
        return kernel_of(model)([[0, 0]], np.column_stack([h1, h2]))

    return locals()


def sklearn_sample_y():
    from sklearn.gaussian_process import GaussianProcessRegressor

    def simulate(model, rows, cols, draws, seed):
        cells = np.argwhere(np.ones((rows, cols)))
        return GaussianProcessRegressor(kernel_of(model)).sample_y(cells, draws, seed).T.reshape(draws, rows, cols)

    return locals()


def sklearn_process():
    from sklearn.gaussian_process import GaussianProcessRegressor
    from sklearn.gaussian_process.kernels import Matern

    def fit(y, X, model, noise):
        """Two length scales lie along the axes, so the cells are turned to meet them."""
        takes(X.shape[2] == 0 and model["kind"] in ("matern", "anisotropic-matern"))
        cos, sin = np.cos(model.get("angle", 0)), np.sin(model.get("angle", 0))
        turned = lambda cells: cells @ np.array([[cos, -sin], [sin, cos]])
        kernel = model["variance"] * Matern(model["rho"] / np.sqrt(2), nu=model["nu"])
        process = GaussianProcessRegressor(kernel, alpha=noise, optimizer=None)
        return process.fit(turned(np.argwhere(~np.isnan(y))), y[~np.isnan(y)]), turned

    def predict(y, X, model, t1, t2, noise):
        process, turned = fit(y, X, model, noise)
        mean, deviation = process.predict(turned(np.column_stack([t1, t2])), return_std=True)
        return mean, deviation**2

    def log_likelihood(y, X, model, restricted):
        return fit(y, X, model, 0)[0].log_marginal_likelihood()

    return locals()


warnings.simplefilter("ignore")
serve(globals()[sys.argv[1]]())
