import type { Inquiry } from '../engine/inquiry.js';
import { modelIds } from '../subjects/registry.js';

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

const COLUMNS: Readonly<Record<string, string>> = {
  [chapters.estimation]: 'Estimation',
  [chapters.own]: 'Estimation',
  [chapters.dynamics]: 'Forecasts',
};

const ROWS: Readonly<Record<string, string>> = {
  backtests: 'backtests',
  [chapters.backtests]: 'backtests',
  comparison: 'comparisons',
  [chapters.comparison]: 'comparisons',
  measures: 'realized measures',
  [chapters.measures]: 'realized measures',
  [chapters.faults]: 'planted faults',
};

/** Gives an inquiry its place in the scorecard: the model in its id, or else `row`, by the kind of evidence. */
export function placed<Result>(inquiry: Inquiry<Result>, row?: string): Inquiry<Result> {
  const [root, group = '', name = ''] = inquiry.id.split('/');
  if (root === 'paper') return { ...inquiry, place: [group, name.replace(/^./, (letter) => letter.toUpperCase())] };
  const model = modelIds
    .filter((id) => [group, name].some((part) => part === id || part.startsWith(`${id}-`)))
    .sort((a, b) => b.length - a.length)[0];
  const column =
    root === 'study'
      ? (COLUMNS[inquiry.chapter] ?? 'Other studies')
      : name.startsWith('hard-')
        ? 'Hard inputs'
        : 'Laws';
  return {
    ...inquiry,
    place: [row ?? model ?? ROWS[root === 'law' ? group : inquiry.chapter] ?? 'everything else', column],
  };
}
