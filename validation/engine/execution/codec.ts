/** JSON that keeps NaN, the infinities and Float64Arrays, for results that go through a file or a queue. */

export function encode(value: unknown): string {
  return JSON.stringify(value, (_, item: unknown) => {
    if (item instanceof Float64Array)
      return { $float64: Buffer.from(item.buffer, item.byteOffset, item.byteLength).toString('base64') };
    return typeof item === 'number' && !Number.isFinite(item) ? { $number: String(item) } : item;
  });
}

export function decode(text: string): unknown {
  return JSON.parse(text, (_, item: { $float64?: string; $number?: string } | null) => {
    if (item?.$float64 !== undefined)
      return new Float64Array(new Uint8Array(Buffer.from(item.$float64, 'base64')).buffer);
    return item?.$number === undefined ? item : Number(item.$number);
  });
}
