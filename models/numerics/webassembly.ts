/** Loads the SIMD kernels, which the build compiles from the .wat files. */
import { existsSync, readFileSync } from 'node:fs';

export interface KernelExports {
  readonly memory: WebAssembly.Memory;
}

const PAGE_BYTES = 65_536;

/** Gives the kernel, loaded at the first call; undefined where the code runs unbuilt, or the processor has no SIMD. */
export function lazyKernel<Exports extends KernelExports>(file: URL): () => Exports | undefined {
  const load = (): Exports | null => {
    const bytes = typeof WebAssembly === 'object' && existsSync(file) ? readFileSync(file) : undefined;
    return bytes && WebAssembly.validate(bytes)
      ? (new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports as unknown as Exports)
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
