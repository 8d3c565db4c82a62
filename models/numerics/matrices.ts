import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { dot } from './vectors.js';

/** XᵀX for the columns of X, flat and row-major. */
export function crossProducts(columns: readonly Float64Array[]): Float64Array {
  const size = columns.length;
  const products = new Float64Array(size * size);
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++) {
      products[row * size + column] = products[column * size + row] = dot(columns[row], columns[column]);
    }
  }
  return products;
}

export function squareMatrix(flat: Float64Array): Matrix {
  const size = Math.round(Math.sqrt(flat.length));
  return Matrix.from1DArray(size, size, flat);
}

/**
 * The inverse of a symmetric positive definite matrix; undefined if it is not one, or if some variable is a linear
 * function of the others to within 1e-11 of its variance. Scaling to unit diagonal makes that test free of units.
 */
export function invertPositiveDefinite(matrix: Matrix): Matrix | undefined {
  const size = matrix.rows;
  const scales = matrix.diag().map((entry) => 1 / Math.sqrt(entry));
  const scaled = new Matrix(size, size);
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++) {
      const entry = 0.5 * (matrix.get(row, column) + matrix.get(column, row)) * scales[row] * scales[column];
      if (!Number.isFinite(entry)) return undefined;
      scaled.set(row, column, entry).set(column, row, entry);
    }
  }
  const cholesky = new CholeskyDecomposition(scaled);
  if (!cholesky.isPositiveDefinite()) return undefined;
  const inverse = cholesky.solve(Matrix.eye(size));
  if (!inverse.diag().every((inflation) => inflation < 1e11)) return undefined;
  return inverse.mulRowVector(scales).mulColumnVector(scales);
}

export function sandwich(bread: Matrix, filling: Matrix): Matrix {
  return bread.mmul(filling).mmul(bread.transpose());
}

/** xᵀ M x */
export function quadraticForm(matrix: Matrix, vector: readonly number[]): number {
  return Matrix.rowVector(vector).mmul(matrix).mmul(Matrix.columnVector(vector)).get(0, 0);
}
