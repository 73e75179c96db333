// Flows by formula, and an aerofoil to solve real ones round.
import { generate, type Mesh } from '../../src/index.js';
import { range } from './faceted.js';
import { withFields } from './fields.js';
import { polyline } from './meshed.js';

type Formula<Value = number> = (...point: number[]) => Value;

/** The conservative variables of a perfect gas. */
export function withFlow(
  mesh: Mesh,
  density: Formula,
  velocity: Formula<number[]>,
  pressure: Formula,
  gamma = 1.4,
): Mesh {
  return withFields(mesh, {
    Density: density,
    Momentum: (...at) => velocity(...at).map((u) => u * density(...at)),
    Energy: (...at) =>
      pressure(...at) / (gamma - 1) + (density(...at) * Math.hypot(...velocity(...at)) ** 2) / 2,
  });
}

/** A NACA 0012 of chord 1, with a sharp trailing edge. Its tag is named `wall`. */
export function nacaOutline(): Mesh {
  const half = (x: number) =>
    0.6 * (0.2969 * Math.sqrt(x) - 0.126 * x - 0.3516 * x ** 2 + 0.2843 * x ** 3 - 0.1036 * x ** 4);
  const points = range(400).map((k) => {
    const x = (1 + Math.cos((Math.PI * k) / 200)) / 2;
    return [x, Math.sign(200 - k) * half(x)];
  });
  return { ...polyline(points, true), tagNames: [{ dimension: 1, tag: 1, name: 'wall' }] };
}

/** A coarse mesh round it, out to the marker `farfield`. */
export async function nacaMesh(): Promise<Mesh> {
  const farfield = { shape: 'sphere', size: 100 } as const;
  return (await generate(nacaOutline(), { farfield, gradation: 1.4, backend: 'cpu' })).mesh;
}
