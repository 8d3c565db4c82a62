import { solveIncreasing } from '../numerics/calculus.js';
import { normalQuantile } from '../numerics/special.js';
import type { Parameters } from '../parameters.js';
import { constantDerivatives, withShortfall } from './distribution.js';
import type { DensityScores, Distribution, DistributionFamily } from './distribution.js';
import type { SymmetricShape } from './symmetric.js';

interface TwoPieceDefinition extends Pick<DistributionFamily, 'id' | 'parameters' | 'cusp'> {
  shape(parameters: Parameters): SymmetricShape;
  /** λ in (−1, 1); left out for a symmetric family. */
  asymmetry?(parameters: Parameters): number;
}

/** y = spread z + shift is the symmetric variable stretched by `left` below zero and by `right` above. */
type Pieces = Record<'left' | 'right' | 'shift' | 'spread' | 'logConstant', number>;

function pieces(shape: SymmetricShape, asymmetry: number): Pieces {
  const shift = asymmetry === 0 ? 0 : -4 * asymmetry * shape.partialMean(0);
  const spread = Math.sqrt(1 + 3 * asymmetry ** 2 - shift ** 2);
  return {
    left: 1 - asymmetry,
    right: 1 + asymmetry,
    shift,
    spread,
    logConstant: shape.logConstant + Math.log(spread),
  };
}

function twoPiece(id: string, parameters: Parameters, shape: SymmetricShape, asymmetry: number): Distribution {
  const { left, right, shift, spread, logConstant } = pieces(shape, asymmetry);
  const unstretched = (z: number): number => (spread * z + shift) / (spread * z + shift < 0 ? left : right);
  const density = (z: number): number => Math.exp(logConstant + shape.kernel(unstretched(z)));
  const cdf = (z: number): number => {
    const w = unstretched(z);
    return w < 0 ? left * shape.lowerTail(w) : 1 - right * shape.lowerTail(-w);
  };
  return withShortfall({
    id,
    parameters,
    center: -shift / spread,
    finiteMoments: shape.finiteMoments,
    symmetric: asymmetry === 0,
    density,
    cdf,
    quantile: (probability) => solveIncreasing((z) => cdf(z) - probability, density, normalQuantile(probability)),
    partialMean(limit) {
      const w = unstretched(limit);
      if (w < 0) return (left * (left * shape.partialMean(w) - shift * shape.lowerTail(w))) / spread;
      return (right * (right * shape.partialMean(w) + shift * shape.lowerTail(-w))) / spread;
    },
    sample(stream) {
      if (asymmetry === 0) return shape.sample(stream);
      const stretch = stream.uniform() < left / 2 ? -left : right;
      return (stretch * Math.abs(shape.sample(stream)) - shift) / spread;
    },
  });
}

function unstretch({ left, right, shift, spread }: Pieces, z: Float64Array, w: Float64Array): void {
  for (let t = 0; t < z.length; t++) {
    const y = spread * z[t] + shift;
    w[t] = y / (y < 0 ? left : right);
  }
}

/** Adds the part of a parameter's score that runs through the constants. `slope` holds ∂ log f / ∂y. */
function addConstantScores(
  at: Pieces,
  change: Pieces,
  z: Float64Array,
  slope: Float64Array,
  score: Float64Array,
): void {
  const leftRate = change.left / at.left;
  const rightRate = change.right / at.right;
  for (let t = 0; t < z.length; t++) {
    const y = at.spread * z[t] + at.shift;
    score[t] +=
      change.logConstant + slope[t] * (change.spread * z[t] + change.shift - y * (y < 0 ? leftRate : rightRate));
  }
}

/**
 * A symmetric shape with its halves stretched by 1 − λ and 1 + λ, then standardised (Hansen 1994, equation 10).
 * Fernández and Steel's (1998) construction is the same one with ξ² = (1 + λ) / (1 − λ).
 */
export function twoPieceFamily(definition: TwoPieceDefinition): DistributionFamily {
  const { id, parameters: ranges, cusp, shape, asymmetry } = definition;
  const piecesAt = (parameters: Parameters): Pieces => pieces(shape(parameters), asymmetry?.(parameters) ?? 0);

  function score(parameters: Parameters, z: Float64Array, { slope, byParameter }: DensityScores): number {
    const at = piecesAt(parameters);
    if (asymmetry) unstretch(at, z, slope);
    const total = shape(parameters).score(asymmetry ? slope : z, slope, byParameter.shape);
    if (asymmetry) {
      byParameter.skew.fill(0);
      for (let t = 0; t < z.length; t++) slope[t] /= at.spread * z[t] + at.shift < 0 ? at.left : at.right;
    }
    for (const { name } of ranges) {
      addConstantScores(at, constantDerivatives(piecesAt, parameters, name), z, slope, byParameter[name]);
    }
    if (asymmetry) for (let t = 0; t < z.length; t++) slope[t] *= at.spread;
    return total + z.length * at.logConstant;
  }

  return {
    id,
    parameters: ranges,
    cusp,
    at: (parameters) => twoPiece(id, parameters, shape(parameters), asymmetry?.(parameters) ?? 0),
    score,
  };
}
