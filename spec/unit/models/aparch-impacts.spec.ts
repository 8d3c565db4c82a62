import { expect, test } from 'vitest';
import { columns } from '../../../models/numerics/vectors.js';
import { fillImpacts } from '../../../models/volatility/aparch-impacts.js';
import { expectClose } from '../../support/helpers.js';

const [returns, mu] = [Float64Array.of(-1.5, 0.25, 2), 0.25];
const shocks = returns.map((value) => value - mu);

test.each([-1, -0.4, 0.6, 1])(
  'with γ = %f the impact is Ding, Granger and Engle’s, at a shock of zero too',
  (gamma) => {
    const delta = 0.7;
    const [impacts, byShock, byGamma, byDelta] = columns(4, 4);
    fillImpacts(returns, { mu, gamma, delta }, [impacts, byShock, byGamma, byDelta]);
    const expected = shocks.map((shock) => (Math.abs(shock) - gamma * shock) ** delta);
    expectClose(impacts, [(expected[0] + expected[2]) / 3, ...expected]);
    expect([byShock, byGamma, byDelta].map((slopes) => Math.abs(slopes[2]))).toEqual([0, 0, 0]);
    // At γ = ±1 the true slope is infinite, and the optimiser needs a finite one of the same sign.
    expect([byGamma[1], byGamma[3]].map((slope) => Number.isFinite(slope) && Math.sign(slope))).toEqual([1, -1]);
  },
);
