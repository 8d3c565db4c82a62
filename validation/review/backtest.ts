/** The forecasts out of sample: the verdict, Basel's rules, and the worst periods. */
import { sum } from '../../models/numerics/statistics.js';
import type { Finding, Table } from '../engine/claim.js';
import { formatCount, formatNumber, formatPercent, formatPValue, plural } from '../engine/format.js';
import { simpleInquiry, type Evidence, type Inquiry } from '../engine/inquiry.js';
import { backtestData, type BacktestData } from '../statistics/backtests/backtest.js';
import * as shown from '../statistics/backtests/exhibits.js';
import { backtest, type BacktestReport } from '../statistics/backtests/suite.js';
import { concern, type Setting } from './case.js';
import { orMessage } from './fit.js';
import { SIGNIFICANCE, type Forecasts } from './forecasts.js';

const MONTH = 20;

function worstPeriods({ returns, valueAtRisk, hits, level }: BacktestData, dates?: readonly string[]): Table {
  const excess = returns.map((value, day) => Math.max(0, valueAtRisk[day] - value));
  const totals = excess.map((_, day) => sum(excess.subarray(day, day + MONTH)));
  const starts: number[] = [];
  for (const day of [...hits.keys()].filter((each) => hits[each]).sort((a, b) => totals[b] - totals[a]))
    if (starts.length < 5 && starts.every((start) => Math.abs(start - day) >= MONTH)) starts.push(day);
  const nameOf = (day: number): string => dates?.[day] ?? `day ${day + 1}`;
  return {
    kind: 'table',
    title: 'Its worst periods',
    note: `The ${MONTH} days from each date, ranked by the losses beyond the VaR. ${formatNumber(MONTH * level)} violations are expected in ${MONTH} days, and more in the worst of many.`,
    columns: ['From', 'Violations', 'Losses beyond the VaR', 'Worst miss', 'Return', 'VaR'],
    rows: starts.map((start) => {
      const period = excess.subarray(start, start + MONTH);
      const worst = start + period.indexOf(Math.max(...period));
      return [
        nameOf(start),
        sum(hits.subarray(start, start + MONTH)),
        formatNumber(totals[start], 3),
        nameOf(worst),
        formatNumber(returns[worst], 3),
        formatNumber(valueAtRisk[worst], 3),
      ];
    }),
  };
}

function adviceFor({ overall: { parts }, hits, expectedHits }: BacktestReport): string {
  const [tails, dynamics] = [Math.min(parts.rate, parts.depth ?? 1) <= 0.05, parts.clustering <= 0.05];
  return [
    tails &&
      (hits < expectedHits && parts.rate <= 0.05
        ? 'The VaR is too cautious: check its level, its horizon and any add-on.'
        : 'Try heavier tails: --distribution skew-t, or --model filtered-historical.'),
    dynamics && 'Try a model that reacts faster to falls: gjr-garch, or a realized model.',
  ]
    .filter(Boolean)
    .join(' ');
}

function findingsFor(label: string, report: BacktestReport, significance: number, flagged: number): Finding[] {
  const { overall, rollingTrafficLight: windows, deskLimit, level } = report;
  const claim = {
    id: 'overall',
    statement: `${label}: violations of the ${formatPercent(level)} VaR are as rare, as scattered and as deep as forecast`,
    source: `the overall backtest, at ${formatPercent(significance)}`,
    estimate: overall.pValue,
    reason: `${overall.rejected ? `${overall.reasons.join('; ').replace(/^./, (letter) => letter.toUpperCase())}. ` : ''}${shown.countText(report)} The p-value is ${formatPValue(overall.pValue)}.`,
    advice: adviceFor(report),
  };
  const basel = 'Basel Committee on Banking Supervision';
  return [
    overall.pValue <= significance ? { ...claim, kind: 'study', verdict: 'fail' } : concern(!overall.rejected, claim),
    ...(windows.length === 0
      ? []
      : [
          concern(windows.at(-1)?.zone === 'green' && windows.every(({ zone }) => zone !== 'red'), {
            id: 'traffic-light',
            statement: `${label}: the traffic light is green now, and was never red`,
            source: `${basel} (1996)`,
            reason: shown.trafficLightText(report),
          }),
        ]),
    ...(deskLimit
      ? [
          concern(deskLimit.daysBreached === 0, {
            id: 'desk-limit',
            statement: `${label}: no 250 days pass the desk limit`,
            source: `${basel}, MAR32.19`,
            reason: shown.deskLimitText(report),
          }),
        ]
      : []),
    ...(flagged > 0
      ? [
          concern(false, {
            id: 'refits',
            statement: `${label}: every refit and forecast succeeded`,
            source: 'volcheck',
            reason: `On ${plural(flagged, 'day')} earlier estimates or an earlier forecast had to serve.`,
          }),
        ]
      : []),
  ];
}

export function backtestInquiry(setting: Setting, label: string, forecasts: () => Forecasts | string): Inquiry {
  const { record, series } = setting.case;
  const { window } = setting.plan;
  return simpleInquiry(
    { ...setting.part('backtest', `Out of sample: ${label}`, label), place: [setting.rowOf(label), 'Backtest'] },
    (): Evidence => {
      const made = forecasts();
      const report =
        typeof made === 'string'
          ? made
          : orMessage(() => backtest(made, { monteCarloDraws: 199, seed: setting.plan.seed }));
      if (typeof made === 'string' || typeof report === 'string')
        return {
          findings: [
            {
              id: 'overall',
              kind: 'study',
              statement: `${label} gives forecasts that can be tested`,
              source: 'volcheck',
              verdict: 'fail',
              reason: String(report),
            },
          ],
        };
      const dates = series.dates?.slice(-report.n);
      const design = `Each of the last ${formatCount(report.n)} days is forecast from the days before it${window ? `, on a window of ${formatCount(window)}` : ''}. `;
      return {
        summary: `${record ? '' : design}${shown.countText(report)}`,
        findings: findingsFor(label, report, record ? SIGNIFICANCE.record : SIGNIFICANCE.model, made.flagged),
        exhibits: [
          ...shown.backtestCharts(report, made, dates).slice(0, -1),
          worstPeriods(backtestData(made), dates),
          shown.testsTable(report, 0.05),
        ],
      };
    },
  );
}
