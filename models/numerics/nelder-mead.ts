import { addScaled, columns } from './vectors.js';

export interface Minimum {
  readonly point: Float64Array;
  readonly value: number;
}

export interface SimplexSettings {
  /** The length of the first simplex's edges. Its sign sets their direction. */
  readonly step: number;
  /** Stop when the vertices' values are this close, or the simplex has shrunk to a thousandth of `step`. */
  readonly tolerance: number;
  readonly maxEvaluations: number;
}

/** Nelder and Mead's method with Gao and Han's (2012) coefficients. It needs no derivative, and the objective may be Infinity. */
export function nelderMead(
  objective: (point: Float64Array) => number,
  start: Minimum,
  settings: SimplexSettings,
): Minimum {
  const size = start.point.length;
  const [centroid, reflected, trial, ...vertices] = columns(size + 4, size);
  const values = new Float64Array(size + 1);
  vertices.forEach((vertex, index) => {
    vertex.set(start.point);
    if (index > 0) vertex[index - 1] += settings.step;
    values[index] = index === 0 ? start.value : objective(vertex);
  });
  let evaluations = size;
  const probe = (target: Float64Array, from: Float64Array, through: Float64Array, reach: number): number => {
    for (let axis = 0; axis < size; axis++) target[axis] = through[axis] + reach * (through[axis] - from[axis]);
    evaluations++;
    return objective(target);
  };

  for (;;) {
    let best = 0;
    let worst = 0;
    for (let index = 1; index <= size; index++) {
      if (values[index] < values[best]) best = index;
      if (values[index] >= values[worst]) worst = index;
    }
    let secondWorst = values[best];
    let width = 0;
    centroid.fill(0);
    for (let index = 0; index <= size; index++) {
      for (let axis = 0; axis < size; axis++)
        width = Math.max(width, Math.abs(vertices[index][axis] - vertices[best][axis]));
      if (index === worst) continue;
      secondWorst = Math.max(secondWorst, values[index]);
      addScaled(centroid, 1 / size, vertices[index]);
    }
    const settled = !(values[worst] - values[best] > settings.tolerance) || width < 1e-3 * Math.abs(settings.step);
    if (settled || evaluations >= settings.maxEvaluations)
      return { point: vertices[best].slice(), value: values[best] };

    let next = reflected;
    let nextValue = probe(reflected, vertices[worst], centroid, 1);
    if (nextValue < values[best] || nextValue >= secondWorst) {
      const contraction = 0.75 - 0.5 / size;
      const reach = nextValue < values[best] ? 1 + 2 / size : nextValue < values[worst] ? contraction : -contraction;
      const trialValue = probe(trial, vertices[worst], centroid, reach);
      if (trialValue < Math.min(nextValue, values[worst])) {
        next = trial;
        nextValue = trialValue;
      } else if (reach < 1) {
        for (let index = 0; index <= size; index++) {
          if (index !== best) values[index] = probe(vertices[index], vertices[index], vertices[best], 1 / size - 1);
        }
        continue;
      }
    }
    vertices[worst].set(next);
    values[worst] = nextValue;
  }
}
