import { Matrix } from 'ml-matrix';
import { choleskyFactor, choleskySolve } from './cholesky.js';

export function squareMatrix(flat: Float64Array): Matrix {
  const size = Math.round(Math.sqrt(flat.length));
  return Matrix.from1DArray(size, size, flat);
}

/**
 * The inverse of a symmetric positive definite matrix; undefined if it is not one, or if some variable is a linear
 * function of the others to within 1e-11 of its variance. That test is free of units.
 */
export function invertPositiveDefinite(matrix: Matrix): Matrix | undefined {
  const size = matrix.rows;
  const symmetric = new Float64Array(size * size);
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++)
      symmetric[row * size + column] = 0.5 * (matrix.get(row, column) + matrix.get(column, row));
  }
  const factor = choleskyFactor(symmetric, size);
  if (!factor) return undefined;
  const inverse = new Matrix(size, size);
  const unit = new Float64Array(size);
  for (let row = 0; row < size; row++) {
    const solution = choleskySolve(factor, unit.fill(0).fill(1, row, row + 1));
    if (!(solution[row] * matrix.get(row, row) < 1e11)) return undefined;
    for (let column = 0; column < size; column++) inverse.set(row, column, solution[column]);
  }
  return inverse;
}

export function sandwich(bread: Matrix, filling: Matrix): Matrix {
  return bread.mmul(filling).mmul(bread.transpose());
}

/** xᵀ M x */
export function quadraticForm(matrix: Matrix, vector: readonly number[]): number {
  return Matrix.rowVector(vector).mmul(matrix).mmul(Matrix.columnVector(vector)).get(0, 0);
}
