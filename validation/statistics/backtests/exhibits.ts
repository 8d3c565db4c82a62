/** A backtest in words, tables and charts. */
import type { Chart, Table, TableCell } from '../../engine/claim.js';
import { formatCount, formatNumber, formatPercent, formatPValue, plural } from '../../engine/format.js';
import { timeChart } from '../../engine/time-chart.js';
import type { ForecastRecord } from './backtest.js';
import { trafficLight, YEAR } from './basel.js';
import { backtests, type BacktestOutcome, type BacktestReport } from './suite.js';

export function overallText({ overall: { rejected, reasons, pValue } }: BacktestReport): string {
  return `${rejected ? `REJECTED: ${reasons.join('; ')}` : 'Not rejected'} (overall p-value ${formatPValue(pValue)}).`;
}

export function countText({ n, hits, expectedHits, violationRate }: BacktestReport): string {
  return `${plural(hits, 'violation')} in ${formatCount(n)} days (${formatPercent(violationRate, 2)}), where ${formatNumber(expectedHits)} are expected.`;
}

export function trafficLightText({ rollingTrafficLight: windows, trafficLight: whole, n }: BacktestReport): string {
  const latest = windows.at(-1);
  if (!latest) return `Basel traffic light: it needs 250 days; on these ${n} it would be ${whole.zone}.`;
  const share = (wanted: string): string =>
    formatPercent(windows.filter(({ zone }) => zone === wanted).length / windows.length);
  const history =
    windows.length > 1 ? ` Of all 250-day windows, ${share('yellow')} are yellow and ${share('red')} red.` : '';
  return `Basel traffic light: ${latest.zone}, with ${plural(latest.hits, 'violation')} in the last 250 days.${history}`;
}

export function deskLimitText({ deskLimit: desk }: BacktestReport): string | undefined {
  return (
    desk &&
    `MAR32 desk limit of ${desk.limit}: ${desk.breached ? 'BREACHED' : 'kept'} in the last 250 days. The worst window had ${desk.worst}.`
  );
}

/** The Monte Carlo p-value decides where there is one. A verdict that rests on too short a sample says so. */
function testRow(id: string, outcome: BacktestOutcome, significance: number): TableCell[] {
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
    formatPValue(pValue),
    monteCarloPValue === undefined ? null : formatPValue(monteCarloPValue),
    { text, tone: doubtful ? 'warning' : rejects ? 'bad' : 'good' },
  ];
}

export function testsTable({ tests }: BacktestReport, significance: number): Table {
  return {
    kind: 'table',
    title: `Single tests, at ${formatPercent(significance)} significance`,
    note: 'Among this many tests, one rejection of right forecasts is common, so they do not decide the overall verdict. Not rejected does not mean right.',
    columns: ['Test', 'Statistic', 'p-value', 'Monte Carlo p', 'Verdict'],
    rows: Object.entries(tests).map(([id, outcome]) => testRow(id, outcome, significance)),
  };
}

export function seriesTable(reports: Readonly<Record<string, BacktestReport>>): Table {
  const tones = { green: 'good', yellow: 'warning', red: 'bad' } as const;
  return {
    kind: 'table',
    title: 'By series',
    note: 'Each series is tested alone, so among many right ones a few are rejected by chance. The traffic light and the limit are for the last 250 days.',
    columns: ['Series', 'Days', 'Violations', 'Expected', 'p-value', 'Traffic light', 'MAR32 limit', 'Verdict'],
    rows: Object.entries(reports).map(([name, { n, hits, expectedHits, overall, rollingTrafficLight, deskLimit }]) => {
      const zone = rollingTrafficLight.at(-1)?.zone;
      return [
        name,
        n,
        hits,
        expectedHits,
        formatPValue(overall.pValue),
        zone ? { text: zone, tone: tones[zone] } : null,
        deskLimit ? (deskLimit.breached ? { text: 'breached', tone: 'bad' } : 'kept') : null,
        overall.rejected
          ? { text: `REJECTED: ${overall.reasons.join('; ')}`, tone: 'bad' }
          : { text: 'not rejected', tone: 'good' },
      ];
    }),
  };
}

function trafficLightChart(
  { rollingTrafficLight: windows, level, deskLimit }: BacktestReport,
  dates?: readonly string[],
): Chart {
  const [yellow, red] = ['yellow', 'red'].map(
    (zone) =>
      [...Array(YEAR).keys()].find((hitCount) => trafficLight({ hitCount, days: YEAR, level }).zone === zone) ?? YEAR,
  );
  const top = windows.reduce((most, { hits }) => Math.max(most, hits), deskLimit?.limit ?? red) + 1.5;
  return {
    ...timeChart('Basel traffic light', 'violations in the last 250 days', dates?.slice(YEAR - 1), {
      violations: windows.map(({ hits }) => hits),
    }),
    note: `Yellow from ${yellow} violations, red from ${red}.${deskLimit ? ` The line is MAR32’s desk limit of ${deskLimit.limit}.` : ''}`,
    rule: deskLimit?.limit,
    zones: [
      { lower: 0, upper: yellow - 0.5, tone: 'good' },
      { lower: yellow - 0.5, upper: red - 0.5, tone: 'warning' },
      { lower: red - 0.5, upper: top, tone: 'bad' },
    ],
  };
}

export function backtestCharts(
  report: BacktestReport,
  { returns, valueAtRisk, expectedShortfall }: ForecastRecord,
  dates?: readonly string[],
): Chart[] {
  let excess = 0;
  const running = Array.from(returns, (outcome, day) => (excess += Number(outcome <= valueAtRisk[day]) - report.level));
  return [
    ...(report.rollingTrafficLight.length > 1 ? [trafficLightChart(report, dates)] : []),
    timeChart('Forecasts against returns', 'return', dates, {
      return: returns,
      VaR: valueAtRisk,
      ...(expectedShortfall && { ES: expectedShortfall }),
    }),
    {
      ...timeChart('Violations beyond the expected number, cumulated', 'violations', dates, { excess: running }),
      rule: 0,
    },
  ];
}
