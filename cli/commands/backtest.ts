import { InputError } from '../../models/input-error.js';
import { timeChart } from '../../validation/engine/time-chart.js';
import { backtest, backtests, type BacktestOutcome } from '../../validation/statistics/backtests/suite.js';
import type { TableCell } from '../../validation/engine/claim.js';
import { readForecasts, type ForecastFileOptions } from '../../validation/data/forecast-file.js';
import { formatCount, formatNumber, formatPercent } from '../../validation/engine/format.js';
import { note, present } from '../output.js';
import { levelOf } from '../recorded-level.js';

interface Flags extends ForecastFileOptions {
  readonly level?: number;
  readonly significance: number;
  readonly monteCarlo?: number;
  readonly seed?: number;
  readonly json?: boolean;
  readonly page?: string;
}

/** The Monte Carlo p-value decides where there is one. A verdict that rests on too short a sample says so. */
function row(id: string, outcome: BacktestOutcome, significance: number): TableCell[] {
  const { title, rejection } = backtests[id];
  if ('unavailable' in outcome) return [title, null, null, null, `unavailable: ${outcome.unavailable}`];
  const { statistic, pValue, monteCarloPValue, warning } = outcome;
  const rejects = (monteCarloPValue ?? pValue) <= significance;
  const doubtful = warning !== undefined && monteCarloPValue === undefined;
  const text = doubtful
    ? `unreliable in this sample (would ${rejects ? '' : 'not '}reject)`
    : rejects
      ? `REJECT: ${rejection}`
      : 'not rejected';
  return [
    title,
    statistic,
    formatNumber(pValue, 3),
    monteCarloPValue === undefined ? null : formatNumber(monteCarloPValue, 3),
    { text, tone: doubtful ? 'warning' : rejects ? 'bad' : 'good' },
  ];
}

export async function run(path: string, flags: Flags): Promise<void> {
  const { significance, seed } = flags;
  if (!(significance > 0 && significance < 1))
    throw new InputError(`--significance must lie between 0 and 1, not ${significance}`);
  const file = await readForecasts(
    path,
    { required: ['returns', 'valueAtRisk'], optional: ['expectedShortfall', 'volatility', 'probability'] },
    { ...flags, note },
  );
  const { returns = [], valueAtRisk = [], expectedShortfall, horizon = 1 } = file;
  const level = levelOf(file, flags.level);
  const report = backtest(
    { ...file, returns, valueAtRisk, level },
    { monteCarloDraws: flags.monteCarlo ?? (returns.length <= 5_000 ? 999 : 0), seed },
  );
  const doubtful = Object.entries(report.tests).filter(
    ([, outcome]) => outcome.warning !== undefined && outcome.monteCarloPValue === undefined,
  );
  for (const [id, { warning }] of doubtful) note(`warning: ${backtests[id].title}: ${warning}`);
  if (horizon > 1)
    note(
      `warning: forecasts ${horizon} days ahead overlap, so their violations cluster even if they are right, and every test rejects too often`,
    );
  const { n, hits, expectedHits, violationRate, trafficLight } = report;
  await present(flags, report, {
    title: `Backtest of ${file.name} at level ${formatPercent(level)}`,
    notes: [
      `${formatCount(hits)} violations in ${formatCount(n)} days (${formatPercent(violationRate, 2)}), where ${formatNumber(expectedHits)} are expected. Basel traffic light: ${trafficLight.zone}.`,
    ],
    exhibits: [
      {
        kind: 'table',
        title: `Verdicts at ${formatPercent(significance)} significance`,
        note: 'Among this many tests, one rejection of right forecasts is common. Not rejected does not mean right.',
        columns: ['Test', 'Statistic', 'p-value', 'Monte Carlo p', 'Verdict'],
        rows: Object.entries(report.tests).map(([id, outcome]) => row(id, outcome, significance)),
      },
    ],
    charts: () => {
      let excess = 0;
      const running = Array.from(returns, (outcome, day) => (excess += Number(outcome <= valueAtRisk[day]) - level));
      return [
        timeChart('Forecasts against returns', 'return', file.dates, {
          return: returns,
          VaR: valueAtRisk,
          ...(expectedShortfall && { ES: expectedShortfall }),
        }),
        {
          ...timeChart('Violations beyond the expected number, cumulated', 'violations', file.dates, {
            excess: running,
          }),
          rule: 0,
        },
      ];
    },
  });
}
