# R's fGarch, with its defaults: volcheck check --with fgarch --as ID
# It can neither filter nor forecast at given parameters, so only its fit is checked.
suppressMessages(library(fGarch))
source(file.path(dirname(gsub("~+~", " ", sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE)), fixed = TRUE)), "serve.R"))

# By model: garchFit's arguments, and its names for our parameters.
first_order <- list(alpha = "alpha1", beta = "beta1")
models <- list(
  "garch" = list(arguments = list(formula = ~ garch(1, 1)), names = first_order),
  "garch-2-1" = list(arguments = list(formula = ~ garch(1, 2)), names = first_order),
  "garch-0-3" = list(arguments = list(formula = ~ garch(3, 0)), names = first_order[1]),
  "gjr-garch" = list(arguments = list(formula = ~ aparch(1, 1), delta = 2, include.delta = FALSE), names = c(first_order, gamma = "gamma1"), forms = list("power-asymmetry")),
  "aparch" = list(arguments = list(formula = ~ aparch(1, 1)), names = c(first_order, gamma = "gamma1"))
)
distributions <- c("normal" = "norm", "skew-normal" = "snorm", "t" = "std", "fs-skew-t" = "sstd", "ged" = "ged", "skew-ged" = "sged")
chosen <- NULL

describe <- function(request) {
  about <- paste("fGarch", packageVersion("fGarch"))
  chosen <<- models[[request$as]]
  if (is.null(chosen)) return(not_offered(about, request$as, names(models)))
  list(
    protocol = 1,
    about = about,
    operations = list("fit"),
    distributions = names(distributions),
    differences = list(
      parameterNames = chosen$names,
      parameterForms = as.list(chosen$forms),
      optimiserPrecision = 0.01,
      # Beyond GARCH(1,1) its first days are not the reference's.
      ownStartUp = request$as != "garch",
      # garchFit bounds each coefficient, and not their sum.
      enforcesStationarity = FALSE
    )
  )
}

fit <- function(request) {
  fitted <- do.call(garchFit, c(chosen$arguments, list(data = request$returns, cond.dist = distributions[[request$distribution]], trace = FALSE)))
  list(
    parameters = as.list(coef(fitted)),
    # garchFit asks nlminb for 1e-14, so nearly every good fit ends in "singular convergence" with a code of 1.
    converged = !grepl("limit|false", fitted@fit$message),
    logLikelihood = -unname(fitted@fit$llh),
    standardErrors = list(hessian = as.list(fitted@fit$se.coef))
  )
}

serve(list(describe = describe, fit = fit))
