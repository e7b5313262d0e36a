# Other people's routines as adapters: Rscript wrappers.R NAME.
#
# A wrapper converts the input to the routine's conventions, and picks the answer out of its result.
# Where a routine takes covariances as its input, they come from the R example.

script <- gsub("~+~", " ", sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)), fixed = TRUE)
examples <- file.path(dirname(script), "..", "..", "examples")
source(file.path(examples, "starters", "r", "lattice_pbe_glue.R"))
example <- new.env()
sys.source(file.path(examples, "adapters", "r_adapter.R"), example)

takes <- function(holds) if (!holds) unsupported()
ar_axis <- function(phi) list(kind = "ar", phi = phi, variance = 1)
working <- function(phi1, phi2) list(kind = "separable", axis1 = ar_axis(phi1), axis2 = ar_axis(phi2))
is_ar <- function(axis, order = length(axis$phi)) axis$kind == "ar" && length(axis$phi) == order
is_working <- function(model) model$kind == "separable" && is_ar(model$axis1) && is_ar(model$axis2)
is_nugget <- function(model) is_working(model) && length(c(model$axis1$phi, model$axis2$phi)) == 0

# The example takes a model as JSON gives it, with a matrix as a list of rows.
as_parsed <- function(model) {
  if (model$kind == "sum") model$terms <- lapply(model$terms, as_parsed)
  if (model$kind == "ma") model$theta <- asplit(model$theta, 1)
  model
}
variance_of <- function(model) example$covariance(as_parsed(model), 0, 0)
innovation_share <- function(phi) 1 - sum(phi * example$ar_correlations(phi, 0)[seq_along(phi) + 1])

# The range that makes the Bessel argument distance / range.
plain_range <- function(model) model$rho / (2 * sqrt(model$nu))

# A Matern of one of these kinds, with the variance of its nugget.
matern_and_nugget <- function(model, kinds = "matern") {
  terms <- if (model$kind == "sum") model$terms else list(model)
  others <- Filter(Negate(is_nugget), terms)
  takes(length(others) == 1 && others[[1]]$kind %in% kinds)
  c(others[[1]], nugget = sum(vapply(Filter(is_nugget, terms), variance_of, 0)))
}

any_matern <- function(model) matern_and_nugget(model, c("matern", "anisotropic-matern"))

frame_of <- function(y, X) {
  takes(dim(X)[3] > 0)
  frame <- data.frame(y = c(y), t1 = c(row(y)), t2 = c(col(y)))
  frame$X <- matrix(X, ncol = dim(X)[3])
  frame[!is.na(frame$y), ]
}

# The axis along which a series runs.
series_axis <- function(grid) {
  takes(min(dim(grid)) == 1)
  if (nrow(grid) > 1) 1 else 2
}
on_axis <- function(axis, phi) if (axis == 1) list(phi1 = phi, phi2 = NULL) else list(phi1 = NULL, phi2 = phi)

nlme_gls <- function() {
  lines_along <- function(axis) if (axis == 1) ~ t1 | t2 else ~ t2 | t1
  fit <- function(y, X, model, ...) {
    frame <- frame_of(y, X)
    if (is_working(model)) {
      phi <- list(model$axis1$phi, model$axis2$phi)
      axis <- which(lengths(phi) > 0 & dim(y) > 1)
      correlation <- if (length(axis) == 1) {
        nlme::corARMA(phi[[axis]], lines_along(axis), p = length(phi[[axis]]), fixed = TRUE)
      } else if (length(axis) == 2) {
        # With scaled coordinates, exp(-manhattan distance) is AR(1) x AR(1).
        takes(all(lengths(phi) == 1) && all(unlist(phi) > 0))
        frame <- transform(frame, u = -log(phi[[1]]) * t1, v = -log(phi[[2]]) * t2)
        nlme::corExp(1, ~ u + v, metric = "manhattan", fixed = TRUE)
      }
    } else {
      part <- matern_and_nugget(model)
      takes(part$nu == 0.5)
      value <- c(plain_range(part), if (part$nugget > 0) part$nugget / variance_of(model))
      correlation <- nlme::corExp(value, ~ t1 + t2, nugget = part$nugget > 0, fixed = TRUE)
    }
    nlme::gls(y ~ 0 + X, frame, correlation = correlation, ...)
  }
  list(
    lse = function(y, X) coef(fit(y, X, working(NULL, NULL))),
    glse = function(y, X, model) coef(fit(y, X, model)),
    pbe = function(y, X, phi1, phi2) coef(fit(y, X, working(phi1, phi2))),
    standard_errors = function(y, X, model) {
      result <- fit(y, X, model)
      list(values = sqrt(diag(vcov(result))), residualVariance = result$sigma^2 / variance_of(model))
    },
    log_likelihood = function(y, X, model, restricted) {
      control <- nlme::glsControl(sigma = sqrt(variance_of(model)))
      c(logLik(fit(y, X, model, method = if (restricted) "REML" else "ML", control = control)))
    },
    reml = function(y, X, order1, order2) {
      takes(order1 == 0 || order2 == 0)
      axis <- if (order1 > 0) 1 else 2
      correlation <- if (order1 + order2 > 0) nlme::corARMA(form = lines_along(axis), p = order1 + order2)
      result <- nlme::gls(y ~ 0 + X, frame_of(y, X), correlation = correlation)
      phi <- if (order1 + order2 > 0) coef(result$modelStruct$corStruct, unconstrained = FALSE)
      c(on_axis(axis, phi), variance = result$sigma^2)
    }
  )
}

glmmtmb_ar1 <- function() {
  list(reml = function(y, X, order1, order2) {
    takes(order1 + order2 == 1)
    axis <- if (order1 > 0) 1 else 2
    frame <- frame_of(y, X)
    frame$time <- factor(frame[[paste0("t", axis)]], seq_len(dim(y)[axis]))
    frame$line <- factor(frame[[paste0("t", 3 - axis)]])
    result <- glmmTMB::glmmTMB(y ~ 0 + X + ar1(0 + time | line), frame, dispformula = ~0, REML = TRUE)
    block <- glmmTMB::VarCorr(result)$cond$line
    c(on_axis(axis, attr(block, "correlation")[1, 2]), variance = block[1, 1])
  })
}

mass_lm_gls <- function() {
  glse <- function(y, X, model) {
    frame <- frame_of(y, X)
    sigma <- example$covariance_matrix(as_parsed(model), cbind(frame$t1, frame$t2))
    coef(MASS::lm.gls(y ~ 0 + X, frame, W = sigma, inverse = TRUE))
  }
  list(glse = glse, pbe = function(y, X, phi1, phi2) glse(y, X, working(phi1, phi2)))
}

fields_matern <- function() {
  list(covariance = function(model, h1, h2) {
    takes(model$kind == "matern")
    fields::Matern(sqrt(h1^2 + h2^2), range = plain_range(model), nu = model$nu, phi = model$variance)
  })
}

# Each regressor's value at the cells.
regressors_at <- function(X, t1, t2) matrix(X, length(X[, , 1]))[t1 + nrow(X) * (t2 - 1), , drop = FALSE]

fields_mkrig <- function() {
  suppressMessages(library(fields))
  # fields multiplies a location by the inverse of V.
  fit <- function(y, X, part, nugget) {
    frame <- frame_of(y, X)
    angle <- if (is.null(part$angle)) 0 else part$angle
    V <- rbind(c(cos(angle), -sin(angle)), c(sin(angle), cos(angle))) %*% diag(plain_range(part), 2)
    mKrig(cbind(frame$t1, frame$t2), frame$y,
      Z = frame$X, m = 0, lambda = nugget / part$variance, find.trA = FALSE,
      cov.args = list(Covariance = "Matern", smoothness = part$nu, V = V)
    )
  }
  list(
    glse = function(y, X, model) fit(y, X, any_matern(model), any_matern(model)$nugget)$beta,
    predict = function(y, X, model, t1, t2, noise) {
      part <- any_matern(model)
      takes(part$nugget == 0)
      result <- fit(y, X, part, noise)
      cells <- cbind(t1, t2)
      Z <- regressors_at(X, t1, t2)
      # The standard errors come at the variance that fields estimates.
      errors <- predictSE(result, cells, Z = Z)
      list(mean = stats::predict(result, cells, Z = Z), variance = errors^2 * part$variance / result$summary[["sigma2"]])
    }
  )
}

fields_circulant <- function() {
  suppressMessages(library(fields))
  list(simulate = function(model, rows, cols, draws, seed) {
    takes(model$kind == "matern")
    arguments <- list(Covariance = "Matern", smoothness = model$nu, aRange = plain_range(model))
    setup <- circulantEmbeddingSetup(list(x = 1:rows, y = 1:cols), cov.args = arguments)
    set.seed(seed)
    sqrt(model$variance) * replicate(draws, circulantEmbedding(setup))
  })
}

# gstat takes the longer range, its azimuth in degrees from the second coordinate, and a ratio up to 1.
gstat_model <- function(model, ...) {
  part <- any_matern(model)
  ranges <- plain_range(part)
  azimuth <- if (length(ranges) == 2) (90 * which.max(ranges) - part$angle * 180 / pi) %% 180 else 0
  anis <- c(azimuth, min(ranges) / max(ranges))
  gstat::vgm(part$variance, "Mat", max(ranges), part$nugget, kappa = part$nu, anis = anis, ...)
}

gstat_variogram <- function() {
  list(covariance = function(model, h1, h2) {
    matern_and_nugget(model)
    gstat::variogramLine(gstat_model(model), dist_vector = sqrt(h1^2 + h2^2), covariance = TRUE)$gamma
  })
}

gstat_blue <- function() {
  list(glse = function(y, X, model) {
    frame <- frame_of(y, X)
    regressors <- paste0("x", seq_len(ncol(frame$X)))
    frame[regressors] <- as.data.frame(frame$X)
    object <- gstat::gstat(NULL, "y", reformulate(regressors, "y", FALSE), ~ t1 + t2, frame, gstat_model(model))
    # The trend where one regressor is 1 and the others 0 is that regressor's coefficient.
    units <- cbind(t1 = 0, t2 = 0, setNames(as.data.frame(diag(length(regressors))), regressors))
    predict(object, units, BLUE = TRUE, debug.level = 0)$y.pred
  })
}

gstat_krige <- function() {
  list(predict = function(y, X, model, t1, t2, noise) {
    variogram <- if (noise > 0) gstat_model(model, Err = noise) else gstat_model(model)
    p <- dim(X)[3]
    all <- data.frame(y = c(y), t1 = c(row(y)), t2 = c(col(y)), matrix(X, length(y), p))
    formula <- if (p > 0) reformulate(names(all)[-(1:3)], "y", FALSE) else y ~ 1
    object <- gstat::gstat(NULL, "y", formula, ~ t1 + t2, all[!is.na(all$y), ], variogram, beta = if (p == 0) 0)
    result <- stats::predict(object, all[t1 + nrow(y) * (t2 - 1), -1], debug.level = 0)
    list(mean = result$y.pred, variance = result$y.var)
  })
}

random_fields_model <- function(model) {
  part <- matern_and_nugget(model)
  smooth <- RandomFields::RMwhittle(part$nu, var = part$variance, scale = plain_range(part))
  if (part$nugget > 0) smooth + RandomFields::RMnugget(var = part$nugget) else smooth
}

random_fields_cov <- function() {
  suppressMessages(library(RandomFields))
  list(covariance = function(model, h1, h2) RFcov(random_fields_model(model), cbind(h1, h2)))
}

random_fields_simulate <- function() {
  suppressMessages(library(RandomFields))
  list(simulate = function(model, rows, cols, draws, seed) {
    set.seed(seed)
    RFsimulate(random_fields_model(model), 1:rows, 1:cols, n = draws, spConform = FALSE)
  })
}

stats_arima <- function() {
  fit <- function(y, X, order, phi = rep(NA, order)) {
    takes(dim(X)[3] > 0)
    X <- matrix(X, ncol = dim(X)[3])
    takes(sum(!is.na(y)) > order + ncol(X))
    arima(c(y), c(order, 0, 0),
      xreg = X, include.mean = FALSE, fixed = c(phi, rep(NA, ncol(X))),
      transform.pars = anyNA(phi), method = "ML"
    )
  }
  given <- function(y, X, model) {
    takes(is_working(model))
    phi <- model[[paste0("axis", series_axis(y))]]$phi
    fit(y, X, length(phi), phi)
  }
  list(
    pbe = function(y, X, phi1, phi2) tail(coef(given(y, X, working(phi1, phi2))), dim(X)[3]),
    log_likelihood = function(y, X, model, restricted) {
      takes(!restricted)
      given(y, X, model)$loglik
    },
    reml = function(y, X, order1, order2) {
      axis <- series_axis(y)
      result <- fit(y, X, order1 + order2)
      phi <- head(coef(result), order1 + order2)
      c(on_axis(axis, phi), variance = result$sigma2 / innovation_share(phi))
    }
  )
}

stats_ar_yw <- function() {
  list(yule_walker = function(grid, order1, order2) {
    axis <- series_axis(grid)
    result <- ar.yw(c(grid), aic = FALSE, order.max = order1 + order2)
    c(on_axis(axis, result$ar), innovationVariance = result$var.pred)
  })
}

stats_arima_sim <- function() {
  list(simulate = function(model, rows, cols, draws, seed) {
    takes(is_working(model) && rows * cols > 1)
    phi <- model[[paste0("axis", series_axis(matrix(0, rows, cols)))]]$phi
    deviation <- sqrt(variance_of(model) * innovation_share(phi))
    set.seed(seed)
    array(replicate(draws, arima.sim(list(ar = phi), rows * cols, sd = deviation)), c(rows, cols, draws))
  })
}

lattice_pbe$serve(list2env(get(commandArgs(TRUE)[1])()))
