import type { Mesh } from 'cavitas';
import { box } from 'cavitas';
import { pastWave } from '../presets.js';

/** Half the front's thickness. */
const WIDTH = 0.05;

export function tesseract(): Mesh {
  return withPressure(box(3, 3, 3, 2));
}

/** A blast, painted on: high behind the front, and at rest ahead of it. It solves nothing. */
export function withPressure(mesh: Mesh): Mesh {
  const { coordinates } = mesh;
  const values = new Float64Array(coordinates.length / 4).map((_, node) => {
    const [x, y, z, t] = coordinates.subarray(4 * node, 4 * node + 4);
    const ahead = pastWave(x, y, z, t);
    return 1 + Math.exp(3 * Math.min(ahead, 0)) * (1 - Math.tanh(ahead / WIDTH));
  });
  const Pressure = { at: 'nodes', kind: 'scalar', components: 1, values } as const;
  return { ...mesh, fields: { ...mesh.fields, Pressure } };
}
