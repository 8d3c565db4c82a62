/** node dist/bench/false-alarms.js [SEEDS] [JOBS]: every failure of the quick laws and studies on correct code is a false alarm. */
import { validate } from '../library/validate/validate.js';
import { countVerdicts } from '../validation/engine/claim.js';

const [seeds = 20, jobs] = process.argv.slice(2).map(Number);
let alarms = 0;
for (let seed = 1; seed <= seeds; seed++) {
  const { claims } = await validate({ seed, jobs, only: ['law', 'study'] });
  const { pass, fail, inconclusive } = countVerdicts(claims);
  console.log(`seed ${seed}: ${pass} pass, ${inconclusive} inconclusive, ${fail} fail`);
  for (const { id, reason } of claims.filter(({ verdict }) => verdict === 'fail')) console.log(`  ${id}: ${reason}`);
  alarms += fail;
}
console.log(`${alarms} false alarms in ${seeds} seeds`);
process.exitCode = alarms > 1 ? 1 : 0;
