// What follows from a flow's own variables, for a perfect gas.
import { dotOf } from '../math/vector.js';
import type { Field } from '../mesh/mesh.js';
import { DEFAULT_GAMMA } from './options.js';

export type FieldFinder = (name: string) => Field | undefined;

/** By its name, or else by the only one that differs from it in letter case alone. */
export function nameAmong(fields: Record<string, Field>, name: string): string | undefined {
  const names = Object.keys(fields);
  const alike = names.filter((other) => other.toLowerCase() === name.toLowerCase());
  return names.includes(name) ? name : alike.length === 1 ? alike[0] : undefined;
}

export function finderOf(fields: Record<string, Field> = {}): FieldFinder {
  return (name) => {
    const found = nameAmong(fields, name);
    return found === undefined ? undefined : fields[found];
  };
}

/** `Velocity`, `Speed`, `Pressure` or `Mach`, if the fields that it takes are there. */
export function derivedField(
  find: FieldFinder,
  name: string,
  gamma: number = DEFAULT_GAMMA,
): Field | undefined {
  const wanted = name.toLowerCase();
  if (!['velocity', 'speed', 'pressure', 'mach'].includes(wanted)) return undefined;
  const [density, energy] = [find('Density'), find('Energy')];
  const given = [find('Velocity'), find('U')].find((one) => one?.kind === 'vector');
  const velocity = given ?? quotientOf(find('Momentum'), density);
  if (!velocity || wanted === 'velocity') return velocity;
  const { at, components: n, values } = velocity;
  const scalar = (valueAt: (row: number) => number): Field => {
    const found = new Float64Array(values.length / n).map((_, row) => valueAt(row));
    return { at, kind: 'scalar', components: 1, values: found };
  };
  const squaredSpeed = (row: number): number => dotOf(n, values, n * row, values, n * row);
  if (wanted === 'speed') return scalar((row) => Math.sqrt(squaredSpeed(row)));
  if (density?.at !== at || energy?.at !== at) return undefined;
  // With the SST model, the total energy includes that of the turbulence.
  const turbulent = find('Turb_Kin_Energy')?.values;
  const pressureAt = (row: number): number => {
    const kinetic = squaredSpeed(row) / 2 + (turbulent?.[row] ?? 0);
    return (gamma - 1) * (energy.values[row] - density.values[row] * kinetic);
  };
  if (wanted === 'pressure') return scalar(pressureAt);
  return scalar((row) =>
    Math.sqrt((squaredSpeed(row) * density.values[row]) / (gamma * pressureAt(row))),
  );
}

function quotientOf(vector?: Field, scalar?: Field): Field | undefined {
  if (!vector || vector.at !== scalar?.at) return undefined;
  const { components } = vector;
  const values = vector.values.map((x, at) => x / scalar.values[Math.floor(at / components)]);
  return { ...vector, values };
}
