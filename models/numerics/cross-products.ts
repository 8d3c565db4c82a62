import { lazyKernel, slotsOf, type KernelExports } from './webassembly.js';

interface Kernel extends KernelExports {
  fourProducts(a: number, b: number, c: number, d: number, bytes: number): void;
}

const loadKernel = lazyKernel<Kernel>(new URL('./cross-products.wasm', import.meta.url));
/** A kernel's memory never shrinks, so it is given no more numbers than this. */
const MOST_SLOTS = 2 ** 20;
const RESULTS = 4;

/** By the places of four columns: the products of the first two with the last two. */
type FourProducts = (a: number, b: number, c: number, d: number) => Float64Array;

/** Adds the products over every second day. Each number that is read serves two of them. */
function addAlternateDays([a, b, c, d]: readonly Float64Array[], from: number, into: Float64Array): void {
  let ac = 0;
  let ad = 0;
  let bc = 0;
  let bd = 0;
  for (let t = from; t < a.length; t += 2) {
    const first = a[t];
    const second = b[t];
    const third = c[t];
    const fourth = d[t];
    ac += first * third;
    ad += first * fourth;
    bc += second * third;
    bd += second * fourth;
  }
  into[0] += ac;
  into[1] += ad;
  into[2] += bc;
  into[3] += bd;
}

/** It sums in the kernel's order, so that a result does not depend on which of the two ran. */
function plainly(columns: readonly Float64Array[]): FourProducts {
  const block = new Float64Array(RESULTS);
  return (...places) => {
    const four = places.map((place) => columns[place]);
    addAlternateDays(four, 0, block.fill(0));
    addAlternateDays(four, 1, block);
    return block;
  };
}

function withSimd(columns: readonly Float64Array[]): FourProducts | undefined {
  const days = columns[0]?.length ?? 0;
  const stride = days + (days % 2);
  const start = (place: number): number => RESULTS + place * stride;
  const kernel = loadKernel();
  if (!kernel || days === 0 || start(columns.length) > MOST_SLOTS) return undefined;
  const slots = slotsOf(kernel, start(columns.length));
  columns.forEach((column, place) => {
    slots[start(place + 1) - 1] = 0;
    slots.set(column.subarray(0, days), start(place));
  });
  return (a, b, c, d) => {
    kernel.fourProducts(8 * start(a), 8 * start(b), 8 * start(c), 8 * start(d), 8 * stride);
    return slots;
  };
}

/** XᵀX for the columns of X, flat and row-major. */
export function crossProducts(columns: readonly Float64Array[]): Float64Array {
  const size = columns.length;
  const products = new Float64Array(size * size);
  const fourProducts = withSimd(columns) ?? plainly(columns);
  for (let top = 0; top < size; top += 2) {
    for (let left = 0; left <= top; left += 2) {
      const [bottom, right] = [Math.min(top + 1, size - 1), Math.min(left + 1, size - 1)];
      const block = fourProducts(top, bottom, left, right);
      for (let corner = 0; corner < RESULTS; corner++) {
        const [row, column] = [corner < 2 ? top : bottom, corner % 2 === 0 ? left : right];
        products[row * size + column] = products[column * size + row] = block[corner];
      }
    }
  }
  return products;
}
