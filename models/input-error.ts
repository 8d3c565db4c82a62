/** Something the caller gave cannot be used. The message names the cause and the place; the command line exits 2. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function requireInteger(name: string, value: number, minimum: number, maximum = Number.MAX_SAFE_INTEGER): void {
  if (Number.isInteger(value) && value >= minimum && value <= maximum) return;
  const range = maximum === Number.MAX_SAFE_INTEGER ? `of at least ${minimum}` : `from ${minimum} to ${maximum}`;
  throw new InputError(`${name} must be a whole number ${range}, not ${value}`);
}

/** `level` is the lower-tail probability, so 0.99 is a slip for 0.01. */
export function requireLevel(level: number): void {
  if (level > 0 && level < 0.5) return;
  throw new InputError(`level is the tail probability, between 0 and 0.5 (0.01 for a 99% VaR), not ${level}`);
}

export function requireOneOf<Choice extends string>(name: string, value: string, choices: readonly Choice[]): Choice {
  const choice = choices.find((candidate) => candidate === value);
  if (choice === undefined) throw new InputError(`unknown ${name} "${value}"; choose from ${choices.join(', ')}`);
  return choice;
}
