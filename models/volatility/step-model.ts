import { columns } from '../numerics/vectors.js';
import type { ParameterRange, Parameters } from '../parameters.js';
import { measureOf } from '../series.js';
import type { ModelOptions, Recursion, VolatilityModel } from './model.js';

/** What is known at the end of a day. `measure` is NaN unless the model uses one. */
export interface StepDay {
  readonly variance: number;
  readonly shock: number;
  readonly measure: number;
}

/** A model whose next variance is a smooth function of one day. Its derivatives are taken numerically. */
export interface StepDefinition
  extends
    Pick<VolatilityModel, 'id' | 'title' | 'parameters' | 'startingValues' | 'dynamics' | 'rescale'>,
    Partial<Pick<VolatilityModel, 'usesMeasure' | 'constraints'>> {
  next(parameters: Parameters, today: StepDay): number;
}

/** Near the cube root of the machine's precision, which is best for a central difference. */
const STEP = 1e-5;

function stepRecursion(
  { next, rescale }: StepDefinition,
  ranges: readonly ParameterRange[],
  days: number,
  measure?: Float64Array,
): Recursion {
  const [state, carry, byShock, ...slopes] = columns(3 + ranges.length, days + 1);
  const today = { variance: NaN, shock: NaN, measure: NaN };
  return {
    state,
    carry: [carry],
    byShock: [byShock],
    direct: Object.fromEntries(ranges.map(({ name }, index) => [name, slopes[index]])),
    run({ parameters, shocks, startVariance }) {
      const withUnits = rescale(parameters, 2);
      const moved = ranges.map(({ name }) => {
        const unit = name in withUnits && withUnits[name] !== parameters[name] ? Math.min(1, startVariance) : 1;
        const step = STEP * Math.max(Math.abs(parameters[name]), 1e-2 * unit);
        const [up, down] = [step, -step].map((change) => ({ ...parameters, [name]: parameters[name] + change }));
        return { step, up, down };
      });
      const at = (variance: number, shock: number): number => {
        today.variance = variance;
        today.shock = shock;
        return next(parameters, today);
      };
      state[0] = startVariance;
      for (let t = 1; t <= days; t++) {
        const variance = state[t - 1];
        const shock = shocks[t - 1];
        const nudge = STEP * Math.sqrt(variance);
        today.measure = measure ? measure[t - 1] : NaN;
        carry[t] = (at(variance * (1 + STEP), shock) - at(variance * (1 - STEP), shock)) / (2 * STEP * variance);
        byShock[t] = (at(variance, shock + nudge) - at(variance, shock - nudge)) / (2 * nudge);
        state[t] = at(variance, shock);
        for (let index = 0; index < moved.length; index++) {
          const { step, up, down } = moved[index];
          slopes[index][t] = (next(up, today) - next(down, today)) / (2 * step);
        }
      }
    },
  };
}

export function stepModel(definition: StepDefinition, { distribution = 'normal' }: ModelOptions = {}): VolatilityModel {
  const { id, usesMeasure = false, constraints = [] } = definition;
  return {
    ...definition,
    kind: 'volatility',
    link: 'variance',
    distribution,
    usesMeasure,
    constraints,
    presample: { usual: 0, least: 0 },
    recursion: (series, presample) =>
      stepRecursion(
        definition,
        definition.parameters({ variance: 1 }),
        series.returns.length - presample,
        usesMeasure ? measureOf(series, id).subarray(presample) : undefined,
      ),
  };
}
