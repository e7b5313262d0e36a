# Every op in base R, with dense matrices. Needs jsonlite.
#
#   lattice-pbe check --suite standard --edition 2 -- Rscript r_adapter.R
#
# To test your own code, call it from the functions in `ops`, and delete the entries that you lack.

demand <- function(holds, message, code = "invalid-input") {
  if (!holds) stop(errorCondition(message, code = code, class = "refusal"))
}
unsupported <- function() stop(errorCondition("unsupported", class = "unsupported"))

# JSON arrives as nested lists, since jsonlite's simplification depends on the sizes.
to_vector <- function(items) vapply(items, function(item) if (is.null(item)) NA_real_ else item, 0)
to_matrix <- function(rows) {
  demand(length(unique(lengths(rows))) == 1, "a grid must be rectangular")
  do.call(rbind, lapply(rows, to_vector))
}

# Models

# rho(0), rho(1), ...: at least `count` of them, and at least P + 1.
ar_correlations <- function(phi, count) {
  if (length(phi) == 0) return(c(1, numeric(count)))
  demand(all(Mod(polyroot(c(1, -phi))) > 1), "phi is not stationary", "non-stationary")
  unname(ARMAacf(ar = phi, lag.max = max(count, length(phi) + 1)))
}

matern_rate <- function(model) {
  demand(model$nu > 0 && model$rho > 0, "nu and rho must be positive")
  2 * sqrt(model$nu) / model$rho
}

matern <- function(model, distance) {
  x <- matern_rate(model) * ifelse(distance > 0, distance, 1)
  factor <- exp(model$nu * log(x / 2) - x - lgamma(model$nu))
  model$variance * ifelse(distance > 0, 2 * factor * besselK(x, model$nu, expon.scaled = TRUE), 1)
}

# The isotropic Matern whose covariance is nowhere below an anisotropic one's.
longer_range <- function(model) {
  demand(all(unlist(model$rho) > 0), "nu and rho must be positive")
  modifyList(model, list(rho = max(unlist(model$rho))))
}

anisotropic <- function(model, h1, h2) {
  isotropic <- longer_range(model)
  along <- (h1 * cos(model$angle) + h2 * sin(model$angle)) / model$rho[[1]]
  across <- (h2 * cos(model$angle) - h1 * sin(model$angle)) / model$rho[[2]]
  matern(isotropic, isotropic$rho * sqrt(along^2 + across^2))
}

axis_covariance <- function(axis, lags) {
  if (axis$kind == "matern") return(matern(axis, abs(lags)))
  axis$variance * ar_correlations(to_vector(axis$phi), max(abs(lags)) + 1)[abs(lags) + 1]
}

covariance <- function(model, h1, h2) {
  if (model$kind == "sum") return(Reduce(`+`, lapply(model$terms, covariance, h1, h2)))
  if (model$kind == "separable") {
    return(axis_covariance(model$axis1, h1) * axis_covariance(model$axis2, h2))
  }
  if (model$kind == "matern") return(matern(model, sqrt(h1^2 + h2^2)))
  if (model$kind == "anisotropic-matern") return(anisotropic(model, h1, h2))
  theta <- to_matrix(model$theta)
  down <- outer(c(row(theta)), c(row(theta)), "-")
  across <- outer(c(col(theta)), c(col(theta)), "-")
  products <- model$innovationVariance * outer(c(theta), c(theta))
  mapply(function(a, b) sum(products[down == a & across == b]), h1, h2)
}

# The lags from 0 to where a Matern covariance is negligible, and their weights in its density.
matern_lags <- function(model) 0:ceiling((45 + 2 * model$nu) / matern_rate(model))
cosines <- function(lags, frequencies) ifelse(lags > 0, 2, 1) * cos(outer(lags, frequencies))

axis_density <- function(axis, frequencies) {
  if (axis$kind == "matern") {
    lags <- matern_lags(axis)
    return(colSums(cosines(lags, frequencies) * matern(axis, lags)) / (2 * pi))
  }
  phi <- to_vector(axis$phi)
  innovation <- axis$variance * (1 - sum(phi * ar_correlations(phi, 0)[seq_along(phi) + 1]))
  transfer <- sapply(frequencies, function(l) 1 - sum(phi * exp(-1i * l * seq_along(phi))))
  innovation / Mod(transfer)^2 / (2 * pi)
}

spectral_density <- function(model, frequencies) {
  if (model$kind == "sum") return(Reduce(`+`, lapply(model$terms, spectral_density, frequencies)))
  l1 <- frequencies[, 1]
  l2 <- frequencies[, 2]
  if (model$kind == "separable") return(axis_density(model$axis1, l1) * axis_density(model$axis2, l2))
  if (model$kind == "matern") {
    lags <- matern_lags(model)
    table <- matern(model, sqrt(outer(lags^2, lags^2, "+")))
    return(colSums(cosines(lags, l1) * (table %*% cosines(lags, l2))) / (2 * pi)^2)
  }
  if (model$kind == "anisotropic-matern") {
    lags <- union(matern_lags(longer_range(model)), -matern_lags(longer_range(model)))
    table <- outer(lags, lags, anisotropic, model = model)
    waves <- function(frequencies) exp(-1i * outer(lags, frequencies))
    return(Re(colSums(waves(l1) * (table %*% waves(l2)))) / (2 * pi)^2)
  }
  theta <- to_matrix(model$theta)
  transfer <- function(a, b) sum(theta * exp(-1i * (a * (row(theta) - 1) + b * (col(theta) - 1))))
  model$innovationVariance * Mod(mapply(transfer, l1, l2))^2 / (2 * pi)^2
}

# `cells` holds (t1, t2) in each row, so the order of the cells does not matter.
covariance_matrix <- function(model, cells) {
  lags <- function(axis) c(outer(cells[, axis], cells[, axis], "-"))
  reach <- c(max(cells[, 1]), max(cells[, 2]))
  table <- outer(-reach[1]:reach[1], -reach[2]:reach[2], function(a, b) covariance(model, a, b))
  matrix(table[cbind(lags(1) + reach[1] + 1, lags(2) + reach[2] + 1)], nrow(cells))
}

axis_matrix <- function(axis, n) {
  demand(n >= 1, "n must be at least 1")
  toeplitz(axis_covariance(axis, seq_len(n) - 1))
}

# Estimators

autocovariance <- function(z, h1, h2) {
  demand(abs(h1) < nrow(z) && abs(h2) < ncol(z), "no two cells are at that lag")
  z <- z - mean(z, na.rm = TRUE)
  rows <- seq_len(nrow(z) - abs(h1)) + max(-h1, 0)
  cols <- seq_len(ncol(z) - abs(h2)) + max(-h2, 0)
  mean(z[rows, cols] * z[rows + h1, cols + h2], na.rm = TRUE)
}

yule_walker <- function(z, order) {
  demand(all(order >= 0), "an order must not be negative")
  fit <- list(innovationVariance = autocovariance(z, 0, 0))
  for (axis in 1:2) {
    gamma <- sapply(0:order[axis], autocovariance, z = if (axis == 1) z else t(z), h2 = 0)
    demand(min(eigen(toeplitz(gamma))$values) > 0, "the fit is not stationary", "non-stationary")
    phi <- if (order[axis] > 0) solve(toeplitz(head(gamma, -1)), gamma[-1]) else numeric(0)
    fit[[paste0("phi", axis)]] <- phi
    fit$innovationVariance <- fit$innovationVariance * (1 - sum(phi * gamma[-1]) / gamma[1])
  }
  fit
}

values_at <- function(grids, cells) matrix(as.numeric(unlist(lapply(grids, `[`, cells))), nrow(cells))

# The observed cells, and y and X on them.
design <- function(y, x) {
  y <- to_matrix(y)
  x <- lapply(x, to_matrix)
  demand(all(unlist(lapply(x, dim)) == dim(y)), "each x must have the shape of y")
  cells <- which(!is.na(y), arr.ind = TRUE)
  columns <- values_at(x, cells)
  demand(qr(columns, tol = 1e-10)$rank == length(x), "the regressors are dependent", "rank-deficient")
  list(cells = cells, y = y[cells], x = columns)
}

# The matrix that takes y to the estimate: whiten by Cholesky, then solve by QR.
estimator_matrix <- function(data, model = NULL) {
  root <- if (!is.null(model)) chol(covariance_matrix(model, data$cells))
  parts <- qr(if (is.null(root)) data$x else backsolve(root, data$x, transpose = TRUE), LAPACK = TRUE)
  q <- if (is.null(root)) qr.Q(parts) else backsolve(root, qr.Q(parts))
  backsolve(qr.R(parts), t(q))[order(parts$pivot), , drop = FALSE]
}

estimate <- function(data, model = NULL) list(beta = c(estimator_matrix(data, model) %*% data$y))

feasible_pbe <- function(y, x, order) {
  data <- design(y, x)
  residuals <- to_matrix(y)
  residuals[data$cells] <- data$y - data$x %*% estimate(data)$beta
  fit <- yule_walker(residuals, to_vector(order))
  ar <- function(phi) list(kind = "ar", phi = phi, variance = 1)
  working <- list(kind = "separable", axis1 = ar(fit$phi1), axis2 = ar(fit$phi2))
  c(estimate(data, working), fit[c("phi1", "phi2")])
}

# Variances

exact_covariance <- function(estimator, x, model, working = NULL) {
  data <- design(x[[1]], x)
  assumed <- switch(estimator, lse = NULL, glse = model, pbe = working)
  g <- sqrt(colSums(data$x^2)) * estimator_matrix(data, assumed)
  list(matrix = g %*% covariance_matrix(model, data$cells) %*% t(g))
}

# Theorem 4, which is Theorem 1 at g = f and Theorem 2 at g = 1.
asymptotic_covariance <- function(estimator, atoms, model, working = NULL) {
  frequencies <- to_matrix(lapply(atoms, function(atom) atom$lambda))
  integral <- function(values) Reduce(`+`, Map(function(a, v) v * to_matrix(a$mass), atoms, values))
  f <- spectral_density(model, frequencies)
  g <- switch(estimator, lse = f^0, glse = f, pbe = spectral_density(working, frequencies))
  bread <- solve(integral(1 / g))
  list(matrix = (2 * pi)^2 * bread %*% integral(f / g^2) %*% bread)
}

# Standard errors, likelihoods and simulation

whitened_fit <- function(data, model) {
  root <- chol(covariance_matrix(model, data$cells))
  parts <- qr(backsolve(root, data$x, transpose = TRUE), tol = 0)
  list(
    r = if (ncol(data$x) > 0) qr.R(parts), # R'R = X' Sigma^-1 X
    form = sum(qr.resid(parts, backsolve(root, data$y, transpose = TRUE))^2),
    log_det = 2 * sum(log(diag(root))),
    log_det_information = 2 * sum(log(abs(diag(parts$qr))))
  )
}

standard_errors <- function(y, x, model) {
  data <- design(y, x)
  fit <- whitened_fit(data, model)
  variance <- fit$form / (length(data$y) - length(x))
  list(residualVariance = variance, values = sqrt(variance * diag(chol2inv(fit$r))))
}

log_likelihood <- function(y, x, model, restricted) {
  data <- design(y, x)
  fit <- whitened_fit(data, model)
  deviance <- length(data$y) * log(2 * pi) + fit$log_det + fit$form
  if (restricted) deviance <- deviance + fit$log_det_information - length(x) * log(2 * pi)
  list(value = -deviance / 2)
}

# Searches over the partial autocorrelations, up to tanh(4) = 0.9993, with the variance profiled out.
reml <- function(y, x, order) {
  order <- to_vector(order)
  demand(all(order >= 0), "an order must not be negative")
  data <- design(y, x)
  freedom <- length(data$y) - length(x)
  ar <- function(partials) {
    phi <- Reduce(function(phi, partial) c(phi - partial * rev(phi), partial), partials, numeric(0))
    list(kind = "ar", phi = phi, variance = 1)
  }
  profile <- function(point) {
    partials <- tanh(point)
    model <- list(kind = "separable", axis1 = ar(head(partials, order[1])), axis2 = ar(tail(partials, order[2])))
    fit <- whitened_fit(data, model)
    list(
      deviance = log(fit$form) + (fit$log_det + fit$log_det_information) / freedom,
      fit = list(phi1 = model$axis1$phi, phi2 = model$axis2$phi, variance = fit$form / freedom)
    )
  }
  best <- numeric(sum(order))
  if (sum(order) > 0) best <- nlminb(best, function(at) profile(at)$deviance, lower = -4, upper = 4)$par
  profile(best)$fit
}

# toJSON writes an array by its first index, so the draws come first.
simulate_fields <- function(model, rows, cols, draws, seed) {
  root <- chol(covariance_matrix(model, which(matrix(TRUE, rows, cols), arr.ind = TRUE)))
  set.seed(seed)
  list(grids = array(matrix(rnorm(draws * rows * cols), draws) %*% root, c(draws, rows, cols)))
}

# Kriging

krige <- function(y, x, model, cells, noise) {
  data <- design(y, x)
  cells <- to_matrix(cells)
  demand(all(t(cells) >= 1 & t(cells) <= dim(to_matrix(y))), "a cell is off the lattice")
  demand(noise >= 0, "noise must not be negative")
  seen <- seq_along(data$y)
  sigma <- covariance_matrix(model, rbind(data$cells, cells))
  root <- chol(sigma[seen, seen] + diag(noise, length(seen)))
  whiten <- function(b) backsolve(root, b, transpose = TRUE)
  weights <- whiten(sigma[seen, -seen, drop = FALSE])
  variance <- sigma[1, 1] - colSums(weights^2)
  if (length(x) > 0) {
    # With QR = the whitened X, u' (X' S^-1 X)^-1 u is the squared length of R'^-1 u.
    parts <- qr(whiten(data$x), tol = 0)
    own <- backsolve(qr.R(parts), t(values_at(lapply(x, to_matrix), cells)), transpose = TRUE)
    u <- own - crossprod(qr.Q(parts), weights)
    weights <- weights + qr.Q(parts) %*% u
    variance <- variance + colSums(u^2)
  }
  list(mean = c(crossprod(weights, whiten(data$y))), variance = variance)
}

ops <- list(
  "covariance" = function(model, lags) {
    list(values = covariance(model, to_matrix(lags)[, 1], to_matrix(lags)[, 2]))
  },
  "spectral-density" = function(model, frequencies) {
    list(values = spectral_density(model, to_matrix(frequencies)))
  },
  "ar-precision" = function(axis, n) list(matrix = solve(axis_matrix(axis, n))),
  "kronecker-solve" = function(working, grid) {
    z <- to_matrix(grid)
    down <- solve(axis_matrix(working$axis1, nrow(z)), z)
    list(grid = t(solve(axis_matrix(working$axis2, ncol(z)), t(down))))
  },
  "prediction-coefficients" = function(axis, n, m) {
    list(values = solve(axis_matrix(axis, n), axis_covariance(axis, m + seq_len(n) - 1)))
  },
  "sample-autocovariance" = function(grid, lags) {
    list(values = sapply(lags, function(lag) autocovariance(to_matrix(grid), lag[[1]], lag[[2]])))
  },
  "yule-walker" = function(grid, order) yule_walker(to_matrix(grid), to_vector(order)),
  "lse" = function(y, x) estimate(design(y, x)),
  "glse" = function(y, x, model) estimate(design(y, x), model),
  "pbe" = function(y, x, working) estimate(design(y, x), working),
  "feasible-pbe" = feasible_pbe,
  "exact-covariance" = exact_covariance,
  "asymptotic-covariance" = asymptotic_covariance,
  "standard-errors" = standard_errors,
  "log-likelihood" = log_likelihood,
  "reml" = reml,
  "simulate" = simulate_fields,
  "predict" = krige
)

# Answers each line. An op that is not in `ops`, or calls unsupported(), is unsupported.
serve <- function(ops) {
  input <- file("stdin", open = "r")
  while (length(line <- readLines(input, n = 1)) > 0) {
    request <- jsonlite::parse_json(line)
    op <- ops[[request$op]]
    reply <- tryCatch(
      if (is.null(op)) unsupported() else list(output = do.call(op, request$input)),
      unsupported = function(e) list(unsupported = TRUE),
      refusal = function(e) list(error = list(code = e$code, message = conditionMessage(e)))
    )
    # Without digits = NA, jsonlite rounds to four decimals.
    writeLines(jsonlite::toJSON(c(list(id = request$id), reply), auto_unbox = TRUE, digits = NA))
    flush(stdout())
  }
}

if (sys.nframe() == 0) serve(ops) # Not when another script sources this one.
