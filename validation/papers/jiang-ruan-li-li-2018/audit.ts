import { egarch } from '../../../models/volatility/egarch.js';
import { garch } from '../../../models/volatility/garch.js';
import { parameterNames } from '../../../models/volatility/parameter-names.js';
import { realizedGarch } from '../../../models/volatility/realized-garch.js';
import { parameterRules } from '../../audit/parameter-rules.js';
import { bodyRows, cellAt, exact } from '../../audit/printed-table.js';
import { audited, recomputes } from '../../audit/relation.js';
import { ascending, possibleMoments } from '../../audit/table-rules.js';
import { criteriaRecompute, likelihoodPartsAgree } from '../../audit/test-rules.js';
import type { Finding } from '../../engine/claim.js';
import type { PaperTables } from '../tables.js';

const DAYS = 1351;

export function jiangRuanLiLiAudit(tables: PaperTables): Finding[] {
  const estimates = bodyRows(tables[2]).map((row) => ({
    row,
    model: (row === 'G' ? garch : row === 'EG' ? egarch : realizedGarch)({ distribution: 'nig' }),
  }));
  const likelihoods = estimates.map(({ row, model }) => ({
    row,
    days: DAYS,
    parameterCount: parameterNames(model).length,
    logLikelihood: cellAt(tables[2], row, 'l(r,x)') ?? cellAt(tables[2], row, 'l(r)'),
  }));
  const grades = bodyRows(tables[3]).map((row) => {
    const kept = tables[3].rows[row].slice(0, -1).filter((text) => text !== 'ELI').length;
    return recomputes(
      row,
      cellAt(tables[3], row, 'grade'),
      { 'losses that keep it': exact(kept) },
      (at) => (100 * at['losses that keep it']) / 9,
    );
  });
  return [
    ...ascending(tables[1], ['minimum', 'mean', 'maximum']),
    ...possibleMoments(tables[1]),
    ...parameterRules(tables[2], estimates),
    ...criteriaRecompute(tables[2], likelihoods),
    ...likelihoodPartsAgree(tables[2], DAYS),
    ...audited(tables[3], {
      id: 'grades',
      statement: 'each grade is the percentage of the nine losses that keep the model',
      instances: grades,
    }),
  ];
}
