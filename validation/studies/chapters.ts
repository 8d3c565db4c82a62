/** The report's chapters, in order. */
export const chapters = {
  laws: 'Laws',
  hard: 'Hard inputs',
  estimation: 'Estimation',
  dynamics: 'Dynamics and forecasts',
  measures: 'Realized measures and memory',
  backtests: 'Backtests',
  comparison: 'Forecast comparison',
  own: 'Your studies',
  faults: 'Planted faults',
  data: 'Real data',
} as const;
