/** The SIMD form of the one-factor loop. The build compiles it from one-factor.wat. */
import { lazyKernel, slotsOf, type KernelExports } from '../numerics/webassembly.js';

interface Exports extends KernelExports {
  total(bytes: number): void;
}

export interface Kernel {
  /** Pairs of inputs, and last the pair of results, as one-factor.wat lays them out. */
  readonly slots: Float64Array;
  run(): void;
}

const SLOTS = 16;
const loadKernel = lazyKernel<Exports>(new URL('./one-factor.wasm', import.meta.url));

/** Valid until the next call. Undefined where the code runs unbuilt, or the processor has no SIMD. */
export function kernelFor(
  columns: readonly [logLoss: Float64Array, logAbsolute: Float64Array, logVolatility: Float64Array],
): Kernel | undefined {
  const kernel = loadKernel();
  if (!kernel) return undefined;
  const count = 3 * columns[0].length;
  const slots = slotsOf(kernel, SLOTS + count);
  columns.forEach((column, offset) => column.forEach((value, day) => (slots[SLOTS + 3 * day + offset] = value)));
  return { slots, run: () => kernel.total(8 * count) };
}
