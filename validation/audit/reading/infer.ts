/** Works out which rules apply to a table, as the same requests that a study file can make. */
import { bodyRows, cellAt, type PrintedTable } from '../printed-table.js';
import type { RuleRequest } from '../rules.js';
import type { Conventions, Meaning, TestColumns } from '../significance-rules.js';
import { TESTS, type Column } from './columns.js';
import { isCompanion, isParameter, type Role } from './roles.js';

export interface Hints extends Conventions {
  /** The caption and the notes. */
  readonly remarks: string;
  readonly n?: number;
  readonly level?: number;
}

type Request = RuleRequest extends infer Each ? (Each extends unknown ? Omit<Each, 'table'> : never) : never;

const percentIn = (text: string): string | undefined => {
  const found = new Set(text.match(/(?<![\d.])(0\.[15]|1|2\.5|5|10|9[059]|97\.5|99\.[59]) ?%/g));
  return found.size === 1 ? [...found][0].replace(' ', '') : undefined;
};

/** What the notes say of brackets, stars and the sample's size. */
function conventionsIn({ remarks, ...stated }: Hints): Omit<Hints, 'remarks'> {
  const holds = (where: string): Meaning | undefined => {
    const said = new RegExp(
      `(standard errors?|[tz][- ](?:stat|value|ratio)|p[- ]values?)[^.;,]{0,30} in (?:the )?${where}`,
      'i',
    ).exec(remarks);
    return said ? ({ s: 'se', t: 't', z: 't', p: 'p' } as const)[said[1][0].toLowerCase() as 's'] : undefined;
  };
  const legend = [...remarks.matchAll(/(\*{1,4}):? ?p ?[<≤] ?(0?\.\d+)/gi)].sort((a, b) => a[1].length - b[1].length);
  const complete = legend.length > 0 && legend.every((entry, index) => entry[1].length === index + 1);
  const sizes = [...remarks.matchAll(/\b[nNT] ?= ?(\d{1,3}(?:,\d{3})+|\d+)/g)];
  return {
    ...stated,
    round: stated.round ?? holds('(?:paren|round)'),
    square: stated.square ?? holds('square'),
    stars: stated.stars ?? (complete ? legend.map((entry) => Number(entry[2])) : undefined),
    n: stated.n ?? (sizes.length === 1 ? Number(sizes[0][1].replaceAll(',', '')) : undefined),
  };
}

class Columns {
  readonly mains: readonly Column[];

  constructor(readonly all: readonly Column[]) {
    const absent = all.flatMap(({ of }) => (of && !all.some(({ name }) => name === of.name) ? [of] : []));
    this.mains = [...all.filter(({ role, brackets }) => !brackets && !isCompanion(role)), ...absent];
  }

  having(...roles: Role[]): Column[] {
    return this.mains.filter(({ role }) => role && roles.includes(role));
  }

  /** The column of a group, or one that all groups share. */
  find(role: Role, group: string): Column | undefined {
    const found = this.having(role);
    const shared = ['n', 'level', 'expected', 'df', 'horizon'].includes(role) && found.length === 1;
    return found.find((column) => column.group === group) ?? (shared ? found[0] : undefined);
  }

  groups(...roles: Role[]): string[] {
    return [...new Set(this.having(...roles).map(({ group }) => group))];
  }

  /** The headings of a group's columns, by role. */
  as(group: string, ...roles: Role[]): Record<string, string> {
    const found = roles.map((role) => [role, this.find(role, group)?.name] as const);
    return Object.fromEntries(
      found.filter((entry): entry is [Role, string] => this.all.some(({ name }) => name === entry[1])),
    );
  }

  companions(main: Column | undefined): TestColumns {
    const own = this.all.filter(({ of, role, brackets }) => (brackets ?? isCompanion(role)) && of?.name === main?.name);
    return Object.fromEntries(
      own.toReversed().map(({ name, role, brackets }) => [brackets ?? role, name]),
    ) as TestColumns;
  }

  /** Brackets beside a test statistic hold its p-value. */
  pValueOf(test: Column | undefined): string | undefined {
    const { p, round, square } = test ? this.companions(test) : ({} as TestColumns);
    return p ?? round ?? square;
  }
}

function significance(columns: Columns, { round, square, stars }: Conventions): Request[] {
  const others: (Role | undefined)[] = ['hits', 'rate', 'ratio', 'expected', 'kurtosis', 'mcs', ...TESTS];
  const tests = [undefined, ...columns.mains].flatMap((main): TestColumns[] => {
    const own = columns.companions(main);
    if (Object.keys(own).length === 0) return [];
    const name = columns.all.find((column) => column.name === main?.name)?.name;
    if (main?.role === 'DM') return [{ t: name, p: columns.pValueOf(main), stars: own.stars }];
    return others.includes(main?.role)
      ? [{ p: columns.pValueOf(main), stars: own.stars ?? name }]
      : [{ estimate: name, ...own }];
  });
  const starred = columns.having('DM').filter((main) => Object.keys(columns.companions(main)).length === 0);
  tests.push(...starred.map(({ name }) => ({ t: name })));
  return tests.length > 0
    ? [{ rule: 'significance', tests, round, square, stars: stars && [...stars], as: columns.as('', 'n') }]
    : [];
}

function chiSquares(columns: Columns): Request[] {
  return columns.having('uc', 'ind', 'cc', 'JB', 'LR', 'portmanteau', 'statistic').flatMap((test): Request[] => {
    const p = columns.pValueOf(test);
    // The p-value of coverage is checked from the hits where they or the days are printed.
    if (!p || (test.role === 'uc' && columns.find('n', test.group))) return [];
    const lags = Number(/\((\d+)\)$|(?<=[a-z])(\d\d?)$/i.exec(test.name)?.slice(1).find(Boolean));
    const any = (most: number): number[] => Array.from({ length: most }, (_, index) => index + 1);
    const usual = { uc: [1], ind: [1], cc: [2], JB: [2], LR: any(6) }[test.role as string];
    const degrees = usual ?? (lags ? [0, 1, 2, 3, 4].map((lost) => lags - lost).filter((each) => each > 0) : any(40));
    const df = ['LR', 'statistic'].includes(test.role ?? '') ? columns.as(test.group, 'df') : {};
    return [{ rule: 'chi-square', statistic: test.name, p, degrees, as: df, orNormal: test.role === 'statistic' }];
  });
}

function backtests(table: PrintedTable, columns: Columns, hints: Hints): Request[] {
  return columns.groups('hits', 'rate', 'uc', 'ratio').map((group): Request => {
    const anchors = (['uc', 'ratio', 'rate', 'expected', 'hits'] as const).map((role) => columns.find(role, group));
    const ucP =
      columns.pValueOf(anchors[0]) ?? anchors.map((anchor) => anchor && columns.companions(anchor).p).find(Boolean);
    const as = {
      ...columns.as(group, 'n', 'hits', 'level', 'rate', 'expected', 'ratio', 'uc', 'ind', 'cc'),
      ...(ucP && { ucP }),
    };
    const levelOf = (row: string): string | undefined => hints.level?.toString() ?? percentIn(group) ?? percentIn(row);
    const level = Object.fromEntries(bodyRows(table).map((row) => [row, levelOf(row) ?? null]));
    return { rule: 'backtests', group, as, given: { level } };
  });
}

function comparisons(table: PrintedTable, columns: Columns): Request[] {
  const losses = columns.having('loss', 'MSE', 'RMSE');
  const position = ({ name }: Column): number => table.columns.indexOf(name);
  /** The losses that a column speaks of: those that it names, or else those since the last column of its kind. */
  const lossesOf = (column: Column, among = losses): Column[] => {
    const named = among.filter(
      ({ name, group }) => column.group !== '' && (group === column.group || name.toLowerCase().includes(column.group)),
    );
    const previous = columns.having(column.role ?? 'rank').findLast((other) => position(other) < position(column));
    const between = among.filter(
      (loss) => position(loss) < position(column) && position(loss) > (previous ? position(previous) : -1),
    );
    return [named, between, among].find((found) => found.length > 0) ?? [];
  };
  const groupOf = (column: Column): string => (columns.having(column.role ?? 'rank').length > 1 ? column.name : '');
  const unnamed = columns.mains.filter(({ role }) => !role);
  const tested = columns.having('DM').length > 0 ? columns.having('DM') : columns.having('difference');
  const signs = tested.flatMap((test): Request[] => {
    const found = lossesOf(test, losses.length > 0 ? losses : unnamed);
    const isPair =
      found.length === 2 && found[0].role === found[1].role && (!found[0].role || found[0].group !== found[1].group);
    const as = { ...columns.as(test.group, 'DM', 'difference', 'level', 'horizon'), [test.role ?? '']: test.name };
    const pair = {
      ...((isPair || found.length === 1) && { loss: found[0].name }),
      ...(isPair && { rival: found[1].name }),
    };
    return [{ rule: 'signs', group: groupOf(test), as: { ...as, ...pair } }];
  });
  const ranked = [...losses, ...columns.having('AIC', 'BIC', 'logLikelihood')];
  const ranks = columns.having('rank').map((rank): Request => ({
    rule: 'ranking',
    group: groupOf(rank),
    values: lossesOf(rank, ranked.length > 0 ? ranked : unnamed).map(({ name }) => name),
    as: { ...columns.as(rank.group, 'level', 'horizon'), rank: rank.name },
  }));
  const sets = (columns.having('mcs').length > 0 ? columns.having('mcs') : columns.having('inSet')).map(
    (set): Request => {
      const found = lossesOf(set);
      const as = {
        ...columns.as(set.group, 'inSet', 'level', 'horizon'),
        ...(found.length === 1 && { loss: found[0].name }),
      };
      return { rule: 'confidence-set', group: groupOf(set), as: { ...as, [set.role ?? '']: set.name } };
    },
  );
  const roots = columns.having('RMSE').flatMap(({ name, group }): Request[] => {
    const of = columns.find('MSE', group)?.name;
    return of ? [{ rule: 'root', column: name, of, says: 'the root of the MSE' }] : [];
  });
  return [...signs, ...ranks, ...sets, ...roots];
}

function summaries(columns: Columns): Request[] {
  return columns
    .groups('mean', 'median', 'sd', 'variance', 'skewness', 'kurtosis', 'minimum')
    .flatMap((group): Request[] => {
      const as = columns.as(group, 'n', 'mean', 'median', 'sd', 'variance', 'skewness', 'kurtosis');
      const chains = [
        columns.as(group, 'minimum', 'Q1', 'median', 'Q3', 'maximum'),
        columns.as(group, 'minimum', 'mean', 'maximum'),
      ]
        .map((chain) => Object.values(chain))
        .filter((chain) => chain.length > 1);
      const test = columns.as(group, 'JB').JB ?? columns.pValueOf(columns.find('JB', group));
      return [
        { rule: 'moments', group, as },
        ...(chains.length > 0 ? [{ rule: 'ascending' as const, chains }] : []),
        ...(test ? [{ rule: 'jarque-bera' as const, group, as: { ...as, JB: test } }] : []),
        ...(as.sd && as.variance
          ? [{ rule: 'root' as const, column: as.sd, of: as.variance, says: 'the root of the variance' }]
          : []),
      ];
    });
}

function estimates(
  table: PrintedTable,
  columns: Columns,
  models: (group: string, roles: readonly string[]) => ModelRows[],
): Request[] {
  const parameters = columns.mains.filter(({ role }) => isParameter(role));
  const likelihoods = columns.having('logLikelihood');
  const groups = columns.groups('alpha', 'beta', 'gammaDay', 'lambda', 'logLikelihood', 'halfLife', 'sum');
  const requests = groups.flatMap((group): Request[] => {
    const roles = parameters.flatMap((column) => (column.group === group && column.role ? [column.role] : []));
    const as = columns.as(
      group,
      ...roles,
      'persistence',
      'sum',
      'halfLife',
      'longRun',
      'n',
      'k',
      'logLikelihood',
      'AIC',
      'BIC',
      'HQ',
    );
    const chosen = models(group, roles);
    // An estimate that has an error beside it is a parameter, whatever its name.
    const unnamed = columns.mains.filter(
      (column) => !column.role && Object.keys(columns.companions(column)).length > 0,
    );
    const counted =
      chosen.length > 0 && (groups.length === 1 || unnamed.length === 0)
        ? [...roles, ...unnamed.map(({ name }) => name)]
        : [];
    return [
      { rule: 'estimates', group, as, models: chosen },
      { rule: 'criteria', group, as, models: chosen, counted },
    ];
  });
  const ratios = columns.having('LR').map(({ name, group }): Request => ({
    rule: 'likelihood-ratios',
    group,
    likelihoods: likelihoods.map((column) => column.name),
    as: { LR: name },
  }));
  const copies: Request[] =
    parameters.length > 1 ? [{ rule: 'copies', columns: parameters.map(({ name }) => name) }] : [];
  // The averages of statistics and brackets need not be their means.
  const averaged = columns.mains
    .filter(({ name }) => bodyRows(table).some((row) => cellAt(table, row, name)))
    .map(({ name }) => name);
  const hasAverage = bodyRows(table).length === Object.keys(table.rows).length - 1;
  return [
    ...requests,
    ...(likelihoods.length > 0 ? ratios : []),
    ...copies,
    ...(hasAverage ? [{ rule: 'averages' as const, columns: averaged }] : []),
  ];
}

export type ModelRows = Extract<RuleRequest, { rule: 'estimates' }>['models'][number];

export function inferredRules(
  table: PrintedTable,
  all: readonly Column[],
  stated: Hints,
  models: Parameters<typeof estimates>[2],
): RuleRequest[] {
  const [columns, hints] = [new Columns(all), { ...stated, ...conventionsIn(stated) }];
  const requests = [
    ...estimates(table, columns, models),
    ...significance(columns, hints),
    ...backtests(table, columns, hints),
    ...chiSquares(columns),
    ...comparisons(table, columns),
    ...summaries(columns),
  ];
  return requests.map((request) => ({
    ...request,
    table: table.id,
    given: { ...(hints.n && { n: hints.n }), ...request.given },
  }));
}
