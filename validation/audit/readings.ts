/** A table rarely says how it computed a figure. A cell differs only if no reasonable reading explains it. */
import { holdsEverywhere, type Instance, type Rule } from './relation.js';

/** The same places under each reading, by its name. The most usual reading comes first. */
export type Readings = Readonly<Record<string, readonly Instance[]>>;

export type Read = Pick<Rule, 'instances' | 'reading'>;

export const failures = (instances: readonly Instance[]): number =>
  instances.filter((instance) => typeof instance === 'string').length;

const successes = (instances: readonly Instance[]): number => instances.filter((instance) => instance === true).length;

/** For what a table settles once, such as the meaning of its stars: the reading that fits the most places. */
export function bestReading(readings: Readings): Read {
  const [best] = Object.entries(readings).sort(([, a], [, b]) => successes(b) - successes(a));
  return best ? { reading: best[0], instances: best[1] } : { instances: [] };
}

/** For what may vary from cell to cell: each place may take its own reading, and the exceptions are named. */
export function anyReading(readings: Readings, labels: readonly string[]): Read {
  const best = bestReading(readings);
  if (holdsEverywhere(best.instances)) return best;
  const exceptions: string[] = [];
  const instances = best.instances.map((instance, place) => {
    const fits = typeof instance === 'string' && Object.keys(readings).find((name) => readings[name][place] === true);
    if (fits) exceptions.push(`${labels[place]} fits only as: ${fits}`);
    return fits ? true : instance;
  });
  return { instances, reading: [best.reading, ...exceptions].join('; ') };
}

/** One instance for each item under each of the named variants. */
export function under<Variant, Item>(
  variants: Readonly<Record<string, Variant>>,
  items: readonly Item[],
  instance: (item: Item, variant: Variant) => Instance,
): Readings {
  return Object.fromEntries(
    Object.entries(variants).map(([name, variant]) => [name, items.map((item) => instance(item, variant))]),
  );
}

/** Several relations that must hold together. */
export function together(instances: readonly Instance[]): Instance {
  return instances.find((instance) => typeof instance === 'string') ?? (instances.includes(true) || undefined);
}
