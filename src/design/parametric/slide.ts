// Adds the motion along edges and faces, and inside, that keeps a mesh even as its corners move.
import {
  spreadDisplacement,
  deformInterior,
  type DeformationSettings,
} from '../../engine/deform/follow-boundary.js';
import { dot3, plusScaled, scale, subtract, type Vector } from '../../math/vector.js';
import type { NodeClassification } from '../classification/node-classification.js';
import { vectorAt } from '../compare/moments.js';
import { ArcLengthEdge } from '../morph/arc-length.js';
import { normalsOf, velocityOn } from './intersect.js';

/** What moves the shape stays as it is: the part normal to each edge and each face. */
export async function slide(
  classified: NodeClassification,
  velocities: Float64Array,
  deformation: DeformationSettings,
): Promise<void> {
  const { brep, cells, boundary } = classified;
  slideOnEdges(classified, velocities);
  const borders = classified.borders();
  const shifts = velocities.slice();
  for (const [face, nodes] of classified.insideFaces().entries()) {
    const outline = borders
      .filter(({ faces }) => faces.includes(face))
      .map((border) => border.nodes);
    const normals = nodes.map((node) => [
      brep.directionNear(brep.faces[face], vectorAt(cells.points, 3 * node)),
    ]);
    await spreadDisplacement(cells.points, shifts, outline, nodes, deformation);
    const drift = outline.length === 0 ? driftOf(velocities, nodes, normals) : undefined;
    nodes.forEach((node, i) =>
      adopt(velocities, node, drift ?? vectorAt(shifts, 3 * node), normals[i]),
    );
  }
  const isPrescribed = classified.prescribed();
  await deformInterior({ cells, boundary, isPrescribed }, velocities, deformation);
}

/** As a blend of the edge's ends. A loop has none, and slides as it drifts. */
function slideOnEdges({ brep, cells, ofNode }: NodeClassification, velocities: Float64Array): void {
  const nodeOfVertex = new Map(Array.from(ofNode, ([node, { vertex }]) => [vertex, node]));
  const nodesOfEdge = brep.edges.map((): number[] => []);
  for (const [node, { edge, vertex }] of ofNode)
    if (edge >= 0 && vertex < 0) nodesOfEdge[edge].push(node);
  brep.edges.forEach((edge, index) => {
    const nodes = nodesOfEdge[index];
    const points = nodes.map((node) => vectorAt(cells.points, 3 * node));
    const normals = points.map((point) => normalsOf(brep.directionNear(edge, point)));
    const drift = driftOf(velocities, nodes, normals);
    const [start = drift, end = drift] = edge.ends.map((vertex) =>
      nodeOfVertex.has(vertex) ? vectorAt(velocities, 3 * nodeOfVertex.get(vertex)!) : drift,
    );
    const curve = new ArcLengthEdge(brep, edge);
    nodes.forEach((node, i) => {
      const share = curve.shareOf(points[i]);
      adopt(velocities, node, plusScaled(scale(start, 1 - share), share, end), normals[i]);
    });
  });
}

/** The one velocity that best explains how some nodes move along their normals. */
function driftOf(velocities: Float64Array, nodes: number[], normals: Vector[][]): Vector {
  const speeds = nodes.flatMap((node, i) =>
    normals[i].map((normal) => dot3(normal, vectorAt(velocities, 3 * node))),
  );
  return velocityOn(normals.flat(), speeds).velocity;
}

/** Gives a node a velocity, but for the parts along some normals, which stay its own. */
function adopt(velocities: Float64Array, node: number, wanted: Vector, normals: Vector[]): void {
  const excess = subtract(vectorAt(velocities, 3 * node), wanted);
  for (const normal of normals) wanted = plusScaled(wanted, dot3(excess, normal), normal);
  velocities.set(wanted, 3 * node);
}
