"""A VaR engine that volcheck has no reference for: volatility-weighted historical simulation (Hull and White 1998).

volcheck check --exec "python3 examples/risk.py"
"""
import json
import math
import sys

DECAY = 0.97


def describe(request):
    return {"protocol": 1, "operations": ["risk"], "differences": {"positiveLosses": True}}


def risk(request):
    returns, level = request["returns"], request["level"]
    variance = sum(outcome**2 for outcome in returns) / len(returns)
    losses = []
    for outcome in returns:
        losses.append(-outcome / math.sqrt(variance))
        variance = DECAY * variance + (1 - DECAY) * outcome**2
    tail = sorted(losses, reverse=True)[: math.ceil(level * len(losses))]
    volatility = math.sqrt(variance)
    return {"valueAtRisk": volatility * tail[-1], "expectedShortfall": volatility * sum(tail) / len(tail)}


for line in sys.stdin:
    request = json.loads(line)
    try:
        answer = {"result": {"describe": describe, "risk": risk}[request["operation"]](request)}
    except Exception as error:
        answer = {"error": repr(error)}
    print(json.dumps({"id": request["id"], **answer}), flush=True)
