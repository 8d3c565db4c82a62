/** Rules about a table of estimates. What is admissible comes from the model itself. */
import { distributionFamily } from '../../models/distributions/families.js';
import type { VolatilityModel } from '../../models/volatility/model.js';
import { parameterNames } from '../../models/volatility/parameter-names.js';
import { centralVariance, dynamicsOf, persistenceOf, stationarityOf } from '../../models/volatility/theory.js';
import type { Finding } from '../engine/claim.js';
import { bodyRows, cellAt, withRoots, type Printed, type PrintedTable } from './printed-table.js';
import { audited, liesWithin, recomputes, type Formula, type Inputs, type Instance, type Rule } from './relation.js';

export interface EstimateRow {
  readonly row: string;
  readonly model: VolatilityModel;
  /** The same model under another reading, tried as the cause if a bound fails. */
  readonly alternative?: VolatilityModel;
}

export function rowsOfModel(table: PrintedTable, model: VolatilityModel): EstimateRow[] {
  return bodyRows(table).map((row) => ({ row, model }));
}

/** The cells of a row that are the model's parameters. One that is not printed is NaN, so a rule that needs it does not apply. */
export function estimatesIn(
  table: PrintedTable,
  { row, model }: EstimateRow,
): { inputs: Inputs; of(formula: Formula): Formula } {
  const names = parameterNames(model);
  const columns = table.columns.filter(
    (column) => names.includes(column.replace('²', '')) && cellAt(table, row, column),
  );
  const missing = Object.fromEntries(names.map((name) => [name, NaN]));
  return {
    inputs: Object.fromEntries(columns.map((column) => [column, cellAt(table, row, column)])),
    of: (formula) => (values) => formula({ ...missing, ...withRoots(values) }),
  };
}

/** Any distribution that is in range gives the persistence of a model whose news does not depend on it. */
function withShapeInRange(model: VolatilityModel, formula: Formula): Formula {
  const ranges = distributionFamily(model.distribution).parameters;
  return (at) =>
    formula({
      ...at,
      ...Object.fromEntries(
        ranges.map(({ name, lower, upper, start }) => [
          name,
          Number.isNaN(at[name]) ? start : Math.max(lower, Math.min(upper, at[name])),
        ]),
      ),
    });
}

function boundInstances(table: PrintedTable, estimate: EstimateRow): Instance[] {
  const { inputs, of } = estimatesIn(table, estimate);
  const { row, model } = estimate;
  // The limits on φ are the optimiser's, not the model's.
  const ranges = model.parameters({ variance: 0 }).filter(({ name, lower }) => lower !== undefined && name !== 'phi');
  const own = (name: string): Inputs =>
    Object.fromEntries(Object.entries(inputs).filter(([column]) => column.replace('²', '') === name));
  return ranges.map(({ name, lower = -Infinity, upper = Infinity }) =>
    liesWithin(
      row,
      name,
      own(name),
      of((at) => at[name]),
      [lower > 0 && lower < 1e-3 ? 0 : lower, upper],
    ),
  );
}

/** `stated` is where the persistence is printed, by default the table's own column. */
export function parameterRules(
  table: PrintedTable,
  estimates: readonly EstimateRow[],
  stated = (row: string) => cellAt(table, row, 'persistence'),
): Finding[] {
  const each = (instance: (estimate: EstimateRow, parts: ReturnType<typeof estimatesIn>) => Instance): Instance[] =>
    estimates.map((estimate) => instance(estimate, estimatesIn(table, estimate)));
  const persistence = (model: VolatilityModel): Formula =>
    withShapeInRange(model, (at) => persistenceOf(dynamicsOf(model, at)));
  const constraintNames = [...new Set(estimates.flatMap(({ model }) => model.constraints.map(({ name }) => name)))];
  const rules: Rule[] = [
    {
      id: 'bounds',
      statement: 'the estimates lie within the model’s bounds',
      instances: estimates.flatMap((estimate) => boundInstances(table, estimate)),
      cause() {
        const failing = estimates.filter((estimate) =>
          boundInstances(table, estimate).some((instance) => typeof instance === 'string'),
        );
        const mended = failing.every(
          ({ row, alternative }) =>
            alternative &&
            boundInstances(table, { row, model: alternative }).every((instance) => typeof instance !== 'string'),
        );
        return mended
          ? `the model estimated is ${failing[0].alternative?.title}, within whose bounds they lie`
          : undefined;
      },
    },
    ...constraintNames.map((name, index) => ({
      id: `constraint-${index + 1}`,
      statement: `the estimates satisfy the constraint ${name}`,
      instances: each(({ row, model }, { inputs, of }) => {
        const constraint = model.constraints.find((candidate) => candidate.name === name);
        return constraint && liesWithin(row, 'a slack', inputs, of(constraint.slack), [-1e-6, Infinity]);
      }),
    })),
    {
      id: 'stationarity',
      statement: 'the estimates are stationary',
      instances: each(({ row, model }, { inputs, of }) => {
        const bySum = liesWithin(row, 'persistence', inputs, of(persistence(model)), [-Infinity, 1]);
        const root = withShapeInRange(model, (at) => stationarityOf(dynamicsOf(model, at)).largestInverseRoot);
        return bySum === true ? liesWithin(row, 'the largest inverse root', inputs, of(root), [0, 1]) : bySum;
      }),
    },
    {
      id: 'persistence',
      statement: 'the stated persistence follows from the estimates',
      instances: each(({ row, model }, { inputs, of }) => recomputes(row, stated(row), inputs, of(persistence(model)))),
    },
  ];
  return rules.flatMap((rule) => audited(table, rule));
}

/** The variance at the mean of each model's state is within a factor of three of the sample's: far more than sampling error. */
export function impliedVariances(
  table: PrintedTable,
  estimates: readonly EstimateRow[],
  sampleVariance: (row: string) => Printed | undefined,
): Finding[] {
  const instances = estimates.map((estimate) => {
    const { inputs, of } = estimatesIn(table, estimate);
    const { row, model } = estimate;
    const implied = of(withShapeInRange(model, (at) => centralVariance(model, at)));
    return liesWithin(
      row,
      'implied over sample variance',
      { ...inputs, 'sample variance': sampleVariance(row) },
      (at) => implied(at) / at['sample variance'],
      [1 / 3, 3],
    );
  });
  return audited(table, {
    id: 'implied-variance',
    statement: 'the estimates imply a long-run variance within a factor of three of the sample’s',
    instances,
  });
}
