import { measureOf, runsFrom, simplicesIn } from '../../../cpu/corner-lists.js';
import { NONE, type Topology } from '../../../cpu/topology.js';
import type { WorkMesh } from '../../../cpu/work-mesh.js';
import { entityAt } from '../../../kernel/surrogate/patches.js';
import { DisjointSets } from '../../../math/disjoint-sets.js';
import { IntList } from '../../../math/int-list.js';
import { KEPT_BEFORE, KEPT_BEHIND } from '../../../mesh/features/skeleton.js';
import { SHAPES } from '../../../mesh/shapes.js';
import { faultOn } from '../faults.js';
import type { Model, Sided } from '../model.js';
import { labelEnclosures, type Wall } from './enclosures.js';

/** Volumes that should be the same differ by under this share, from rounding. */
const SAME_VOLUME = 1e-7;

/** Cells that conform to a surface, and share its vertices. In the plane, the surface is its edges. */
export interface Filling {
  surface: WorkMesh;
  /** On the surface's vertices. `topology` is its own. */
  cells: WorkMesh;
  topology: Topology;
}

/** Tags the cells with their regions, and removes those of none. `outerVertex` is outside all. */
export function keepRegions(filling: Filling, outerVertex: number, model: Model): void {
  const { topology, surface } = filling;
  const { enclosureOfCell, sides, count } = findEnclosures(filling, outerVertex);
  const facets = simplicesIn(surface.topology).filter(
    (s) => surface.topology.sizeOf(s) === topology.width - 1,
  );
  const walls = wallsOf(surface, facets, sides, model);
  const { labels, leaks } = labelEnclosures(count, walls);
  const leaking = leaks.map((wall) => facets[wall]);
  if (leaking.length > 0) throw openFault(surface, leaking);

  const { records } = surface.vertices;
  const [volumes, enclosed, scales] = [0, 1, 2].map(() => new Float64Array(count));
  enclosureOfCell.forEach((enclosure, cell) => {
    if (enclosure === NONE) return;
    if (labels[enclosure] === 0) return filling.cells.simd.remove(cell);
    volumes[enclosure] += measureOf(records, topology.cornersOf(cell));
    topology.tags[cell] = labels[enclosure];
  });
  // By the divergence theorem, from the surface alone.
  const origins = new Int32Array(count).fill(NONE);
  walls.forEach(({ behind, before }, i) => {
    const corners = surface.topology.cornersOf(facets[i]);
    [behind, before].forEach((enclosure, side) => {
      if (origins[enclosure] === NONE) origins[enclosure] = corners[0];
      const cone = measureOf(records, [origins[enclosure], ...corners]);
      enclosed[enclosure] += side === 0 ? cone : -cone;
      scales[enclosure] += Math.abs(cone);
    });
  });
  const isRight = (k: number): boolean =>
    Math.abs(volumes[k] - enclosed[k]) <= SAME_VOLUME * scales[k];
  const wrong = labels.findIndex((label, enclosure) => label !== 0 && !isRight(enclosure));
  if (wrong < 0) return;
  const around = facets.filter((_, i) => [walls[i].behind, walls[i].before].includes(wrong));
  const describe = (faces: string, place: string): string =>
    `the cells fill ${volumes[wrong]} of the ${enclosed[wrong]} that ${faces} enclose, near ${place}.`;
  throw faultOn(surface, around, describe);
}

function wallsOf(
  { topology, vertices, patches }: WorkMesh,
  facets: number[],
  sides: Int32Array,
  model: Model,
): Wall[] {
  const pieces = new DisjointSets(vertices.count);
  for (const facet of facets)
    for (const v of topology.cornersOf(facet)) pieces.join(topology.nodes[3 * facet], v);
  return facets.map((facet) => {
    const entity = patches.entityOfPatch[topology.patchIds[facet]];
    const { body = 0, beyond = 0 }: Sided = entityAt(patches, entity);
    const [behind, before] = sides.subarray(2 * facet);
    const kept = [behind, before].filter(
      (_, side) => topology.roles[facet] & (side ? KEPT_BEFORE : KEPT_BEHIND),
    );
    const piece = pieces.find(topology.nodes[3 * facet]);
    return { behind, before, piece, role: model.roleOfEntity[entity], body, beyond, kept };
  });
}

/** The spaces that the surface parts, from 0 for the outside, and those behind and before each facet. */
function findEnclosures(
  { topology, surface }: Filling,
  outerVertex: number,
): { enclosureOfCell: Int32Array; sides: Int32Array; count: number } {
  const { nodes, width } = topology;
  const { facets } = SHAPES[width === 4 ? 'tetrahedron' : 'triangle'];
  const enclosureOfCell = new Int32Array(topology.simplexSlots).fill(NONE);
  const sides = new Int32Array(2 * surface.topology.simplexSlots);
  const queue = new IntList();
  let count = 0;
  const flood = (seed: number): void => {
    queue.length = 0;
    queue.push(seed);
    enclosureOfCell[seed] = count;
    for (let head = 0; head < queue.length; head++) {
      const cell = queue.items[head];
      for (const facet of facets) {
        const a = nodes[width * cell + facet[0]];
        const b = nodes[width * cell + facet[1]];
        const c = nodes[width * cell + facet[width - 2]];
        const wall = surface.topology.holderOf(a, b, c);
        if (wall !== NONE) sides[2 * wall + +!runsFrom(surface.topology, wall, a, b)] = count;
        const next = wall === NONE ? topology.holderOf(a, b, c, cell) : NONE;
        if (next === NONE || enclosureOfCell[next] !== NONE) continue;
        queue.push(next);
        enclosureOfCell[next] = count;
      }
    }
    count++;
  };
  flood(topology.ballOf(outerVertex)[0]);
  for (let cell = 0; cell < enclosureOfCell.length; cell++)
    if (enclosureOfCell[cell] === NONE && topology.isCell(cell)) flood(cell);
  return { enclosureOfCell, sides, count };
}

/** Shows the facets along the hole, where there is one. */
function openFault(surface: WorkMesh, leaking: number[]): Error {
  const { topology } = surface;
  const loneRidge = (facet: number): number[] | undefined =>
    topology
      .cornersOf(facet)
      .map((_, k, all) => all.filter((_, other) => other !== k))
      .find((ridge) => holdersOfRidge(topology, ridge, topology.sizeOf(facet)).length === 1);
  const border = leaking.filter(loneRidge);
  const advice = topology.isCell(leaking[0])
    ? 'volume. Close it, or mesh it with --surface.'
    : 'area. Close it.';
  const describe = (faces: string, place: string): string =>
    `the boundary is open at ${place}, along ${faces}, so it holds no ${advice}`;
  if (border.length === 0) return faultOn(surface, leaking, describe);
  return faultOn(surface, border, describe, loneRidge(border[0]));
}

/** The simplices with `size` corners that have an edge or a vertex. */
export function holdersOfRidge(topology: Topology, [a, b = a]: number[], size: number): number[] {
  return topology
    .ballOf(a)
    .filter((simplex) => topology.sizeOf(simplex) === size && topology.cornerBit(simplex, b));
}
