/** Other ways of writing the same model. Each gives the parameters that change, from ours to theirs and back. */
import { absoluteMean } from '../../../models/distributions/distribution.js';
import { distributionFamily } from '../../../models/distributions/families.js';
import type { Parameters } from '../../../models/parameters.js';
import type { VolatilityModel } from '../../../models/volatility/model.js';
import { persistenceOf } from '../../../models/volatility/theory.js';

type Conversion = (parameters: Parameters, model: VolatilityModel) => Parameters;

const meanSize = (parameters: Parameters, model: VolatilityModel): number =>
  absoluteMean(distributionFamily(model.distribution).at(parameters));

function sizeCentredOn(centre: number): { theirs: Conversion; ours: Conversion } {
  const shifted =
    (sign: number): Conversion =>
    (at, model) => {
      const gap = meanSize(at, model) - centre;
      return Math.abs(gap) < 1e-12 ? {} : ({ omega: at.omega + sign * at.alpha * gap } as Parameters);
    };
  return { theirs: shifted(-1), ours: shifted(1) };
}

const rest = (at: Parameters, model: VolatilityModel): number =>
  1 - persistenceOf(model.dynamics(at, distributionFamily(model.distribution).at(at)));

const FORMS = {
  /** omega is ω / (1 − persistence). */
  'long-run-level': {
    theirs: (at, model) => ({ omega: at.omega / rest(at, model) }),
    ours: (at, model) => ({ omega: at.omega * rest(at, model) }),
  },
  /** EGARCH with α |z|, or with α (|z| − √(2/π)) whatever the distribution. */
  'uncentred-size': sizeCentredOn(0),
  'normal-centred-size': sizeCentredOn(Math.sqrt(2 / Math.PI)),
  /** GJR-GARCH in which gamma is the whole weight of a fall. */
  'two-slopes': {
    theirs: ({ alpha, gamma }) => ({ gamma: alpha + gamma }),
    ours: ({ alpha, gamma }) => ({ gamma: gamma - alpha }),
  },
  /** GJR-GARCH as α (|ε| − γ ε)² (Ding, Granger and Engle 1993). */
  'power-asymmetry': {
    theirs({ alpha, gamma }) {
      const [rise, fall] = [Math.sqrt(alpha), Math.sqrt(Math.max(0, alpha + gamma))];
      return { alpha: (rise + fall) ** 2 / 4, gamma: (fall - rise) / (fall + rise) || 0 };
    },
    ours: ({ alpha, gamma }) => ({ alpha: alpha * (1 - gamma) ** 2, gamma: 4 * alpha * gamma }),
  },
  /** sigmaU is σᵤ². */
  'error-variance': {
    theirs: ({ sigmaU }) => ({ sigmaU: sigmaU ** 2 }),
    ours: ({ sigmaU }) => ({ sigmaU: Math.sqrt(sigmaU) }),
  },
  /** shape is 1 / ν. */
  'inverse-shape': { theirs: ({ shape }) => ({ shape: 1 / shape }), ours: ({ shape }) => ({ shape: 1 / shape }) },
} satisfies Record<string, { theirs: Conversion; ours: Conversion }>;

export type FormName = keyof typeof FORMS;
export const FORM_NAMES = Object.keys(FORMS) as FormName[];

/** A form changes only parameters that the model has. */
export function inForms(
  names: readonly FormName[],
  direction: 'theirs' | 'ours',
  parameters: Parameters,
  model: VolatilityModel,
): Parameters {
  return (direction === 'theirs' ? names : names.toReversed()).reduce((at, name) => {
    const changed = Object.entries<number>(FORMS[name][direction](at, model)).filter(([key]) => key in at);
    return { ...at, ...Object.fromEntries(changed) };
  }, parameters);
}
