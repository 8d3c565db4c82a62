import type { RandomStream } from '../../models/numerics/random-stream.js';
import { tabulate } from '../../models/numerics/vectors.js';
import { intradayDays, type IntradaySettings } from '../../simulators/intraday.js';
import { chapters } from './chapters.js';
import type { Inquiry, RunSettings } from '../engine/inquiry.js';
import type { Finding } from '../engine/claim.js';
import { meanOf, ratioOf, rootMeanSquareOf, slopeOf, type Measured } from '../engine/monte-carlo/estimators.js';
import type { Outcome } from '../engine/monte-carlo/batches.js';
import { byProfile, study } from '../engine/monte-carlo/study.js';
import { judge, plotted } from '../engine/monte-carlo/verdict.js';
import type { Toolkit } from '../subjects/toolkit.js';

/** A price every ten seconds of a 6½-hour session. */
const STEPS = 2340;
const SECONDS = [10, 30, 60, 300, 900, 1800];
/** Noise that adds 2nω² = ½ to the realized variance of all prices. */
const NOISE_BIAS = 0.5;
const MARKETS: Record<string, Partial<IntradaySettings>> = {
  clean: {},
  noisy: { noise: Math.sqrt(NOISE_BIAS / (2 * STEPS)) },
  jumpy: { jumpRate: 1, jumpSize: 0.5 },
};

export function realizedMeasureStudy(settings: RunSettings, toolkit: Toolkit): Inquiry {
  const times = tabulate(STEPS + 1, (step) => 10 * step);
  function replicate(market: string, stream: RandomStream): Outcome {
    const [{ logPrices, integratedVariance, jumpVariation }] = intradayDays(
      { days: 1, steps: STEPS, ...MARKETS[market] },
      stream,
    );
    const returns = (every: number): Float64Array =>
      toolkit.previousTickReturns({ times, logPrices }, { start: 0, every });
    return {
      truth: integratedVariance,
      jumps: jumpVariation,
      kernel: toolkit.realizedKernel(returns(10)),
      bipower: toolkit.bipowerVariation(returns(10)),
      ...Object.fromEntries(SECONDS.map((every) => [`rv:${every}`, toolkit.realizedVariance(returns(every))])),
    };
  }
  return study(settings, {
    id: 'study/realized-measures',
    chapter: chapters.measures,
    title: 'Realized measures against the true integrated variance',
    cells: Object.keys(MARKETS).map((id) => ({
      id,
      replications: byProfile(settings, 500, 5000),
      batch: 250,
      replicate: (stream) => replicate(id, stream),
    })),
    conclude({ column }) {
      const excess = (market: string, name: string): Float64Array => {
        const truth = column(market, 'truth');
        return column(market, name).map((value, day) => value - truth[day]);
      };
      const bias = (market: string, name: string): Measured => ratioOf(excess(market, name), column(market, 'truth'));
      const relativeError = (every: number): Measured => {
        const truth = column('clean', 'truth');
        return rootMeanSquareOf(excess('clean', `rv:${every}`).map((error, day) => error / truth[day]));
      };
      const claim = (
        id: string,
        statement: string,
        source: string,
        [expected, tolerance]: number[],
        measured: Measured,
      ): Finding => judge({ id, statement, source, expected, tolerance }, measured);
      const limitTheory = 'Barndorff-Nielsen and Shephard (2002)';
      const bipower = 'Barndorff-Nielsen and Shephard (2004)';
      const fiveMinutes = Math.sqrt(2 / 78);
      return {
        summary:
          'Sessions of 2,340 prices with stochastic volatility and leverage: clean, with microstructure noise, and with jumps.',
        findings: [
          claim(
            'rv/unbiased',
            'Five-minute RV is unbiased for the integrated variance (relative bias)',
            limitTheory,
            [0, 0.04],
            bias('clean', 'rv:300'),
          ),
          claim(
            'rv/error',
            'The relative RMSE of RV from 78 returns is √(2/78)',
            limitTheory,
            [fiveMinutes, 0.15 * fiveMinutes],
            relativeError(300),
          ),
          claim(
            'rv/converges',
            'The RMSE of RV falls as 1/√M with the number of returns (slope on log axes)',
            limitTheory,
            [-0.5, 0.06],
            slopeOf(relativeError(900), relativeError(10), 90),
          ),
          claim(
            'noise/rv',
            'Noise of variance ω² biases RV by 2nω²',
            'Zhang, Mykland and Aït-Sahalia (2005)',
            [NOISE_BIAS, 0.03],
            meanOf(excess('noisy', 'rv:10')),
          ),
          claim(
            'noise/kernel',
            'The same noise hardly biases the realized kernel (relative bias)',
            'Barndorff-Nielsen, Hansen, Lunde and Shephard (2009)',
            [0, 0.05],
            bias('noisy', 'kernel'),
          ),
          claim(
            'jumps/rv',
            'Jumps add their squares to RV (share added)',
            bipower,
            [1, 0.05],
            ratioOf(excess('jumpy', 'rv:10'), column('jumpy', 'jumps')),
          ),
          claim(
            'jumps/bipower',
            'Jumps add little to bipower variation, O(1/√M) (share added)',
            bipower,
            [0, 0.15],
            ratioOf(excess('jumpy', 'bipower'), column('jumpy', 'jumps')),
          ),
          claim(
            'bipower/unbiased',
            'Without jumps bipower variation is unbiased (relative bias)',
            bipower,
            [0, 0.02],
            bias('clean', 'bipower'),
          ),
        ],
        exhibits: [
          {
            kind: 'chart',
            mark: 'line',
            title: 'Signature plot: the bias of RV by sampling interval',
            x: { label: 'seconds between samples', log: true },
            y: { label: 'relative bias' },
            rule: 0,
            points: Object.keys(MARKETS).flatMap((series) =>
              SECONDS.map((x) => ({ x, series, ...plotted(bias(series, `rv:${x}`)) })),
            ),
          },
        ],
      };
    },
  });
}
