import { workerData } from 'piscina';
import { handingBackInputErrors, type TaskId } from '../../validation/engine/execution/executor.js';
import { taskRunner } from '../../validation/engine/execution/run-inquiries.js';
import type { ReviewPlan } from '../../validation/review/case.js';
import { reviewInquiries } from '../../validation/review/index.js';

const runTask = taskRunner(reviewInquiries(workerData as ReviewPlan));

export default function run(task: TaskId): unknown {
  return handingBackInputErrors(() => runTask(task));
}
