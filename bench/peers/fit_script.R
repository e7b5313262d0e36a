# fit_script.py for a CSV, in R with data.table. It prints the three coefficients as JSON.

table <- data.table::fread(commandArgs(TRUE)[1])
place <- cbind(table$row - min(table$row) + 1L, table$col - min(table$col) + 1L)
n <- c(max(place[, 1]), max(place[, 2]))
grid <- function(values) `[<-`(matrix(0, n[1], n[2]), place, values)
data <- lapply(list(1, table$a, table$b, table$z), grid)
regress <- function(data) {
  gram <- crossprod(do.call(cbind, lapply(data, as.vector)))
  solve(gram[1:3, 1:3], gram[1:3, 4])
}
e <- Reduce(`+`, Map(`*`, data, c(-regress(data), 1)))
e <- e - mean(e)
phi <- c(mean(e[-1, ] * e[-n[1], ]), mean(e[, -1] * e[, -n[2]])) / mean(e^2)
whiten <- function(v) {
  v <- rbind(sqrt(1 - phi[1]^2) * v[1, ], v[-1, ] - phi[1] * v[-n[1], ])
  cbind(sqrt(1 - phi[2]^2) * v[, 1], v[, -1] - phi[2] * v[, -n[2]])
}
cat("[", paste(format(regress(lapply(data, whiten)), digits = 15), collapse = ","), "]\n")
