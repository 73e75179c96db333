// The two things that can lead a morph: a new model, or a field.
import { CavitasError } from '../../core/error.js';
import type { Carriage } from '../../engine/deform/spread-displacement.js';
import type { Surrogate } from '../../kernel/surrogate/surrogate.js';
import { Hull } from '../../mesh/boundary-facets.js';
import { fieldProblem } from '../../mesh/mend/validate.js';
import { DIMENSION_OF_TYPE, nodeCount, type Field, type Mesh } from '../../mesh/mesh.js';
import { mendedCells, type Cells } from '../../mesh/mixed-cells.js';
import { Seats } from '../classification/node-classification.js';
import { revise } from '../classification/revision.js';
import type { Placement } from '../compare/motion.js';
import type { Versions } from '../remesh/cavity-models.js';
import { boundaryShifts } from './boundary.js';
import { keepPeriodic } from './periodic.js';
import { refuseOtherTopology } from './topology.js';

export interface Lead {
  cells: Cells;
  hull: Hull;
  /** 1 for the nodes of the boundary, which the others follow. */
  isLed: Uint8Array;
  shifts(carriage: Carriage): Promise<Float64Array>;
  /** Both are there if a model leads. */
  versions?: Versions;
  geometry?: Surrogate;
  placement: Placement | null;
  notes: string[];
}

export function leadOfModels(mesh: Mesh, [from, to]: Surrogate[]): Lead {
  const { cells, hull, comparison, before, samples, notes } = revise(mesh, from, to);
  refuseOtherTopology(comparison);
  const seats = new Seats(cells, hull, before);
  const { fresh, faces, edges } = comparison;
  const isLed = seats.leaders();
  return {
    cells,
    hull,
    isLed,
    async shifts(carriage) {
      const shifts = await boundaryShifts(seats, comparison, carriage);
      keepPeriodic(cells, shifts, (node) => (seats.ofNode.get(node)?.vertex ?? -1) >= 0);
      return shifts;
    },
    versions: { before, after: fresh, faces, edges, samples },
    geometry: to,
    placement: before === comparison.given ? null : comparison.placement,
    notes,
  };
}

export function leadOfField(input: Mesh, displacement: Field | string, scale: number): Lead {
  const { values, components } = displacementOf(input, displacement);
  const { mesh, cells, notes, oldNodeOfNew } = mendedCells(input);
  const hull = new Hull(cells);
  const isLed = new Uint8Array(cells.nodeCount);
  for (const { nodes } of hull.facets) for (const node of nodes) isLed[node] = 1;
  for (const { type, nodes } of mesh.elements)
    if (DIMENSION_OF_TYPE[type] === hull.size - 1) for (const node of nodes) isLed[node] = 1;
  const shifts = new Float64Array(cells.points.length).map((_, at) => {
    const [node, axis] = [Math.floor(at / 3), at % 3];
    const old = oldNodeOfNew?.[node] ?? node;
    const shift = isLed[node] && axis < components ? scale * values[components * old + axis] : 0;
    if (Number.isFinite(shift) && (cells.space !== 'plane' || axis < 2 || shift === 0))
      return shift;
    const fault = Number.isFinite(shift) ? 'leaves the plane' : 'is not finite';
    throw new CavitasError('invalid-mesh', `vertex ${old + 1}: its displacement ${fault}.`);
  });
  keepPeriodic(cells, shifts, () => true);
  return { cells, hull, isLed, shifts: async () => shifts.slice(), placement: null, notes };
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
