"""Python's arch, through its public interface and with its defaults: volcheck check --with arch --as ID"""
import json
import sys
import warnings

import arch
import numpy as np
from arch import univariate

warnings.simplefilter("ignore")

# By model: arch's volatility process, and our names for its parameters in arch's order.
MODELS = {
    "garch": (lambda: univariate.GARCH(1, 0, 1), "omega alpha beta"),
    "garch-2-1": (lambda: univariate.GARCH(1, 0, 2), "omega alpha beta beta2"),
    "garch-0-3": (lambda: univariate.ARCH(3), "omega alpha alpha2 alpha3"),
    "gjr-garch": (lambda: univariate.GARCH(1, 1, 1), "omega alpha gamma beta"),
    "egarch": (lambda: univariate.EGARCH(1, 1, 1), "omega alpha gamma beta"),
    "aparch": (lambda: univariate.APARCH(1, 1, 1), "omega alpha gamma beta delta"),
    "figarch": (lambda: univariate.FIGARCH(1, 1), "omega phi d beta"),
    "ewma": (lambda: univariate.EWMAVariance(0.94), ""),
    "ewma-estimated": (lambda: univariate.EWMAVariance(None), "lambda"),
}
REGRESSIONS = {"har": lambda measure: measure, "log-har": np.log}
DISTRIBUTIONS = {
    "normal": (univariate.Normal, ""),
    "t": (univariate.StudentsT, "shape"),
    "skew-t": (univariate.SkewStudent, "shape skew"),
    "ged": (univariate.GeneralizedError, "shape"),
}
# arch forecasts these beyond one day only by simulation.
SIMULATED = ("egarch", "aparch")
PATHS = 40_000
chosen = None


def describe(request):
    global chosen
    chosen = request["as"]
    about = f"arch {arch.__version__}"
    if chosen in REGRESSIONS:
        return {"protocol": 1, "about": about, "operations": ["fit"]}
    if chosen not in MODELS:
        return {"protocol": 1, "operations": [], "about": f"{about} has no {chosen}; it has {', '.join([*MODELS, *REGRESSIONS])}"}
    # It starts at a weighted mean of the first 75 squared residuals.
    differences = {"ownStartUp": True, "optimiserPrecision": 0.01}
    differences["deliberate"] = {"short": "forecast() takes that mean around mu, and fix() around the sample mean"}
    if chosen == "egarch":
        differences["parameterForms"] = ["normal-centred-size"]
    if chosen in SIMULATED:
        differences["forecastPrecision"] = 0.05
    operations = ["filter", "fit", "forecast"]
    return {"protocol": 1, "about": about, "operations": operations, "distributions": list(DISTRIBUTIONS), "differences": differences}


def model_of(request):
    process, names = MODELS[chosen]
    shocks, shape = DISTRIBUTIONS[request["distribution"]]
    mean, mu = (univariate.ZeroMean, "") if chosen.startswith("ewma") else (univariate.ConstantMean, "mu")
    model = mean(np.array(request["returns"]), volatility=process(), distribution=shocks(seed=1))
    return model, f"{mu} {names} {shape}".split()


def fixed(request):
    model, names = model_of(request)
    return model.fix([request["parameters"][name] for name in names])


def filter_variance(request):
    return {"variance": (fixed(request).conditional_volatility ** 2).tolist()}


def forecast(request):
    horizon = request["horizon"]
    method = "simulation" if chosen in SIMULATED and horizon > 1 else "analytic"
    return {"variances": fixed(request).forecast(horizon=horizon, method=method, simulations=PATHS).residual_variance.values[-1].tolist()}


def fit_regression(request):
    values = REGRESSIONS[chosen](np.array(request["measure"]))
    result = univariate.HARX(values, lags=[1, 5, 22]).fit(disp="off")
    residuals = result.resid[22:]
    errors = residuals if chosen == "log-har" else residuals / (values[22:] - residuals)
    parameters = dict(zip(["omega", "gammaDay", "gammaWeek", "gammaMonth"], result.params))
    return {"converged": True, "parameters": {**parameters, "mu": np.mean(request["returns"][22:]), "sigmaU": np.sqrt(np.mean(errors**2))}}


def fit(request):
    if chosen in REGRESSIONS:
        return fit_regression(request)
    model, names = model_of(request)
    result = model.fit(disp="off", show_warning=False)
    return {
        "parameters": dict(zip(names, result.params)),
        "converged": bool(result.convergence_flag == 0),
        "standardErrors": {"robust": dict(zip(names, result.std_err))},
    }


OPERATIONS = {"describe": describe, "filter": filter_variance, "fit": fit, "forecast": forecast}

for line in sys.stdin:
    request = json.loads(line)
    try:
        answer = {"result": OPERATIONS[request["operation"]](request)}
    except Exception as error:
        answer = {"error": repr(error)}
    print(json.dumps({"id": request["id"], **answer}), flush=True)
