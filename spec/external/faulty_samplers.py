"""The classic faults of samplers, as they are written with NumPy: python3 faulty_samplers.py NAME."""

import sys
from functools import partial

import numpy as np
from numpy_adapter import ar_correlations, covariance, covariance_matrix, serve
from scipy import linalg, signal


def on_torus(padding):
    def sample(model, shape, draws, rng):
        torus = [padding * n for n in shape]
        lags = np.ix_(*(np.rint(np.fft.fftfreq(n) * n).astype(int) for n in torus))
        eigenvalues = np.fft.fft2(covariance(model, *lags)).real.clip(0)
        noise = np.fft.fft2(rng.standard_normal((draws, *torus)))
        return np.fft.ifft2(np.sqrt(eigenvalues) * noise).real[:, : shape[0], : shape[1]]

    return sample


def from_zeros(model, shape, draws, rng, burn_in=0):
    axes = [model.get(name, model) for name in ("axis1", "axis2")]
    if any(axis["kind"] != "ar" for axis in axes):
        raise NotImplementedError
    z = rng.standard_normal((draws, *(n + burn_in * (n > 1) for n in shape)))
    for k, axis in enumerate(axes, 1):
        phi = np.array(axis["phi"])
        innovation = axis["variance"] * (1 - phi @ ar_correlations(phi, 0)[1:])
        z = signal.lfilter([np.sqrt(innovation)], np.r_[1, -phi], z, axis=k)
    return z[:, -shape[0] :, -shape[1] :]


def by_factor(multiple, lower):
    def sample(model, shape, draws, rng):
        factor = linalg.cholesky(covariance_matrix(model, np.ones(shape, bool)), lower=lower)
        return multiple * (factor @ rng.standard_normal((len(factor), draws))).T.reshape(draws, *shape)

    return sample


sample = {
    "embedding-clipped": on_torus(2),
    "field-wraps-around": on_torus(1),
    "no-burn-in": from_zeros,
    "burn-in-1000": partial(from_zeros, burn_in=1000),
    "burn-in-2000": partial(from_zeros, burn_in=2000),
    "wrong-triangle": by_factor(1, False),
    "1.1": by_factor(1.1, True),
    "1.03": by_factor(1.03, True),
}[sys.argv[1]]
serve({"simulate": lambda model, rows, cols, draws, seed: {"grids": sample(model, (rows, cols), draws, np.random.default_rng(seed))}})
