// What each node of a boundary must stay on.
import { plusScaled, type Vector } from '../../math/vector.js';
import type { NodeClassification, NodeEntities } from '../classification/node-classification.js';
import { vectorAt } from '../compare/moments.js';
import { COORDINATE_AXES } from '../compare/motion.js';
import type { Probe } from './differences.js';
import { normalsOf, velocityOn } from './intersect.js';
import { levelsAt, type AnalyticSurface, type Level } from './surfaces.js';

/** The node's speed along `normal` is that of a primitive's surface, or of the foot of a probe. */
export type Constraint = { normal: Vector; face: number } & (
  { surface: number; level: Level } | { probe: number; way: number }
);

/** Newton's steps from a node on the surrogate to the exact meeting of its surfaces. */
const SETTLING_STEPS = 2;

export function constraintsOf(
  classified: NodeClassification,
  surfacesOfFace: number[][],
  surfaces: AnalyticSurface[],
): { ofNode: Map<number, Constraint[]>; probes: Probe[] } {
  const { brep, cells } = classified;
  const probes: Probe[] = [];
  const numberOf = (face: number): number => brep.faces[face].number;
  const reach = 1e-7 * brep.size;

  const closedForms = (faces: number[], point: Vector): (Constraint & { level: Level })[] =>
    faces.map(numberOf).flatMap((face) =>
      surfacesOfFace[face - 1].flatMap((surface) => {
        const levels = levelsAt(surfaces[surface], point, reach);
        return levels.map((level) => ({ normal: level.normal, face, surface, level }));
      }),
    );
  const constraintsAt = ({ faces, edge, vertex }: NodeEntities, given: Vector): Constraint[] => {
    let point = vertex >= 0 ? brep.vertices[vertex].centre : given;
    for (let step = 0; step < SETTLING_STEPS; step++) {
      const levels = closedForms(faces, point).map(({ level }) => level);
      const normals = levels.map(({ normal }) => normal);
      const heights = levels.map(({ height }) => height);
      point = plusScaled(point, -1, velocityOn(normals, heights).velocity);
    }
    const probed = (part: Probe['part'], face: number, direction?: Vector): Constraint[] => {
      const number = numberOf(face);
      const probe = probes.push({ part, face: number - 1, point, direction }) - 1;
      return waysOf(part, direction).map((normal, way) => ({ normal, face: number, probe, way }));
    };
    const exact = closedForms(faces, point);
    const free = faces.filter((face) => surfacesOfFace[numberOf(face) - 1].length === 0);
    // No other face tells where a tip is, a border, or an edge at which a face meets itself.
    const edges = vertex >= 0 ? brep.vertices[vertex].edges : edge >= 0 ? [edge] : [];
    const isLone = edges.some((one) => brep.edges[one].faces.length === 1);
    if (vertex >= 0 && (isLone || (edges.length === 0 && free.length > 0)))
      return probed('vertices', faces[0]);
    if (isLone) return probed('edges', faces[0], brep.directionNear(brep.edges[edge], point));
    const directionOn = (face: number): Vector => brep.directionNear(brep.faces[face], point);
    return [...exact, ...free.flatMap((face) => probed('faces', face, directionOn(face)))];
  };
  const ofNode = new Map<number, Constraint[]>();
  for (const [node, entities] of classified.ofNode)
    ofNode.set(node, constraintsAt(entities, vectorAt(cells.points, 3 * node)));
  return { ofNode, probes };
}

/** The directions in which a probe tells how its entity moves, given its normal or its tangent. */
export function waysOf(part: Probe['part'], direction?: Vector): Vector[] {
  if (part === 'vertices') return COORDINATE_AXES;
  return part === 'edges' ? normalsOf(direction!) : [direction!];
}
