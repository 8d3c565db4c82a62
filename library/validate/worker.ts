import { workerData } from 'piscina';
import { handingBackInputErrors, type TaskId } from '../../validation/engine/execution/executor.js';
import { taskRunner } from '../../validation/engine/execution/run-inquiries.js';
import { catalogue, type RunPlan } from './catalogue.js';

const runTask = taskRunner(catalogue(workerData as RunPlan));

export default function run(task: TaskId): unknown {
  return handingBackInputErrors(() => runTask(task));
}
