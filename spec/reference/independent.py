"""Writes independent.json: the statistics in their textbook form, by NumPy and SciPy, on series made by formula.

Run: python3 spec/reference/independent.py > spec/reference/independent.json
"""
import json

import numpy as np
import scipy
from scipy import optimize, stats
from scipy.stats import chi2, norm

rng = np.random.default_rng(1)
t = np.arange(400.0)
n, alpha = 400, 0.05
s = 1 + 0.5 * np.sin(t / 15)
y = s * (np.sin(t * t) + np.sin(3 * t * t + 1) + np.sin(t**3 / 7))
v, e, pit = -0.2 - 1.6 * s, -0.3 - 1.8 * s - 0.1 * s * s, 1 / (1 + np.exp(-1.65 * y / s))
hit = (y <= v) * 1.0
with_constant = lambda *columns: np.column_stack([np.ones(len(columns[0])), *columns])
chi = lambda statistic, freedom: [statistic, chi2.sf(statistic, freedom)]
two_sided = lambda z: [2 * norm.sf(abs(z)), norm.cdf(z)]
simplex = lambda f, start: optimize.minimize(f, start, method="Nelder-Mead", options=dict(xatol=1e-10, fatol=1e-14, maxfev=20000, maxiter=20000))
tests = {}

ratio = lambda k: 2 * (stats.binom.logpmf(k, n, k / n) - stats.binom.logpmf(k, n, alpha))
counts = np.arange(n + 1)
tests["kupiec"] = chi(ratio(hit.sum()), 1)
tests["kupiecExact"] = [ratio(hit.sum()), stats.binom.pmf(counts, n, alpha)[ratio(counts) >= ratio(hit.sum())].sum()]
table = np.histogram2d(hit[:-1], hit[1:], bins=2)[0]
tests["independence"] = chi(stats.chi2_contingency(table, correction=False, lambda_="log-likelihood")[0], 1)
tests["conditionalCoverage"] = chi(tests["kupiec"][0] + tests["independence"][0], 2)
days = np.flatnonzero(hit)
weibull = lambda shape, scale: stats.weibull_min.logpdf(np.diff(days), shape, scale=scale).sum() + stats.weibull_min.logsf([days[0] + 1, n - 1 - days[-1]], shape, scale=scale).sum()
tests["duration"] = chi(2 * (simplex(lambda p: -weibull(1, p[0]), [15]).fun - simplex(lambda p: -weibull(*p), [1, 15]).fun), 1)


def regress(response, design):
    bread = np.linalg.inv(design.T @ design)
    beta = bread @ design.T @ response
    return beta, response - design @ beta, bread


design = with_constant(v[4:], *[hit[4 - lag : -lag] for lag in range(1, 5)])
beta = regress(hit[4:] - alpha, design)[0]
tests["dq"] = chi(beta @ design.T @ design @ beta / (alpha * (1 - alpha)), 6)
for name, error, forecast, newey_west in [("dqLazarXue", hit - alpha, v, 1), ("des", hit * y / (alpha * e) - 1, e, 0), ("desLazarXue", hit * y / (alpha * e) - 1, e, 1)]:
    design = with_constant(forecast[1:], error[:-1])
    beta, residual, bread = regress(error[1:], design)
    scores, apart = design * residual[:, None], np.abs(np.subtract.outer(*[np.arange(len(residual))] * 2))
    covariance = bread @ scores.T @ np.maximum(0, 1 - apart / 21) @ scores @ bread if newey_west else bread * np.mean(residual**2)
    tests[name] = chi(beta @ np.linalg.solve(covariance, beta), 3)

for name, residual in [("exceedanceResiduals", (y - e)[days]), ("exceedanceResidualsStandardized", ((y - e) / s)[days])]:
    observed = stats.ttest_1samp(residual, 0)[0]
    drawn = stats.ttest_1samp(rng.choice(residual, (200000, len(residual))), 0, axis=1)[0]
    tests[name] = [observed, np.mean(abs(drawn - drawn.mean()) >= abs(observed)), np.mean(drawn - drawn.mean() <= observed)]

first, second = alpha - hit, e - v + hit * (v - y) / alpha
for name, both, one in [
    ("conditionalCalibration", [first, second], [first, second]),
    ("conditionalCalibrationGeneral", [(first * (v - e) / alpha + second) / s], [first, first * abs(v), second, second / s]),
]:
    both, one = np.array(both), np.array(one)
    ranks = np.arange(1, len(one) + 1)
    p_values = np.sort(norm.sf(one.sum(1) / np.sqrt((one**2).sum(1))))
    tests[name] = chi(both.sum(1) @ np.linalg.solve(both @ both.T, both.sum(1)), len(both)) + [min(1, len(one) * (1 / ranks).sum() * (p_values / ranks).min())]

multiple = (y / e)[days]
z2 = 1 - multiple.sum() / (n * alpha)
tests["acerbiSzekely"] = [z2] + two_sided(z2 / np.sqrt((np.mean(multiple**2) / multiple.mean() ** 2 / alpha - 1) / n))
cumulative = (alpha - pit) * (pit <= alpha) / alpha - alpha / 2
z = np.sqrt(n) * cumulative.mean() / np.sqrt(alpha * (1 / 3 - alpha / 4))
tests["duEscanciano"] = [z] + two_sided(-z)
tests["duEscancianoConditional"] = chi(n * sum((np.mean(cumulative[lag:] * cumulative[:-lag]) / np.mean(cumulative**2)) ** 2 for lag in range(1, 6)), 5)

for name, response, xq, xe in [
    ("esrStrict", y, with_constant(e), with_constant(e)),
    ("esrAuxiliary", y, with_constant(v), with_constant(e)),
    ("esrIntercept", y - e, with_constant(e), np.ones((n, 1))),
]:
    shift, w = response.max(), response - response.max()
    quantile = lambda level: -optimize.linprog(-w, A_eq=xq.T, b_eq=(1 - level) * xq.sum(0), bounds=(0, 1)).eqlin.marginals

    def loss(b):
        q, m = xq @ b[:2], xe @ b[2:]
        return np.mean((q - np.maximum(0, q - w) / alpha) / m + np.log(-m)) if m.max() < 0 else 1e9

    start = np.r_[quantile(alpha), [-shift, 1][: xe.shape[1]]]
    b = min((simplex(loss, start + 0.05 * rng.normal(size=len(start))) for _ in range(30)), key=lambda fit: fit.fun).x
    q, m = xq @ b[:2], xe @ b[2:]
    width = n ** (-1 / 3) * norm.ppf(0.975) ** (2 / 3) * (1.5 * norm.pdf(norm.ppf(alpha)) ** 2 / (2 * norm.ppf(alpha) ** 2 + 1)) ** (1 / 3)
    density = 2 * width / (xq @ (quantile(alpha + width) - quantile(alpha - width)))
    p = simplex(lambda p: -norm.logpdf(w, xq @ p[:2], xq @ p[2:]).sum() if (xq @ p[2:]).min() > 0 else 1e9, [w.mean(), 0, w.std(), 0]).x
    scale = xq @ p[2:]
    residual, limit = (w - xq @ p[:2]) / scale, (q - xq @ p[:2]) / scale
    bandwidth = 1.06 * min(residual.std(ddof=1), stats.iqr(residual, interpolation="hazen") / 1.349) * n**-0.2
    grid = np.linspace(-8, 0, 40001)
    mass = norm.pdf(grid[:, None], residual, bandwidth).mean(1)
    moment = lambda k: np.interp(limit, grid, np.cumsum(grid**k * mass)) / np.interp(limit, grid, np.cumsum(mass))
    truncated = scale**2 * (moment(2) - moment(1) ** 2)
    for suffix, miss in [("", np.mean(residual <= limit[:, None] + 1e-7, 1) / alpha - 1), ("Classical", 0 * q)]:
        blocks = lambda qq, qe, ee: np.block([[(xq.T * qq) @ xq, (xq.T * qe) @ xe], [(xe.T * qe) @ xq, (xe.T * ee) @ xe]])
        odds = (1 - alpha) / alpha
        bread = np.linalg.inv(blocks(-density / (alpha * m), miss / m**2, 1 / m**2 - 2 * q * miss / m**3))
        filling = blocks((odds + (1 - 2 * alpha) * miss / alpha) / m**2, -(odds * (q - m) + miss * (odds * q - q + m)) / m**3, (truncated / alpha + odds * (q - m) ** 2 - 2 * (q - m) * q * miss) / m**4)
        covariance, gap = (bread @ filling @ bread)[2:, 2:], b[2:] - [-shift, 1][: xe.shape[1]]
        z = gap[0] / np.sqrt(covariance[0, 0])
        tests[name + suffix] = [z] + two_sided(z) if len(gap) == 1 else chi(gap @ np.linalg.solve(covariance, gap), 2)

t, n = np.arange(120.0), 120
wave = lambda k: np.sin(k * t * t) + 0.6 * np.sin(k * (t - 1) ** 2) + [0, 0, 0.12, 0.2, 0.33][k]
covariances = lambda x: np.correlate(x - x.mean(), x - x.mean(), "full")[n - 1 :] / n
difference, comparisons = wave(1) - wave(3), []
rho = np.polyfit(difference[:-1], difference[1:], 1)[0]
for settings in [{}, {"harvey": False}, {"horizon": 10}, {"horizon": 3, "variance": "truncated"}]:
    h = settings.get("horizon", 1)
    width = h if "variance" in settings else max(h, 1.1447 * (4 * rho**2 / ((1 - rho) ** 2 * (1 + rho) ** 2) * n) ** (1 / 3))
    weights = (t < h) if "variance" in settings else np.maximum(0, 1 - t / width)
    z = difference.mean() / np.sqrt((2 * weights @ covariances(difference) - difference.var()) / n)
    z *= 1 if "harvey" in settings else np.sqrt((n + 1 - 2 * h + h * (h - 1) / n) / n)
    comparisons.append(dict(settings=settings, expected=[z, 2 * (norm if "harvey" in settings else stats.t(n - 1)).sf(abs(z)), difference.mean(), width]))

losses = np.array([wave(k) for k in range(1, 5)])
resampled = losses[:, ((rng.integers(n, size=(50000, 30, 1)) + np.arange(4)) % n).reshape(50000, n)].mean(2) - losses.mean(1)[:, None]
sets = {}
for statistic in ["range", "semi-quadratic", "max"]:
    alive, p_values, highest = [0, 1, 2, 3], [1] * 4, 0
    while len(alive) > 1:
        contrasts = [(i, [j]) for i in alive for j in alive if i != j] if statistic != "max" else [(i, alive) for i in alive]
        drawn = np.array([resampled[i] - resampled[others].mean(0) for i, others in contrasts])
        error = np.sqrt((drawn**2).mean(1))
        observed = np.array([losses[i].mean() - losses[others].mean() for i, others in contrasts]) / error
        combine = (lambda x: (x**2).sum(0)) if statistic == "semi-quadratic" else (lambda x: x.max(0))
        worst = contrasts[observed.argmax()][0]
        p_values[worst] = highest = max(highest, np.mean(combine(drawn / error[:, None]) >= combine(observed)))
        alive.remove(worst)
    sets[statistic] = p_values

walk = 3 + np.cumsum(wave(1))
box = n * (n + 2) * sum((covariances(wave(1))[k] / wave(1).var()) ** 2 / (n - k) for k in range(1, 11))


def dickey_fuller(lags, trend):
    change = np.diff(walk)
    design = with_constant(walk[lags:-1], *[change[lags - k : -k] for k in range(1, lags + 1)], *[t[lags:-1]] * trend)
    beta, residual, bread = regress(change[lags:], design)
    return beta[1] / np.sqrt(bread[1, 1] * (residual @ residual) / (len(residual) - len(beta)))


def whittle(x, m, exact):
    frequencies = 2 * np.pi * np.arange(1, m + 1) / n
    power = lambda x: abs(np.fft.fft(x)[1 : m + 1]) ** 2
    spectrum = lambda d: power(np.convolve(x, scipy.special.binom(d, t) * (-1) ** t)[:n]) if exact else power(x) * frequencies ** (2 * d)
    return optimize.minimize_scalar(lambda d: np.log(spectrum(d).mean()) - 2 * d * np.log(frequencies).mean(), bounds=(-0.5, 2), method="bounded", options=dict(xatol=1e-9)).x


diagnostics = dict(
    summary=[n, walk.mean(), walk.std(ddof=1), stats.skew(walk), stats.kurtosis(walk), *np.quantile(walk, [0, 0.25, 0.5, 0.75, 1])],
    tests=[*stats.jarque_bera(walk), *chi(box, 10), *(covariances(walk)[:3] / walk.var())],
    dickeyFuller=[dickey_fuller(4, 1), dickey_fuller(1, 0)],
    whittle=[whittle(walk, 22, 0), *[whittle(walk - level, 22, 1) for level in (walk.mean(), walk[0], 0)], whittle(wave(1) - wave(1).mean(), 30, 1)],
)
source = f"independent.py, with NumPy {np.__version__} and SciPy {scipy.__version__}"
print(json.dumps(dict(source=source, backtests=tests, dieboldMariano=comparisons, confidenceSet=sets, diagnostics=diagnostics), indent=1))
