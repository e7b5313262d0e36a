# The ops that nlme::gls can do: the LSE, and GLS under AR(1) x AR(1) or an exponential covariance.
#
#   lattice-pbe check -- Rscript nlme_adapter.R
#
# Every number comes from nlme. Reading the input and the request loop come from r_adapter.R,
# which must be in this folder.

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "r_adapter.R"))

# The rate at which an axis's correlation falls, if it is exp(-rate |h|).
decay_rate <- function(axis) {
  if (axis$kind == "matern" && axis$nu == 0.5) return(matern_rate(axis))
  if (axis$kind != "ar" || length(axis$phi) != 1) unsupported()
  if (axis$phi[[1]] <= 0 || axis$phi[[1]] >= 1) unsupported()
  -log(axis$phi[[1]])
}

# With coordinates scaled by each axis's rate, exp(-manhattan distance) is AR(1) x AR(1).
geometry <- function(model) {
  switch(model$kind,
    separable = list(metric = "manhattan", rates = c(decay_rate(model$axis1), decay_rate(model$axis2))),
    matern = list(metric = "euclidean", rates = rep(decay_rate(model), 2)),
    unsupported()
  )
}

fit <- function(y, x, model = NULL) {
  space <- if (!is.null(model)) geometry(model)
  data <- design(y, x)
  frame <- data.frame(y = data$y, x = I(data$x))
  correlation <- NULL
  if (!is.null(space)) {
    frame$u <- data$cells[, 1] * space$rates[1]
    frame$v <- data$cells[, 2] * space$rates[2]
    correlation <- nlme::corExp(1, form = ~ u + v, metric = space$metric, fixed = TRUE)
  }
  # gls also estimates the variance, so it stops at data that the regressors fit exactly.
  if (qr(cbind(data$x, data$y), tol = 1e-12)$rank == ncol(data$x)) unsupported()
  list(beta = unname(coef(nlme::gls(y ~ 0 + x, frame, correlation = correlation))))
}

serve(list(lse = fit, glse = fit, pbe = function(y, x, working) fit(y, x, working)))
