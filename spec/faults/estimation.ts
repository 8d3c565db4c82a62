import { fitVolatility } from '../../models/estimation/fit-volatility.js';
import type { Errors } from '../../models/estimation/standard-errors.js';
import { chiSquareSurvival } from '../../models/numerics/special.js';
import { mean, variance } from '../../models/numerics/statistics.js';
import { har } from '../../models/volatility/har.js';
import { inModel, inSubjects, type Fault } from './fault.js';

export const estimationFaults: readonly Fault[] = [
  {
    id: 'score-without-memory',
    bug: 'The GARCH score treats yesterday’s variance as data, and drops its derivative',
    against: ['law/garch/{score,filter}*'],
    plant: inModel('garch', ({ recursion }) => ({
      recursion: (series, presample) => ({ ...recursion(series, presample), carry: [] }),
    })),
  },
  {
    id: 'tuned-start-up',
    bug: 'The tuned GARCH likelihood takes the start variance as the first day’s, where the plain one backcasts',
    against: ['law/garch/tuned-likelihood'],
    plant: inModel('garch', ({ recursion }) => ({
      recursion(series, presample) {
        const { gaussianScore, ...plain } = recursion(series, presample);
        return { ...plain, gaussianScore: gaussianScore && ((input) => gaussianScore({ ...input, pinned: true })) };
      },
    })),
  },
  {
    id: 'early-stop',
    bug: 'The optimiser stops after one step and calls it convergence',
    // One step often beats the truth already. The hard inputs, which take no seed, hold it to the maximum.
    against: ['law/garch', 'law/gjr-garch/hard-fit'],
    plant: inSubjects(['garch', 'gjr-garch'], ({ fit }) => ({
      fit: (request) => ({ ...fit({ ...request, maxIterations: 1 }), converged: true }),
    })),
  },
  {
    id: 'stuck-at-start',
    bug: 'The optimiser returns its starting values and calls it convergence',
    against: ['law/garch/optimum-*'],
    plant: inSubjects(['garch'], () => ({
      fit: ({ series: { returns } }) => ({
        converged: true,
        parameters: { mu: mean(returns), omega: 0.45 * variance(returns), alpha: 0.05, beta: 0.5 },
      }),
    })),
  },
  {
    id: 'no-stationarity',
    bug: 'The stationarity constraint is not imposed',
    against: ['law/{garch,garch-2-1,gjr-garch,t-gas,heavy}/estimates-*'],
    plant: inSubjects(['garch', 'garch-2-1', 'gjr-garch', 't-gas', 'heavy'], ({ fit }) => ({
      fit: (request) => fit({ ...request, stationary: false }),
    })),
  },
  {
    id: 'bound-in-percent',
    bug: 'ω is bounded below by 0.0001 whatever the units',
    against: ['law/garch'],
    plant: inSubjects(['garch'], ({ model }) => ({
      fit({ series, ...settings }) {
        const ranges = model().parameters({ variance: 1 });
        const parameters = (): typeof ranges =>
          ranges.map((range) => (range.name === 'omega' ? { ...range, lower: 1e-4 } : range));
        return fitVolatility({ ...model(), parameters }, series, settings);
      },
    })),
  },
  {
    id: 'hessian-for-sandwich',
    bug: 'Hessian standard errors are reported as robust ones',
    against: ['study/heavy-tails/garch'],
    plant: inSubjects(['garch'], ({ fit }) => ({
      fit(request) {
        const reply = fit(request);
        return { ...reply, standardErrors: { ...reply.standardErrors, robust: reply.standardErrors?.hessian } };
      },
    })),
  },
  {
    id: 'errors-not-rooted',
    bug: 'The diagonal of the covariance is reported as the standard errors',
    against: ['study/recovery/log-har'],
    plant: inSubjects(['log-har'], ({ fit }) => ({
      fit(request) {
        const reply = fit(request);
        const squares = Object.entries(reply.standardErrors?.robust ?? {}).map(([name, error]) => [
          name,
          error && error ** 2,
        ]);
        return { ...reply, standardErrors: { robust: Object.fromEntries(squares) as Errors } };
      },
    })),
  },
  {
    id: 'other-windows-fitted',
    bug: 'HAR is estimated on disjoint windows and used with overlapping ones',
    against: ['law/har'],
    plant: inSubjects(['har'], () => ({
      fit: ({ series, ...settings }) => fitVolatility(har({ windows: 'disjoint' }), series, settings),
    })),
  },
  {
    id: 'ratio-not-doubled',
    bug: 'The likelihood-ratio statistic lacks its factor 2',
    against: ['study/likelihood-ratio'],
    plant: ({ likelihoodRatioTest }) => ({
      likelihoodRatioTest(fits) {
        const { statistic, degreesOfFreedom } = likelihoodRatioTest(fits);
        return {
          statistic: statistic / 2,
          pValue: chiSquareSurvival(statistic / 2, degreesOfFreedom),
          degreesOfFreedom,
        };
      },
    }),
  },
];
