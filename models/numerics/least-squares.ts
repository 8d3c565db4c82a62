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
  const coefficients = regressors.map(() => 0);
  const residuals = response.slice();
  // The normal equations lose digits on nearly collinear columns. A second round, on the residuals, restores them.
  for (let round = 0; round < 2; round++) {
    const moments = Matrix.columnVector(regressors.map((regressor) => dot(residuals, regressor)));
    for (const [index, change] of inverseMoments.mmul(moments).to1DArray().entries()) {
      coefficients[index] += change;
      addScaled(residuals, -change, regressors[index]);
    }
  }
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
