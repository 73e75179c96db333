import { CavitasError, refuseOption } from '../../core/error.js';
import { checkOptions, withDefaults } from '../../core/options.js';
import { cornersOf, mergeBlocks } from '../../mesh/blocks.js';
import { liftedField } from '../../mesh/field-dimensions.js';
import { mendMesh, newTag } from '../../mesh/mend/mend.js';
import { cellBlocks, DIMENSION_OF_TYPE, nodeCount } from '../../mesh/mesh.js';
import type { ElementBlock, Mesh } from '../../mesh/mesh.js';
import { cellsThatFit } from '../../metric/counting/predict.js';
import { faceOutward } from './face-outward.js';
import { EXTRUDE_OPTIONS, type ExtrudeOptions } from './options.js';
import { assertFilling, assertLinear, Pieces } from './simplex-mesh.js';

/**
 * Makes a space-time mesh, whose last coordinate is time: tetrahedra of triangles, or pentatopes of
 * tetrahedra. Tags and fields carry over. Its two ends get new tags, named `start` and `end`.
 *
 * @example
 * const { mesh: spaceTime } = extrude(mesh, { to: 2, steps: 4 });
 */
export function extrude(
  input: Mesh,
  options: ExtrudeOptions = {},
): { mesh: Mesh; notes: string[] } {
  const ignored = checkOptions(EXTRUDE_OPTIONS, options);
  const { from, to, steps } = withDefaults(EXTRUDE_OPTIONS, options);
  if (from >= to) refuseOption(`time must run forward, not from ${from} to ${to}.`);
  const { mesh, notes } = mendMesh(inItsPlane(input));
  notes.unshift(...ignored);
  assertLinear(mesh, 'extruded');
  assertFilling(mesh, [2, 3], 'extruded');
  if (mesh.periodic) notes.push('periodic pairs are left out');

  const { dimension, coordinates } = mesh;
  const count = nodeCount(mesh);
  const [cells] = cellBlocks(mesh);
  refuseIfTooMany(steps * (dimension + 1) * cells.tags.length);
  const points = new Float64Array((dimension + 1) * count * (steps + 1));
  for (let step = 0, at = 0; step <= steps; step++) {
    const time = step === steps ? to : from + ((to - from) * step) / steps;
    for (let v = 0; v < count; v++) {
      for (let k = 0; k < dimension; k++) points[at++] = coordinates[dimension * v + k];
      points[at++] = time;
    }
  }

  const swept = mesh.elements.map((block) => sweep(block, count, steps));
  const firstTag = newTag(mesh);
  const ends = [0, 1].map((end) => {
    const nodes = cells.nodes.map((v) => v + end * steps * count);
    return { type: cells.type, order: 1, nodes, tags: cells.tags.map(() => firstTag + end) };
  });
  const tagNames = [
    ...(mesh.tagNames ?? []).map((entry) => ({ ...entry, dimension: entry.dimension + 1 })),
    ...['start', 'end'].map((name, end) => ({ dimension, tag: firstTag + end, name })),
  ];
  const nodeRows = new Uint32Array(count * (steps + 1)).map((_, v) => v % count);
  const rows = { nodes: nodeRows, cells: swept[mesh.elements.indexOf(cells)].origins() };
  const fields = Object.entries(mesh.fields ?? {}).map(([name, field]) => [
    name,
    // A tensor gains what a metric needs for edges one step long.
    liftedField(field, rows[field.at], dimension, ((to - from) / steps) ** -2),
  ]);
  const result = mergeBlocks({
    dimension: (dimension + 1) as Mesh['dimension'],
    coordinates: points,
    elements: [...swept.map((pieces) => pieces.finish()), ...ends],
    tagNames,
    ...(fields.length > 0 && { fields: Object.fromEntries(fields) }),
  });
  // Mending orients the cells.
  return { mesh: faceOutward(mendMesh(result).mesh), notes };
}

function refuseIfTooMany(cells: number): void {
  const most = cellsThatFit();
  if (cells <= most) return;
  const message = `that would be ${cells.toLocaleString('en')} cells, and memory holds ${most.toLocaleString('en')}. Take fewer steps.`;
  throw new CavitasError('too-large', message);
}

/** A planar mesh that is saved in 3D loses its z, which becomes time. */
function inItsPlane(mesh: Mesh): Mesh {
  const { dimension, coordinates } = mesh ?? {};
  const isLevel =
    dimension === 3 && coordinates?.every((value, at) => at % 3 < 2 || value === coordinates[2]);
  return isLevel
    ? { ...mesh, dimension: 2, coordinates: coordinates.filter((_, at) => at % 3 < 2) }
    : mesh;
}

/** Each prism is cut like a staircase in the order of its vertices' numbers, so neighbours conform. */
function sweep(block: ElementBlock, count: number, steps: number): Pieces {
  const dimension = DIMENSION_OF_TYPE[block.type];
  const pieces = new Pieces(block, dimension + 1);
  for (let e = 0; e < block.tags.length; e++) {
    const sorted = cornersOf(block, e).sort((a, b) => a - b);
    for (let step = 0; step < steps; step++) {
      for (let k = 0; k <= dimension; k++) {
        const stair = [...sorted.slice(0, k + 1), ...sorted.slice(k).map((v) => v + count)];
        const piece = stair.map((v) => v + step * count);
        pieces.add(piece, e);
      }
    }
  }
  return pieces;
}
