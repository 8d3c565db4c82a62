/** y = intercept + slope × x, through the observation `pivot` among others. */
export interface Line {
  readonly intercept: number;
  readonly slope: number;
  readonly pivot: number;
}

/** The position of the least value at which the weights of the values up to it reach `target`. Reorders `order`. */
function weightedSelect(
  values: Float64Array,
  weights: Float64Array,
  order: Int32Array,
  count: number,
  target: number,
): number {
  let low = 0;
  let high = count - 1;
  let remaining = target;
  while (low < high) {
    const split = values[order[(low + high) >> 1]];
    let left = low;
    let right = high;
    while (left <= right) {
      while (values[order[left]] < split) left++;
      while (values[order[right]] > split) right--;
      if (left > right) break;
      const moved = order[left];
      order[left++] = order[right];
      order[right--] = moved;
    }
    const last = left - 1 < high ? left - 1 : right;
    let below = 0;
    for (let index = low; index <= last; index++) below += weights[order[index]];
    if (below >= remaining) high = last;
    else {
      remaining -= below;
      low = last + 1;
    }
  }
  return order[low];
}

/**
 * Gives the exact weighted regression quantile of y on a constant and x (Koenker and Bassett 1978), by Wesolowsky's (1981)
 * descent: the best line through one observation is a weighted quantile of the slopes to the others, and passes through a
 * second, about which the line is turned next. If x is constant the line is flat.
 */
export function quantileRegression(
  x: Float64Array,
  y: Float64Array,
): (level: number, weights?: Float64Array, near?: Line) => Line {
  const count = y.length;
  const slopes = new Float64Array(count);
  const leverage = new Float64Array(count);
  const order = new Int32Array(count);

  function flat(level: number, weights?: Float64Array): Line {
    let total = 0;
    for (let index = 0; index < count; index++) {
      order[index] = index;
      total += leverage[index] = weights ? weights[index] : 1;
    }
    const pivot = weightedSelect(y, leverage, order, count, level * total);
    return { intercept: y[pivot], slope: 0, pivot };
  }

  function turn(pivot: number, level: number, weights?: Float64Array): Line | undefined {
    let used = 0;
    let target = 0;
    for (let index = 0; index < count; index++) {
      const run = x[index] - x[pivot];
      if (run === 0) continue;
      slopes[index] = (y[index] - y[pivot]) / run;
      leverage[index] = Math.abs(run) * (weights ? weights[index] : 1);
      target += leverage[index] * (run > 0 ? level : 1 - level);
      order[used++] = index;
    }
    if (used === 0) return undefined;
    const next = weightedSelect(slopes, leverage, order, used, target);
    return { intercept: y[pivot] - slopes[next] * x[pivot], slope: slopes[next], pivot: next };
  }

  return (level, weights, near) => {
    let line = turn((near ?? flat(level, weights)).pivot, level, weights);
    if (!line) return flat(level, weights);
    for (let round = 0; round < 100; round++) {
      const turned: Line = turn(line.pivot, level, weights) ?? line;
      if (turned.slope === line.slope) break;
      line = turned;
    }
    return line;
  };
}
