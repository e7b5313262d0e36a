"""Your functions, for lattice-pbe to check. Fill in those that you have, and leave the rest.

    lattice-pbe check --suite standard --edition 2 --skip refusals -- python3 adapter.py

y      rows x cols, with NaN at a missing cell. Axis 1 runs down the rows.
X      rows x cols x p, so X.reshape(-1, p) goes with y.ravel(). No intercept is added.
       For predict and log_likelihood p may be 0, and the mean is then known to be zero.
       y, X or a grid that holds only whole numbers is an integer array, as when it is read from a file.
model  a dict with a "kind", and that kind's fields:
         "separable"  axis1, axis2: each is "ar" (phi, variance) or "matern"
         "matern"     nu, rho, variance; the Bessel argument is 2 sqrt(nu) distance / rho
         "anisotropic-matern"  nu, rho (along, across), angle (radians from axis 1 toward axis 2), variance
         "ma"         theta (a matrix), innovationVariance
         "sum"        terms: a list of models, whose covariances add
A variance is the marginal one, and z(t) = phi[0] z(t - 1) + ... + noise. An empty phi is white noise.
innovation_variance(phi, variance) gives the variance of that noise, and marginal_variance(phi, innovation) goes back.

Raise NotImplementedError for input that your code does not take, such as a kind of model or a
missing cell. To test your checks of bad input too, drop --skip refusals, and call refuse(code)
with "invalid-input", "non-stationary" or "rank-deficient". docs/protocol.md in the lattice-pbe
package defines each op.
"""

import numpy as np
from lattice_pbe_glue import innovation_variance, marginal_variance, refuse, serve


def lse(y, X):
    """Least squares: beta, of length p."""
    raise NotImplementedError


def pbe(y, X, phi1, phi2):
    """GLS under AR(phi1) down the rows times AR(phi2) along them: beta."""
    raise NotImplementedError


def glse(y, X, model):
    """GLS under the model: beta."""
    raise NotImplementedError


def feasible_pbe(y, X, order1, order2):
    """The LSE, Yule-Walker on its residuals, then the PBE: (beta, phi1, phi2)."""
    raise NotImplementedError


def standard_errors(y, X, model):
    """(values, residualVariance): s^2 = r' Sigma^-1 r / (n - p) is the second, and the first
    holds the roots of the diagonal of s^2 (X' Sigma^-1 X)^-1."""
    raise NotImplementedError


def log_likelihood(y, X, model, restricted):
    """-(n log 2 pi + log det Sigma + r' Sigma^-1 r) / 2, with Sigma as given. If restricted,
    n - p replaces n, and log det X' Sigma^-1 X joins the sum."""
    raise NotImplementedError


def reml(y, X, order1, order2):
    """The maximum of the restricted likelihood over AR x AR models: (phi1, phi2, variance)."""
    raise NotImplementedError


def simulate(model, rows, cols, draws, seed):
    """Independent Gaussian fields of mean zero, as an array of shape (draws, rows, cols)."""
    raise NotImplementedError


def predict(y, X, model, t1, t2, noise):
    """Universal kriging at the cells y[t1, t2]: (mean, variance). t1 and t2 are vectors, and count
    from 0. noise is the variance of a measurement error in y, and no part of what is predicted."""
    raise NotImplementedError


def covariance(model, h1, h2):
    """The covariance at each lag. h1 and h2 are vectors of one length."""
    raise NotImplementedError


def spectral_density(model, lambda1, lambda2):
    """(2 pi)^-2 times the sum of gamma(h) exp(-i h.lambda), at each frequency in radians."""
    raise NotImplementedError


def sample_autocovariance(grid, h1, h2):
    """One number: the mean product of centred values, over the pairs of cells at this lag."""
    raise NotImplementedError


def yule_walker(grid, order1, order2):
    """(phi1, phi2, innovationVariance), from those autocovariances along each axis."""
    raise NotImplementedError


def ar_precision(phi, variance, n):
    """The inverse of the n x n covariance of an AR series."""
    raise NotImplementedError


def kronecker_solve(grid, phi1, phi2, variance):
    """The inverse covariance of the AR x AR field applied to the grid, as a grid."""
    raise NotImplementedError


def prediction_coefficients(phi, n, m):
    """The solution of Sigma_n pi = (gamma(m), ..., gamma(m + n - 1))."""
    raise NotImplementedError


def exact_covariance(estimator, X, model, phi1, phi2):
    """D Var(beta) D, with the lengths of the regressors in D. estimator is "lse", "glse" or
    "pbe", and only the last uses phi1 and phi2."""
    raise NotImplementedError


def asymptotic_covariance(estimator, frequencies, masses, model, phi1, phi2):
    """Its limit. frequencies is k x 2, and masses is k x p x p."""
    raise NotImplementedError


if __name__ == "__main__":
    serve(globals())
