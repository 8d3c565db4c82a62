/** The loops of the FZ0 losses in WebAssembly. Undefined where the code runs unbuilt, or the processor has no SIMD. */
import { lazyKernel, memoryWith, type KernelExports } from '../numerics/webassembly.js';

interface LossExports extends KernelExports {
  total(bytes: number): number;
}

interface OneFactorExports extends LossExports {
  pairOfTotals(bytes: number): void;
}

/** From a plain loop's inputs to its result, to the last bit. */
type Total = (inputs: ArrayLike<number>) => number;

/** The numbers before the data in a kernel's memory. */
const RESERVED = 16;
const loadOneFactor = lazyKernel<OneFactorExports>(new URL('./one-factor.wasm', import.meta.url));
const loadTwoFactor = lazyKernel<LossExports>(new URL('./two-factor.wasm', import.meta.url));

export function oneFactorKernel(
  data: readonly [logLoss: Float64Array, logAbsolute: Float64Array, logVolatility: Float64Array],
): { total: Total; pairOfTotals(pair: readonly number[][]): Float64Array } | undefined {
  const kernel = loadOneFactor();
  if (!kernel) return undefined;
  const [memory, bytes] = [memoryWith(kernel, RESERVED, data), 24 * data[0].length];
  return {
    total(inputs) {
      memory().set(inputs);
      return kernel.total(bytes);
    },
    pairOfTotals(pair) {
      const slots = memory();
      pair.forEach((inputs, lane) => inputs.forEach((value, slot) => (slots[2 * slot + lane] = value)));
      kernel.pairOfTotals(bytes);
      return slots.subarray(14, 16);
    },
  };
}

export function twoFactorKernel(data: readonly [returns: Float64Array, volatility: Float64Array]): Total | undefined {
  const kernel = loadTwoFactor();
  if (!kernel) return undefined;
  const memory = memoryWith(kernel, RESERVED, data);
  return (inputs) => {
    memory().set(inputs);
    return kernel.total(16 * data[0].length);
  };
}
