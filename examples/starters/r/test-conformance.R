# Runs lattice-pbe's exported fixtures on the functions of adapter.R. It needs no Node.
#
#   Rscript -e 'testthat::test_dir(".")'
#
# Simulated fields are judged only by `lattice-pbe check`, which also says why an answer is wrong.

# Set this once your functions refuse bad input.
test_refusals <- FALSE

functions <- new.env()
sys.source("lattice_pbe_glue.R", functions)
sys.source("adapter.R", functions)
glue <- functions$lattice_pbe

# A field of a fixture, as a vector or a matrix.
to_array <- function(field) {
  if (length(field) > 0 && is.list(field[[1]])) glue$to_matrix(field) else as.numeric(unlist(field))
}

# A matrix of one row or column may come as a vector.
shape_of <- function(value, like) {
  is_flat <- sum(dim(value) > 1) < 2 && (is.null(dim(value)) || is.null(dim(like)))
  if (is_flat) length(value) else dim(value)
}

expect_close <- function(got, expected, tolerance, name) {
  if (!identical(shape_of(got, expected), shape_of(expected, got))) {
    return(fail(paste(name, "has shape", toString(shape_of(got, got)), "and not", toString(shape_of(expected, expected)))))
  }
  is_close <- abs(c(got) - c(expected)) <= c(tolerance)
  worst <- which(is.na(is_close) | !is_close)[1]
  expect(is.na(worst), sprintf("%s[%d] is %.17g, not %.17g", name, worst, got[worst], expected[worst]))
}

tested <- 0
for (path in setdiff(list.files("fixtures", "[.]json$"), "schema.json")) {
  file <- jsonlite::read_json(file.path("fixtures", path))
  for (case in file$cases) {
    if (is.null(case$expected) && !(test_refusals && !is.null(case$error))) next
    output <- tryCatch(glue$answer(functions, file$op, case$input), error = identity)
    if (inherits(output, "lattice_pbe_unsupported")) next
    tested <- tested + 1
    test_that(case$id, {
      if (!is.null(case$error)) {
        expect_identical(if (inherits(output, "lattice_pbe_refusal")) output$code else "no refusal", case$error)
      } else {
        if (inherits(output, "error")) stop(output)
        for (name in names(case$expected)) {
          expect_close(output[[name]], to_array(case$expected[[name]]), to_array(case$tolerance[[name]]), name)
        }
      }
    })
  }
}

test_that("something is tested", {
  expect(tested > 0, "nothing was tested: fill in a function of adapter.R, and keep the fixtures folder here")
})
