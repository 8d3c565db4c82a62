import type { Distribution } from '../distributions/distribution.js';
import { distribution } from '../distributions/families.js';
import type { Filtered } from '../estimation/filter.js';
import { meanArma } from '../estimation/mean-equation.js';
import { continueArma, impulseResponse } from '../numerics/arma.js';
import { tabulate } from '../numerics/vectors.js';
import type { Parameters } from '../parameters.js';
import type { Dynamics, Link, VolatilityModel } from '../volatility/model.js';

/** Day k of the future is baseline[k] + Σⱼ impulse[j] × (the noise of day k − j). */
export interface LinearPath {
  readonly baseline: Float64Array;
  readonly impulse: Float64Array;
}

/** All that the past says about the next days. */
export interface Projection {
  readonly link: Link;
  readonly dynamics: Dynamics;
  readonly shocks: Distribution;
  readonly state: LinearPath;
  readonly driver?: LinearPath;
  readonly mean: LinearPath;
}

export interface Origin {
  readonly model: VolatilityModel;
  readonly parameters: Parameters;
  readonly returns: Float64Array;
  readonly filtered: Filtered;
  /** How many of the filtered days are known. Default: all. */
  readonly known?: number;
}

/** Projects from the filter's own next variance, which the known days alone determine. */
export function project(
  { model, parameters, returns, filtered, known = filtered.shocks.length }: Origin,
  horizon: number,
): Projection {
  const shocks = distribution(model.distribution, parameters);
  const dynamics = model.dynamics(parameters, shocks);
  const { variance, standardizedResiduals, measurementErrors, measureMean } = filtered;
  const first = Math.max(0, known - Math.max(dynamics.autoregressive.length, dynamics.movingAverage.length));
  const values = variance
    .slice(first, known + 1)
    .map((value) => (model.link === 'log' ? Math.log(value) : value ** (dynamics.power ?? 1)));
  const noise = tabulate(values.length, (offset) => {
    const day = first + offset;
    if (day === known) return 0;
    const news = dynamics.news(standardizedResiduals[day], measurementErrors?.[day] ?? 0);
    return model.link === 'log' ? news : news * (measureMean ? measureMean[day] : values[offset]);
  });
  const state = {
    baseline: Float64Array.of(
      values[values.length - 1],
      ...continueArma(dynamics, { values, noise, padding: values[0] }, horizon - 1),
    ),
    impulse: impulseResponse(dynamics, horizon),
  };

  let driver: LinearPath | undefined;
  if (dynamics.driver && measureMean) {
    const history = { values: measureMean.subarray(0, known + 1), noise, padding: measureMean[0] };
    driver = {
      baseline: Float64Array.of(measureMean[known], ...continueArma(dynamics.driver, history, horizon - 1)),
      impulse: impulseResponse(dynamics.driver, horizon),
    };
    for (const part of ['baseline', 'impulse'] as const) {
      const fed = { autoregressive: dynamics.autoregressive, movingAverage: [0, ...driver[part]] };
      impulseResponse(fed, horizon).forEach(
        (effect, step) => (state[part][step] += (dynamics.driver?.loading ?? 0) * effect),
      );
    }
  }

  const arma = meanArma(parameters);
  const past = {
    values: returns.subarray(filtered.presample, filtered.presample + known),
    noise: filtered.shocks.subarray(0, known),
    padding: parameters.mu ?? 0,
  };
  const mean = { baseline: continueArma(arma, past, horizon), impulse: impulseResponse(arma, horizon) };
  return { link: model.link, dynamics, shocks, state, driver, mean };
}
