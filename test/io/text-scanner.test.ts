import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ByteSink } from '../../src/io/byte-sink.js';
import { nearestDouble } from '../../src/io/decimal.js';
import { TextScanner } from '../../src/io/text-scanner.js';

const scan = (text: string | Uint8Array) =>
  new TextScanner(typeof text === 'string' ? Buffer.from(text) : text, (wanted) => {
    throw new Error(`wanted ${wanted}`);
  });

test('decimals of any length round as Number does', () => {
  const digits = fc.stringMatching(/^[0-9]{1,18}$/, { size: 'max' });
  fc.assert(
    fc.property(digits, digits, fc.integer({ min: -40, max: 60 }), (whole, fraction, power) => {
      const text = `${whole}.${fraction}e${power}`;
      return scan(text).real() === Number(text);
    }),
    { seed: 5, numRuns: 20_000 },
  );
});

test('ties, and their nearest neighbours, round as Number does', () => {
  const significand = fc.bigInt({ min: 2n ** 52n, max: 2n ** 53n - 1n });
  fc.assert(
    fc.property(significand, fc.nat(18), fc.bigInt({ min: -1n, max: 1n }), (bits, shift, nudge) => {
      const text = `${(2n * bits + 1n) * 5n ** BigInt(shift) + nudge}e-${shift}`;
      return scan(text).real() === Number(text);
    }),
    { seed: 6, numRuns: 10_000 },
  );
});

test('seventeen digits need no string', () => {
  expect(nearestDouble(300000000000000, 4, 2, -17)).toBe(0.1 + 0.2);
});

test('every double and every 32-bit integer comes back as it was written', () => {
  const integers = fc.oneof(
    fc.integer(),
    fc.tuple(fc.nat(9), fc.nat(1)).map(([power, less]) => 10 ** power - less),
  );
  const doubles = fc.oneof(fc.double(), fc.integer().map(Math.sin));
  fc.assert(
    fc.property(fc.array(fc.tuple(doubles, integers), { maxLength: 400, size: 'max' }), (pairs) => {
      const sink = new ByteSink();
      for (const [real, integer] of pairs) {
        sink.decimalReal(real, 32);
        sink.decimalInteger(integer, 10);
      }
      const scanner = scan(Buffer.concat(sink.chunks()));
      expect(pairs.map(() => [scanner.real(), scanner.integer()])).toEqual(pairs);
    }),
    { seed: 7 },
  );
});

test.each([
  ['1.5D+02', 150],
  ['-.5d-1', -0.05],
  ['+7.', 7],
  ['0.25-100', 0.25e-100],
  ['2#comment', 2],
  ['\u22123', -3],
  ['1e999', Infinity],
])('%s is %d', (text, value) => expect(scan(text).real()).toBe(value));

test.each(['', '.', '-', '1e', '1e+', '1.2.3', '1,5', '0x10', '1-2', '1_000', 'e5'])(
  '"%s" is no number',
  (text) => expect(() => scan(text).real()).toThrow('wanted a number'),
);

test('a whole number may be written as a real, but must be whole', () => {
  const scanner = scan('1.000e+00 -4 12345678901 2.5');
  expect([scanner.integer(), scanner.integer(), scanner.integer()]).toEqual([1, -4, 12345678901]);
  expect(() => scanner.integer()).toThrow('wanted a whole number');
});

test('plain indices and reals stop before a token that needs a closer look', () => {
  for (const odd of ['0', '10', '-1', '2.0', '# 3', '0000000001', 'x']) {
    const [scanner, indices] = [scan(`9 1 ${odd}\n4\n`), new Uint32Array(4)];
    expect(scanner.plainIndices(indices, 0, 4, 9)).toBe(2);
    expect([...indices]).toEqual([8, 0, 0, 0]);
    expect(scanner.at).toBe(4);
  }
  for (const odd of ['nan', '1e999', '1.5-100', '1,5', '# 3', '.', '1e']) {
    const [scanner, reals] = [scan(`-.5 2D1 ${odd}\n4\n`), new Float64Array(4)];
    expect(scanner.plainReals(reals, 0, 4)).toBe(2);
    expect([...reals]).toEqual([-0.5, 20, 0, 0]);
    expect(scanner.at).toBe(7);
  }
});
