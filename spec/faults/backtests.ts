import { chiSquareSurvival, normalQuantile, twoSidedNormalPValue } from '../../models/numerics/special.js';
import { backtestData, type Backtest, type BacktestData } from '../../validation/statistics/backtests/backtest.js';
import type { Fault } from './fault.js';

/** The studies then run on the faulty test alone, beside the three whose statistics add up. */
function inBacktest(id: string, change: (run: Backtest['run']) => Backtest['run']): Fault['plant'] {
  return ({ backtests }) => {
    const { kupiec, independence, conditionalCoverage } = backtests;
    return {
      backtests: {
        kupiec,
        independence,
        conditionalCoverage,
        [id]: { ...backtests[id], run: change(backtests[id].run) },
      },
    };
  };
}

function inPValue(
  id: string,
  pValue: (outcome: { statistic: number; pValue: number }, data: BacktestData) => number,
): Fault['plant'] {
  return inBacktest(id, (run) => (data, stream) => {
    const outcome = run(data, stream);
    return 'pValue' in outcome ? { ...outcome, pValue: pValue(outcome, data) } : outcome;
  });
}

export const backtestFaults: readonly Fault[] = [
  {
    id: 'density-for-tail',
    bug: 'Kupiec’s p-value is the χ² density, not its tail probability',
    against: ['law/backtests'],
    plant: inPValue('kupiec', ({ statistic }) => Math.exp(-statistic / 2) / Math.sqrt(2 * Math.PI * statistic)),
  },
  {
    id: 'kupiec-not-doubled',
    bug: 'Kupiec’s p-value comes from the log-likelihood ratio without its factor 2',
    against: ['law/backtests', 'study/kupiec-size'],
    plant: inPValue('kupiec', ({ statistic }) => chiSquareSurvival(statistic / 2, 1)),
  },
  {
    id: 'coverage-freedom',
    bug: 'Conditional coverage is held against χ²(1), not χ²(2)',
    against: ['law/backtests'],
    plant: inPValue('conditionalCoverage', ({ statistic }) => chiSquareSurvival(statistic, 1)),
  },
  {
    id: 'dq-freedom',
    bug: 'DQ’s degrees of freedom count the constant and the VaR, but not the four lags',
    against: ['law/backtests', 'study/backtest-size'],
    plant: inPValue('dq', ({ statistic }) => chiSquareSurvival(statistic, 2)),
  },
  {
    id: 'log-of-zero',
    bug: 'Kupiec’s test computes 0 × log 0 when there is no violation',
    against: ['law/backtests'],
    plant: inPValue('kupiec', ({ pValue }, { hitCount }) => pValue + 0 * Math.log(hitCount)),
  },
  {
    id: 'rounded-violations',
    bug: 'A violation must pass the VaR by 0.001, whatever the units',
    against: ['law/backtests'],
    plant: inBacktest(
      'kupiec',
      (run) => (data, stream) =>
        run(backtestData({ ...data, returns: data.returns.map((value) => value + 0.001) }), stream),
    ),
  },
  {
    id: 'wrong-tail',
    bug: 'Du and Escanciano’s p-value is taken from the other tail',
    against: ['law/backtests', 'study/backtest-power'],
    plant: inPValue('duEscanciano', ({ pValue }) => 1 - pValue),
  },
  {
    id: 'never-rejects',
    bug: 'Acerbi and Székely’s test has its standard error twice too large, so it all but never rejects right forecasts',
    against: ['study/backtest-size'],
    plant: inPValue('acerbiSzekely', ({ pValue }) => twoSidedNormalPValue(normalQuantile(pValue / 2) / 2)),
  },
  {
    id: 'asymptotic-for-simulated',
    bug: 'The Monte Carlo p-value is in fact the asymptotic one',
    against: ['study/monte-carlo-p-values'],
    plant: () => ({ monteCarloPValue: (test, data, _, stream) => ({ pValue: 1, ...test.run(data, stream) }).pValue }),
  },
];
