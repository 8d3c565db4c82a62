import { Matrix } from 'ml-matrix';
import { crossProducts, invertPositiveDefinite, sandwich, squareMatrix } from './matrices.js';
import { addScaled, dot } from './vectors.js';

export interface Regression {
  readonly coefficients: number[];
  readonly residuals: Float64Array;
  /** (XᵀX)⁻¹ */
  readonly inverseMoments: Matrix;
}

/** Ordinary least squares on the given columns; undefined if they are collinear. */
export function leastSquares(response: Float64Array, regressors: readonly Float64Array[]): Regression | undefined {
  const inverseMoments = invertPositiveDefinite(squareMatrix(crossProducts(regressors)));
  if (!inverseMoments) return undefined;
  const moments = Matrix.columnVector(regressors.map((regressor) => dot(response, regressor)));
  const coefficients = inverseMoments.mmul(moments).to1DArray();
  const residuals = response.slice();
  regressors.forEach((regressor, index) => addScaled(residuals, -coefficients[index], regressor));
  return { coefficients, residuals, inverseMoments };
}

/** Newey and West's (1987) covariance of the coefficients; with no lags it is White's. */
export function neweyWestCovariance(regression: Regression, regressors: readonly Float64Array[], lags: number): Matrix {
  const scores = regressors.map((regressor) => regression.residuals.map((residual, t) => residual * regressor[t]));
  const filling = squareMatrix(crossProducts(scores));
  for (let lag = 1; lag <= lags; lag++) {
    const lagged = new Matrix(scores.map((later) => scores.map((earlier) => dot(later.subarray(lag), earlier))));
    filling.add(Matrix.add(lagged, lagged.transpose()).mul(1 - lag / (lags + 1)));
  }
  return sandwich(regression.inverseMoments, filling);
}
