/** A number for people: `digits` significant digits, without an exponent between 0.0001 and a million. */
export function formatNumber(value: number | null | undefined, digits = 4): string {
  if (value === null || value === undefined || Number.isNaN(value)) return 'n/a';
  if (Number.isInteger(value) && Math.abs(value) < 1e15) return String(value);
  if (!Number.isFinite(value)) return value > 0 ? '∞' : '-∞';
  const size = Math.abs(value);
  if (size < 1e-4 || size >= 1e6) return Number(value.toPrecision(digits)).toExponential();
  return String(Number(size >= 10 ** (digits - 1) ? value.toFixed(1) : value.toPrecision(digits)));
}

export function formatPercent(share: number, decimals = 1): string {
  return Number.isFinite(share) ? `${Number((100 * share).toFixed(decimals))}%` : 'n/a';
}

export function formatCount(count: number): string {
  return count.toLocaleString('en-US');
}

export function plural(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** One word for a POSIX shell, whatever the text holds. */
export function shellWord(text: string): string {
  return /^[\w./:=@,+-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

/** Text as one segment of a claim's id. */
export function slug(text: string): string {
  return text.replace(/[^\p{L}\p{N}.]+/gu, '-').replace(/^-|-$/g, '');
}

/** Typed arrays become plain ones. */
export function toJson(value: unknown, indent?: number): string {
  const plain = (_: string, item: unknown): unknown =>
    ArrayBuffer.isView(item) ? Array.from(item as Float64Array) : item;
  return JSON.stringify(value, plain, indent);
}

/** Control characters are not allowed in XML, and can drive a terminal. */
export function printable(text: string): string {
  return text.replace(/(?![\n\t])[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD');
}

/** dropMissing is --drop-missing. */
export function flagName(option: string): string {
  return `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** The words of a command line that give these options. */
export function flagsOf<Options>(options: Options, names: readonly (keyof Options & string)[]): string[] {
  return names.flatMap((name) => {
    const value = options[name];
    return value === undefined || value === false ? [] : [flagName(name), ...(value === true ? [] : [String(value)])];
  });
}

export function formatPValue(pValue: number): string {
  return pValue < 1.0001e-4 ? '<0.0001' : formatNumber(pValue, 3);
}
