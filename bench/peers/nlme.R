# The nlme peer of the benchmark, for three regressors and AR(1) x AR(1) with positive phi.
# Takes one job as JSON, and prints {"ms", "beta"}.

job <- jsonlite::fromJSON(commandArgs(trailingOnly = TRUE))
cells <- job$rows * job$cols
field <- as.data.frame(matrix(readBin(job$file, "double", 4 * cells), cells))
names(field) <- c("x1", "x2", "x3", "y")

# exp(-(a |h1| + b |h2|)) is phi1^|h1| phi2^|h2| when a = -log(phi1) and b = -log(phi2).
field$down <- -log(job$model$axis1$phi) * rep(seq_len(job$rows), each = job$cols)
field$across <- -log(job$model$axis2$phi) * rep(seq_len(job$cols), times = job$rows)
errors <- nlme::corExp(1, form = ~ down + across, metric = "manhattan", fixed = TRUE)

fit <- function() coef(nlme::gls(y ~ x1 + x2 + x3 - 1, field, correlation = errors))
seconds <- min(replicate(3, system.time(fit())[["elapsed"]]))
cat(jsonlite::toJSON(list(ms = 1000 * seconds, beta = unname(fit())), auto_unbox = TRUE, digits = NA))
