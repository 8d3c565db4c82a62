// GARCH(1,1) in TypeScript:  volcheck check examples/garch.ts --as garch
import type { DataRequest, FilterRequest, ForecastRequest } from 'volcheck/testing';

export const differences = { ownStartUp: true, optimiserPrecision: 0.01 };

/** Starts at the mean squared residual, and ends with tomorrow's variance. */
export function filter({ parameters, returns }: Pick<FilterRequest, 'parameters' | 'returns'>): { variance: number[] } {
  const { mu, omega, alpha, beta } = parameters;
  const variance = [returns.reduce((total, value) => total + (value - mu) ** 2, 0) / returns.length];
  for (let t = 0; t < returns.length; t++) variance.push(omega + alpha * (returns[t] - mu) ** 2 + beta * variance[t]);
  return { variance };
}

export function forecast(request: ForecastRequest): { variances: number[] } {
  const { omega, alpha, beta } = request.parameters;
  const variances = filter(request).variance.slice(-1);
  while (variances.length < request.horizon) variances.push(omega + (alpha + beta) * variances[variances.length - 1]);
  return { variances };
}

/** Twice the Gaussian log-likelihood, less its constant. */
function logLikelihood(returns: DataRequest['returns'], mu: number, variance: number[]): number {
  let total = 0;
  for (let t = 0; t < returns.length; t++) total -= Math.log(variance[t]) + (returns[t] - mu) ** 2 / variance[t];
  return total;
}

/** Hooke and Jeeves's pattern search, in coordinates that are free of units and keep the constraints. */
export function fit({ returns }: DataRequest): object {
  const scale = Math.sqrt(returns.reduce((total, value) => total + value ** 2, 0) / returns.length);
  const parametersAt = ([mean, level, decay, share]: number[]): Record<string, number> => {
    const persistence = 0.99999 * (1 - Math.exp(-(decay ** 2)));
    const alpha = persistence * Math.sin(share) ** 2;
    return { mu: mean * scale, omega: scale ** 2 * Math.exp(level - decay ** 2), alpha, beta: persistence - alpha };
  };
  const evaluate = (point: number[]): { point: number[]; value: number } => {
    const parameters = parametersAt(point);
    return { point, value: logLikelihood(returns, parameters.mu, filter({ parameters, returns }).variance) };
  };
  const climb = (start: number[]): ReturnType<typeof evaluate> & { converged: boolean } => {
    let [best, step] = [evaluate(start), 0.2];
    for (let round = 0, base = best; step > 1e-4 && round < 2000; round++) {
      const fromBest = base === best;
      for (const axis of start.keys()) {
        const trials = [step, -step].map((move) => evaluate(base.point.with(axis, base.point[axis] + move)));
        base = trials.reduce((leader, trial) => (trial.value > leader.value ? trial : leader), base);
      }
      const pattern = base.point.map((value, axis) => 2 * value - best.point[axis]);
      if (base.value > best.value + 1e-6) [best, base] = [base, evaluate(pattern)];
      else [step, base] = [fromBest ? step / 4 : step, best];
    }
    return { ...best, converged: step <= 1e-4 };
  };
  // A weak sample can have several peaks. The last start is a constant variance.
  const peaks = [climb([0, 0, 1.8, 0.3]), climb([0, 0, 0.6, 1]), climb([0, 0, 0, 1])].sort((a, b) => b.value - a.value);
  return { parameters: parametersAt(peaks[0].point), converged: peaks[0].converged };
}
