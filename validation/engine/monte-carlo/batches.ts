/** How a study's replications are cut into tasks. */
import type { RandomStream } from '../../../models/numerics/random-stream.js';
import { replicationsAt, type Look } from './looks.js';

export type Outcome = Readonly<Record<string, number>>;

export interface Cell {
  readonly id: string;
  /** The usual number. A study that runs until it is settled takes fewer or more. */
  readonly replications: number;
  /** Replications in one task. It changes no result. */
  readonly batch?: number;
  /** Groups of outcomes that can be had apart. Beyond half the usual number, only the parts of open claims go on. */
  readonly parts?: readonly string[];
  /** Given a part, it gives that part's outcomes alone, with the values that they have in the whole. */
  replicate(stream: RandomStream, part?: string): Outcome;
}

/** How a claim names the part of a cell that it rests on. */
export function partOf(cell: string, part: string): string {
  return `${cell} ${part}`;
}

export interface Batch {
  readonly cell: Cell;
  readonly part?: string;
  readonly look: number;
  readonly from: number;
  readonly to: number;
}

export function batchesOf(cells: readonly Cell[], looks: readonly Look[]): Batch[] {
  return looks.flatMap((look, index) =>
    cells.flatMap((cell) => {
      const { replications, batch = 100 } = cell;
      const first = index === 0 ? 0 : replicationsAt(looks[index - 1], replications);
      const last = replicationsAt(look, replications);
      const parts = index > 0 && look.times > 0.5 && cell.parts ? cell.parts : [undefined];
      const size = batch * parts.length;
      return parts.flatMap((part) =>
        Array.from({ length: Math.ceil((last - first) / size) }, (_, task) => ({
          cell,
          part,
          look: index,
          from: first + task * size,
          to: Math.min(last, first + (task + 1) * size),
        })),
      );
    }),
  );
}

/** Whether a batch adds to any of these cells, or parts of cells. */
export function addsTo(wanted: ReadonlySet<string>, { cell, part }: Batch): boolean {
  const parts = part === undefined ? (cell.parts ?? []) : [part];
  return wanted.has(cell.id) || parts.some((each) => wanted.has(partOf(cell.id, each)));
}
