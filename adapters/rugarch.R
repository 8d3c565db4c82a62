# R's rugarch, with its defaults and the hybrid solver: volcheck check --with rugarch --as ID
suppressMessages(library(rugarch))
source(file.path(dirname(gsub("~+~", " ", sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE)), fixed = TRUE)), "serve.R"))

# By model: rugarch's variance model and order, and its names for our parameters.
first_order <- list(alpha = "alpha1", beta = "beta1")
model <- function(name, names, order = c(1, 1), ...) list(variance = list(model = name, garchOrder = order), names = names, ...)
models <- list(
  "garch" = model("sGARCH", first_order),
  "garch-2-1" = model("sGARCH", first_order, c(1, 2)),
  "garch-0-3" = model("sGARCH", first_order[1], c(3, 0)),
  "gjr-garch" = model("gjrGARCH", c(first_order, gamma = "gamma1")),
  "egarch" = model("eGARCH", list(alpha = "gamma1", gamma = "alpha1", beta = "beta1")),
  "igarch" = model("iGARCH", first_order[1]),
  "ewma" = model("iGARCH", structure(list(), names = character()), fixed = list(omega = 0, alpha1 = 0.06)),
  "aparch" = model("apARCH", c(first_order, gamma = "gamma1")),
  "component-garch" = model("csGARCH", c(first_order, rho = "eta11", phi = "eta21")),
  "figarch" = model("fiGARCH", list(phi = "alpha1", beta = "beta1", d = "delta")),
  "realized-garch" = model("realGARCH", list(gamma = "alpha1", beta = "beta1", phi = "delta", tau1 = "eta11", tau2 = "eta21", sigmaU = "lambda"))
)
distributions <- c("normal" = "norm", "skew-normal" = "snorm", "t" = "std", "fs-skew-t" = "sstd", "ged" = "ged", "skew-ged" = "sged", "nig" = "nig", "jsu" = "jsu")

outcome <- function(statistic, p_value) {
  if (all(is.finite(c(statistic, p_value)))) list(statistic = statistic, pValue = p_value) else list(unavailable = "rugarch gives no finite value")
}
# rugarch takes normal scores. A probability that was rounded to 0 or 1 goes just beyond the others, as in the reference.
scores <- function(p) {
  edge <- qnorm(min(1 / length(p), pmin(p, 1 - p)[p > 0 & p < 1]) / 2)
  ifelse(p == 0, edge, ifelse(p == 1, -edge, qnorm(p)))
}
backtests <- list(
  kupiec = function(request) with(VaRTest(request$level, request$returns, request$valueAtRisk), outcome(uc.LRstat, uc.LRp)),
  conditionalCoverage = function(request) with(VaRTest(request$level, request$returns, request$valueAtRisk), outcome(cc.LRstat, cc.LRp)),
  duration = function(request) with(VaRDurTest(request$level, request$returns, request$valueAtRisk), outcome(2 * (uLL - rLL), LRp)),
  berkowitz = function(request) with(BerkowitzTest(scores(request$probability)), outcome(LR, LRp)),
  berkowitzTail = function(request) with(BerkowitzTest(scores(pmin(request$probability, 0.5)), tail.test = TRUE, alpha = request$level), outcome(LR, LRp))
)
id <- NULL

describe <- function(request) {
  id <<- request$as
  about <- paste("rugarch", packageVersion("rugarch"))
  if (id %in% names(backtests)) return(list(protocol = 1, about = about, operations = list("backtest")))
  if (!id %in% names(models)) return(not_offered(about, id, c(names(models), names(backtests))))
  # It starts at the mean squared residual, and simulates the forecasts of Realized GARCH.
  differences <- list(ownStartUp = TRUE, volatility = TRUE, optimiserPrecision = 0.01, parameterNames = models[[id]]$names)
  # It finds E|z| with integrate(), to that function's default tolerance.
  if (id == "egarch") differences$precision <- .Machine$double.eps^0.25
  # It cuts off (1 - L)^d at 1,000 lags, where the reference cuts off the weights.
  if (id == "figarch") differences$precision <- 1e-3
  if (id == "realized-garch") differences$forecastPrecision <- 0.05
  list(protocol = 1, about = about, operations = list("filter", "fit", "forecast"), distributions = names(distributions), differences = differences)
}

# rugarch wants dates beside a realized measure.
dated <- function(values) xts::xts(values, as.Date("1800-01-01") + seq_along(values))
arguments <- function(request) {
  # An integrated model's last weight follows from the first.
  given <- as.list(request$parameters)[setdiff(names(request$parameters), c("beta", "lambda"[id == "ewma"]))]
  specification <- ugarchspec(models[[id]]$variance, list(armaOrder = c(0, 0)), distributions[[request$distribution]], fixed.pars = c(given, models[[id]]$fixed))
  if (is.null(request$measure)) list(specification, data = request$returns)
  else list(specification, data = dated(request$returns), realizedVol = dated(request$measure))
}

filter_volatility <- function(request) list(variance = I(as.numeric(sigma(do.call(ugarchfilter, arguments(request))))))

forecast <- function(request) {
  set.seed(1)
  paths <- if (id == "realized-garch") list(n.sim = 20000)
  list(variances = I(as.numeric(sigma(do.call(ugarchforecast, c(arguments(request), n.ahead = request$horizon, paths))))))
}

fit <- function(request) {
  set.seed(1)
  fitted <- do.call(ugarchfit, c(arguments(request), solver = "hybrid"))
  if (convergence(fitted) != 0) stop("ugarchfit did not converge")
  errors <- function(table) if (!is.null(table)) as.list(setNames(table[, 2], rownames(table)))
  list(parameters = as.list(coef(fitted)), converged = TRUE, standardErrors = list(robust = errors(fitted@fit$robust.matcoef), hessian = errors(fitted@fit$matcoef)))
}

serve(list(describe = describe, filter = filter_volatility, forecast = forecast, fit = fit, backtest = function(request) backtests[[id]](request)))
