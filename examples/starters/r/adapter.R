# Your functions, for lattice-pbe to check. Fill in those that you have, and leave the rest.
#
#   lattice-pbe check --suite standard --edition 2 --skip refusals -- Rscript adapter.R
#
# y      a rows x cols matrix, with NA at a missing cell. Axis 1 runs down the rows.
# X      rows x cols x p, so matrix(X, ncol = p) goes with c(y). No intercept is added.
#        For predict and log_likelihood p may be 0, and the mean is then known to be zero.
#        y, X or a grid that holds only whole numbers is of type integer, as when it is read from a file.
# model  a list with a "kind", and that kind's fields:
#          "separable"  axis1, axis2: each is "ar" (phi, variance) or "matern"
#          "matern"     nu, rho, variance; the Bessel argument is 2 sqrt(nu) distance / rho
#          "anisotropic-matern"  nu, rho (along, across), angle (radians from axis 1 toward axis 2), variance
#          "ma"         theta (a matrix), innovationVariance
#          "sum"        terms: a list of models, whose covariances add
# A variance is the marginal one, and z(t) = phi[1] z(t - 1) + ... + noise. An empty phi is white noise.
# innovation_variance(phi, variance) gives the variance of that noise, and marginal_variance(phi, innovation) goes back.
#
# Call unsupported() for input that your code does not take, such as a kind of model or a missing
# cell. To test your checks of bad input too, drop --skip refusals, and call refuse(code) with
# "invalid-input", "non-stationary" or "rank-deficient". docs/protocol.md in the lattice-pbe package
# defines each op.

# Least squares: beta, of length p.
lse <- function(y, X) {
  unsupported()
}

# GLS under AR(phi1) down the rows times AR(phi2) along them: beta.
pbe <- function(y, X, phi1, phi2) {
  unsupported()
}

# GLS under the model: beta.
glse <- function(y, X, model) {
  unsupported()
}

# The LSE, Yule-Walker on its residuals, then the PBE: list(beta =, phi1 =, phi2 =).
feasible_pbe <- function(y, X, order1, order2) {
  unsupported()
}

# list(values =, residualVariance =): s^2 = r' Sigma^-1 r / (n - p) is the second, and the first
# holds the roots of the diagonal of s^2 (X' Sigma^-1 X)^-1.
standard_errors <- function(y, X, model) {
  unsupported()
}

# -(n log 2 pi + log det Sigma + r' Sigma^-1 r) / 2, with Sigma as given. If restricted,
# n - p replaces n, and log det X' Sigma^-1 X joins the sum.
log_likelihood <- function(y, X, model, restricted) {
  unsupported()
}

# The maximum of the restricted likelihood over AR x AR models: list(phi1 =, phi2 =, variance =).
reml <- function(y, X, order1, order2) {
  unsupported()
}

# Independent Gaussian fields of mean zero, as an array of shape rows x cols x draws.
simulate <- function(model, rows, cols, draws, seed) {
  unsupported()
}

# Universal kriging at the cells y[cbind(t1, t2)]: list(mean =, variance =). noise is the variance
# of a measurement error in y, and no part of what is predicted. The name hides stats::predict.
predict <- function(y, X, model, t1, t2, noise) {
  unsupported()
}

# The covariance at each lag. h1 and h2 are vectors of one length.
covariance <- function(model, h1, h2) {
  unsupported()
}

# (2 pi)^-2 times the sum of gamma(h) exp(-i h.lambda), at each frequency in radians.
spectral_density <- function(model, lambda1, lambda2) {
  unsupported()
}

# One number: the mean product of centred values, over the pairs of cells at this lag.
sample_autocovariance <- function(grid, h1, h2) {
  unsupported()
}

# list(phi1 =, phi2 =, innovationVariance =), from those autocovariances along each axis.
yule_walker <- function(grid, order1, order2) {
  unsupported()
}

# The inverse of the n x n covariance of an AR series.
ar_precision <- function(phi, variance, n) {
  unsupported()
}

# The inverse covariance of the AR x AR field applied to the grid, as a grid.
kronecker_solve <- function(grid, phi1, phi2, variance) {
  unsupported()
}

# The solution of Sigma_n pi = (gamma(m), ..., gamma(m + n - 1)).
prediction_coefficients <- function(phi, n, m) {
  unsupported()
}

# D Var(beta) D, with the lengths of the regressors in D. estimator is "lse", "glse" or
# "pbe", and only the last uses phi1 and phi2.
exact_covariance <- function(estimator, X, model, phi1, phi2) {
  unsupported()
}

# Its limit. frequencies is k x 2, and masses is p x p x k.
asymptotic_covariance <- function(estimator, frequencies, masses, model, phi1, phi2) {
  unsupported()
}

if (sys.nframe() == 0) {
  local({
    script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
    source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "lattice_pbe_glue.R"))
  })
  lattice_pbe$serve(globalenv())
}
