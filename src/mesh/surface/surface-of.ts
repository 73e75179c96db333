import { checkOptions, option, withDefaults, type OptionsOf } from '../../core/options.js';
import { number, wants } from '../../core/schema.js';
import type { Mesh } from '../mesh.js';
import { tessellate, type Tessellation } from './tessellate.js';
import { VisibleFaces } from './visible-faces.js';

const ORIGIN = wants<readonly [number, number, number]>('three numbers', (origin) =>
  [0, 1, 2].every((axis) => Number.isFinite(Object(origin)[axis])),
);
const SURFACE_OPTIONS = {
  origin: option(ORIGIN, 'is subtracted from each position before that is rounded to 32 bits', {
    default: [0, 0, 0],
  }),
  divisions: option(
    number({ from: 1, upTo: 32, isWhole: true }),
    'the pieces along each edge of a curved element',
    { default: 6 },
  ),
};

/**
 * How to turn a mesh into triangles.
 *
 * @example
 * surfaceOf(mesh, { origin: [4e5, 5e6, 0], divisions: 8 });
 */
export type SurfaceOptions = OptionsOf<typeof SURFACE_OPTIONS>;

/**
 * Triangles to draw.
 *
 * @example
 * geometry.setAttribute('position', new BufferAttribute(surface.positions, 3));
 * geometry.setIndex(new BufferAttribute(surface.indices, 1));
 */
export interface Surface {
  /** x, y, z of each vertex. */
  positions: Float32Array;
  /** Three vertices for each triangle. */
  indices: Uint32Array;
  /** One for each triangle: that of its surface element, or 0 where the mesh lists none. */
  tags: Int32Array;
  /** Two vertices for each piece of an element's edge. A quadrilateral's diagonal is not one. */
  edges: Uint32Array;
}

/**
 * The boundary of a volume mesh, facing outward, or the cells of a planar or surface mesh, as
 * plain arrays. Elements of any shape and order become flat triangles.
 *
 * @example
 * const { positions, indices, tags } = surfaceOf(mesh);
 */
export function surfaceOf(mesh: Mesh, options: SurfaceOptions = {}): Surface {
  checkOptions(SURFACE_OPTIONS, options);
  const { origin, divisions } = withDefaults(SURFACE_OPTIONS, options);
  const sets = new VisibleFaces(mesh).faces();
  const triangles = tessellate(mesh, sets, divisions);
  const points = triangles.interpolate(mesh.coordinates, mesh.dimension, 3);
  const tagOfFace = sets.flatMap(({ tags }) => tags);
  return {
    positions: Float32Array.from(points.map((x, at) => x - origin[at % 3])),
    indices: triangles.indices,
    tags: new Int32Array(triangles.faces).map((face) => tagOfFace[face] ?? 0),
    edges: edgesOf(triangles),
  };
}

function edgesOf({ indices, borders }: Tessellation): Uint32Array {
  const keys = new BigUint64Array(indices.length);
  const ends = new Uint32Array(keys.buffer);
  let count = 0;
  indices.forEach((from, at) => {
    const corner = at % 3;
    if (!(borders[(at - corner) / 3] & (1 << corner))) return;
    const to = indices[at - corner + ((corner + 1) % 3)];
    ends[2 * count] = Math.min(from, to);
    ends[2 * count++ + 1] = Math.max(from, to);
  });
  const sorted = keys.subarray(0, count).sort();
  return new Uint32Array(sorted.filter((key, at) => key !== sorted[at - 1]).buffer);
}
