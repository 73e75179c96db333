// The two things that can drive a morph: a new model, or a field.
import { CavitasError } from '../../core/error.js';
import { counted } from '../../core/words.js';
import type { DeformationSettings } from '../../engine/deform/follow-boundary.js';
import type { Surrogate } from '../../kernel/surrogate/surrogate.js';
import { boxAround, boxDiagonal } from '../../math/bounds.js';
import { RigidMotion } from '../../math/rigid-motion.js';
import { BoundaryFacets } from '../../mesh/boundary-facets.js';
import { fieldProblem } from '../../mesh/mend/validate.js';
import { DIMENSION_OF_TYPE, nodeCount, type Field, type Mesh } from '../../mesh/mesh.js';
import { mendedCells, type Cells } from '../../mesh/mixed-cells.js';
import { PeriodicPairs } from '../../mesh/periodic-pairs.js';
import { NodeClassification } from '../classification/node-classification.js';
import { revisionOf } from '../classification/revision.js';
import type { Comparison } from '../compare/compare.js';
import type { Matching } from '../compare/matching.js';
import type { Placement } from '../compare/motion.js';
import type { Versions } from '../remesh/cavity-models.js';
import { boundaryShifts } from './boundary.js';

export interface BoundaryMotion {
  cells: Cells;
  boundary: BoundaryFacets;
  /** 1 for the nodes of the boundary, which the others follow. */
  isPrescribed: Uint8Array;
  shifts(deformation: DeformationSettings): Promise<Float64Array>;
  /** Both are there if a model drives the morph. */
  versions?: Versions;
  geometry?: Surrogate;
  placement: Placement | null;
  notes: string[];
}

export function motionOfModels(mesh: Mesh, [from, to]: Surrogate[]): BoundaryMotion {
  const { cells, boundary, comparison, before, samples, notes } = revisionOf(mesh, from, to);
  refuseOtherTopology(comparison);
  const classified = new NodeClassification(cells, boundary, before);
  const { fresh, faces, edges } = comparison;
  const isPrescribed = classified.prescribed();
  return {
    cells,
    boundary,
    isPrescribed,
    async shifts(deformation) {
      const shifts = await boundaryShifts(classified, comparison, deformation);
      keepPeriodic(cells, shifts, (node) => (classified.ofNode.get(node)?.vertex ?? -1) >= 0);
      return shifts;
    },
    versions: { before, after: fresh, faces, edges, samples },
    geometry: to,
    placement: before === comparison.given ? null : comparison.placement,
    notes,
  };
}

export function motionOfField(
  input: Mesh,
  displacement: Field | string,
  scale: number,
): BoundaryMotion {
  const { values, components } = displacementOf(input, displacement);
  const { mesh, cells, notes, oldNodeOfNew } = mendedCells(input);
  const boundary = new BoundaryFacets(cells);
  const isPrescribed = new Uint8Array(cells.nodeCount);
  for (const { nodes } of boundary.facets) for (const node of nodes) isPrescribed[node] = 1;
  for (const { type, nodes } of mesh.elements)
    if (DIMENSION_OF_TYPE[type] === boundary.size - 1)
      for (const node of nodes) isPrescribed[node] = 1;
  const shifts = new Float64Array(cells.points.length).map((_, at) => {
    const [node, axis] = [Math.floor(at / 3), at % 3];
    const old = oldNodeOfNew?.[node] ?? node;
    const shift =
      isPrescribed[node] && axis < components ? scale * values[components * old + axis] : 0;
    if (Number.isFinite(shift) && (cells.space !== 'plane' || axis < 2 || shift === 0))
      return shift;
    const fault = Number.isFinite(shift) ? 'leaves the plane' : 'is not finite';
    throw new CavitasError('invalid-mesh', `vertex ${old + 1}: its displacement ${fault}.`);
  });
  keepPeriodic(cells, shifts, () => true);
  return {
    cells,
    boundary,
    isPrescribed,
    shifts: async () => shifts.slice(),
    placement: null,
    notes,
  };
}

function displacementOf(mesh: Mesh, wanted: Field | string): Field {
  const names = Object.keys(mesh.fields ?? {});
  if (typeof wanted === 'string' && !names.includes(wanted)) {
    const held = names.length ? names.map((name) => `"${name}"`).join(', ') : 'none';
    throw new CavitasError('invalid-option', `the mesh has no field "${wanted}". It has ${held}.`);
  }
  const field = typeof wanted === 'string' ? mesh.fields![wanted] : wanted;
  const problem =
    field?.at === 'nodes' && field.kind === 'vector' && field.components >= 2
      ? fieldProblem(field, nodeCount(mesh))
      : 'it is no vector at the nodes';
  if (problem)
    throw new CavitasError('invalid-option', `the displacement will not do: ${problem}.`);
  return field;
}

/** Of the mesh's size: matched nodes are off their motion by rounding, and moved ones by sampling. */
const MATCHED = 1e-4;

/**
 * Moves the second node of each periodic pair to the image of the first. The motion is the one
 * between the pairs that `isCorner`, or else the one that it was.
 */
function keepPeriodic(
  { mesh, points }: Cells,
  shifts: Float64Array,
  isCorner: (node: number) => boolean,
): void {
  const tolerance = MATCHED * boxDiagonal(boxAround(points));
  for (const pairs of mesh.periodic ?? []) {
    const old = pairs.length > 0 && RigidMotion.through(points, pairs, tolerance);
    if (!old) continue;
    const moved = points.map((x, at) => x + shifts[at]);
    const corners = pairs.filter((_, at) => isCorner(pairs[at]) && isCorner(pairs[at ^ 1]));
    const motion = corners.length > 0 ? RigidMotion.through(moved, corners, tolerance) : old;
    if (!motion) {
      const message = 'the periodic boundaries would no longer be images of each other.';
      throw new CavitasError('invalid-geometry', message);
    }
    new PeriodicPairs([pairs], [motion]).forEach((_, image, imageIn) =>
      imageIn!(moved).forEach((x, k) => (shifts[3 * image + k] = x - points[3 * image + k])),
    );
  }
}

const NOUNS = { faces: 'face', edges: 'edge', vertices: 'vertex' } as const;

/** A mesh can keep its connectivity only where every face, edge and vertex has just one successor. */
function refuseOtherTopology(comparison: Comparison): void {
  const difference = differenceOf(comparison);
  if (!difference) return;
  const message = `the models have different topologies (${difference}), so no mesh can be morphed from one to the other. Use remesh.`;
  throw new CavitasError('invalid-geometry', message);
}

function differenceOf(comparison: Comparison): string | null {
  const { old, fresh, faces, edges, vertices } = comparison;
  for (const part of ['faces', 'edges', 'vertices'] as const) {
    if (!comparison[part].isOneToOne) return describeMismatch(comparison[part], NOUNS[part]);
  }
  const keyOf = (numbers: number[]): string => numbers.toSorted().join();
  const areAlike = (own: number[], theirs: number[], { freshOfOld }: Matching): boolean =>
    keyOf(own.map((one) => freshOfOld[one][0])) === keyOf(theirs);
  const rejoined = edges.matches.find((match) => {
    const [edge, partner] = [old.edges[match.old], fresh.edges[match.fresh]];
    return (
      !areAlike(edge.faces, partner.faces, faces) || !areAlike(edge.ends, partner.ends, vertices)
    );
  });
  return rejoined ? `edge ${old.edges[rejoined.old].number} has other neighbours` : null;
}

function describeMismatch({ added, removed }: Matching, noun: string): string {
  const changes = Object.entries({ added, removed })
    .filter(([, list]) => list.length > 0)
    .map(([change, list]) => `${counted(list.length, noun)} ${change}`);
  return changes.join(', ') || `${noun === 'edge' ? 'an' : 'a'} ${noun} was split or merged`;
}
