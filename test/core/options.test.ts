// Declared options: their checks, their defaults, and how errors and notes name them.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CavitasError } from '../../src/core/error.js';
import { checkOptions, option, required, withDefaults } from '../../src/core/options.js';
import { COUNT, LENGTH, listOf, number } from '../../src/core/schema.js';
import { OPTIONS } from '../../src/frontend.js';

const TABLE = {
  hmin: option(LENGTH, 'the smallest size'),
  hmax: option(LENGTH, 'the largest size'),
  steps: option(COUNT, 'how many steps', { default: 3 }),
};

function errorOf(job) {
  try {
    job();
  } catch (error) {
    if (error instanceof CavitasError) return error;
  }
  throw new Error('nothing was refused');
}

const { recipes, ...jobs } = OPTIONS;
const DECLARED = Object.entries({ ...jobs, ...recipes }).flatMap(([job, table]) =>
  Object.entries(table).map(([name, declared]) => ({ path: `${job}.${name}`, ...declared })),
);

test('an error names the option, its range and the value', () => {
  expect(errorOf(() => checkOptions(TABLE, { steps: 1.5 }))).toMatchObject({
    code: 'invalid-option',
    message: 'steps must be a whole number above 0, not 1.5.',
  });
  expect(errorOf(() => checkOptions({ steps: required(TABLE.steps) }, {})).message).toBe(
    'steps is missing: it must be a whole number above 0.',
  );
});

test("an error can be restated in its reader's names", () => {
  const error = errorOf(() => checkOptions(TABLE, { hmin: 2, hmax: 1 }));
  expect(error.messageWith((name) => `--${name}`)).toBe(
    '--hmin must be at most --hmax, which is 1, not 2.',
  );
  const inList = errorOf(() => listOf(COUNT)([0], 'by'));
  expect(inList.messageWith((name) => `--${name}`)).toMatch(/^--by must be/);
  expect(error.messageWith(() => undefined)).toBe(error.message);
});

test('an unknown option gets a note that names the nearest', () => {
  expect(checkOptions(TABLE, { stpes: 2, hmin: 1, unset: undefined })).toEqual([
    '"stpes" is not an option here, and was ignored. The nearest one is "steps"',
  ]);
  expect(checkOptions(TABLE, { toString: 1 })).toHaveLength(1);
});

test('a default fills only what is not given', () => {
  expect(withDefaults(TABLE, { hmin: 1, steps: undefined })).toEqual({ hmin: 1, steps: 3 });
  expect(withDefaults(TABLE, { steps: 5 })).toEqual({ steps: 5 });
});

test('a range holds its own numbers, typed or given, and no others', () => {
  const [closed, open] = [number({ from: -1, upTo: 1 }), number({ above: -1, below: 1 })];
  const values = fc.oneof(fc.double(), fc.double({ min: -2, max: 2 }), fc.constantFrom(-1, 1));
  fc.assert(
    fc.property(values, (value) => {
      expect(closed.holds(value)).toBe(Math.abs(value) <= 1);
      expect(open.holds(open.parse!(String(value)))).toBe(Math.abs(value) < 1);
    }),
    { seed: 17, numRuns: 500 },
  );
});

test('every declared option has help, and a default within its own range', () => {
  expect(DECLARED.length).toBeGreaterThan(100);
  const faulty = DECLARED.filter(
    (declared) =>
      !declared.help || ('default' in declared && !declared.type.holds(declared.default)),
  );
  expect(faulty.map(({ path }) => path)).toEqual([]);
});
