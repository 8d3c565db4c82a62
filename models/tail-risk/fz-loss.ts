/** L = −1{y ≤ v} (v − y) / (α e) + v / e + log(−e) − 1 (Fissler and Ziegel 2016; Lazar and Xue 2020, equation 1). */
export function fzLoss(outcome: number, valueAtRisk: number, expectedShortfall: number, level: number): number {
  const excess = Math.max(0, valueAtRisk - outcome);
  return (valueAtRisk - excess / level) / expectedShortfall + Math.log(-expectedShortfall) - 1;
}
