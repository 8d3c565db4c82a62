/** The SIMD form of the one-factor loop. The build compiles it from one-factor.wat. */
import { existsSync, readFileSync } from 'node:fs';

interface Exports {
  readonly memory: WebAssembly.Memory;
  total(bytes: number): void;
}

export interface Kernel {
  /** Pairs of inputs, and last the pair of results, as one-factor.wat lays them out. */
  readonly slots: Float64Array;
  run(): void;
}

const SLOTS = 16;
const PAGE_BYTES = 65_536;
let loaded: Exports | null | undefined;

function load(): Exports | null {
  const file = new URL('./one-factor.wasm', import.meta.url);
  const bytes = typeof WebAssembly === 'object' && existsSync(file) ? readFileSync(file) : undefined;
  return bytes && WebAssembly.validate(bytes)
    ? (new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports as unknown as Exports)
    : null;
}

/** Valid until the next call. Undefined where the code runs unbuilt, or the processor has no SIMD. */
export function kernelFor(
  columns: readonly [logLoss: Float64Array, logAbsolute: Float64Array, logVolatility: Float64Array],
): Kernel | undefined {
  if (loaded === undefined) loaded = load();
  if (loaded === null) return undefined;
  const { memory, total } = loaded;
  const count = 3 * columns[0].length;
  memory.grow(Math.max(0, Math.ceil((8 * (SLOTS + count) - memory.buffer.byteLength) / PAGE_BYTES)));
  const slots = new Float64Array(memory.buffer);
  columns.forEach((column, offset) => column.forEach((value, day) => (slots[SLOTS + 3 * day + offset] = value)));
  return { slots, run: () => total(8 * count) };
}
