"""GJR-GARCH and Kupiec's test in plain Python.

volcheck check --exec "python3 examples/adapter.py" --as gjr-garch
volcheck check --exec "python3 examples/adapter.py" --as kupiec
"""
import json
import math
import sys


def describe(request):
    operations = ["backtest"] if request["as"] == "kupiec" else ["filter", "forecast"]
    return {"protocol": 1, "operations": operations, "differences": {"parameterNames": {"gamma": "leverage"}}}


def filter_variance(request):
    p = request["parameters"]
    variance, log_likelihood = [request["initialVariance"]], 0.0
    for outcome in request["returns"]:
        shock, today = outcome - p["mu"], variance[-1]
        log_likelihood -= 0.5 * (math.log(2 * math.pi * today) + shock**2 / today)
        variance.append(p["omega"] + (p["alpha"] + p["leverage"] * (shock < 0)) * shock**2 + p["beta"] * today)
    return {"variance": variance, "logLikelihood": log_likelihood}


def forecast(request):
    p = request["parameters"]
    variances = filter_variance(request)["variance"][-1:]
    while len(variances) < request["horizon"]:
        variances.append(p["omega"] + (p["alpha"] + p["leverage"] / 2 + p["beta"]) * variances[-1])
    return {"variances": variances}


def backtest(request):
    days = len(request["returns"])
    hits = sum(outcome <= limit for outcome, limit in zip(request["returns"], request["valueAtRisk"]))
    counts = [(hits, request["level"]), (days - hits, 1 - request["level"])]
    statistic = max(0.0, 2 * sum(count * math.log(count / (days * rate)) for count, rate in counts if count > 0))
    return {"statistic": statistic, "pValue": math.erfc(math.sqrt(statistic / 2))}


OPERATIONS = {"describe": describe, "filter": filter_variance, "forecast": forecast, "backtest": backtest}

for line in sys.stdin:
    request = json.loads(line)
    try:
        answer = {"result": OPERATIONS[request["operation"]](request)}
    except Exception as error:
        answer = {"error": repr(error)}
    print(json.dumps({"id": request["id"], **answer}), flush=True)
