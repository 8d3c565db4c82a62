import { workerData } from 'piscina';
import { handingBackInputErrors, type TaskId } from '../../validation/engine/execution/executor.js';
import { taskRunner } from '../../validation/engine/execution/run-checks.js';
import { catalogue, type Job } from './catalogue.js';

const runTask = taskRunner(catalogue(workerData as Job));

export default function run(task: TaskId): unknown {
  return handingBackInputErrors(() => runTask(task));
}
