import type { TopoDS_Edge, TopoDS_Face } from 'opencascade.js/dist/opencascade.full.js';
import { distance3, type Pair, type Vector } from '../../math/vector.js';
import type { Brep, BrepEdge, BrepFace, Coedge } from '../sample/brep.js';
import { chartDistance } from '../sample/outline.js';
import { cutAlongCreases, type CutBody } from './creases.js';
import { curveOf, faceSurfaceOf, trimOf } from './evaluators.js';
import type { Glued } from './glue.js';
import type { Occt } from './instance.js';
import type { CadFace } from './model.js';
import { sizeOf } from './sizes.js';
import {
  boundingEdges,
  compoundOf,
  CONFUSION,
  facesOf,
  forwardFace,
  isReversed,
  ShapeList,
  usesOf,
  vectorOf,
  type OcctShape,
} from './topology.js';

/** A model's solids in their order, and then, as body 0, all the faces that bound none. */
export function bodiesOf(oc: Occt, shape: OcctShape): { body: number; shape: OcctShape }[] {
  const solids = new ShapeList(oc, shape, 'SOLID').shapes;
  const bodies = solids.map((solid, i) => ({ body: i + 1, shape: solid }));
  const bounding = new ShapeList(oc, compoundOf(oc, solids), 'FACE');
  const loose = [
    ...usesOf(oc, shape, 'SHELL', 'SOLID'),
    ...usesOf(oc, shape, 'FACE', 'SHELL'),
  ].filter((part) => usesOf(oc, part, 'FACE').some((face) => bounding.indexOf(face) < 0));
  return loose.length > 0 ? [...bodies, { body: 0, shape: compoundOf(oc, loose) }] : bodies;
}

/** Describes bodies to the sampler, with the numbers that faces and edges have in the model. */
export class BodyReader {
  private readonly faces: ShapeList;
  private readonly edges: ShapeList;
  /** Creases inside faces are numbered after the model's own edges. */
  private lastEdgeTag: number;

  constructor(
    private readonly oc: Occt,
    model: OcctShape,
    private readonly names: readonly CadFace[],
  ) {
    this.faces = new ShapeList(oc, model, 'FACE');
    this.edges = new ShapeList(oc, model, 'EDGE');
    this.lastEdgeTag = this.edges.shapes.length;
  }

  nameOf(body: OcctShape): string {
    const faces = facesOf(this.oc, body).map((face) => this.faces.indexOf(face));
    return faces.map((face) => this.names[face].bodyName).find(Boolean) ?? '';
  }

  /** `whole` is a body of the model, or what gluing has made of them all. */
  read(body: number, whole: OcctShape, glued?: Glued): Brep {
    const { oc } = this;
    const cut = cutAlongCreases(oc, whole);
    const { shape } = cut;
    const faceList = new ShapeList(oc, shape, 'FACE');
    const edgeList = new ShapeList(oc, shape, 'EDGE');
    const faceTags = this.tagsOf('FACE', whole, cut, faceList, glued);
    const edgeTags = this.tagsOf('EDGE', whole, cut, edgeList, glued);
    const sides: Pick<BrepFace, 'sides'>[] = [];
    for (const { face, body, beyond } of glued?.faces ?? []) {
      for (const piece of usesOf(oc, cut.imageOf(face), 'FACE'))
        sides[faceList.indexOf(piece)] = { sides: { body, ...(beyond > 0 && { beyond }) } };
    }
    const vertices = new ShapeList(oc, shape, 'VERTEX');
    const endsOf = (edge: TopoDS_Edge): Pair => [
      vertices.indexOf(oc.TopExp.FirstVertex(edge, false)),
      vertices.indexOf(oc.TopExp.LastVertex(edge, false)),
    ];
    const edges: BrepEdge[] = [];
    const edgeOfListed = new Map<number, number>();

    const coedgeOf = (use: TopoDS_Edge, face: TopoDS_Face): Coedge => {
      const reversed = isReversed(oc, use);
      if (oc.BRep_Tool.Degenerated(use)) return { reversed, ...trimOf(oc, use, face) };
      const listed = edgeList.indexOf(use);
      if (!edgeOfListed.has(listed)) {
        edgeOfListed.set(listed, edges.length);
        const tag = edgeTags[listed] ?? ++this.lastEdgeTag;
        edges.push({ tag, ends: endsOf(use), curve: curveOf(oc, use) });
      }
      const edge = edgeOfListed.get(listed)!;
      return { edge, reversed, ...trimOf(oc, use, face, edges[edge].curve.range) };
    };

    const faces = facesOf(oc, shape).map((oriented): BrepFace => {
      const face = forwardFace(oc, oriented);
      const surface = faceSurfaceOf(oc, face);
      const useOf = (use: TopoDS_Edge) => ({ coedge: coedgeOf(use, face), ends: endsOf(use) });
      const loops = usesOf(oc, face, 'WIRE').flatMap((wire) =>
        loopsOf(boundingEdges(oc, wire).map(useOf)),
      );
      const tag = faceTags[faceList.indexOf(face)];
      const declared = oc.BRep_Tool.Tolerance_1(face);
      return {
        tag,
        name: this.names[tag - 1].name,
        // The least that OpenCascade allows is what it gives a face that declares nothing.
        tolerance: declared > CONFUSION ? declared : 0,
        surface,
        reversed: isReversed(oc, oriented),
        loops,
        ...sides[faceList.indexOf(face)],
      };
    });
    const points = vertices.shapes.map((vertex) =>
      vectorOf(oc.BRep_Tool.Pnt(oc.TopoDS.Vertex_1(vertex))),
    );
    return { body, vertices: points, edges, faces };
  }

  /** Each piece of a face or an edge that was cut keeps the number of the first whole that has it. */
  private tagsOf(
    kind: 'FACE' | 'EDGE',
    whole: OcctShape,
    cut: CutBody,
    pieces: ShapeList,
    glued?: Glued,
  ): number[] {
    const tags: number[] = [];
    const numbered = kind === 'FACE' ? this.faces : this.edges;
    for (const part of (glued ? numbered : new ShapeList(this.oc, whole, kind)).shapes) {
      const images = (glued?.piecesOf(part) ?? [part]).map((piece) => cut.imageOf(piece));
      for (const piece of images.flatMap((image) => usesOf(this.oc, image, kind)))
        tags[pieces.indexOf(piece)] ??= numbered.indexOf(part) + 1;
    }
    return tags;
  }
}

/**
 * Puts a wire's edges in order. Where several leave a vertex, as on a seam, the parameter plane
 * tells which is next. OpenCascade's own explorer stops short on wires with wide gaps.
 */
function loopsOf(uses: { coedge: Coedge; ends: Pair }[]): Coedge[][] {
  const steps = uses.map(({ coedge, ends }) => {
    const [from, to] = coedge.reversed ? [1, 0] : [0, 1];
    const [start, end] = [from, to].map((i) => coedge.trim(coedge.range[i]));
    return { coedge, from: ends[from], to: ends[to], start, end };
  });
  const unused = new Set(steps);
  const loops: Coedge[][] = [];
  for (const first of unused) {
    const loop: Coedge[] = [];
    let step = first;
    do {
      unused.delete(step);
      loop.push(step.coedge);
      const { to, end } = step;
      const jump = ({ start }: typeof step): number => chartDistance(start, end);
      const leaving = [...unused, first].filter(({ from }) => from === to);
      step = leaving.sort((one, other) => jump(one) - jump(other))[0] ?? first;
    } while (step !== first);
    loops.push(loop);
  }
  return loops;
}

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
