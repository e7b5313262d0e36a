"""The ops that statsmodels can do: OLS, GLS, and AR covariances by arma_acovf.

    lattice-pbe check -- python3 statsmodels_adapter.py

Every number comes from statsmodels. Reading the input, checking the rank (statsmodels uses a
pseudo-inverse) and the request loop come from numpy_adapter.py, which must be in this folder.
"""

import numpy as np
from numpy_adapter import demand, design, serve
from scipy.linalg import toeplitz
from statsmodels.regression.linear_model import GLS, OLS
from statsmodels.tsa.arima_process import ArmaProcess, arma_acovf


def axes(model):
    if model["kind"] != "separable" or {model["axis1"]["kind"], model["axis2"]["kind"]} != {"ar"}:
        raise NotImplementedError
    return model["axis1"], model["axis2"]


def autocovariances(axis, count):
    polynomial = np.array([1, *(-np.array(axis["phi"]))])
    demand(ArmaProcess(polynomial).isstationary, "phi is not stationary", "non-stationary")
    gamma = arma_acovf(polynomial, np.ones(1), nobs=count)
    return axis["variance"] * gamma / gamma[0]


def covariance(model, lags):
    down, across = (
        autocovariances(axis, h.max() + 1)[h] for axis, h in zip(axes(model), np.abs(lags).T)
    )
    return {"values": down * across}


def lse(y, x):
    _, response, columns = design(y, x)
    return {"beta": OLS(response, columns).fit(method="qr").params}


def glse(y, x, model):
    both = axes(model)
    observed, response, columns = design(y, x)
    sigma = np.kron(*(toeplitz(autocovariances(a, n)) for a, n in zip(both, observed.shape)))
    keep = np.flatnonzero(observed)
    return {"beta": GLS(response, columns, sigma[np.ix_(keep, keep)]).fit(method="qr").params}


serve(
    {
        "covariance": covariance,
        "lse": lse,
        "glse": glse,
        "pbe": lambda y, x, working: glse(y, x, working),
    }
)
