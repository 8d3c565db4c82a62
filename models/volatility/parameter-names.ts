import { distributionFamily } from '../distributions/families.js';
import type { VolatilityModel } from './model.js';

export function parameterNames(model: VolatilityModel): string[] {
  return [...model.parameters({ variance: 0 }), ...distributionFamily(model.distribution).parameters].map(
    ({ name }) => name,
  );
}
