/** Loads the SIMD kernels, which the build compiles from the .wat files. */
import { existsSync, readFileSync } from 'node:fs';
import { fastExp, fastLog } from './elementary.js';

export interface KernelExports {
  readonly memory: WebAssembly.Memory;
}

const PAGE_BYTES = 65_536;
/** With these a kernel can equal its plain loop to the last bit. */
const IMPORTS = { elementary: { exp: fastExp, log: fastLog } };

/** Gives the kernel, loaded at the first call; undefined where the code runs unbuilt, or the processor has no SIMD. */
export function lazyKernel<Exports extends KernelExports>(file: URL): () => Exports | undefined {
  const load = (): Exports | null => {
    const bytes = typeof WebAssembly === 'object' && existsSync(file) ? readFileSync(file) : undefined;
    return bytes && WebAssembly.validate(bytes)
      ? (new WebAssembly.Instance(new WebAssembly.Module(bytes), IMPORTS).exports as unknown as Exports)
      : null;
  };
  let loaded: Exports | null | undefined;
  return () => (loaded === undefined ? (loaded = load()) : loaded) ?? undefined;
}

/** The first `count` numbers of a kernel's memory, which grows to hold them. Valid until the next call. */
export function slotsOf({ memory }: KernelExports, count: number): Float64Array {
  const missing = 8 * count - memory.buffer.byteLength;
  if (missing > 0) memory.grow(Math.ceil(missing / PAGE_BYTES));
  return new Float64Array(memory.buffer, 0, count);
}

const holders = new WeakMap<KernelExports, readonly Float64Array[]>();

/**
 * Gives a kernel's memory with the columns in it, a row a day, after the first `reserved` numbers. They are copied in
 * again only if others have taken their place since the last call.
 */
export function memoryWith(
  kernel: KernelExports,
  reserved: number,
  columns: readonly Float64Array[],
): () => Float64Array {
  let slots: Float64Array;
  return () => {
    if (holders.get(kernel) === columns) return slots;
    holders.set(kernel, columns);
    slots = slotsOf(kernel, reserved + columns.length * columns[0].length);
    columns.forEach((column, place) => interleave(slots, column, reserved + place, columns.length));
    return slots;
  };
}

function interleave(into: Float64Array, column: Float64Array, first: number, stride: number): void {
  for (let day = 0; day < column.length; day++) into[first + stride * day] = column[day];
}
