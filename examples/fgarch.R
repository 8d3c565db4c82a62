# fGarch's GARCH(1,1). Debian: apt-get install r-cran-fgarch r-cran-jsonlite
#   volcheck check --exec "Rscript examples/fgarch.R" --as garch
suppressMessages({
  library(fGarch)
  library(jsonlite)
})

describe <- function(request) {
  list(
    protocol = 1,
    operations = list("fit"),
    differences = list(
      parameterNames = list(alpha = "alpha1", beta = "beta1"),
      optimiserPrecision = 0.01,
      # garchFit bounds alpha1 and beta1 one by one, and not their sum.
      enforcesStationarity = FALSE
    )
  )
}

fit <- function(request) {
  fitted <- suppressWarnings(garchFit(~ garch(1, 1), data = request$returns, trace = FALSE))
  list(
    parameters = as.list(coef(fitted)),
    # garchFit asks nlminb for 1e-14, so nearly every good fit ends in "singular convergence" with a code of 1.
    converged = !grepl("limit|false", fitted@fit$message),
    logLikelihood = -unname(fitted@fit$llh),
    standardErrors = list(hessian = as.list(fitted@fit$se.coef))
  )
}

input <- file("stdin", "r")
while (length(line <- readLines(input, n = 1)) > 0) {
  request <- fromJSON(line)
  answer <- tryCatch(
    list(result = switch(request$operation, describe = describe, fit = fit)(request)),
    error = function(error) list(error = conditionMessage(error))
  )
  cat(toJSON(c(list(id = request$id), answer), auto_unbox = TRUE, digits = NA, na = "null"), "\n")
  flush(stdout())
}
