import { Matrix } from 'ml-matrix';
import { choleskyFactor, choleskySolve } from './cholesky.js';

/** The four products of (a, b) with (c, d). Each number that is read serves two of them. */
function fourProducts(a: Float64Array, b: Float64Array, c: Float64Array, d: Float64Array, into: Float64Array): void {
  let ac = 0;
  let ad = 0;
  let bc = 0;
  let bd = 0;
  for (let t = 0; t < a.length; t++) {
    const first = a[t];
    const second = b[t];
    const third = c[t];
    const fourth = d[t];
    ac += first * third;
    ad += first * fourth;
    bc += second * third;
    bd += second * fourth;
  }
  into[0] = ac;
  into[1] = ad;
  into[2] = bc;
  into[3] = bd;
}

/** XᵀX for the columns of X, flat and row-major. */
export function crossProducts(columns: readonly Float64Array[]): Float64Array {
  const size = columns.length;
  const products = new Float64Array(size * size);
  const block = new Float64Array(4);
  for (let top = 0; top < size; top += 2) {
    for (let left = 0; left <= top; left += 2) {
      const [bottom, right] = [Math.min(top + 1, size - 1), Math.min(left + 1, size - 1)];
      fourProducts(columns[top], columns[bottom], columns[left], columns[right], block);
      for (let corner = 0; corner < 4; corner++) {
        const [row, column] = [corner < 2 ? top : bottom, corner % 2 === 0 ? left : right];
        products[row * size + column] = products[column * size + row] = block[corner];
      }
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
