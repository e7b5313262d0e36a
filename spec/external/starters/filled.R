# Every function of the R starter, from the R example. The test puts this into adapter.R.
example <- new.env()
sys.source(file.path(Sys.getenv("EXAMPLES"), "r_adapter.R"), example)
example$to_matrix <- function(rows) if (is.matrix(rows)) rows + 0 else do.call(rbind, rows)

ar <- function(phi, variance = 1) list(kind = "ar", phi = phi, variance = variance)
working <- function(phi1, phi2, variance = 1) list(kind = "separable", axis1 = ar(phi1, variance), axis2 = ar(phi2))
grids <- function(X) lapply(seq_len(dim(X)[3]), function(j) matrix(X[, , j], nrow(X)))

lse <- function(y, X) glse(y, X, NULL)
glse <- function(y, X, model) matrix(example$estimate(example$design(y, grids(X)), model)$beta)
pbe <- function(y, X, phi1, phi2) glse(y, X, working(phi1, phi2))
feasible_pbe <- function(y, X, p, q) example$feasible_pbe(y, grids(X), c(p, q))
standard_errors <- function(y, X, model) example$standard_errors(y, grids(X), model)
log_likelihood <- function(y, X, model, restricted) example$log_likelihood(y, grids(X), model, restricted)$value
reml <- function(y, X, p, q) example$reml(y, grids(X), c(p, q))
simulate <- function(...) aperm(example$simulate_fields(...)$grids, c(2, 3, 1))
predict <- function(y, X, model, t1, t2, noise) example$krige(y, grids(X), model, cbind(t1, t2), noise)
covariance <- example$covariance
spectral_density <- function(model, l1, l2) example$spectral_density(model, cbind(l1, l2))
sample_autocovariance <- example$autocovariance
yule_walker <- function(grid, p, q) example$yule_walker(grid, c(p, q))
ar_precision <- function(phi, variance, n) solve(example$axis_matrix(ar(phi, variance), n))
kronecker_solve <- function(grid, ...) example$ops[["kronecker-solve"]](working(...), grid)$grid
prediction_coefficients <- function(phi, n, m) example$ops[["prediction-coefficients"]](ar(phi), n, m)$values
exact_covariance <- function(estimator, X, model, ...) example$exact_covariance(estimator, grids(X), model, working(...))$matrix
asymptotic_covariance <- function(estimator, frequencies, masses, model, ...) {
  atoms <- Map(function(k, mass) list(lambda = frequencies[k, ], mass = mass), seq_len(nrow(frequencies)), grids(masses))
  example$asymptotic_covariance(estimator, atoms, model, working(...))$matrix
}
