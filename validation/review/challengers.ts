/** The models under review beside those that a desk could run in their place. */
import { formatCount, formatNumber, formatPValue } from '../engine/format.js';
import type { Evidence, Inquiry } from '../engine/inquiry.js';
import { backtestData } from '../statistics/backtests/backtest.js';
import { overallVerdict } from '../statistics/backtests/overall.js';
import { dailyLosses } from '../statistics/comparison/losses.js';
import { modelConfidenceSet } from '../statistics/comparison/model-confidence-set.js';
import { concern, type Setting } from './case.js';
import { orMessage } from './fit.js';
import type { Forecasts } from './forecasts.js';

export interface Entrant {
  readonly label: string;
  readonly reviewed: boolean;
  /** How to ask for it on the command line. */
  readonly flags?: string;
  forecasts(): Forecasts | string;
}

function evidence(
  setting: Setting,
  entrants: readonly Entrant[],
  results: readonly (Forecasts | string)[],
  days: number,
): Evidence {
  const { level, record } = setting.case;
  const loss = record && !record.expectedShortfall ? 'tick' : 'fz0';
  const scored = entrants.map((entrant, index) => {
    const made = results[index];
    const score = orMessage(() => {
      if (typeof made === 'string') return made;
      const [returns, valueAtRisk, expectedShortfall] = [made.returns, made.valueAtRisk, made.expectedShortfall].map(
        (values) => values?.slice(-days),
      );
      const data = backtestData({ level, returns: returns ?? [], valueAtRisk: valueAtRisk ?? [], expectedShortfall });
      return { data, losses: dailyLosses(loss, data) };
    });
    return { ...entrant, score };
  });
  const ranked = scored
    .flatMap(({ score, ...entrant }) =>
      typeof score === 'string'
        ? []
        : [
            {
              ...entrant,
              ...score,
              mean: score.losses.reduce((a, b) => a + b) / days,
              overall: overallVerdict(score.data),
            },
          ],
    )
    .sort((a, b) => a.mean - b.mean);
  const leftOut = scored.flatMap(({ label, score }) =>
    typeof score === 'string' ? [` ${label} is left out: ${score}.`] : [],
  );
  const summary = `All forecast the same ${formatCount(days)} days, and are ranked by the ${loss === 'fz0' ? 'FZ0' : 'tick'} loss.${leftOut.join('')}`;
  if (ranked.length < 2) return { findings: [], summary };
  const { pValues, included } = modelConfidenceSet(
    Object.fromEntries(ranked.map(({ label, losses }) => [label, losses])),
    { seed: setting.plan.seed },
  );
  const best = ranked.find(({ overall }) => !overall.rejected) ?? ranked[0];
  return {
    summary,
    findings: ranked
      .filter(({ reviewed }) => reviewed)
      .map(({ label }, index) => ({
        ...concern(included.includes(label), {
          id: `confidence-set${index > 0 ? `-${index + 1}` : ''}`,
          statement: `${label}: no challenger is clearly better`,
          source: 'the 90% model confidence set (Hansen, Lunde and Nason 2011)',
          estimate: pValues[label],
          reason: `It is ${included.includes(label) ? 'in' : 'outside'} the 90% model confidence set, with p = ${formatPValue(pValues[label])}. The lowest loss is that of ${ranked[0].label}.`,
          advice:
            best.flags && best.label !== label
              ? `Review the best challenger${best.overall.rejected ? '' : ' that passes the backtest'}: ${best.flags}.`
              : undefined,
        }),
        place: [setting.rowOf(label), 'Challengers'],
      })),
    exhibits: [
      {
        kind: 'table',
        title: 'Loss, the 90% confidence set, and the overall backtest at 5%',
        columns: ['Model', 'Mean loss', 'Set p-value', 'In the set', 'Violations', 'Backtest'],
        rows: ranked.map(({ label, reviewed, mean, data, overall }) => [
          reviewed ? `${label} (under review)` : label,
          formatNumber(mean),
          formatPValue(pValues[label]),
          included.includes(label) ? { text: 'yes', tone: 'good' } : 'no',
          `${data.hitCount} for ${formatNumber(days * level)}`,
          overall.rejected ? { text: overall.reasons.join('; '), tone: 'bad' } : 'not rejected',
        ]),
      },
    ],
  };
}

/** `days` at the end are those that all can forecast. */
export function challengersInquiry(
  setting: Setting,
  entrants: readonly Entrant[],
  days: number,
): Inquiry<Forecasts | string> {
  return {
    ...setting.part('challengers', 'Challengers'),
    tasks: entrants.map(({ forecasts }) => forecasts),
    conclude: (results) => evidence(setting, entrants, results, days),
  };
}
