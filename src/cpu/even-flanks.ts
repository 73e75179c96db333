import { IntList } from '../math/int-list.js';
import { addScaled, copy } from '../math/vector.js';
import { offsetFromRidge, type TrailingEdge } from '../mesh/features/trailing-edges.js';
import { attempt } from './edge-work.js';
import { DONE, NONE, SPLIT, STRIDE } from './layout.js';
import { INVALID } from './penalties.js';
import type { Operator } from './operator.js';
import type { Rules } from './rules.js';
import { trailingEdgesOf } from './trailing-edges.js';

/** By dimension. Along an edge in space the flanks are shared, and never all agree. */
const ROUNDS = [0, 0, 40, 6];
const EQUAL = [0, 0, 1e-9, 0.02];
/** Two whole sides that differ by less than this share are left as they are. */
const ALIKE = 0.01;
/** In the plane a cell may grow this much worse in one step, until smoothing mends it. */
const SLACK = 3;

/** In space, a flank this many times as wide as the other is halved, so many times at the most. */
const [FAR_WIDER, MOST_HALVINGS] = [1.8, 3];

const way = new Float64Array(3);
const point = new Float64Array(3);

/**
 * Makes the wall's facets equally wide on the two sides of each sharp trailing edge. A vertex-centred
 * solver averages their normals, so unequal ones act as a flap.
 */
export function evenFlanks(operator: Operator, found: TrailingEdge[], rules: Rules): void {
  const { mesh } = operator;
  const { dimension, vertices } = mesh;
  let edges = found;
  for (let k = 0; k < MOST_HALVINGS; k++) {
    const before = operator.counts.splits;
    for (const edge of edges)
      (dimension === 2 ? freeFlanks : halveWiderFlank)(operator, edge, rules);
    if (operator.counts.splits === before) break;
    edges = trailingEdgesOf(mesh);
  }
  const held = new Set(edges.flatMap(({ ridge, flanks }) => [...ridge, ...flanks]));
  const ring = new IntList();
  for (let round = 0; round < ROUNDS[dimension]; round++) {
    const around = new Set<number>();
    for (const { ridge, flanks } of edges) {
      const widthOf = (v: number): number =>
        offsetFromRidge(vertices.records, STRIDE, ridge, v, way);
      const [one, other] = flanks.map(widthOf);
      if (Math.abs(one / other - 1) < EQUAL[dimension]) continue;
      for (const [k, flank] of flanks.entries()) {
        const target = k === 0 ? Math.sqrt(one * other) : widthOf(flanks[0]);
        slide(operator, flank, target - widthOf(flank), rules);
        mesh.neighboursOf(flank, ring);
        for (const vertex of ring.view()) if (!held.has(vertex)) around.add(vertex);
      }
    }
    if (around.size === 0) return;
    for (const vertex of around) {
      copy(vertices.records, STRIDE * vertex, point, 0);
      if (mesh.simdFor(rules).move(vertex, vertices.count) > 0) settle(operator, vertex, point);
    }
  }
}

/** Where unequal wall edges both end at corners, halves them, which gives two vertices that can slide. */
function freeFlanks(operator: Operator, { ridge, flanks }: TrailingEdge): void {
  const { records, freedom } = operator.mesh.vertices;
  const [one, other] = flanks.map((flank) => offsetFromRidge(records, STRIDE, ridge, flank, way));
  if (flanks.some((flank) => freedom[flank] > 0) || Math.abs(one / other - 1) < ALIKE) return;
  for (const flank of flanks) {
    if (!operator.cavity.gather(ridge[0], flank)) continue;
    operator.propose(ridge[0], flank);
    operator.split(ridge[0], flank);
  }
}

/** Where it is too much wider for sliding alone. */
function halveWiderFlank(operator: Operator, { ridge, flanks }: TrailingEdge, rules: Rules): void {
  const { records } = operator.mesh.vertices;
  const [one, other] = flanks.map((flank) => offsetFromRidge(records, STRIDE, ridge, flank, way));
  if (Math.max(one / other, other / one) < FAR_WIDER) return;
  const anyLength = { ...rules, shortestAfterSplit: 0 };
  ridge.some((end) => attempt(operator, SPLIT, anyLength, end, flanks[+(other > one)]) === DONE);
}

/** Moves a vertex on its face or curve along `way`, by as much of `shift` as its cells allow. */
function slide(operator: Operator, vertex: number, shift: number, rules: Rules): void {
  const { mesh, projector } = operator;
  const { topology, vertices, dimension } = mesh;
  const { records, count: trial } = vertices;
  if (vertices.freedom[vertex] === 0) return;
  const ball = topology.ballOf(vertex);
  const worstWith = (to: number): number =>
    ball.reduce((worst, simplex) => {
      if (topology.isCell(simplex))
        return Math.max(worst, mesh.simd.distortion(simplex, vertex, to));
      return mesh.simd.staysAligned(simplex, vertex, to) ? worst : INVALID;
    }, 0);
  const worst = worstWith(vertex);
  const cap = Math.max(dimension === 2 ? SLACK * worst : worst, rules.harmlessDistortion);
  records.copyWithin(STRIDE * trial, STRIDE * vertex, STRIDE * (vertex + 1));
  for (let share = 1; share > 0.1; share /= 2) {
    copy(records, STRIDE * vertex, point, 0);
    addScaled(point, 0, share * shift, way, 0);
    projector.snap(point, topology.patchIds[mesh.carrierOf(vertex)]);
    vertices.setPoint(trial, point);
    if (projector.isBeyond || !(worstWith(trial) < Math.min(cap, INVALID))) continue;
    copy(records, STRIDE * vertex, point, 0);
    vertices.setPoint(vertex, records, STRIDE * trial);
    return settle(operator, vertex, point);
  }
}

/** Takes a move back unless exact signs allow it. */
function settle(operator: Operator, vertex: number, origin: Float64Array): void {
  const ball = operator.mesh.topology.ballOf(vertex);
  if (!ball.every((simplex) => operator.isUpright(simplex, NONE, NONE)))
    return operator.mesh.vertices.setPoint(vertex, origin);
  for (const simplex of ball) operator.updatePatch(simplex);
  operator.sizer.sizeMoved(vertex);
  operator.counts.moves++;
}
