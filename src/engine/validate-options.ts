import { CavitasError } from '../core/error.js';
import type { AdaptOptions } from './options.js';

const MOST_PARTS = 10_000;

export function validateOptions(options: Omit<AdaptOptions, 'metric'>): void {
  if (typeof options !== 'object' || options === null) {
    throw new CavitasError(
      'invalid-option',
      'the options must be an object, such as { metric: 0.1 }.',
    );
  }
  const { tolerance, hmin = 0, hmax = Infinity, effort, freeze } = options;
  const demand = (name: keyof typeof options, isRight: boolean, wanted: string): void => {
    if (options[name] === undefined || isRight) return;
    throw new CavitasError('invalid-option', `${name} must be ${wanted}, not ${options[name]}.`);
  };
  const isBetween = (value: unknown, low: number, high: number): boolean =>
    typeof value === 'number' && value > low && value < high;
  const isTag = (tag: unknown): boolean => Number.isInteger(tag) || typeof tag === 'string';
  demand(
    'tolerance',
    tolerance === 'off' || isBetween(tolerance, 0, 1),
    'between 0 and 1, or "off"',
  );
  demand('hmin', isBetween(hmin, 0, Infinity), 'a positive size');
  demand('hmax', isBetween(hmax, 0, Infinity), 'a positive size');
  demand('hmin', hmin <= hmax, `at most hmax, which is ${hmax}`);
  demand('gradation', isBetween(options.gradation, 1, Infinity), 'a ratio above 1');
  demand(
    'featureAngle',
    isBetween(options.featureAngle, 0, 180 + 1e-9),
    'an angle above 0 and up to 180 degrees',
  );
  demand('maxElements', Number(options.maxElements) >= 1, 'a positive count');
  demand(
    'parts',
    Number.isInteger(options.parts) && isBetween(options.parts, 0, MOST_PARTS + 1),
    `a whole number from 1 to ${MOST_PARTS}`,
  );
  demand(
    'executor',
    typeof Reflect.get(Object(options.executor), 'open') === 'function',
    "what cavitas/cluster's cluster gives",
  );
  demand('effort', effort === 'normal' || effort === 'best', '"normal" or "best"');
  demand('freeze', Array.isArray(freeze) && freeze.every(isTag), 'an array of tags');
  demand('keepMetric', typeof options.keepMetric === 'string', "a field's name");
}
