import { InputError, requireInteger } from '../../models/input-error.js';
import { catalogue } from '../../library/validate/catalogue.js';
import { planFor, type ValidateOptions } from '../../library/validate/validate.js';
import { printJson } from '../output.js';

export async function run(id: string, cell: string, replication: number, flags: ValidateOptions): Promise<void> {
  requireInteger('the replication', replication, 0);
  const study = catalogue(await planFor({ ...flags, only: [id] })).find((inquiry) => inquiry.id === id);
  if (!study?.replicate) throw new InputError(`there is no study "${id}"; validate --list shows them`);
  printJson(study.replicate(cell, replication));
}
