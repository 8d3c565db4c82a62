/** The role of each column of a table, from its heading and its neighbours. */
import { textAt, type PrintedTable } from '../printed-table.js';
import { BRACKETS } from './layout.js';
import { isCompanion, keyOf, meaningOf, type Meaning, type Role } from './roles.js';

export interface Column extends Meaning {
  readonly name: string;
  /** Of a standard error, a t, a p-value, stars or brackets: the column that it speaks of. */
  readonly of?: Column;
  readonly brackets?: keyof typeof BRACKETS;
}

export const TESTS: readonly (Role | undefined)[] = ['uc', 'ind', 'cc', 'DM', 'JB', 'LR', 'portmanteau', 'statistic'];

/** Some headings mean one thing among backtests, and another among estimates or summary statistics. */
function inContext(table: PrintedTable, { name, role }: Column, has: (...roles: Role[]) => boolean): Role | undefined {
  const isBacktest = has('hits', 'rate', 'uc', 'ratio') || (has('level') && has('n') && !has('estimate', 'DM', 'loss'));
  const texts = Object.keys(table.rows).map((row) => textAt(table, row, name) ?? '');
  if (role === 'skew' && has('kurtosis')) return 'skewness';
  if (role === 'alpha' && (isBacktest || has('level')) && !has('beta')) return has('level') ? undefined : 'level';
  if (role === 'df' && has('beta') && !has('LR', 'statistic')) return 'shape';
  if (role === 'mcs' && texts.some((text) => /^[^\d<]+$/.test(text))) return 'inSet';
  if (role === 'hits' && texts.some((text) => text.includes('%'))) return 'rate';
  if ((role === 'statistic' || role === 'LR') && isBacktest && !has('uc')) return 'uc';
  if (role === 'statistic' && has('estimate', 'se')) return 't';
  if ((role === 'statistic' || role === 't') && has('loss', 'MSE', 'RMSE', 'difference') && !has('se', 'DM'))
    return 'DM';
  if (role === 'statistic' && has('kurtosis') && !has('JB')) return 'JB';
  return role;
}

/** `stated` gives the role of a heading, or null for none. */
export function columnsOf(table: PrintedTable, stated: Readonly<Record<string, Role | null>> = {}): Column[] {
  const named = table.columns.map((name): Column => {
    const brackets = (['round', 'square'] as const).find((kind) => name.endsWith(BRACKETS[kind]));
    if (brackets) return { name, group: '', brackets };
    return Object.hasOwn(stated, name)
      ? { name, role: stated[name] ?? undefined, group: '' }
      : { name, ...meaningOf(name) };
  });
  const has = (...roles: Role[]): boolean => named.some(({ role }) => role && roles.includes(role));
  const own = named.map((column) =>
    Object.hasOwn(stated, column.name) ? column : { ...column, role: inContext(table, column, has) },
  );
  const mains = own.filter(({ role, brackets }) => !brackets && !isCompanion(role));
  const isSetting = ({ role }: Column): boolean => ['n', 'df', 'level', 'horizon', 'k', 'rank'].includes(role ?? '');
  return own.map((column, at) => {
    const before = mains.filter((other) => own.indexOf(other) < at);
    if (column.brackets)
      return { ...column, of: own.find(({ name }) => name === column.name.slice(0, -BRACKETS.round.length)) };
    if (!isCompanion(column.role)) return column;
    const nearest = before.findLast((other) => !isSetting(other)) ?? mains.find(({ role }) => role === 'estimate');
    if (column.group === '') return { ...column, of: nearest };
    const { role, group } = meaningOf(column.group);
    const of =
      mains.find(({ name }) => keyOf(name) === column.group) ??
      (role
        ? mains.find((other) => other.role === role && other.group === group)
        : before.findLast((other) => other.group === column.group));
    // "Kupiec p" may stand without its statistic.
    return { ...column, of: of ?? { name: column.group, role, group: role ? group : column.group } };
  });
}
