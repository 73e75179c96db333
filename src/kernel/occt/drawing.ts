import { distance3, type Pair, type Vector } from '../../math/vector.js';
import type { Brep } from '../sample/brep.js';
import { curveOf } from './evaluators.js';
import type { Occt } from './instance.js';
import { ShapeList, sizeOf, type OcctShape } from './topology.js';

/** Ends nearer than this share of the drawing's size are one vertex. IGES curves share none. */
const JOINED = 1e-5;

/** Describes a model of curves alone to the sampler. */
export function drawingOf(oc: Occt, shape: OcctShape): Brep {
  const reach = JOINED * sizeOf(oc, shape);
  const curves = new ShapeList(oc, shape, 'EDGE').shapes
    .map((edge, i) => ({ tag: i + 1, edge: oc.TopoDS.Edge_1(edge) }))
    .filter(({ edge }) => !oc.BRep_Tool.Degenerated(edge) && sizeOf(oc, edge) > reach)
    .map(({ tag, edge }) => ({ tag, curve: curveOf(oc, edge) }));
  const ends = curves.flatMap(({ curve }) => curve.range.map((t) => curve.evaluate(t).point));
  const vertices: Vector[] = [];
  const vertexOfEnd: number[] = [];
  for (const end of [...ends.keys()].sort((one, other) => ends[one][0] - ends[other][0])) {
    const point = ends[end];
    const isPast = (vertex: Vector): boolean => vertex[0] < point[0] - reach;
    const last = vertices.findLastIndex(
      (vertex) => isPast(vertex) || distance3(vertex, point) <= reach,
    );
    vertexOfEnd[end] = last < 0 || isPast(vertices[last]) ? vertices.push(point) - 1 : last;
  }
  const edges = curves.map((edge, i) => ({
    ...edge,
    ends: vertexOfEnd.slice(2 * i, 2 * i + 2) as Pair,
  }));
  return { body: 0, vertices, edges, faces: [] };
}
