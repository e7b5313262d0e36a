# Connects the functions of adapter.R to lattice-pbe. You need not read or change this file.

# Says that your code does not take this input.
unsupported <- function() stop(errorCondition("unsupported", class = "lattice_pbe_unsupported"))

# Says that the input has no answer.
refuse <- function(code, message = "") {
  codes <- c("invalid-input", "non-stationary", "rank-deficient", "not-positive-definite", "too-large")
  if (!code %in% codes) stop("refuse() takes one of ", toString(codes))
  stop(errorCondition(message, code = code, class = "lattice_pbe_refusal"))
}

# The variance of an AR model's noise, from its marginal variance.
innovation_variance <- function(phi, variance) {
  for (p in base::rev(base::seq_along(phi))) {
    shrink <- 1 - phi[p]^2
    variance <- variance * shrink
    phi <- (phi[-p] + phi[p] * base::rev(phi[-p])) / shrink
  }
  variance
}

# The variance of an AR model's values, from that of its noise.
marginal_variance <- function(phi, innovation) innovation / innovation_variance(phi, 1)

# Its parent skips the global environment, so that your names cannot mask those used here.
lattice_pbe <- new.env(parent = baseenv())
lattice_pbe$unsupported <- unsupported

local(envir = lattice_pbe, {
  # JSON arrives as nested lists, since jsonlite's simplification depends on the sizes.
  to_vector <- function(items) {
    items[lengths(items) == 0] <- NA
    as.numeric(unlist(items))
  }

  # Ragged input makes no array, so it cannot be put to your function.
  to_matrix <- function(rows) {
    if (length(unique(lengths(rows))) != 1) unsupported()
    matrix(to_vector(unlist(rows, recursive = FALSE)), length(rows), byrow = TRUE)
  }

  to_stack <- function(grids) {
    grids <- lapply(grids, to_matrix)
    if (length(unique(lapply(grids, dim))) != 1) unsupported()
    array(unlist(grids), c(dim(grids[[1]]), length(grids)))
  }

  to_data <- function(values) {
    if (all(values == round(values) & abs(values) < 2^31, na.rm = TRUE)) storage.mode(values) <- "integer"
    values
  }

  to_model <- function(model) {
    for (name in names(model)) {
      model[[name]] <- switch(name,
        kind = model[[name]],
        theta = to_matrix(model[[name]]),
        axis1 = ,
        axis2 = to_model(model[[name]]),
        terms = lapply(model[[name]], to_model),
        as.numeric(unlist(model[[name]]))
      )
    }
    model
  }

  # Every argument that this input can supply, by name.
  arguments_of <- function(given) {
    args <- c(given, list(phi1 = numeric(0), phi2 = numeric(0)))
    for (name in names(given)) {
      value <- given[[name]]
      made <- switch(name,
        y = list(y = to_data(to_matrix(value))),
        grid = list(grid = to_data(to_matrix(value))),
        x = list(X = if (length(value) > 0) to_data(to_stack(value)) else array(0, c(dim(to_matrix(given$y)), 0))),
        cells = list(t1 = to_matrix(value)[, 1], t2 = to_matrix(value)[, 2]),
        noise = list(noise = as.numeric(value)),
        model = list(model = to_model(value)),
        axis = to_model(value),
        working = with(to_model(value), list(
          phi1 = axis1$phi, phi2 = axis2$phi, variance = axis1$variance * axis2$variance
        )),
        order = list(order1 = value[[1]], order2 = value[[2]]),
        lags = list(h1 = to_matrix(value)[, 1], h2 = to_matrix(value)[, 2]),
        frequencies = list(lambda1 = to_matrix(value)[, 1], lambda2 = to_matrix(value)[, 2]),
        atoms = list(
          frequencies = to_matrix(lapply(value, `[[`, "lambda")),
          masses = to_stack(lapply(value, `[[`, "mass"))
        ),
        list()
      )
      args[names(made)] <- made
    }
    args
  }

  # For each op: its function's arguments, and the fields of its result.
  signatures <- lapply(strsplit, split = " ", X = list(
    "covariance" = c("model h1 h2", "values"),
    "spectral-density" = c("model lambda1 lambda2", "values"),
    "ar-precision" = c("phi variance n", "matrix"),
    "kronecker-solve" = c("grid phi1 phi2 variance", "grid"),
    "prediction-coefficients" = c("phi n m", "values"),
    "sample-autocovariance" = c("grid h1 h2", "values"),
    "yule-walker" = c("grid order1 order2", "phi1 phi2 innovationVariance"),
    "lse" = c("y X", "beta"),
    "glse" = c("y X model", "beta"),
    "pbe" = c("y X phi1 phi2", "beta"),
    "feasible-pbe" = c("y X order1 order2", "beta phi1 phi2"),
    "exact-covariance" = c("estimator X model phi1 phi2", "matrix"),
    "asymptotic-covariance" = c("estimator frequencies masses model phi1 phi2", "matrix"),
    "standard-errors" = c("y X model", "values residualVariance"),
    "log-likelihood" = c("y X model restricted", "value"),
    "reml" = c("y X order1 order2", "phi1 phi2 variance"),
    "simulate" = c("model rows cols draws seed", "grids"),
    "predict" = c("y X model t1 t2 noise", "mean variance")
  ))

  # R code cannot change its caller's arrays, but compiled code can.
  call_on_copies <- function(functions, name, args) {
    copies <- list2env(unserialize(serialize(args, NULL)), parent = functions)
    result <- eval(as.call(lapply(c(name, names(args)), as.name)), copies)
    changed <- names(args)[!mapply(identical, args, mget(names(args), copies))]
    if (length(changed) > 0) {
      stop(name, "() overwrote its input ", paste(changed, collapse = " and "), ": work on a copy", call. = FALSE)
    }
    result
  }

  to_field <- function(value, name) {
    if (isS4(value)) value <- as.matrix(value)
    if (is.null(value) && name %in% c("phi1", "phi2")) value <- numeric(0)
    if (!is.numeric(value)) stop(name, " must hold real numbers, not ", typeof(value), call. = FALSE)
    keeps_shape <- name %in% c("matrix", "grid", "grids") || sum(dim(value) > 1) > 1
    structure(as.numeric(value), dim = if (keeps_shape) dim(value))
  }

  # The op's output, as a list of arrays. It signals what the function signals.
  answer <- function(functions, op, given) {
    name <- gsub("-", "_", op)
    if (!op %in% names(signatures) || !exists(name, functions, inherits = FALSE)) unsupported()
    args <- arguments_of(given)[signatures[[op]][[1]]]
    fields <- signatures[[op]][[2]]
    result <- if (op == "sample-autocovariance") {
      at <- function(h1, h2) call_on_copies(functions, name, list(grid = args$grid, h1 = h1, h2 = h2))
      mapply(at, args$h1, args$h2)
    } else {
      call_on_copies(functions, name, args)
    }
    if (length(fields) == 1) result <- list(result)
    if (is.list(result) && is.null(names(result)) && length(result) == length(fields)) names(result) <- fields
    if (!is.list(result) || !all(fields %in% names(result))) {
      stop(name, "() must return a list with ", toString(fields), call. = FALSE)
    }
    Map(to_field, result[fields], fields)
  }

  # toJSON keeps 15 digits at most, so the numbers are written here: a grid by rows, a stack by grids.
  to_json <- function(value) {
    sizes <- if (is.null(dim(value))) length(value) else dim(value)
    if (length(sizes) > 1) {
      order <- c(2, 1, seq_along(sizes)[-(1:2)])
      value <- aperm(value, order)
      sizes <- sizes[order]
    }
    text <- ifelse(is.finite(value), sprintf("%.17g", value), "null")
    if (length(text) == 0) return("[]")
    for (size in sizes) text <- paste0("[", apply(matrix(text, size), 2, paste, collapse = ","), "]")
    text
  }

  quoted <- function(text) jsonlite::toJSON(paste(text, collapse = "\n"), auto_unbox = TRUE)

  # The calls from your function down to the error.
  traceback_of <- function(calls, name) {
    lines <- vapply(calls, function(call) deparse(call, width.cutoff = 100, nlines = 1), "")
    lines <- lines[cumsum(startsWith(lines, paste0(name, "("))) > 0]
    lines <- lines[cumsum(grepl("^(\\.handleSimpleError|\\(function \\(e\\))", lines)) == 0]
    if (length(lines) > 0) c("Traceback (most recent call last):", paste0("  ", utils::head(lines, 30)))
  }

  reply_to <- function(functions, request) {
    calls <- list()
    tryCatch(
      withCallingHandlers(error = function(e) calls <<- sys.calls(), {
        output <- answer(functions, request$op, request$input)
        sprintf('"output":{%s}', paste0('"', names(output), '":', lapply(output, to_json), collapse = ","))
      }),
      lattice_pbe_unsupported = function(e) '"unsupported":true',
      lattice_pbe_refusal = function(e) {
        sprintf('"error":{"code":"%s","message":%s}', e$code, quoted(conditionMessage(e)))
      },
      error = function(e) {
        lines <- c(traceback_of(calls, gsub("-", "_", request$op)), paste("Error:", conditionMessage(e)))
        paste0('"exception":', quoted(lines))
      }
    )
  }

  # Answers each line of standard input. Whatever else is printed goes to standard error.
  serve <- function(functions) {
    options(warn = 1)
    input <- file("stdin", open = "r")
    while (length(line <- readLines(input, n = 1)) > 0) {
      request <- jsonlite::parse_json(line)
      sink(stderr())
      reply <- reply_to(functions, request)
      sink()
      cat('{"id":', quoted(request$id), ",", reply, "}\n", sep = "")
      flush(stdout())
    }
  }
})
