// How fast what a node lies on moves, as one parameter changes.
import { CavitasError } from '../../core/error.js';
import type { JobContext } from '../../core/job-context.js';
import { withDefaults } from '../../core/options.js';
import { dot3, subtract } from '../../math/vector.js';
import { VELOCITY_OPTIONS, type VelocityOptions } from '../options.js';
import { build } from './build.js';
import type { Constraint } from './constraints.js';
import type { Differences, Reading } from './differences.js';
import { solidAt, type Solid } from './solid.js';
import { ratesBetween, surfacesOf } from './surfaces.js';

/** The design a step to one side. Null where it cannot be had there, or is another kind of thing. */
async function neighbourOf(
  context: JobContext,
  parameters: Record<string, number>,
  solid: Solid,
  differences: Differences | null,
  options: VelocityOptions,
): Promise<{ solid: Solid; readings: Reading[] } | null> {
  const kindsOf = (one: Solid): string => String(surfacesOf(one).map(({ kind }) => kind));
  try {
    const other = await solidAt(options.design, parameters);
    if (kindsOf(other) !== kindsOf(solid)) return null;
    const readings = differences
      ? await differences.readOn((await build(context, other, options)).model)
      : [];
    return readings && { solid: other, readings };
  } catch (error) {
    if (error instanceof CavitasError && error.code !== 'aborted') return null;
    throw error;
  }
}

/** By a central difference, or where the topology changes on one side, by one on the other. */
export async function speedsBy(
  context: JobContext,
  name: string,
  solid: Solid,
  differences: Differences | null,
  options: VelocityOptions,
): Promise<(constraint: Constraint) => number> {
  const { parameters, step } = withDefaults(VELOCITY_OPTIONS, options);
  const value = parameters[name];
  const change = step * (Math.abs(value) || 1);
  const sides = [];
  for (const other of [value - change, value + change])
    sides.push(
      await neighbourOf(context, { ...parameters, [name]: other }, solid, differences, options),
    );
  const span = change * sides.filter(Boolean).length;
  if (span === 0) {
    const message = `the model has another topology, or cannot be built, on both sides of ${name} = ${value}, so it has no velocity by ${name}.`;
    throw new CavitasError('invalid-geometry', message);
  }
  if (span === change)
    context.notes.push(
      `the model changes its topology or fails just ${sides[0] ? 'above' : 'below'} ${name} = ${value}, so that derivative is one-sided`,
    );
  const [low, high] = sides.map((side) => side ?? { solid, readings: differences?.readings ?? [] });
  const ends = surfacesOf(high.solid);
  const rates = surfacesOf(low.solid).map((start, i) => ratesBetween(start, ends[i], span));
  return (constraint) => {
    if ('level' in constraint) return constraint.level.speedAt(rates[constraint.surface]);
    const { normal, probe } = constraint;
    return dot3(normal, subtract(high.readings[probe].foot, low.readings[probe].foot)) / span;
  };
}
