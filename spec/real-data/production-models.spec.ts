/** Against rugarch, arch and Laurent (2003), in spec/reference/production-models.json. */
import { describe, test } from 'vitest';
import { diagnostics, fit, forecast, readSeries } from '../../library/index.js';
import { sliceSeries } from '../../models/series.js';
import { dataFile, dataFolder, expectClose, reference } from '../support/helpers.js';

const { rugarch, arch, laurent2003 } = reference('production-models');
const NAMES = { alpha1: 'alpha', beta1: 'beta', gamma1: 'gamma', eta11: 'rho', eta21: 'phi' };
const renamed = (values) =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [NAMES[name] ?? name, value]));
const at = (values, like) => Object.keys(like).map((name) => values[name]);

describe.skipIf(!dataFolder)('the production models', async () => {
  const series = dataFolder && sliceSeries(await readSeries(dataFile('sp500.csv')), 2000, 5000);
  const nextVariance = (model, parameters) => forecast({ model, parameters, ...series, horizon: 1 }).variances[0];

  test.each([
    ['igarch', rugarch.iGARCH],
    ['aparch', rugarch.apARCH],
    ['component-garch', rugarch.csGARCH],
    ['figarch', arch.figarch],
    ['ewma', { parameters: {}, ...arch.ewma094 }],
  ])('%s forecasts as the package does, at its estimates', (model, peer) => {
    expectClose(nextVariance(model, renamed(peer.parameters)), peer.nextVariance, 1e-4);
  });

  // The packages start their recursions otherwise, which moves an estimate by a small share of its error.
  test.each([
    ['igarch', rugarch.iGARCH],
    ['figarch', arch.figarch],
  ])('%s is estimated within a fifth of a standard error of the package', (model, peer) => {
    const { parameters } = fit({ model, ...series });
    for (const [name, error] of Object.entries(renamed(peer.robust)))
      expectClose(parameters[name], renamed(peer.parameters)[name], 0, error / 5);
  });

  test('the decay of EWMA is arch’s', () => {
    expectClose(
      fit({ model: 'ewma', lambda: 'estimate', ...series }).parameters.lambda,
      arch.ewmaEstimated.lambda,
      0,
      5e-4,
    );
  });

  test('the diagnostics of a GARCH are rugarch’s', () => {
    const peer = rugarch.garchDiagnostics;
    const found = diagnostics({ model: 'garch', parameters: renamed(peer.fit.parameters), ...series });
    expectClose(
      ['ljungBox', 'ljungBoxSquares', 'archLm', 'signBias', 'nyblom'].map((name) => found[name].statistic),
      [peer.ljungBox10, peer.ljungBoxSquares10, peer.archLm5, peer.signBias.jointChiSquare, peer.nyblomJoint],
      5e-3,
    );
  });

  test('APARCH gives Laurent’s benchmark to three digits, but for the error of mu', async () => {
    const { parameters, standardErrors } = fit({
      model: 'aparch',
      ...(await readSeries(dataFile('nikkei-1984-2000.csv'))),
    });
    const { mu, ...others } = laurent2003.hessian;
    expectClose(at(parameters, laurent2003.parameters), Object.values(laurent2003.parameters), 1e-3);
    expectClose(at(standardErrors.hessian, others), Object.values(others), 1e-3);
    // One return lies 8e-6 from mu, where the second derivative is unbounded, so this error depends on the step taken.
    expectClose(standardErrors.hessian.mu, mu, 0.01);
  });
});
