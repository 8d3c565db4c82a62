/** The audit of a table that nobody has described: how each column is read, which rules then apply, and what is left. */
import { InputError } from '../../models/input-error.js';
import { parameterNames } from '../../models/volatility/parameter-names.js';
import type { Finding, Table } from '../engine/claim.js';
import type { Evidence } from '../engine/inquiry.js';
import { bodyRows, textAt, view, type PrintedTable } from './printed-table.js';
import { columnsOf, type Column } from './reading/columns.js';
import { inferredRules, type ModelRows } from './reading/infer.js';
import { guessedModels } from './reading/models.js';
import { describeRole, isParameter, keyOf, meaningOf, type Role } from './reading/roles.js';
import { applyRule, modelChoice, type RuleContext, type RuleRequest } from './rules.js';
import type { StudyTable } from './study.js';

export interface ReadTable extends PrintedTable {
  readonly remarks?: string;
  readonly unread?: readonly string[];
  readonly series?: 'down' | 'across';
}

/** What a column lacks when no rule used it. */
const NEEDS: Partial<Record<Role, string>> = {
  ...Object.fromEntries(
    ['AIC', 'BIC', 'HQ'].map((role) => [role, 'needs the log-likelihood, and n for BIC or a figure per observation']),
  ),
  ...Object.fromEntries(
    ['hits', 'rate', 'uc', 'ratio', 'expected'].map((role) => [role, 'needs the number of days: a column n, or --n']),
  ),
  ...Object.fromEntries(
    ['DM', 'statistic', 'portmanteau', 'ind', 'cc'].map((role) => [role, 'needs a p-value beside it']),
  ),
  JB: 'needs skewness, kurtosis and the number of observations: a column n, or --n',
  logLikelihood: 'needs AIC, BIC or a likelihood ratio beside it',
  LR: 'needs two log-likelihoods, or a p-value',
  rank: 'needs the values that are ranked',
  ...Object.fromEntries(
    ['persistence', 'halfLife', 'longRun'].map((role) => [role, 'needs the estimates and their model (--model)']),
  ),
};

/** A table with a row for each parameter, and columns estimate, se and so on, holds a table of estimates too. */
function estimatesWithin(table: PrintedTable, columns: readonly Column[]): PrintedTable | undefined {
  const estimates = columns.filter(({ role }) => role === 'estimate');
  const cells = estimates.flatMap(({ name, group }) =>
    Object.keys(table.rows).flatMap((row) => {
      const parts = row.split(' / ');
      const quantity = parts.findLast((part) => meaningOf(part).role) ?? parts[parts.length - 1];
      const series =
        [...parts.filter((part) => part !== quantity), group].filter(Boolean).join(' / ') || 'the estimates';
      return [{ series, quantity, text: textAt(table, row, name) ?? null }];
    }),
  );
  const quantities = [...new Set(cells.map(({ quantity }) => quantity))];
  if (!quantities.some((quantity) => isParameter(meaningOf(quantity).role))) return undefined;
  const line = (series: string): (string | null)[] =>
    quantities.map(
      (quantity) => cells.find((cell) => cell.series === series && cell.quantity === quantity)?.text ?? null,
    );
  return { ...table, columns: quantities, rows: Object.fromEntries(cells.map(({ series }) => [series, line(series)])) };
}

export function statedModel(hints: StudyTable): ModelRows | undefined {
  return hints.model === undefined ? undefined : modelChoice.strip().parse(hints);
}

/** The table of estimates, under the model's own names for its parameters. */
export function underRoles(table: PrintedTable, hints: StudyTable, group = ''): PrintedTable {
  const source = estimatesWithin(table, columnsOf(table, hints.roles)) ?? table;
  const columns = columnsOf(source, hints.roles).filter((column) => column.group === group && column.role);
  return view(
    source,
    Object.fromEntries(columns.toReversed().map(({ name, role }) => [role, name])) as Record<string, string>,
    hints.n ? { n: hints.n } : {},
  );
}

function requestsFor(
  table: ReadTable,
  hints: StudyTable,
  context: RuleContext,
): { columns: Column[]; requests: RuleRequest[] } {
  const stated = statedModel(hints);
  const own = stated ? parameterNames(context.modelOf(stated)) : [];
  const byName = table.columns.flatMap((heading) =>
    own.filter((name) => keyOf(name) === keyOf(heading)).map((name) => [heading, name]),
  );
  const columns = columnsOf(table, { ...(Object.fromEntries(byName) as Record<string, Role>), ...hints.roles });
  const models = (group: string, roles: readonly string[]): ModelRows[] => {
    if (stated) return roles.length > 0 ? [stated] : [];
    return guessedModels(underRoles(table, hints, group), group).map((guess) => ({
      ...guess,
      distribution: hints.distribution,
    }));
  };
  return {
    columns,
    requests: inferredRules(table, columns, { ...hints, remarks: `${table.title} ${table.remarks ?? ''}` }, models),
  };
}

function requireDynamics(
  table: PrintedTable,
  hints: StudyTable,
  columns: readonly Column[],
  context: RuleContext,
): void {
  const stated = statedModel(hints);
  if (!stated) return;
  const model = context.modelOf(stated);
  const names = parameterNames(model);
  const absent = names.find(
    (name) => /^(alpha|beta|gamma|phi)/.test(name) && !columns.some(({ role }) => role === name),
  );
  if (
    absent &&
    hints.model !== undefined &&
    (columns.some(({ role }) => isParameter(role)) || !columns.some(({ role }) => role))
  )
    throw new InputError(
      `${table.title} has no column "${absent}"; the estimates of ${model.title} are ${names.join(', ')}`,
    );
}

function readAs({ role, group, of, brackets }: Column): string {
  if (brackets) return `what stands in ${brackets} brackets beside ${of?.name}`;
  if (!role) return 'not known';
  return `${describeRole(role)}${of ? ` of ${of.name}` : group && ` (${group})`}`;
}

/** A column was checked if the findings change once it is empty, or absurd. */
function usedColumns(table: PrintedTable, apply: (table: PrintedTable) => Finding[]): Set<string> {
  const all = Object.entries(table.rows);
  const rows = all.length > 12 ? [...all.slice(0, 11), ...all.slice(-1)] : all;
  const summary = (changed: (cells: readonly (string | null)[]) => readonly (string | null)[]): string =>
    apply({ ...table, rows: Object.fromEntries(rows.map(([row, cells]) => [row, changed(cells)])) })
      .map(({ id, replications, reason }) => `${id}${replications}${reason}`)
      .join();
  const whole = summary((cells) => cells);
  const matters = (at: number) => (text: string | null) =>
    summary((cells) => cells.with(at, cells[at] && text)) !== whole;
  return new Set(table.columns.filter((_, at) => [null, '-987.654'].some(matters(at))));
}

export function auditTable(table: ReadTable, hints: StudyTable, context: RuleContext): Evidence {
  const stray = Object.keys(hints.roles ?? {}).find(
    (heading) => !table.columns.includes(heading) && !(heading in table.rows),
  );
  if (stray) throw new InputError(`${table.title} has no column "${stray}"; it has ${table.columns.join(', ')}`);
  const outer = requestsFor(table, hints, context);
  const within = estimatesWithin(table, outer.columns);
  const inner = within && requestsFor({ ...within, remarks: table.remarks }, hints, context);
  requireDynamics(table, hints, (inner ?? outer).columns, context);
  const applied = (requests: readonly RuleRequest[], to: PrintedTable): Finding[] =>
    requests.flatMap((request) => applyRule(request, { ...context, tables: { [table.id]: to } }));
  const all = (to: PrintedTable): Finding[] => {
    const estimates = estimatesWithin(to, outer.columns);
    return [...applied(outer.requests, to), ...(inner && estimates ? applied(inner.requests, estimates) : [])];
  };
  const findings = all(table).filter(({ id }, at, found) => found.findIndex((other) => other.id === id) === at);
  const used = usedColumns(table, all);
  const unchecked = outer.columns.filter(
    ({ name, role }) => !used.has(name) && !['n', 'k', 'df', 'level', 'horizon'].includes(role ?? ''),
  );
  const why = ({ role, brackets }: Column): string =>
    brackets
      ? 'needs stars, or a second kind of bracket, to be held against'
      : role
        ? (NEEDS[role] ?? 'no rule has what it needs to check it')
        : 'no rule knows the heading; a study file can give its role';
  const models = (inner ?? outer).requests.flatMap((request) => (request.rule === 'estimates' ? request.models : []));
  const titles = [...new Set(models.map((choice) => context.modelOf(choice).title))];
  const exhibits: Table[] = [
    {
      kind: 'table',
      title: 'How each column was read',
      note: [
        `${bodyRows(table).length} series, running ${table.series ?? 'down'}.`,
        titles.length > 0 &&
          `The estimates are taken as those of ${titles.join(', or ')}${hints.model ? '' : ', by their names; --model says otherwise'}.`,
      ]
        .filter(Boolean)
        .join(' '),
      columns: ['Column', 'Read as', 'Checked'],
      rows: outer.columns.map((column) => [column.name, readAs(column), used.has(column.name) ? 'yes' : 'no']),
    },
    {
      kind: 'table',
      title: 'What could not be checked',
      columns: ['What', 'Why'],
      rows: [
        ...unchecked.map((column) => [column.name, why(column)]),
        ...(table.unread ?? []).map((cell) => [cell, 'it is not a number']),
      ],
    },
  ];
  return { findings, exhibits: exhibits.filter(({ rows }) => rows.length > 0) };
}
