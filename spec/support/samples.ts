import { simulate } from '../../library/operations/simulate.js';

/** Weekdays from Monday 3 January 2000, as YYYY-MM-DD. */
export function weekdays(count: number) {
  return Array.from({ length: count }, (_, day) =>
    new Date(Date.UTC(2000, 0, 3 + day + 2 * Math.floor(day / 5))).toISOString().slice(0, 10),
  );
}

/** A clean file of simulated returns with a realized measure. */
export function dailyCsv(days: number) {
  const { returns, measure = [] } = simulate({ model: 'realized-garch', days });
  const rows = weekdays(days).map((date, day) => `${date},${returns[day].toFixed(5)},${measure[day].toFixed(5)}`);
  return ['date,return,rv5', ...rows, ''].join('\n');
}
