import Constrainautor from '@kninnug/constrainautor';
import Delaunator from 'delaunator';
import { simplicesIn } from '../../../cpu/corner-lists.js';
import { Topology } from '../../../cpu/topology.js';
import { STRIDE } from '../../../cpu/vertices.js';
import { WorkMesh } from '../../../cpu/work-mesh.js';
import { boxAround, boxDiagonal } from '../../../math/bounds.js';
import type { Model } from '../model.js';
import { meetingPairs, partWalls } from './part-walls.js';
import { keepRegions, type Filling } from './regions.js';

/** The constrained Delaunay triangles of some planar curves, which always exist. */
export async function fillPlane(
  surface: WorkMesh,
  model: Model,
  pause: () => Promise<void>,
): Promise<Filling> {
  const { vertices } = surface;
  await partWalls(surface, meetingPairs(surface, simplicesIn(surface.topology)), pause);
  surface.renumber();
  const { count, records } = vertices;
  const edges = simplicesIn(surface.topology).map((edge) => surface.topology.cornersOf(edge));
  const triangles = constrainedDelaunay(records.subarray(0, STRIDE * count), STRIDE, edges);
  const topology = new Topology(3, triangles.length / 3, surface.vertices.arena);
  for (let at = 0; at < triangles.length; at += 3) topology.append(triangles, at, 3);
  topology.linkBalls(count + 4);
  surface.topology.reserveVertices(count + 4);
  const cells = new WorkMesh(
    'plane',
    topology,
    surface.vertices,
    surface.patches,
    new Uint32Array(0),
  );
  const filling = { surface, cells, topology };
  keepRegions(filling, count, model);
  return filling;
}

/** Anticlockwise triangles in x and y. They fill a box, whose corners are numbered after the points. */
export function constrainedDelaunay(
  places: Float64Array,
  stride: number,
  edges: number[][],
): Uint32Array {
  const count = places.length / stride;
  const box = boxAround(places, stride);
  const size = boxDiagonal(box);
  // The library takes points within 2^-52 for one, so lengths are scaled, by a power of two.
  const scale = 2 ** (20 - Math.round(Math.log2(size)));
  const points = new Float64Array(2 * (count + 4)).map((_, at) => {
    const [v, k] = [at >> 1, at & 1];
    if (v < count) return scale * places[stride * v + k];
    return scale * ((v - count) & (1 << k) ? box[3 + k] + size : box[k] - size);
  });
  const triangulation = new Delaunator(points);
  new Constrainautor(triangulation, edges as [number, number][]);
  // The library's triangles turn clockwise.
  return triangulation.triangles.reverse();
}
