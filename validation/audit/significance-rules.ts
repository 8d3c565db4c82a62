/** Estimates, standard errors, test statistics, p-values and stars, against each other. */
import { chiSquareSurvival, normalDensity, studentCdf, twoSidedNormalPValue } from '../../models/numerics/special.js';
import type { Finding } from '../engine/claim.js';
import { formatNumber, formatPercent, slug } from '../engine/format.js';
import { bodyRows, cellAt, exact, textAt, type Printed, type PrintedTable } from './printed-table.js';
import { anyReading, bestReading, failures, under, type Readings } from './readings.js';
import { audited, liesWithin, rangeOf, recomputes, type Formula, type Inputs, type Instance } from './relation.js';
import { turnedDecisions } from './test-rules.js';

export const BRACKET_MEANINGS = { se: 'standard errors', t: 't-statistics', p: 'p-values' } as const;
export type Meaning = keyof typeof BRACKET_MEANINGS;

/** The columns of one test. `round` and `square` hold what stands in brackets beside the estimate. */
export type TestColumns = Partial<Record<'estimate' | Meaning | 'stars' | 'round' | 'square', string>>;

export interface Conventions {
  readonly round?: Meaning;
  readonly square?: Meaning;
  /** The significance of one star, two stars, and so on. */
  readonly stars?: readonly number[];
}

type Test = Partial<Record<'estimate' | Meaning, Printed>> & { label: string; stars: number; days?: number };

// prettier-ignore
const STAR_LEVELS = [[0.1, 0.05, 0.01], [0.05, 0.01, 0.001], [0.01, 0.05, 0.1], [0.05, 0.01], [0.01, 0.05], [0.1, 0.05], [0.05], [0.01], [0.1]];
const DEGREES = [...Array(36).keys()]
  .map((index) => index + 5)
  .concat([45, 50, 55, 60, 70, 80, 90, 100, 120, 150, 200, 250, 350, 500, 1000, 2000]);

const ratio: Formula = ({ estimate, se }) => estimate / Math.max(se, 1e-300);

function testsIn(table: PrintedTable, all: readonly TestColumns[], { round, square }: Conventions): Test[] {
  return all.flatMap((given) => {
    const columns = {
      ...(round && { [round]: given.round }),
      ...(square && given.square && { [square]: given.square }),
      ...given,
    };
    return bodyRows(table).map((row) => {
      const [estimate, se, t, p] = [columns.estimate, columns.se, columns.t, columns.p].map((name) =>
        cellAt(table, row, name),
      );
      const stars = Math.max(
        ...Object.values(given).map((name) => textAt(table, row, name)?.replace(/[^*]/g, '').length ?? 0),
      );
      const name = columns.estimate ?? columns.t ?? columns.p;
      const label = all.length > 1 ? `${row}, ${name}` : row;
      return { label, estimate, se, t, p, stars, days: cellAt(table, row, 'n')?.value };
    });
  });
}

function statisticOf({ estimate, se, t }: Test): { inputs: Inputs; of: Formula } {
  return t ? { inputs: { t }, of: (at) => at.t } : { inputs: { estimate, se }, of: ratio };
}

function statistics(tests: readonly Test[]): Readings {
  const forms: Record<string, Formula> = {
    't is the estimate over its standard error': ratio,
    't is printed without its sign': (at) => Math.abs(ratio(at)),
  };
  return under(forms, tests, ({ label, estimate, se, t }, form) => recomputes(label, t, { estimate, se }, form));
}

function pValues(tests: readonly Test[]): Readings {
  type Tail = (t: number, test: Test) => number;
  const by = (tails: Record<string, Tail>): Readings =>
    under(tails, tests, (test, tail) => {
      const { inputs, of } = statisticOf(test);
      return recomputes(test.label, test.p, inputs, (at) => tail(Math.max(-1e6, Math.min(1e6, of(at))), test));
    });
  const sides = (name: string, both: Tail): Record<string, Tail> => ({
    [`two tails of ${name}`]: both,
    [`one tail of ${name}`]: (t, test) => both(t, test) / 2,
    [`the far tail of ${name}`]: (t, test) => 1 - both(t, test) / 2,
  });
  const student =
    (degrees: number): Tail =>
    (t) =>
      2 * studentCdf(-Math.abs(t), degrees);
  const normal = by(sides('the normal', twoSidedNormalPValue));
  const missed = failures(anyReading(normal, []).instances);
  if (missed === 0) return normal;
  if (tests.some(({ days }) => days)) {
    const lessLost = [1, 2, 3, 4, 5, 6, 8, 10].map((lost) =>
      sides(`Student’s t with n − ${lost} degrees of freedom`, (t, test) =>
        student((test.days ?? NaN) - lost)(t, test),
      ),
    );
    return { ...normal, ...by(Object.assign({}, ...lessLost) as Record<string, Tail>) };
  }
  // Unstated degrees of freedom could excuse any one cell. So one value must serve the table, and be plausible or mend several.
  const tried = DEGREES.map((degrees) =>
    by(sides(`Student’s t with about ${degrees} degrees of freedom`, student(degrees))),
  );
  const misses = tried.map((readings) => failures(bestReading(readings).instances));
  const best = misses.lastIndexOf(Math.min(...misses));
  return misses[best] < missed - (DEGREES[best] < 30 ? 1 : 0) ? { ...normal, ...tried[best] } : normal;
}

function starInstance(test: Test, levels: readonly number[], tails: number): Instance {
  const { inputs, of } = statisticOf(test);
  const size = rangeOf((at) => Math.min(1e6, Math.abs(of(at))), inputs);
  // Between the normal and Student's t.
  const range =
    test.p ??
    (size && {
      lower: (tails * twoSidedNormalPValue(size.upper)) / 2,
      upper: tails * studentCdf(-size.lower, Math.max(3, (test.days ?? 130) - 10)),
    });
  if (!range) return undefined;
  const level = test.stars === 0 ? Infinity : levels[test.stars - 1];
  const stricter = Math.max(-Infinity, ...levels.filter((other) => other < level));
  const seen = test.p ? `p = ${test.p.text}` : `|t| = ${formatNumber(size?.center ?? NaN, 3)}`;
  return (
    (range.lower < level && range.upper >= stricter) ||
    `${test.label}: ${seen}, printed with ${'*'.repeat(test.stars) || 'no star'}`
  );
}

function stars(tests: readonly Test[], stated: Conventions['stars']): Readings {
  if (!tests.some((test) => test.stars > 0)) return {};
  const conventions = [2, 1].flatMap((tails) =>
    (stated ? [stated] : STAR_LEVELS).map((levels) => {
      const legend = levels.map(
        (level, index) => `${'*'.repeat(index + 1)} ${formatPercent(level, level < 0.01 ? 1 : 0)}`,
      );
      return [`${legend.join(', ')}${tails === 1 ? ', in one tail' : ''}`, { levels, tails }] as const;
    }),
  );
  return under(Object.fromEntries(conventions), tests, (test, { levels, tails }) => starInstance(test, levels, tails));
}

function signs(tests: readonly Test[]): Instance[] {
  return tests.flatMap(({ label, se, p }) => [
    liesWithin(label, 'a standard error', { se }, (at) => at.se, [0, Infinity]),
    liesWithin(label, 'a p-value', { p }, (at) => at.p, [0, 1]),
  ]);
}

export function significanceAgrees(
  table: PrintedTable,
  columns: readonly TestColumns[],
  stated: Conventions,
): Finding[] {
  const options = (kind: 'round' | 'square'): (Meaning | undefined)[] =>
    columns.some((each) => each[kind]) ? (stated[kind] ? [stated[kind]] : ['se', 't', 'p']) : [undefined];
  const candidates = options('round').flatMap((round) =>
    options('square').flatMap((square) => (round && round === square ? [] : [{ round, square }])),
  );
  const [{ brackets, tests, parts }] = candidates
    .map((meanings) => {
      const tests = testsIn(table, columns, meanings);
      const labels = tests.map(({ label }) => label);
      const parts = {
        t: anyReading(statistics(tests), labels),
        p: anyReading(pValues(tests), labels),
        stars: bestReading(stars(tests, stated.stars)),
        signs: { instances: signs(tests) },
      };
      return {
        brackets: meanings,
        tests,
        parts,
        missed: failures(Object.values(parts).flatMap((part) => part.instances)),
      };
    })
    .sort((a, b) => a.missed - b.missed);
  const meanings = Object.entries(brackets).flatMap(([kind, meaning]) =>
    meaning ? [`${kind} brackets hold ${BRACKET_MEANINGS[meaning]}`] : [],
  );
  const read = (part: 't' | 'p' | 'stars'): { instances: readonly Instance[]; reading: string } => ({
    instances: parts[part].instances,
    reading: [...meanings, parts[part].reading].join('; '),
  });
  const centre = (test: Test): number => rangeOf(statisticOf(test).of, statisticOf(test).inputs)?.center ?? NaN;
  const wrong = tests.filter((_, place) => typeof parts.p.instances[place] === 'string');
  const isDensity = (test: Test): boolean =>
    Math.abs(normalDensity(centre(test)) - (test.p?.value ?? NaN)) <= 2 * ((test.p?.upper ?? 0) - (test.p?.lower ?? 0));
  const found = [
    { id: 't-statistics', statement: 'each t-statistic is the estimate over its standard error', ...read('t') },
    {
      id: 'p-values',
      statement: 'the p-values follow from their statistics',
      ...read('p'),
      cause: () =>
        wrong.length > 1 && wrong.every(isDensity) ? 'they are the normal density at the statistic' : undefined,
      consequence: () =>
        turnedDecisions(
          wrong.map((test) => ({
            label: test.label,
            cell: test.p,
            recomputed: twoSidedNormalPValue(centre(test)) / (parts.p.reading?.startsWith('one') ? 2 : 1),
          })),
        ),
    },
    { id: 'stars', statement: 'the stars agree with the tests', ...read('stars') },
  ].flatMap((rule) => audited(table, rule));
  const statement = 'no standard error is negative, and each p-value lies between 0 and 1';
  // Brackets of unknown meaning cannot fail this by themselves.
  const guessed = candidates.length > 1 && found.length === 0;
  return [...found, ...(guessed ? [] : audited(table, { id: 'ranges', statement, ...parts.signs }))];
}

/** The degrees of freedom are those of the column `df`, or else one of `degrees`. A statistic with no name may be normal instead. */
export function chiSquareAgrees(
  table: PrintedTable,
  { statistic, p, degrees, orNormal }: { statistic: string; p: string; degrees: readonly number[]; orNormal?: boolean },
): Finding[] {
  const rows = bodyRows(table);
  const variants = table.columns.includes('df')
    ? { 'χ² with the printed degrees of freedom': NaN }
    : Object.fromEntries(degrees.map((each) => [`χ²(${each})`, each]));
  const readings = under(variants, rows, (row, each) =>
    recomputes(
      row,
      cellAt(table, row, p),
      { [statistic]: cellAt(table, row, statistic), df: exact(each || cellAt(table, row, 'df')) },
      (at) => chiSquareSurvival(at[statistic], at.df),
    ),
  );
  const byChiSquare = degrees.length > 6 ? bestReading(readings) : anyReading(readings, rows);
  const byNormal = orNormal && anyReading(pValues(testsIn(table, [{ t: statistic, p }], {})), rows);
  const read = byNormal && failures(byNormal.instances) <= failures(byChiSquare.instances) ? byNormal : byChiSquare;
  return audited(table, {
    id: `p-values/${slug(statistic)}`,
    statement: `the p-values follow from ${statistic}`,
    ...read,
  });
}
