import { sumOf } from '../../math/numbers.js';
import { angleBetween, distance3, scale, subtract, type Vector } from '../../math/vector.js';
import { firstControl, type CurveNodes } from './cubic.js';
import { patchNormal, pointsOfNodes, SHAPE_CHECKS } from './fit.js';
import { SMOOTH_ANGLE, type Quilts } from './quilts.js';
import type { SampledBody } from './sampled-body.js';
import type { SampledEdge, SampledVertex, Segment } from './sampled-edge.js';

/** A segment, pointing the way of its chain. */
export interface Link {
  edge: SampledEdge;
  ends: [SampledVertex, SampledVertex];
  nodes: CurveNodes;
}

export interface Chains {
  /** Each runs from a corner to a corner, or is a smooth loop. */
  chains: Link[][];
  corners: Set<SampledVertex>;
}

/** In a quilt, an edge shorter than this share of the smaller quilt beside it makes no corner. */
const TINY_EDGE = 1e-3;

/** Strings the visible segments into curves, and finds the vertices that a mesh must keep. */
export function findChains(body: SampledBody, quilts: Quilts, quiltAngle?: number): Chains {
  const segmentsAt = new Map<SampledVertex, Segment[]>();
  const segments = [...quilts.curves.keys()].flatMap((edge) => edge.segments);
  for (const segment of segments) {
    for (const end of segment.ends) segmentsAt.set(end, [...(segmentsAt.get(end) ?? []), segment]);
  }
  const onHiddenEdge = new Set(
    body.edges.filter((edge) => !quilts.curves.has(edge)).flatMap((edge) => edge.ends),
  );
  const smoothAngle = Math.max(SMOOTH_ANGLE, quiltAngle ?? 0);
  const tagsOf = (edge: Segment['edge']): number[] =>
    quilts.curves.get(edge)!.map((face) => face.source.tag);
  const sidesOf = ({ edge }: Segment): string => tagsOf(edge).sort().join();
  const couldPass = (meeting: Segment[]): boolean =>
    meeting.length === 2 && sidesOf(meeting[0]) === sidesOf(meeting[1]);

  const corners = new Set(findTips(body, (vertex) => !segmentsAt.has(vertex), smoothAngle));
  for (const [vertex, meeting] of segmentsAt) {
    const [one, other] = meeting;
    const isPassed =
      couldPass(meeting) &&
      (one.edge.source.tag === other.edge.source.tag ||
        onHiddenEdge.has(vertex) ||
        quiltAngle !== undefined) &&
      angleBetween(leaving(one, vertex), leaving(other, vertex)) > Math.PI - smoothAngle;
    if (!isPassed) corners.add(vertex);
  }
  for (const [edge, faces] of quiltAngle === undefined ? [] : quilts.curves) {
    const length = sumOf(edge.segments, ({ nodes }) => distance3(nodes[0], nodes[3]));
    const isTiny =
      faces.length > 0 && length < TINY_EDGE * Math.min(...faces.map((face) => face.chart.size));
    if (!isTiny || edge.ends[0] === edge.ends[1]) continue;
    // One end stands for both.
    const spare = edge.ends.find((end) => couldPass(segmentsAt.get(end)!));
    if (spare && edge.ends.every((end) => corners.has(end))) corners.delete(spare);
  }

  const unused = new Set(segments);
  const follow = (start: SampledVertex): Link[] => {
    const links: Link[] = [];
    for (let at = start; !corners.has(at); at = links.at(-1)!.ends[1]) {
      const next = segmentsAt.get(at)!.find((segment) => unused.delete(segment));
      if (!next) break;
      links.push(next.ends[0] === at ? next : reversed(next));
    }
    return links;
  };
  const chains: Link[][] = [];
  for (const seed of unused) {
    unused.delete(seed);
    const ahead = follow(seed.ends[1]);
    chains.push([...follow(seed.ends[0]).map(reversed).reverse(), seed, ...ahead]);
  }
  return { chains, corners };
}

function reversed({ edge, ends, nodes }: Link): Link {
  return { edge, ends: [ends[1], ends[0]], nodes: nodes.toReversed() as CurveNodes };
}

function leaving(segment: Segment, vertex: SampledVertex): Vector {
  const { nodes } = segment.ends[0] === vertex ? segment : reversed(segment);
  return subtract(firstControl(nodes), nodes[0]);
}

/** The CAD's vertices that lie on no curve, and yet have no one normal. */
function findTips(
  body: SampledBody,
  isFree: (vertex: SampledVertex) => boolean,
  smoothAngle: number,
): SampledVertex[] {
  const normalsAt = new Map(body.vertices.filter(isFree).map((vertex) => [vertex, [] as Vector[]]));
  for (const face of body.faces) {
    for (const triangle of face.triangles) {
      triangle.sites.forEach(({ vertex }, corner) => {
        if (!normalsAt.has(vertex)) return;
        const points = pointsOfNodes(face.fitter.patch(triangle).nodes);
        // A cusp has no normal in its corner.
        const isCusp = triangle.sides[corner].border && triangle.sides[(corner + 2) % 3].border;
        if (isCusp) return;
        const normal = patchNormal(points, SHAPE_CHECKS[corner]);
        normalsAt.get(vertex)!.push(scale(normal, face.source.reversed ? -1 : 1));
      });
    }
  }
  const isTip = (normals: Vector[]): boolean =>
    normals.some((normal) => angleBetween(normal, normals[0]) > 2 * smoothAngle);
  return [...normalsAt].filter(([, normals]) => isTip(normals)).map(([vertex]) => vertex);
}
