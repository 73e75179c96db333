// The first places of a curved mesh's nodes. Each step leaves alone what is placed already.
import { NONE } from '../../cpu/topology.js';
import { wallFollower } from '../../engine/deform/follow-walls.js';
import type { GeometryProjector } from '../../kernel/project/geometry-projector.js';
import { addScaled, copy, distance, normalise, triangleNormal } from '../../math/vector.js';
import { Lagrange } from '../../mesh/lagrange.js';
import { SIMPLEX_OF_DIMENSION } from '../../mesh/mesh.js';
import { SHAPES } from '../../mesh/shapes.js';
import type { CurvedMesh } from './curved-mesh.js';
import { Springs } from './springs.js';

/** As a share of an element's least height. */
const REACH = 0.01;

/** The nodes of an element's edge, from one end to the other. */
export function nodesAlong(element: Lagrange, edge: number[]): number[] {
  const [start, end, ...inner] = element.nodesOf(edge);
  return [start, ...inner, end];
}

/** Puts the nodes of curved curves and faces on them: vertices, then edges, then triangles. */
export function placeOnGeometry(mesh: CurvedMesh, projector: GeometryProjector): void {
  const { points, patchIds, isPlaced, isHeld, work } = mesh;
  const springs = new Springs(projector, mesh.order);
  const point = new Float64Array(3);
  const reaches = reachesOf(mesh);
  for (let v = 0; v < work.vertices.count; v++) {
    if (isPlaced[v] || !(isHeld[v] || projector.bends(patchIds[v]))) continue;
    isPlaced[v] = 1;
    if (isHeld[v] || !projector.exact) continue;
    copy(points, 3 * v, point, 0);
    projector.reach = reaches[v];
    patchIds[v] = projector.project(point, patchIds[v]);
    copy(point, 0, points, 3 * v);
  }
  for (const block of mesh.blocks.slice(1, 3)) {
    const { element, simplices } = block;
    const { edges } = SHAPES[SIMPLEX_OF_DIMENSION[element.dimension]];
    const chains = edges.map((edge) => nodesAlong(element, edge));
    simplices.forEach((simplex, e) => {
      if (!projector.bends(work.topology.patchIds[simplex])) return;
      const nodes = mesh.nodesOf(block, e);
      const corners = nodes.subarray(0, element.dimension + 1);
      projector.reach = Math.min(...Array.from(corners, (v) => reaches[v]));
      for (const chain of chains) {
        if (isPlaced[nodes[chain[1]]]) continue;
        const along = chain.map((node) => nodes[node]);
        springs.placeEdge(points, patchIds, along);
        for (const node of along) isPlaced[node] = 1;
      }
      if (element.dimension === 2 && blend(mesh, element, nodes))
        springs.placeTriangle(points, patchIds, nodes);
    });
  }
  // Nodes that are moved later for the cells' sake stay on the patches, which have no gaps to fall in.
  projector.reach = 0;
}

/** For each vertex, how far from the patches the CAD may be for its elements to follow that. */
function reachesOf({ blocks, straight, work }: CurvedMesh): Float64Array {
  const reaches = new Float64Array(work.vertices.count).fill(Infinity);
  const { element, simplices, nodes } = blocks[work.space === 'plane' ? 1 : 2];
  const normal = new Float64Array(3);
  for (let e = 0; e < simplices.length; e++) {
    const corners = nodes.subarray(element.count * e).subarray(0, element.dimension + 1);
    const [a, b, c = a] = Array.from(corners, (v) => 3 * v);
    const side = (from: number, to: number): number => distance(straight, from, straight, to);
    const longest = Math.max(side(a, b), side(b, c), side(c, a));
    triangleNormal(straight, a, b, c, normal);
    const height = element.dimension === 1 ? longest : normalise(normal) / longest;
    for (const v of corners) reaches[v] = Math.min(reaches[v], REACH * height);
  }
  return reaches;
}

/** Gives the inner nodes of the other faces, and of the cells, the shape of their borders. */
function blendInsides(mesh: CurvedMesh): void {
  const { cells, order } = mesh;
  if (order <= 2) return;
  const { element } = cells;
  const triangle = Lagrange.of(2, order);
  const faces =
    element.dimension === 3 ? SHAPES.tetrahedron.faces.map((face) => element.nodesOf(face)) : [];
  const ofFace = new Uint32Array(triangle.count);
  for (let cell = 0; cell < cells.simplices.length; cell++) {
    const nodes = mesh.nodesOf(cells, cell);
    for (const face of faces) {
      for (let k = 0; k < face.length; k++) ofFace[k] = nodes[face[k]];
      blend(mesh, triangle, ofFace);
    }
    blend(mesh, element, nodes);
  }
}

const shift = new Float64Array(3);

/** Returns whether there was anything to place. Blending shifts keeps a straight element exact. */
function blend(mesh: CurvedMesh, element: Lagrange, nodes: Uint32Array): boolean {
  const { points, straight, isPlaced } = mesh;
  const { firstInner, count } = element;
  if (firstInner === count || isPlaced[nodes[firstInner]]) return false;
  const rows = element.blend;
  for (let k = 0; k < firstInner; k++) {
    copy(points, 3 * nodes[k], shift, 0);
    addScaled(shift, 0, -1, straight, 3 * nodes[k]);
    for (let i = firstInner; i < count; i++)
      addScaled(points, 3 * nodes[i], rows[i - firstInner][k], shift, 0);
  }
  for (let i = firstInner; i < count; i++) isPlaced[nodes[i]] = 1;
  return true;
}

/**
 * Within this many sags of a wall, a cell can be thinner than the difference between the wall's own
 * shape and one blended from its edges.
 */
const THIN_WITHIN_SAGS = 1;

/** Places the nodes off the curved walls, so that layers thinner than the sag bend together. */
export async function placeInterior(
  mesh: CurvedMesh,
  projector: GeometryProjector,
  pause: () => Promise<void>,
): Promise<void> {
  const { work, points, straight, patchIds } = mesh;
  const { first, inner, table } = mesh.parts[1];
  const firstInside = first + inner * table.count;
  const walls = mesh.blocks[work.dimension - 1];
  const facets = Array.from(work.space === 'surface' ? [] : walls.simplices.keys())
    .filter((e) => projector.bends(work.topology.patchIds[walls.simplices[e]]))
    .map((e) => mesh.nodesOf(walls, e));
  const follow = wallFollower(walls.element, facets, { points, straight, bent: points });
  const wasPlaced = mesh.isPlaced.slice();
  const rules = {
    isFree: (node: number) => !wasPlaced[node],
    snap: (point: Float64Array, node: number) =>
      patchIds[node] !== NONE && projector.project(point, patchIds[node]),
    pause,
  };
  await follow({ ...rules, from: 0, to: firstInside });
  mirrorShifts(mesh);
  blendInsides(mesh);
  await follow({ ...rules, from: firstInside, to: mesh.count, withinSags: THIN_WITHIN_SAGS });
  mirrorShifts(mesh);
}

/** Gives each image its source's shift, and holds both. */
export function mirrorShifts({ points, straight, isHeld, isPlaced, periodic }: CurvedMesh): void {
  periodic.forEach((source, image, imageIn) => {
    isHeld[source] = isHeld[image] = 1;
    if (!imageIn) return;
    isPlaced[image] = isPlaced[source];
    const [moved, unmoved] = [imageIn(points), imageIn(straight)];
    for (let k = 0; k < 3; k++)
      points[3 * image + k] = straight[3 * image + k] + (moved[k] - unmoved[k]);
  });
}
