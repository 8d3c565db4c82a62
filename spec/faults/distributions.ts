import type { Distribution } from '../../models/distributions/distribution.js';
import type { Fault } from './fault.js';

function inDistributions(change: (distribution: Distribution) => Partial<Distribution>): Fault['plant'] {
  return ({ distributions }) => ({
    distributions: distributions.map((family) => ({
      ...family,
      at: (parameters) => ({ ...family.at(parameters), ...change(family.at(parameters)) }),
    })),
  });
}

/** The standard deviation of Student's t. */
const spreadOf = ({ parameters: { shape } }: Distribution): number => Math.sqrt(shape / (shape - 2));

export const distributionFaults: readonly Fault[] = [
  {
    id: 'unstandardised-t',
    bug: 'The t density is Student’s own, with variance ν/(ν − 2)',
    against: ['law/distribution-t'],
    plant: inDistributions((t) => ({ density: (z) => t.density(z / spreadOf(t)) / spreadOf(t) })),
  },
  {
    id: 'unstandardised-quantile',
    bug: 'The t quantile lacks its factor √((ν − 2)/ν)',
    against: ['law/distribution-t'],
    plant: inDistributions((t) => ({ quantile: (probability) => t.quantile(probability) * spreadOf(t) })),
  },
  {
    id: 'shortfall-not-conditional',
    bug: 'The expected shortfall is not divided by its level',
    against: ['law/distribution-normal'],
    plant: inDistributions(({ partialMean, quantile }) => ({
      expectedShortfall: (level) => partialMean(quantile(level)),
    })),
  },
  {
    id: 'mirrored-sampler',
    bug: 'The samplers skew the other way from the densities',
    against: ['law/distribution-{skew-t,fs-skew-t,skew-normal}/sampler-*'],
    plant: inDistributions(({ sample }) => ({ sample: (stream) => -sample(stream) })),
  },
];
