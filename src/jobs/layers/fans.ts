// Round a sharp corner of a planar wall, one column would shear the cells on both its sides, and a
// solver's residual then stalls there. The corner gets a fan of columns instead. So does the end of
// a wall from which a flat side goes on, as ahead of a flat plate: that fan's last column lies on the side.
import { addSimplex } from '../../cpu/editing.js';
import { NONE } from '../../cpu/topology.js';
import { STRIDE } from '../../cpu/vertices.js';
import { radians } from '../../math/numbers.js';
import { copy, distance } from '../../math/vector.js';
import { KEPT_BEFORE } from '../../mesh/features/skeleton.js';
import type { CoreEditor } from './core-editor.js';
import type { Heights } from './heights.js';
import { sidePatchAt, sidesAt } from './sides.js';
import type { Stacks } from './stacks.js';

/** A wall that turns by less keeps one column, which leans by half of that. */
const LEAST_TURN = radians(100);
/** From the wall's normal, a flat side lies within this of a right angle. */
const MOST_TILT = radians(16);
const WIDEST_BLADE = radians(30);
/** Of the shortest edge at the corner. The core's cells then see the fan's first layer as they saw the corner. */
const HIGHEST_FIRST = 0.1;
const ROUNDING = 1e-9;

/** Gives each fan its first layer. Returns their columns, which all stand on their corner. */
export function openFans(stacks: Stacks, editor: CoreEditor, heights: Heights): number[][] {
  if (stacks.size !== 2) return [];
  return stacks
    .vertices()
    .map((vertex) => openFan(stacks, editor, heights, vertex))
    .filter((fan) => fan.length > 0);
}

/** The directions that a corner's fan turns between, clockwise, and the share of the way that it opens from. */
function spanOf(
  stacks: Stacks,
  corner: number,
  edges: (number | undefined)[],
): { from: number; turn: number; start: number } | null {
  const { core, tops } = stacks;
  const sides = sidesAt(core, [tops[corner]]);
  const walls = edges.filter((edge) => edge !== undefined).length;
  if (
    walls !== stacks.facets(corner).length ||
    walls + sides.length !== 2 ||
    core.periodicity?.has(tops[corner])
  )
    return null;
  const sideAngle = (): number => {
    const far = core.topology.cornersOf(sides[0]).find((v) => v !== tops[corner])!;
    const way = new Float64Array(3);
    core.vertices.readOffset(tops[corner], far, way);
    return Math.atan2(way[1], way[0]);
  };
  const [from, to] = edges.map((edge) =>
    edge === undefined ? sideAngle() : normalAngle(stacks, edge),
  );
  // The domain is on the left, so a convex corner turns clockwise.
  const turn = (from - to + 2 * Math.PI) % (2 * Math.PI);
  if (walls === 2) return turn >= LEAST_TURN && turn <= Math.PI ? { from, turn, start: 0.5 } : null;
  return Math.abs(turn - Math.PI / 2) < MOST_TILT
    ? { from, turn, start: +(edges[1] === undefined) }
    : null;
}

function openFan(stacks: Stacks, editor: CoreEditor, heights: Heights, corner: number): number[] {
  const { wall, tops } = stacks;
  const edges = [1, 0].map((k) =>
    stacks.facets(corner).find((e) => stacks.cornersOf(e)[k] === corner),
  );
  const span = heights.fitting[corner] > 0 && spanOf(stacks, corner, edges);
  const height = heights.wanted(corner, 0);
  if (!span || height > HIGHEST_FIRST * shortestEdge(stacks, corner)) return [];

  const { from, turn } = span;
  const blades = Math.ceil(turn / WIDEST_BLADE - ROUNDING);
  const foot = stacks.nodeOf(corner, 0).slice();
  const tipOf = (k: number): Float64Array => {
    const angle = from - (turn * k) / blades;
    return Float64Array.of(
      foot[0] + height * Math.cos(angle),
      foot[1] + height * Math.sin(angle),
      foot[2],
    );
  };
  const raise = (vertex: number, tip: Float64Array): void => {
    copy(foot, 0, stacks.points, stacks.at(vertex, 0));
    copy(tip, 0, stacks.points, stacks.at(vertex, 1));
    stacks.counts[vertex] = 1;
  };
  // From the first outward, each new top takes the cells between the last one and the wall.
  const first = Math.floor(span.start * blades);
  const [top, tip] = [tops[corner], tipOf(first)];
  const side = sidePatchAt(stacks.core, [top]);
  if (side !== NONE) editor.operator.projector.snap(tip, side);
  editor.gather(top);
  if (editor.isHeld() || editor.distortionAt(top, tip, Infinity) === Infinity) return [];
  editor.move(top, tip);
  raise(corner, tip);
  const fan = [corner];
  edges.forEach((edge, k) => {
    if (edge === undefined) return;
    const way = 2 * k - 1;
    const far = stacks.cornersOf(edge).find((v) => v !== corner)!;
    for (let ray = first + way, last = corner; ray >= 0 && ray <= blades; ray += way) {
      const own = splitTop(editor, stacks.tops[last], stacks.tops[far], tipOf(ray));
      if (own === NONE) break;
      const vertex = stacks.separate(edge, last);
      const blade = addSimplex(wall, way < 0 ? [vertex, last] : [last, vertex]);
      wall.topology.roles[blade] = KEPT_BEFORE;
      wall.topology.tags[blade] = wall.topology.tags[edge];
      wall.topology.patchIds[blade] = wall.topology.patchIds[edge];
      stacks.tops[vertex] = own;
      raise(vertex, tipOf(ray));
      heights.copy(corner, vertex);
      fan.push((last = vertex));
    }
  });
  if (fan.length > 1) return fan;
  editor.move(top, foot);
  stacks.counts[corner] = 0;
  return [];
}

/** Of the normal that points into the domain. */
function normalAngle(stacks: Stacks, edge: number): number {
  const [a, b] = stacks.cornersOf(edge).map((v) => stacks.nodeOf(v, 0));
  return Math.atan2(b[0] - a[0], a[1] - b[1]);
}

function shortestEdge({ core, tops }: Stacks, vertex: number): number {
  const { records } = core.vertices;
  const others = core.topology.ballOf(tops[vertex]).flatMap((s) => core.topology.cornersOf(s));
  const lengths = others.map((v) => distance(records, STRIDE * v, records, STRIDE * tops[vertex]));
  return Math.min(...lengths.filter(Boolean));
}

/** Splits a top edge at a point beside its end `near`, taking in the cells there that hide it. Returns the new vertex, or NONE. */
function splitTop(
  { operator, mesh }: CoreEditor,
  near: number,
  far: number,
  point: Float64Array,
): number {
  const { cavity } = operator;
  const { topology, vertices } = mesh;
  cavity.gather(near, far);
  const vertex = operator.propose(near, far);
  vertices.setPoint(vertex, point);
  for (let i = 0; i < cavity.simplices.length; i++) {
    const cell = cavity.simplices.items[i];
    for (let corner = 0; topology.isCell(cell) && corner < 3; corner++) {
      const isOpen = (cavity.corners.items[i] & (1 << corner)) > 0;
      const isHidden =
        isOpen && !operator.isUpright(cell, topology.nodes[3 * cell + corner], vertex);
      if (isHidden && !cavity.growAcross(i, corner)) return NONE;
    }
  }
  operator.commitSplit(near, far);
  mesh.vertices.freedom[vertex] = 0;
  return vertex;
}
