import type {
  TopoDS_Edge,
  TopoDS_Face,
  TopoDS_Vertex,
} from 'opencascade.js/dist/opencascade.full.js';
import { distance3, type Vector } from '../../math/vector.js';
import { curveOf, trimOf } from './evaluators.js';
import type { Occt } from './instance.js';
import { attempt } from './session.js';
import {
  boundingEdges,
  CONFUSION,
  edgeUses,
  forwardFace,
  groupOf,
  isReversed,
  ShapeList,
  usesOf,
  vectorOf,
  type OcctShape,
} from './topology.js';

/** Where a wire stops, or starts again. */
interface LooseEnd {
  vertex: TopoDS_Vertex;
  point: Vector;
  uv: [number, number];
}

/**
 * Closes the wires that have a gap wider than `tolerance`, which OpenCascade's own mending will not.
 * The new edge copies a neighbour's free edge between the same points, or else runs straight in the
 * parameter plane. The faces that come back still need mending, and sewing.
 */
export function addMissingEdges(oc: Occt, faces: OcctShape[], tolerance: number): OcctShape[] {
  const free = edgeUses(oc, faces).filter(({ uses }) => uses.length === 1);
  return faces.map((oriented, index) => {
    const face = forwardFace(oc, oriented);
    const wires = usesOf(oc, face, 'WIRE');
    const bridge = ([stop, start]: LooseEnd[]): OcctShape => {
      const spare = free.filter(({ uses }) => uses[0].face !== index).map(({ edge }) => edge);
      return (
        copiedEdge(oc, spare, face, stop, start, tolerance) ?? straightEdge(oc, face, stop, start)
      );
    };
    const bridgesOfWire = wires.map((wire) =>
      gapsIn(oc, wire, face)
        .filter(([stop, start]) => distance3(stop.point, start.point) > tolerance)
        .flatMap((gap) => attempt(oc, () => bridge(gap)) ?? []),
    );
    if (bridgesOfWire.flat().length === 0) return oriented;
    const closed = face.EmptyCopied();
    wires.forEach((wire, i) => {
      const edges = [...usesOf(oc, wire, 'EDGE'), ...bridgesOfWire[i]];
      new oc.BRep_Builder().Add(closed, groupOf(oc, 'Wire', edges));
    });
    return isReversed(oc, oriented) ? closed.Reversed() : closed;
  });
}

/** Each place where the wire stops, with the nearest where it starts again. */
function gapsIn(oc: Occt, wire: OcctShape, face: TopoDS_Face): [LooseEnd, LooseEnd][] {
  const vertices = new ShapeList(oc, wire, 'VERTEX');
  const uses = vertices.shapes.map(() => [] as { edge: TopoDS_Edge; isStop: boolean }[]);
  for (const edge of boundingEdges(oc, wire)) {
    uses[vertices.indexOf(oc.TopExp.FirstVertex(edge, true))]?.push({ edge, isStop: false });
    uses[vertices.indexOf(oc.TopExp.LastVertex(edge, true))]?.push({ edge, isStop: true });
  }
  const [stops, starts] = [true, false].map((wanted) =>
    uses.flatMap((meeting, i): LooseEnd[] => {
      const alike = meeting.filter(({ isStop }) => isStop === wanted);
      if (meeting.length % 2 === 0 || 2 * alike.length < meeting.length) return [];
      const { range, trim } = trimOf(oc, alike[0].edge, face);
      const vertex = oc.TopoDS.Vertex_1(vertices.shapes[i]);
      const uv = trim(range[wanted === isReversed(oc, alike[0].edge) ? 0 : 1]);
      return [{ vertex, point: vectorOf(oc.BRep_Tool.Pnt(vertex)), uv }];
    }),
  );
  return stops.slice(0, starts.length).map((stop) => {
    starts.sort(
      (one, other) => distance3(other.point, stop.point) - distance3(one.point, stop.point),
    );
    return [stop, starts.pop()!];
  });
}

function copiedEdge(
  oc: Occt,
  edges: TopoDS_Edge[],
  face: TopoDS_Face,
  stop: LooseEnd,
  start: LooseEnd,
  tolerance: number,
): OcctShape | undefined {
  const surface = new oc.ShapeAnalysis_Surface(oc.BRep_Tool.Surface_2(face));
  for (const edge of edges) {
    const { range, evaluate } = curveOf(oc, edge);
    const ends = range.map((t) => evaluate(t).point);
    const order = [
      [stop, start],
      [start, stop],
    ].find((pair) => pair.every(({ point }, i) => distance3(point, ends[i]) <= tolerance));
    if (!order) continue;
    surface.ValueOfUV(new oc.gp_Pnt_3(...evaluate((range[0] + range[1]) / 2).point), tolerance);
    if (surface.Gap() > tolerance) continue;
    order.forEach(({ vertex, point }, i) =>
      new oc.BRep_Builder().UpdateVertex_6(vertex, 2 * distance3(point, ends[i]) + CONFUSION),
    );
    const curve = oc.BRep_Tool.Curve_2(edge, 0, 0);
    const [from, to] = order.map(({ vertex }) => vertex);
    const copy = new oc.BRepBuilderAPI_MakeEdge_29(curve, from, to, ...range).Edge();
    return order[0] === stop ? copy : copy.Reversed();
  }
  return undefined;
}

function straightEdge(oc: Occt, face: TopoDS_Face, stop: LooseEnd, start: LooseEnd): OcctShape {
  const [du, dv] = [start.uv[0] - stop.uv[0], start.uv[1] - stop.uv[1]];
  const line = new oc.Geom2d_Line_3(new oc.gp_Pnt2d_3(...stop.uv), new oc.gp_Dir2d_4(du, dv));
  const surface = oc.BRep_Tool.Surface_2(face);
  const curve = new oc.Handle_Geom2d_Curve_2(line);
  const ends = [stop.vertex, start.vertex] as const;
  const length = Math.hypot(du, dv);
  const edge = new oc.BRepBuilderAPI_MakeEdge_35(curve, surface, ...ends, 0, length).Edge();
  oc.BRepLib.BuildCurves3d_2(edge);
  return edge;
}
