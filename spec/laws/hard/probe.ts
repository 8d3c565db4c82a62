/** One request on one hard input, and how the probes of an operation become claims. */
import { InputError, messageOf } from '../../../models/input-error.js';
import type { Finding, TableCell } from '../../../validation/engine/claim.js';
import { encode } from '../../../validation/engine/execution/codec.js';
import { digest } from '../../../validation/engine/execution/identity.js';
import { formatCount, formatNumber, toJson } from '../../../validation/engine/format.js';
import type { Inquiry } from '../../../validation/engine/inquiry.js';
import type { Answer } from '../../../validation/engine/regression/answers.js';
import { chapters } from '../../../validation/studies/chapters.js';
import type { Differences, Feature } from '../../../validation/subjects/external/protocol.js';
import { describeRiskError, riskError } from '../law.js';
import type { HardInput } from './inputs.js';

export interface Objection {
  readonly text: string;
  /** By how much the 1% VaR is off at the worst, as a share. */
  readonly riskError?: number;
  /** It is no proof of a fault. */
  readonly doubtful?: boolean;
  /** The declared choice that accounts for it. */
  readonly declared?: string;
}

export interface Examination {
  readonly objection?: Objection;
  /** The subject's answer in full, from which the hash is taken, and the parts of it to keep. */
  readonly whole: unknown;
  readonly kept: Pick<Answer, 'path' | 'power' | 'figures' | 'standardErrors' | 'valueAtRisk' | 'violations' | 'loss'>;
}

export interface Probe extends Omit<HardInput, 'build'> {
  /** Undefined where the reference itself has no answer. `examine` may throw: that is the subject's failure. */
  prepare(): { readonly request: object; examine(): Examination } | undefined;
}

interface ProbeResult extends Omit<HardInput, 'build'> {
  readonly objection?: Objection;
  readonly answer?: Answer;
  readonly counterexample?: unknown;
}

export interface Battery {
  readonly subject: { readonly id: string; readonly title: string };
  readonly operation: string;
  /** What must hold, completing "On …, ". */
  readonly holds: string;
  readonly source: string;
  readonly probes: readonly Probe[];
  readonly deliberate?: Differences['deliberate'];
}

const FEATURE_WORDS: Readonly<Record<Feature, string>> = {
  tame: 'ordinary data',
  'real-series': 'the real S&P 500',
  'own-data': 'your own series',
  crash: 'moves of 20 standard deviations',
  'calm-then-storm': 'calms and storms',
  zeros: 'exact zeros and repeated returns',
  'tick-grid': 'prices on a tick grid',
  mean: 'demeaned and drifting samples',
  persistence: 'a persistence near 1',
  parameters: 'unusual parameters',
  short: 'very short samples',
  long: 'a very long sample',
  units: 'small and large units',
  horizon: 'every horizon up to a year',
  level: 'unusual levels',
  violations: 'unusual patterns of violations',
  'hidden-state': 'the same request again, after others, and after a nearly equal one',
};

/** A longer request is not saved; the claim's command makes it again. */
const LONGEST_SAVED = 40_000;

export function runProbe(
  { prepare, id, feature, says }: Probe,
  { subject, operation }: Pick<Battery, 'subject' | 'operation'>,
): ProbeResult | null {
  const input = { id, feature, says };
  const prepared = prepare();
  if (!prepared) return null;
  const request = toJson(prepared.request);
  const head = { id: `${subject.id}/${operation}/${input.id}`, operation, input: input.says, request: digest(request) };
  const counterexample = (): unknown => (request.length <= LONGEST_SAVED ? JSON.parse(request) : { input: input.says });
  try {
    const { objection, whole, kept } = prepared.examine();
    const answer = whole === undefined ? undefined : { ...head, digest: digest(encode(whole)), ...kept };
    return { ...input, objection, answer, counterexample: objection && counterexample() };
  } catch (thrown) {
    const error = messageOf(thrown);
    return {
      ...input,
      objection: { text: error },
      answer: { ...head, digest: 'error', error },
      counterexample: counterexample(),
    };
  }
}

const severity = ({ objection }: ProbeResult): number => Math.abs(objection?.riskError ?? 1);

function explained({ says, objection }: ProbeResult): string {
  const cost = objection?.riskError ? ` At the worst the 1% VaR is ${describeRiskError(objection.riskError)}.` : '';
  return `On ${says}: ${objection?.text.replace(/\.$/, '')}.${cost}`;
}

export function featureFinding(
  { subject, holds, source }: Battery,
  feature: Feature | undefined,
  results: readonly ProbeResult[],
): Finding {
  const objected = results.filter(({ objection }) => objection).sort((a, b) => severity(b) - severity(a));
  const open = objected.filter(({ objection }) => !objection?.declared);
  const failed = open.filter(({ objection }) => !objection?.doubtful);
  const [first] = [...failed, ...open, ...objected];
  const declared = first?.objection?.declared;
  return {
    id: feature ?? '',
    kind: 'law',
    statement: `${subject.title}: on ${feature ? FEATURE_WORDS[feature] : 'hard inputs'}, ${holds}${objected.some(({ objection }) => objection?.declared) ? ', but for what is declared' : ''}`,
    source,
    replications: results.length,
    verdict: failed.length > 0 ? 'fail' : open.length > 0 ? 'inconclusive' : 'pass',
    reason:
      first &&
      `${declared ? `Declared (${declared}). ` : ''}${explained(first)}${objected.length > 1 ? ` ${objected.length} of ${results.length} such inputs differ.` : ''}`,
    declared,
    counterexample: failed[0]?.counterexample,
  };
}

/** One task a probe, and one claim for each feature of the inputs. */
export function batteryInquiry(battery: Battery): Inquiry<ProbeResult | null> {
  const { subject, operation, probes, deliberate = {} } = battery;
  return {
    id: `law/${subject.id}/hard-${operation}`,
    chapter: chapters.hard,
    title: `${subject.title}: ${operation} on hard inputs`,
    tasks: probes.map((probe) => () => runProbe(probe, battery)),
    conclude(all) {
      const results = all
        .filter((result) => result !== null)
        .map((result) => {
          const declared = result.feature === 'tame' ? undefined : deliberate[result.feature];
          return result.objection && declared ? { ...result, objection: { declared, ...result.objection } } : result;
        });
      const tameFails = results.some(
        ({ feature, objection }) => feature === 'tame' && objection && !objection.doubtful && !objection.declared,
      );
      const withCause = (finding: Finding): Finding =>
        tameFails && finding.id !== 'tame' && finding.verdict === 'fail'
          ? { ...finding, reason: `It fails on ordinary data too, so mend that first. ${finding.reason}` }
          : finding;
      const features = [...new Set(results.map(({ feature }) => feature))];
      const rows = results.flatMap(({ says, objection }): TableCell[][] =>
        objection
          ? [
              [
                says,
                objection.declared
                  ? `declared: ${objection.declared}`
                  : objection.doubtful
                    ? { text: 'in doubt', tone: 'warning' }
                    : { text: 'fails', tone: 'bad' },
                objection.text,
                objection.riskError ? describeRiskError(objection.riskError) : null,
              ],
            ]
          : [],
      );
      return {
        findings: features
          .map((feature) =>
            featureFinding(
              battery,
              feature,
              results.filter((result) => result.feature === feature),
            ),
          )
          .map(withCause),
        exhibits:
          rows.length === 0
            ? []
            : [
                {
                  kind: 'table',
                  title: 'Where it departs',
                  columns: ['Input', 'Verdict', 'What happens', 'The 1% VaR, at the worst'],
                  rows,
                },
              ],
        answers: results.flatMap(({ answer }) => answer ?? []),
      };
    },
  };
}

/** The reference's answer, or undefined if it refuses this input. */
export function ifAnswered<Value>(compute: () => Value): Value | undefined {
  try {
    return compute();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** The first and the worst day on which two paths differ by more than is `allowed` there, as a relative error. */
export function pathObjection(
  what: string,
  found: Float64Array,
  wanted: Float64Array,
  allowed: (day: number) => number,
  power: number,
): Objection | undefined {
  let [first, worst, size] = [-1, -1, 0];
  for (let day = 0; day < found.length; day++) {
    const error = found[day] / wanted[day] > 0 ? Math.abs(Math.log(found[day] / wanted[day])) : Infinity;
    if (error <= allowed(day)) continue;
    if (first < 0) first = day;
    if (error > size) [worst, size] = [day, error];
  }
  if (first < 0) return undefined;
  const digits = Math.min(15, Math.max(4, 2 - Math.floor(Math.log10(size))));
  return {
    text: `${what} differs from day ${formatCount(first + 1)} of ${formatCount(found.length)}, and most on day ${formatCount(worst + 1)}: ${formatNumber(found[worst], digits)} where ${formatNumber(wanted[worst], digits)} is expected`,
    riskError: riskError(found[worst], wanted[worst], power),
  };
}
