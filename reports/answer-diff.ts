import type { Chart, Table, TableCell } from '../validation/engine/claim.js';
import { formatCount, formatNumber, plural } from '../validation/engine/format.js';
import type { AnswerChange, AnswerDiff } from '../validation/engine/regression/answer-diff.js';

const signed = (share: number | undefined): string | null =>
  share === undefined ? null : `${share > 0 ? '+' : ''}${formatNumber(100 * share, 2)}%`;

function changeRow({
  id,
  remark,
  firstDay,
  firstDate,
  median,
  worst,
  valueAtRisk,
  violations,
  loss,
}: AnswerChange): TableCell[] {
  return [
    id,
    remark ?? firstDate ?? firstDay ?? null,
    signed(median)?.replace('+', '') ?? null,
    signed(worst),
    signed(valueAtRisk),
    violations ? `+${violations.gained} −${violations.lost}` : null,
    loss
      ? `${loss.name} ${loss.direction}${loss.direction === 'same' ? '' : ` by ${formatNumber(Math.abs(loss.after - loss.before), 2)}`}`
      : null,
  ];
}

export function answerHeadline({
  verdict,
  compared,
  roundingOnly,
  notCompared,
  changes,
}: AnswerDiff): [string, string] {
  const operations = [...new Set(changes.map(({ operation }) => operation))].join(', ');
  const headline = {
    identical: 'Answers identical',
    rounding: 'Answers differ by rounding only',
    changed: `CHANGED: ${operations}`,
  }[verdict];
  const others = notCompared > 0 ? ` ${formatCount(notCompared)} more are in one run only, or had other inputs.` : '';
  return [
    compared === 0 ? 'No answer could be compared' : headline,
    `Of ${plural(compared, 'answer')}, ${formatCount(changes.length)} changed, and ${formatCount(roundingOnly)} differ by rounding only.${others}`,
  ];
}

/** The rows of each table, largest change first. */
export function answerTables({ changes }: AnswerDiff): Pick<Table, 'title' | 'columns' | 'rows'>[] {
  return [
    {
      title: 'Changed answers',
      columns: ['Answer', 'First day', 'Median change', 'Worst change', 'VaR', 'Violations', 'Loss'],
      rows: changes.map(changeRow),
    },
    {
      title: 'Changed figures',
      columns: ['Answer', 'Figure', 'Before', 'After', 'Move in standard errors'],
      rows: changes
        .flatMap(({ id, figures = [] }) => figures.map((figure) => ({ id, ...figure })))
        .sort((a, b) => Math.abs(b.standardErrors ?? 0) - Math.abs(a.standardErrors ?? 0))
        .map(({ id, name, before, after, standardErrors }) => [
          id,
          name,
          formatNumber(before, 6),
          formatNumber(after, 6),
          standardErrors === undefined ? null : formatNumber(standardErrors, 2),
        ]),
    },
  ];
}

export function answerCharts({ changes }: AnswerDiff): Chart[] {
  const byDay = changes
    .filter((change) => change.byDay)
    .slice(0, 4)
    .map(({ id, input, byDay: days = [] }): Chart => ({
      kind: 'chart',
      mark: 'line',
      title: `${id}: ${input}`,
      x: { label: 'day' },
      y: { label: 'change, percent' },
      rule: 0,
      points: days.map(([x, change]) => ({ x, y: 100 * change })),
    }));
  const moves = changes.flatMap(({ figures = [] }) =>
    figures.flatMap(({ name, standardErrors }) =>
      standardErrors === undefined ? [] : [{ x: name, y: standardErrors }],
    ),
  );
  const ofFits: Chart = {
    kind: 'chart',
    mark: 'dot',
    title: 'Moves of the estimates, one dot a sample',
    x: { label: 'parameter' },
    y: { label: 'standard errors' },
    rule: 0,
    points: moves,
  };
  return [...byDay, ...(moves.length > 0 ? [ofFits] : [])];
}
