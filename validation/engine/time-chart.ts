import type { Chart } from './claim.js';

/** Daily series as lines against their dates, or against the day's number if there are none. */
export function timeChart(
  title: string,
  label: string,
  dates: readonly (string | undefined)[] | undefined,
  lines: Readonly<Record<string, ArrayLike<number>>>,
): Chart {
  const dated = dates?.[0] !== undefined;
  return {
    kind: 'chart',
    mark: 'line',
    title,
    x: { label: dated ? 'date' : 'day', dates: dated },
    y: { label },
    points: Object.entries(lines).flatMap(([series, values]) =>
      Array.from(values, (y, day) => ({ series, x: dates?.[day] ?? day + 1, y: Number(y.toPrecision(4)) })),
    ),
  };
}
