/**
 * node dist/bench/false-alarms.js [SEEDS] [FIRST SEED] [JOBS] [GLOB...]: runs the quick profile on correct code. Every run
 * that would exit 1 is a false alarm, a planted fault that escapes included.
 */
import { validate } from '../library/validate/validate.js';
import { countVerdicts } from '../validation/engine/claim.js';

const [seeds = 20, first = 1, jobs] = process.argv.slice(2, 5).map(Number);
const only = process.argv.slice(5);
const catches = new Map<string, number>();
let [alarms, open] = [0, 0];
for (let seed = first; seed < first + seeds; seed++) {
  const { claims } = await validate({ seed, jobs, only });
  const { pass, fail, inconclusive } = countVerdicts(claims);
  console.log(`seed ${seed}: ${pass} pass, ${inconclusive} inconclusive, ${fail} fail`);
  for (const { id, reason, verdict } of claims) {
    if (verdict === 'fail' || verdict === 'inconclusive') console.log(`  ${verdict} ${id}: ${reason}`);
    if (id.startsWith('fault/')) catches.set(id, (catches.get(id) ?? 0) + Number(verdict === 'pass'));
  }
  alarms += Number(fail > 0);
  open += inconclusive;
}
for (const [id, caught] of catches) console.log(`${id}: caught on ${caught} of ${seeds} seeds`);
console.log(
  `${alarms} of ${seeds} runs would exit 1, and a run leaves ${(open / seeds).toFixed(1)} claims inconclusive`,
);
process.exitCode = alarms > 1 ? 1 : 0;
