import { boundaryOn, holderOf, measureOf } from '../../cpu/corner-lists.js';
import { cellsOn, facetNormal, reachOf } from '../../cpu/heights.js';
import { NONE } from '../../cpu/topology.js';
import { STRIDE } from '../../cpu/vertices.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import { addScaled, dot } from '../../math/vector.js';

/** A boundary that a ray meets at a lesser cosine lies beside the wall, and layers slide along it or turn from it. */
const FACING = 0.45;
const MOST_CELLS = 1000;

const [normal, other, start, end] = [0, 1, 2, 3].map(() => new Float64Array(3));

/** How far it is from a facet's middle, along its normal, to a boundary that faces it. Infinity past `reach`. */
export function clearanceOf(mesh: WorkMesh, facet: number, reach: number): number {
  const { topology, vertices } = mesh;
  let [cell] = cellsOn(mesh, facet);
  let entry = topology.cornersOf(facet);
  facetNormal(mesh, facet, normal);
  start.fill(0);
  for (const v of entry) addScaled(start, 0, 1 / entry.length, vertices.records, STRIDE * v);
  end.set(start);
  addScaled(end, 0, reach * Math.sign(reachOf(mesh, cell, facet, normal)), normal, 0);
  const weightOf = (point: Float64Array, corners: number[], k: number): number => {
    vertices.setPoint(vertices.count, point);
    return measureOf(vertices.records, corners.with(k, vertices.count));
  };
  for (let step = 0; step < MOST_CELLS; step++) {
    const corners = topology.cornersOf(cell);
    let [exit, share] = [NONE, 1];
    corners.forEach((v, k) => {
      if (!entry.includes(v)) return;
      const [before, after] = [weightOf(start, corners, k), weightOf(end, corners, k)];
      if (after < 0 && after < before && before / (before - after) < share)
        [exit, share] = [k, before / (before - after)];
    });
    if (exit === NONE) break;
    entry = corners.toSpliced(exit, 1);
    const wall = boundaryOn(topology, entry);

    if (wall !== NONE) {
      facetNormal(mesh, wall, other);
      return Math.abs(dot(normal, 0, other, 0)) > FACING ? share * reach : Infinity;
    }
    cell = holderOf(topology, entry, cell);
  }
  return Infinity;
}
