// A mesh holds a solution's time levels as fields with the step after their names: `Density@00020`.
import type { Field } from './mesh.js';

type Fields = Record<string, Field>;

/** SU2 gives a step five digits or more. */
const OF_LEVEL = /^(.+)@(\d{5,})$/;

export function atTimeStep(fields: Fields, step: string): Fields {
  return Object.fromEntries(Object.entries(fields).map(([name, one]) => [`${name}@${step}`, one]));
}

/** The fields of each step, under their plain names, and those that have no step. */
export function splitTimeLevels(fields: Fields = {}): {
  levels: Map<string, Fields>;
  timeless: Fields;
} {
  const levels = new Map<string, Fields>();
  const timeless: [string, Field][] = [];
  for (const [whole, field] of Object.entries(fields)) {
    const [, name, step] = OF_LEVEL.exec(whole) ?? [];
    if (step) levels.set(step, { ...levels.get(step), [name]: field });
    else timeless.push([whole, field]);
  }
  return { levels, timeless: Object.fromEntries(timeless) };
}
