declare module 'jstat' {
  const jStat: {
    gammaln(x: number): number;
    lowRegGamma(shape: number, x: number): number;
    ibetainv(probability: number, a: number, b: number): number;
    normal: { inv(probability: number, mean: number, standardDeviation: number): number };
  };
  export default jStat;
}
