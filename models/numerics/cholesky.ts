/** Cholesky on flat row-major arrays, for the optimiser's inner loop, where ml-matrix would cost more than the data. */

/** The lower factor of `matrix` + ridge × its diagonal, or undefined if that is not positive definite. */
export function choleskyFactor(matrix: Float64Array, size: number, ridge = 0): Float64Array | undefined {
  const factor = new Float64Array(size * size);
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++) {
      let rest = matrix[row * size + column] * (row === column ? 1 + ridge : 1);
      for (let inner = 0; inner < column; inner++) rest -= factor[row * size + inner] * factor[column * size + inner];
      if (row !== column) factor[row * size + column] = rest / factor[column * size + column];
      else if (rest > 0 && rest < Infinity) factor[row * size + row] = Math.sqrt(rest);
      else return undefined;
    }
  }
  return factor;
}

export function choleskySolve(factor: Float64Array, rightSide: ArrayLike<number>): Float64Array {
  const size = rightSide.length;
  const solution = new Float64Array(rightSide);
  for (let row = 0; row < size; row++) {
    for (let column = 0; column < row; column++) solution[row] -= factor[row * size + column] * solution[column];
    solution[row] /= factor[row * size + row];
  }
  for (let row = size - 1; row >= 0; row--) {
    for (let below = row + 1; below < size; below++) solution[row] -= factor[below * size + row] * solution[below];
    solution[row] /= factor[row * size + row];
  }
  return solution;
}
