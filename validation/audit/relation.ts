/** The core of the audit: a relation among printed numbers fails only if no values that round to them satisfy it. */
import type { Finding } from '../engine/claim.js';
import { formatNumber } from '../engine/format.js';
import type { Printed, PrintedTable } from './printed-table.js';

export type Values = Readonly<Record<string, number>>;
export type Inputs = Readonly<Record<string, Printed | undefined>>;
export type Formula = (values: Values) => number;

/** One place where a rule applies: true if it holds, the arithmetic if it does not, undefined if a cell is missing. */
export type Instance = true | string | undefined;

/** The least and greatest value of a formula that is monotone in each input, over the inputs' rounding intervals. */
export function rangeOf(
  formula: Formula,
  inputs: Inputs,
): { lower: number; upper: number; center: number; used: string[] } | undefined {
  const cells = Object.entries(inputs).filter((entry): entry is [string, Printed] => entry[1] !== undefined);
  if (cells.length < Object.keys(inputs).length) return undefined;
  const centers = Object.fromEntries(cells.map(([name, cell]) => [name, cell.value]));
  const center = formula(centers);
  const moving = cells
    .map(([name, cell]) => ({
      name,
      cell,
      rise: formula({ ...centers, [name]: cell.upper }) - formula({ ...centers, [name]: cell.lower }),
    }))
    .filter(({ rise }) => rise !== 0);
  // A few inputs get every corner, which also covers a product whose factors may change sign.
  const corners =
    moving.length <= 6
      ? Array.from({ length: 2 ** moving.length }, (_, bits) => moving.map((__, index) => ((bits >> index) & 1) === 1))
      : [moving.map(({ rise }) => rise > 0), moving.map(({ rise }) => rise < 0)];
  const values = corners.map((high) =>
    formula({
      ...centers,
      ...Object.fromEntries(moving.map(({ name, cell }, index) => [name, high[index] ? cell.upper : cell.lower])),
    }),
  );
  const finite = [center, ...values].filter((value) => !Number.isNaN(value));
  if (finite.length === 0) return undefined;
  return { lower: Math.min(...finite), upper: Math.max(...finite), center, used: moving.map(({ name }) => name) };
}

const SLACK = 1e-12;

function shown(inputs: Inputs, names: readonly string[]): string {
  const listed = names.length > 0 ? names : Object.keys(inputs);
  return listed.length > 8
    ? `the ${listed.length} cells`
    : listed.map((name) => `${name} ${inputs[name]?.text}`).join(', ');
}

function described({ lower, upper, center }: { lower: number; upper: number; center: number }): string {
  const digits = Math.min(
    8,
    Math.max(4, 1 + Math.ceil(Math.log10(Math.abs(center) / (upper - lower || Infinity) || 1))),
  );
  return upper > lower
    ? `${formatNumber(center, digits)} (${formatNumber(lower, digits)} to ${formatNumber(upper, digits)} with rounding)`
    : formatNumber(center);
}

/** Does the printed cell follow from the inputs? */
export function recomputes(label: string, cell: Printed | undefined, inputs: Inputs, formula: Formula): Instance {
  const range = cell && rangeOf(formula, inputs);
  if (!cell || !range) return undefined;
  const margin = SLACK * Math.abs(cell.value);
  return (
    (range.lower <= cell.upper + margin && range.upper >= cell.lower - margin) ||
    `${label}: ${shown(inputs, range.used)} give ${described(range)}, printed ${cell.text}`
  );
}

/** Can the named quantity lie within the limits? */
export function liesWithin(
  label: string,
  quantity: string,
  inputs: Inputs,
  formula: Formula,
  [least, most]: readonly [number, number],
): Instance {
  const range = rangeOf(formula, inputs);
  if (!range) return undefined;
  return (
    (range.upper >= least - SLACK && range.lower <= most + SLACK) ||
    `${label}: ${shown(inputs, range.used)} give ${quantity} = ${described(range)}`
  );
}

export interface Rule {
  readonly id: string;
  readonly statement: string;
  readonly instances: readonly Instance[];
  /** The reading under which the instances were judged. */
  readonly reading?: string;
  /** Asked only if the rule fails: a cause that has been demonstrated, if there is one. */
  cause?(): string | undefined;
  /** Asked only if the rule fails: how putting it right changes what the table says. Without one the finding is a slip. */
  consequence?(): string | undefined;
}

export function holdsEverywhere(instances: readonly Instance[]): boolean {
  return instances.includes(true) && instances.every((instance) => typeof instance !== 'string');
}

/** One claim for a rule on a table; none if the rule had nothing to look at. */
export function audited(
  table: PrintedTable,
  { id, statement, instances, reading, cause, consequence }: Rule,
): Finding[] {
  const checked = instances.filter((instance) => instance !== undefined);
  if (checked.length === 0) return [];
  const violations = checked.filter((instance) => instance !== true);
  const place = /^\d/.test(table.id) ? `Table ${parseInt(table.id)}` : table.id === 'text' ? 'The text' : table.title;
  const claim = {
    id: `${table.id}/${id}`,
    kind: 'published',
    evidence: 'audit',
    statement: `${place}: ${statement}`,
    source: table.source,
    replications: checked.length,
  } as const;
  const read = reading ? [`Reading: ${reading}.`] : [];
  if (violations.length === 0) return [{ ...claim, verdict: 'matches', reason: read[0] }];
  const explanation =
    cause?.() ?? (table.damaged ? 'the source text of this table is damaged, so a digit may be misread' : undefined);
  const effect = consequence?.();
  return [
    {
      ...claim,
      verdict: 'differs',
      grade: effect ? 'changes-conclusion' : 'slip',
      reason: [
        `Fails in ${violations.length} of ${checked.length}.${explanation ? ` Likely cause: ${explanation}.` : ''}${effect ? ` It matters: ${effect}.` : ''}`,
        ...read,
        ...violations.map((violation) => `${violation}.`),
      ].join('\n'),
    },
  ];
}
