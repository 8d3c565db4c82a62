import { workerData } from 'piscina';
import type { Block } from '../../models/forecasting/rolling.js';
import { handingBackInputErrors } from '../../validation/engine/execution/executor.js';
import { runBlock, type RollingPlan } from './rolling-forecast.js';

export default function run(block: Block): unknown {
  return handingBackInputErrors(() => runBlock(workerData as RollingPlan, block));
}
