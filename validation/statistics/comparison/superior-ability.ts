import { RandomStream } from '../../../models/numerics/random-stream.js';
import { mean } from '../../../models/numerics/statistics.js';
import { named } from '../../../models/parameters.js';
import { resampledMeans, type BootstrapSettings } from './bootstrap.js';
import { precisionOf, ratioOf, shareAtLeast } from './model-confidence-set.js';

export interface SuperiorAbility {
  /** By benchmark: the largest t-ratio by which another model beats it, or 0. */
  readonly statistics: Readonly<Record<string, number>>;
  /** By benchmark: of the hypothesis that no other model is better. */
  readonly pValues: Readonly<Record<string, number>>;
}

/**
 * Hansen's (2005) test of superior predictive ability, with each model in turn as the benchmark. The p-value is the
 * consistent one: a rival that is worse by √(2 log log n) standard errors keeps its mean in the resamples.
 */
export function superiorPredictiveAbility(
  losses: Readonly<Record<string, ArrayLike<number>>>,
  settings: BootstrapSettings & { readonly seed?: number },
): SuperiorAbility {
  const series = Object.values(losses).map((values) => Float64Array.from(values));
  const means = series.map(mean);
  const resampled = resampledMeans(
    series,
    settings,
    new RandomStream(settings.seed ?? 1, 'superior predictive ability'),
  );
  const clearlyWorse = -Math.sqrt(2 * Math.log(Math.log(series[0].length)));
  const tests = resampled.map((own, benchmark) => {
    const largest = new Float64Array(own.length);
    let statistic = 0;
    resampled.forEach((other, rival) => {
      const precision = precisionOf(own, other);
      const ratio = ratioOf(means[benchmark] - means[rival], precision);
      const centre = ratio < clearlyWorse ? ratio : 0;
      statistic = Math.max(statistic, ratio);
      for (let draw = 0; draw < own.length; draw++)
        largest[draw] = Math.max(largest[draw], centre + (own[draw] - other[draw]) * precision);
    });
    return [statistic, shareAtLeast(largest, statistic)];
  });
  const [statistics, pValues] = [0, 1].map((part) =>
    named(
      Object.keys(losses),
      tests.map((test) => test[part]),
    ),
  );
  return { statistics, pValues };
}
