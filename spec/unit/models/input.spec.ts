import { expect, test } from 'vitest';
import { InputError, messageOf, requireInteger, requireLevel, requireOneOf } from '../../../models/input-error.js';
import { lagNames, lagValues, named, requireParameters } from '../../../models/parameters.js';
import * as series from '../../../models/series.js';

test('an input error says what it is, and anything thrown has a message', () => {
  expect(String(new InputError('why'))).toBe('InputError: why');
  expect([new Error('a'), 7].map(messageOf)).toEqual(['a', '7']);
});

test('whole numbers, levels and choices are checked at their edges', () => {
  for (const value of [2, 5]) requireInteger('n', value, 2, 5);
  for (const value of [1, 6, 2.5])
    expect(() => requireInteger('n', value, 2, 5)).toThrow(`n must be a whole number from 2 to 5, not ${value}`);
  expect(() => requireInteger('n', 1, 2)).toThrow('n must be a whole number of at least 2, not 1');
  requireLevel(0.49);
  for (const level of [0, 0.5, NaN]) expect(() => requireLevel(level)).toThrow(`(0.01 for a 99% VaR), not ${level}`);
  expect(requireOneOf('side', 'b', ['a', 'b'])).toBe('b');
  expect(() => requireOneOf('side', 'c', ['a', 'b'])).toThrow('unknown side "c"; choose from a, b');
});

test('parameters by name, by lag and by range', () => {
  expect(named(['a', 'b'], [1, 2, 3])).toStrictEqual({ a: 1, b: 2 });
  expect([lagNames('ar', 3), lagValues({ ar: 1, ar2: 2, ar4: 4 }, 'ar')]).toEqual([
    ['ar', 'ar2', 'ar3'],
    [1, 2],
  ]);
  const ranges = [{ name: 'a', lower: 0, upper: 1 }, { name: 'b' }];
  for (const a of [0, 1]) requireParameters('M', ranges, { a, b: 1e9 * (a - 0.5) });
  expect(() => requireParameters('M', ranges, { a: 0 })).toThrow(
    'M needs a finite value for b; its parameters are a, b',
  );
  for (const a of [-1, 2])
    expect(() => requireParameters('M', ranges, { a, b: 0 })).toThrow(`M needs a between 0 and 1, not ${a}`);
});

test('a series is checked row by row', () => {
  const typed = Float64Array.of(1, 2);
  expect(series.finiteArray('x', typed)).toBe(typed);
  expect(series.checkedSeries({ returns: [-1, 2], measure: [1, 2], dates: ['a', 'b'] })).toStrictEqual({
    returns: Float64Array.of(-1, 2),
    measure: typed,
    dates: ['a', 'b'],
  });
  for (const [input, message] of [
    [{}, 'returns must be an array of numbers'],
    [{ returns: [1, NaN] }, 'returns, row 2: NaN is not a finite number'],
    [{ returns: [1], measure: [1, 2] }, 'measure has 2 values where 1 are needed'],
    [{ returns: [1, 2], measure: [1, 0] }, 'measure, row 2: 0 is not positive'],
    [{ returns: [1], dates: [] }, 'dates has 0 values where 1 are needed'],
  ] as const)
    expect(() => series.checkedSeries(input as never)).toThrow(message);
  expect(() => series.positiveArray('x', undefined as never)).toThrow('x must be an array');
  expect(() => series.measureOf({ returns: typed }, 'heavy')).toThrow('heavy needs a realized measure');
});

test('a series is constant if it varies by no more than rounding would', () => {
  for (const values of [
    [0, 0],
    [-1e6, -1e6 + 1e-5],
  ])
    expect(() => series.requireVariation('x', new Float64Array(values))).toThrow(
      `x is constant (every row is ${values[0]})`,
    );
  series.requireVariation('x', Float64Array.of(1e-12, 1e-12, 2e-12));
});

test('slices, selections and units carry the measure and the dates along', () => {
  const of = (returns: number[], measure: number[], dates: string) => ({
    returns: new Float64Array(returns),
    measure: new Float64Array(measure),
    dates: [...dates],
  });
  const whole = of([1, 2, 3], [4, 5, 6], 'abc');
  expect(series.sliceSeries(whole, 1, 2)).toEqual(of([2], [5], 'b'));
  expect(series.selectDays(whole, (day) => day !== 1)).toEqual(of([1, 3], [4, 6], 'ac'));
  expect(series.rescaleSeries(whole, 2)).toEqual(of([2, 4, 6], [16, 20, 24], 'abc'));
  const bare = { returns: whole.returns };
  expect([series.sliceSeries(bare, 0), series.selectDays(bare, () => true), series.rescaleSeries(bare, 1)]).toEqual([
    bare,
    bare,
    bare,
  ]);
});
