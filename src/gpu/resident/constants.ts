// The numbers that the host shares with the engine's shaders, read from where those declare them.
import { SHADERS } from '../../shaders/engine.generated.js';

export function constantsOf<Name extends string>(
  shader: keyof typeof SHADERS,
  ...names: Name[]
): Record<Name, number> {
  const entries = names.map((name) => {
    const found = new RegExp(`const ${name}:u32=(\\w+);`).exec(SHADERS[shader]);
    if (!found) throw new Error(`${shader}.wgsl declares no ${name}`);
    return [name, Number(found[1])];
  });
  return Object.fromEntries(entries);
}

export const COUNTER = constantsOf(
  'control',
  'VERTEX_COUNT',
  'SLOT_COUNT',
  'CELL_COUNT',
  'POOL_END',
  'STEEPEST',
  'LISTED_COUNT',
  'HALTED_STEP',
  'WANTED_EDGES',
  'WANTED_SLOTS',
  'WANTED_VERTICES',
  'IS_FULL',
  'DONE',
  'LIVING_SLOTS',
  'LIMITED_COUNT',
  'DEFERRED_COUNT',
  'EXCERPT_VERTICES',
  'EXCERPT_SIMPLICES',
  'FRONT_COUNT',
  'WIDTH_COUNT',
  'WIDTHS',
  'READINGS',
  'COUNTERS',
  'CONTROL_WORDS',
);

export const RANGE = constantsOf(
  'control',
  'VERTICES',
  'SIMPLICES',
  'STAGE_VERTICES',
  'EDGES',
  'LISTED',
  'DIGITS',
  'EXCERPT_SLOTS',
  'COLOURS',
  'RANGES',
  'COUNTED',
  'BLOCK',
);

export const FLAG = constantsOf(
  'control',
  'DECLINED',
  'IS_LIMITED',
  'IS_UNSAMPLED',
  'IS_STALE',
  'IS_MOVED',
  'IS_UNPOLISHED',
  'IS_SHARED',
  'IS_CUT',
  'IS_SEED',
  'IS_INTERFACE',
  'IS_PERIODIC',
  'IS_GRADED',
  'IS_SOURCE',
  'IS_TRUNCATED',
  'COLOUR_SHIFT',
);

export const PLAN = constantsOf(
  'plan',
  'AFTER_HOST',
  'BEFORE_STAGE',
  'BEFORE_MORE_COLLAPSES',
  'BEFORE_MORE_SWAPS',
  'AFTER_MARKING',
  'AFTER_SELECTING',
  'AFTER_COMMITTING',
  'AFTER_COLOURING',
  'AFTER_LISTING',
  'AFTER_SUMMING',
  'AFTER_SIZING_BALLS',
  'AFTER_RENUMBERING',
  'KEEP_TOTAL',
);
