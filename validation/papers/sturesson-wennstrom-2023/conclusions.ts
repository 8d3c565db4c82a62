/** The five findings of the abstract. */
import { mean } from '../../../models/numerics/statistics.js';
import type { Finding } from '../../engine/claim.js';
import { bySignificance, conclusion } from '../conclusion.js';
import { MODELS, NEEDS, NEEDS_FUND, REALIZED, SOURCE, SPANS } from './design.js';
import { versus, type AllForecasts } from './forecasts.js';

const LOSSES = ['MSE', 'QLIKE'];

export function conclusions(all: AllForecasts): Finding[] {
  const judged = (
    id: string,
    statement: string,
    section: string,
    outcome: { held: boolean | undefined; tally: string } | string,
  ): Finding =>
    conclusion({
      id,
      statement,
      source: `${SOURCE}, sections ${section} and 6`,
      evidence: 'replication',
      ...(typeof outcome === 'string'
        ? { basis: 'none', held: undefined, reason: outcome }
        : { held: outcome.held, reason: outcome.tally }),
    });
  const tests = (winner: string, rivals: readonly string[]): ReturnType<typeof bySignificance> | undefined => {
    const outcomes = SPANS.flatMap((span) =>
      LOSSES.flatMap((loss) => rivals.flatMap((rival) => versus(all, [rival, winner], span, loss) ?? [])),
    );
    return outcomes.length > 0 ? bySignificance(outcomes.map(({ statistic }) => statistic)) : undefined;
  };
  const [har, student] = [tests('HAR-RV', ['rGARCH']), tests('t-GAS', ['GARCH'])];
  const rises = Object.keys(MODELS)
    .filter((model) => !REALIZED.includes(model))
    .flatMap((model) =>
      LOSSES.map((loss) => SPANS.map((span) => mean(all[`${model} ${span}`]?.losses[loss] ?? []))).map(
        ([openClose, closeClose]) => closeClose - openClose,
      ),
    )
    .filter(Number.isFinite);
  const lower = rises.filter((rise) => rise > 0).length;
  return [
    judged(
      'egarch',
      'EGARCH forecasts better than GARCH and t-GAS',
      '5.1',
      tests('EGARCH', ['GARCH', 't-GAS']) ?? NEEDS.prices,
    ),
    judged(
      'har',
      'HAR-RV forecasts better than Realized GARCH',
      '5.2',
      har
        ? {
            held: undefined,
            tally: `${har.tally} But we lack the open-close returns and the overnight variance of that index, so one side is rescaled to the other, and both spans are the same comparison. That is too far from the paper’s design to decide.`,
          }
        : NEEDS.measures,
    ),
    judged('har-against-egarch', 'HAR-RV is more accurate than EGARCH by MSE, and less by QLIKE', '5.3', NEEDS_FUND),
    // They find no evidence. One of four dependent tests at 5% would not overturn that, so ours can only agree or leave it open.
    judged(
      'student',
      'There is no evidence that Student’s t improves the forecasts',
      '5.1',
      student
        ? {
            held: student.held === true ? undefined : true,
            tally: `For t-GAS over GARCH: ${student.tally.replace('their', 'its')}`,
          }
        : NEEDS.prices,
    ),
    judged(
      'open-close',
      'Open-close data gives smaller forecast errors than close-close data',
      '5.1',
      rises.length > 0
        ? {
            held: lower === rises.length ? true : lower === 0 ? false : undefined,
            tally: `So in ${lower} of ${rises.length} cases of a model and a loss. Both losses grow with the level of volatility, which is lower from open to close.`,
          }
        : NEEDS.prices,
    ),
  ];
}
