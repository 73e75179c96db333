// What each node of a boundary must stay on.
import { plusScaled, type Vector } from '../../math/vector.js';
import type { NodeClassification, NodeEntities } from '../classification/node-classification.js';
import { vectorAt } from '../compare/moments.js';
import type { Probe } from './differences.js';
import { normalsOf, velocityOn } from './intersect.js';
import { levelsAt, type AnalyticSurface, type Level } from './surfaces.js';

/** The node's speed along `normal` is that of a primitive's surface, or of the foot of a probe. */
export type Constraint = { normal: Vector; face: number } & (
  { surface: number; level: Level } | { probe: number; way: number }
);

/** Newton's steps from a node on the surrogate to the exact meeting of its surfaces. */
const SETTLING_STEPS = 2;
const AXES: Vector[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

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
    faces.flatMap((face) =>
      surfacesOfFace[numberOf(face) - 1].flatMap((surface) =>
        levelsAt(surfaces[surface], point, reach).map((level) => ({
          normal: level.normal,
          face: numberOf(face),
          surface,
          level,
        })),
      ),
    );
  const constraintsAt = ({ faces, edge, vertex }: NodeEntities, given: Vector): Constraint[] => {
    let point = vertex >= 0 ? brep.vertices[vertex].centre : given;
    for (let step = 0; step < SETTLING_STEPS; step++) {
      const levels = closedForms(faces, point).map(({ level }) => level);
      const { velocity } = velocityOn(
        levels.map(({ normal }) => normal),
        levels.map(({ height }) => height),
      );
      point = plusScaled(point, -1, velocity);
    }
    const probed = (part: Probe['part'], face: number, direction?: Vector): Constraint[] => {
      const probe = probes.push({ part, face: numberOf(face) - 1, point, direction }) - 1;
      return waysOf(part, direction).map((normal, way) => ({
        normal,
        face: numberOf(face),
        probe,
        way,
      }));
    };
    const exact = closedForms(faces, point);
    const free = faces.filter((face) => surfacesOfFace[numberOf(face) - 1].length === 0);
    // No other face tells where a tip is, a border, or an edge at which a face meets itself.
    const edges = vertex >= 0 ? brep.vertices[vertex].edges : edge >= 0 ? [edge] : [];
    const isLone = edges.some((one) => brep.edges[one].faces.length === 1);
    if (vertex >= 0 && (isLone || (edges.length === 0 && free.length > 0)))
      return probed('vertices', faces[0]);
    if (isLone) return probed('edges', faces[0], brep.directionNear(brep.edges[edge], point));
    return [
      ...exact,
      ...free.flatMap((face) => probed('faces', face, brep.directionNear(brep.faces[face], point))),
    ];
  };
  const ofNode = new Map(
    Array.from(classified.ofNode, ([node, snap]) => [
      node,
      constraintsAt(snap, vectorAt(cells.points, 3 * node)),
    ]),
  );
  return { ofNode, probes };
}

/** The directions in which a probe tells how its entity moves, given its normal or its tangent. */
export function waysOf(part: Probe['part'], direction?: Vector): Vector[] {
  return part === 'vertices' ? AXES : part === 'edges' ? normalsOf(direction!) : [direction!];
}
