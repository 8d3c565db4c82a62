import type { Exhibit, Point } from '../../engine/claim.js';
import { MODELS } from './design.js';
import type { InSample } from './in-sample.js';

export function autocorrelationCharts(results: readonly [string, InSample][]): Exhibit[] {
  const points = (curve: string, series: string, reference: boolean): Point[] =>
    results
      .slice(-4)
      .flatMap(([panel, { curves }]) => curves[curve].map((y, x) => ({ panel, series, x, y, reference })));
  const axes = { kind: 'chart', mark: 'line', x: { label: 'lag in days' }, y: { label: 'autocorrelation' } } as const;
  const names = Object.keys(MODELS);
  return [
    {
      ...axes,
      title: 'Figure 2, from our data: log h, fitted (solid) against theory (dashed)',
      points: names.flatMap((name) => [
        ...points(`log h, ${name} fitted`, name, false),
        ...points(`log h, ${name}`, name, true),
      ]),
    },
    {
      ...axes,
      title: 'Figure 3, from our data: log measure, sample (solid) against theory (dashed)',
      points: [
        ...names.flatMap((name) => points(`log x, ${name}`, name, true)),
        ...points('log x, sample', 'sample', false),
      ],
    },
  ];
}
