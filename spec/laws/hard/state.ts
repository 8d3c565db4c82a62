/** An answer depends on its request alone. */
import { standardDeviation } from '../../../models/numerics/statistics.js';
import type { Parameters } from '../../../models/parameters.js';
import { sliceSeries, type Series } from '../../../models/series.js';
import { toJson } from '../../../validation/engine/format.js';
import { closeTo, ensure, forEvery, textOf, type Tolerance, type Violation } from '../law.js';
import type { HardInput } from './inputs.js';
import type { Examination, Probe } from './probe.js';

export interface Asked {
  readonly series: Series;
  readonly parameters: Parameters;
  /** Stands for the horizon, the level or the first variance: whatever else the operation takes. From 0. */
  readonly setting: number;
}

/** Requests that a cache would take for the first, whatever part of it the cache is keyed on. */
function nearlyEqual({ series, parameters }: ReturnType<HardInput['build']>): (Asked & { says: string })[] {
  const { returns, measure } = series;
  const late = returns.length - 4;
  const size = standardDeviation(returns);
  const withReturns = (says: string, changed: Float64Array): Asked & { says: string } => ({
    says,
    parameters,
    setting: 0,
    series: { measure, returns: changed },
  });
  const swapped = (values: Float64Array): Float64Array =>
    values.with(late, values[late - 20]).with(late - 20, values[late]);
  return [
    withReturns('the first request', returns),
    withReturns('one with a return in the middle revised', returns.with(late >> 1, -6 * size)),
    withReturns('one with a recent return revised', returns.with(late, -5 * size)),
    withReturns('one with a return revised in its fifth digit', returns.with(late, returns[late] * 1.00003)),
    {
      says: 'one with two days swapped',
      parameters,
      setting: 0,
      series: { returns: swapped(returns), measure: measure && swapped(measure) },
    },
    { says: 'one that is a day shorter', parameters, setting: 0, series: sliceSeries(series, 0, -1) },
    {
      says: 'one with each parameter moved in its fifth digit',
      series,
      setting: 0,
      parameters: Object.fromEntries(Object.entries(parameters).map(([name, value]) => [name, value * 0.99997])),
    },
    { says: 'one with another horizon, level or start', series, parameters, setting: 1 },
  ];
}

/**
 * The requests are sent in order, then another sample, then the first again; and to a fresh copy of the program, in reverse.
 * Without `restart`, the `reference` must tell which requests have answers of their own: those that move it by the share `distinct`.
 */
export function stateProbe(
  inputs: readonly HardInput[],
  ask: (asked: Asked) => ArrayLike<number>,
  {
    tolerance,
    restart,
    reference,
    distinct = 1e-2,
  }: { tolerance: Tolerance; distinct?: number; restart?: () => void; reference?: (asked: Asked) => ArrayLike<number> },
): Probe {
  const examine = (): Examination => {
    const requests = nearlyEqual(inputs[0].build());
    const [first] = requests;
    const other = { ...(inputs.find(({ id }) => id === 'crash') ?? inputs[1]).build(), setting: 0 };
    restart?.();
    const forward = requests.map(ask);
    const again = ask(first);
    ask(other);
    const afterOther = ask(first);
    restart?.();
    ask(other);
    const backward = requests.toReversed().map(ask).reverse();
    const same = (says: string, later: ArrayLike<number>, earlier: ArrayLike<number>): Violation =>
      closeTo(`${says}, the answer`, later, earlier, tolerance);
    const stale = (asked: (typeof requests)[number], index: number): Violation =>
      ensure(
        !reference ||
          restart !== undefined ||
          index === 0 ||
          toJson(forward[index]) !== toJson(forward[0]) ||
          !closeTo('', reference(asked), reference(first), { relative: distinct }),
        `${asked.says} gets the answer to the request before`,
      );
    const violation =
      same('asked again', again, forward[0]) ??
      same('asked again after another sample', afterOther, forward[0]) ??
      forEvery(
        requests.entries(),
        ([index, asked]) =>
          same(`when ${asked.says} comes in another order`, backward[index], forward[index]) ?? stale(asked, index),
      );
    return { objection: violation ? { text: textOf(violation) } : undefined, whole: undefined, kept: {} };
  };
  return {
    id: 'hidden-state',
    feature: 'hidden-state',
    says: 'a run of nearly equal requests',
    prepare: () => ({ request: { input: 'a run of nearly equal requests' }, examine }),
  };
}
