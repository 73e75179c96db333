import { CavitasError } from '../../core/error.js';
import { counted, elementName, figure } from '../../core/words.js';
import { qualityOf } from '../../cpu/measure.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import { prepareAnyOrder } from '../../engine/curved-input.js';
import { loadCells } from '../../engine/load.js';
import { canCertify, certifyCells, summarise } from '../../engine/measure/certify.js';
import { ConformityGauge, conformityOf } from '../../engine/measure/conformity.js';
import { ComputeContext } from '../../gpu/compute-context.js';
import type { CellFacets } from '../../mesh/cell-facets.js';
import { describeCrossings } from '../../mesh/intersections/self-crossings.js';
import { Faults } from '../../mesh/mend/faults.js';
import { findFlatCells } from '../../mesh/mend/flat-cells.js';
import { inspect, type Mended } from '../../mesh/mend/mend.js';
import { areSolid } from '../../mesh/mend/orient.js';
import {
  cellBlocks,
  cellCount,
  cellDimension,
  DIMENSION_OF_TYPE,
  nodeCount,
  type Mesh,
} from '../../mesh/mesh.js';
import { isSimplex } from '../../mesh/shapes.js';
import { whyNotSimplices, type Simplices } from '../../mesh/simplices.js';
import { Sizing } from '../../metric/grading/sizing.js';
import { intersectionOf, sourcesOf } from '../../metric/resolve.js';
import { finiteVolumeOf } from './finite-volume.js';
import { CHECK_OPTIONS, type CheckOptions, type CheckReport } from './options.js';

/** Enough to see a pattern; `jacobians.invalid` has them all. */
const MOST_NAMED = 10;

type Measures = Pick<CheckReport, 'conformity' | 'cellQualities' | 'cellLengths'>;

/**
 * Says whether a mesh is valid, what a job would mend in it, and how well it follows a metric.
 * Curved triangles and tetrahedra are valid only if their Jacobians are proven positive.
 *
 * @example
 * const { valid, conformity } = await check(mesh, { metric: 0.1 });
 * console.log(valid, conformity?.unit);
 */
export async function check(mesh: Mesh, options: CheckOptions = {}): Promise<CheckReport> {
  // A job can start from these faults, so mending does not look for them.
  const ofShape = new Faults();
  let found: CellFacets | undefined;
  const { faults, notes, mended, isWellFormed } = inspect(mesh, (facets) => {
    found = facets;
    const cells = facets.runs.map(({ block }) => block);
    findFlatCells(mesh, cells, ofShape);
    const crossings = describeCrossings(mesh, cells, areSolid(mesh, cells) ? facets : undefined);
    for (const describe of crossings) ofShape.add(describe);
  });
  return ComputeContext.using(CHECK_OPTIONS, options, async (context) => {
    context.notes.push(...notes);
    const finiteVolume =
      mended && finiteVolumeOf(mended.mesh, mended.oldNodeOfNew ? undefined : found);
    // What follows needs their memory.
    found = undefined;
    const cells = isWellFormed ? cellBlocks(mesh) : [];
    const scaled = cells.some(canCertify) && (await certifyCells(context, mesh, mended !== null));
    const jacobians = scaled && summarise(scaled);
    if (jacobians) faults.push(...describeTangles(mesh, jacobians.invalid, scaled));
    const uncertified = cells.find((block) => block.order > 1 && !canCertify(block));
    if (uncertified)
      context.notes.push(
        `each order-${uncertified.order} ${uncertified.type} is judged by its corners alone`,
      );
    const isUsable = mended !== null && faults.length === 0;
    const measures = isUsable ? await measure(mesh, mended, options, context) : null;
    faults.push(...ofShape.list());
    const elements = Array.isArray(mesh?.elements)
      ? mesh.elements.filter((block) => block?.tags)
      : [];
    const valid = isUsable && faults.length === 0;
    return {
      ...context.report(valid ? 'done' : 'unmet'),
      valid,
      faults,
      vertices: mesh?.coordinates ? nodeCount(mesh) : 0,
      cells: cellCount({ ...mesh, elements }),
      conformity: null,
      ...measures,
      ...(finiteVolume && { finiteVolume }),
      ...(jacobians && { jacobians }),
      ...(scaled && options.perCell && { cellJacobians: Float32Array.from(scaled) }),
    };
  });
}

function describeTangles(mesh: Mesh, invalid: number[], scaled: Float64Array): string[] {
  const named = invalid.slice(0, MOST_NAMED).map((cell) => {
    let index = cell;
    const block = cellBlocks(mesh).find(({ tags }) => (index -= tags.length) < 0)!;
    const name = elementName(block, index + block.tags.length);
    return `${name} is tangled: its scaled Jacobian is ${figure(scaled[cell], 2)}`;
  });
  const rest = invalid.length - named.length;
  return rest > 0 ? [...named, `and ${counted(rest, 'more tangled cell')}`] : named;
}

/** Notes what the measures leave out. */
async function measure(
  input: Mesh,
  mended: Mended,
  { metric, perCell }: CheckOptions,
  context: ComputeContext,
): Promise<Measures | null> {
  const { notes } = context;
  const cells = cellBlocks(mended.mesh);
  const obstacle = !(cells.length === 1 && canCertify(cells[0])) && whyNotMeasured(mended.mesh);
  if (obstacle) {
    notes.push(`lengths and qualities are not measured, since ${obstacle}`);
    return null;
  }
  const noted = notes.length;
  const problem = await prepareAnyOrder(context, input, {}, mended);
  // What mending did is noted already, and a crossing is a fault here.
  notes.length = noted;
  const { mesh } = problem.background;
  const source = intersectionOf(await sourcesOf(metric ?? meanEdge(mesh), problem), mesh.dimension);
  const work = loadIfItFits(mesh);
  if (!work) {
    notes.push('lengths and qualities are not measured, since that would take over 4 GB');
    return null;
  }
  const sizing = new Sizing(work, source, {}, null);
  if (mesh.curved && mesh.space === 'plane') {
    const { CurvedMeasures } = await import('../curve/plane/measures.js');
    const curved = new CurvedMeasures(work, sizing, mesh.curved);
    curved.measureAll();
    const gauge = new ConformityGauge();
    curved.report(gauge);
    const quality = (cell: number): number => curved.qualityOf(cell);
    const length = (cell: number, a: number, b: number): number =>
      curved.shapes.lengthOf(cell, a, b);
    return { conformity: gauge.read(), ...(perCell && byCell(work, input, quality, length)) };
  }
  if (problem.layers) notes.push('lengths and qualities are those of the simplices alone');
  if (mesh.curved) notes.push("lengths and qualities are those of the cells' corners");
  const quality = (cell: number): number => qualityOf(work, cell);
  const length = (_: number, a: number, b: number): number => work.simd.edgeLength(a, b);
  const conformity = await conformityOf(work, context);
  return { conformity, ...(perCell && byCell(work, input, quality, length)) };
}

function loadIfItFits(mesh: Simplices): WorkMesh | null {
  try {
    return loadCells(mesh);
  } catch (error) {
    if (error instanceof CavitasError && error.options?.includes('parts')) return null;
    throw error;
  }
}

function whyNotMeasured(mesh: Mesh): string | null {
  const simplices = { ...mesh, elements: mesh.elements.filter(({ type }) => isSimplex(type)) };
  return whyNotSimplices(cellDimension(simplices) === cellDimension(mesh) ? simplices : mesh);
}

/** The work mesh has the input's simplices, in their order. */
function byCell(
  work: WorkMesh,
  input: Mesh,
  quality: (simplex: number) => number,
  lengthOf: (simplex: number, a: number, b: number) => number,
): Omit<Measures, 'conformity'> {
  const cellQualities = new Float32Array(cellCount(input)).fill(NaN);
  const cellLengths = cellQualities.slice();
  const { nodes, width } = work.topology;
  let [cell, simplex] = [0, 0];
  for (const { type, tags } of input.elements) {
    if (DIMENSION_OF_TYPE[type] !== work.dimension) continue;
    for (let e = 0; e < tags.length && isSimplex(type); e++, simplex++) {
      let [shortest, longest] = [Infinity, 0];
      for (let a = width * simplex, end = a + width; a < end; a++) {
        for (let b = a + 1; b < end; b++) {
          const length = lengthOf(simplex, nodes[a], nodes[b]);
          shortest = Math.min(shortest, length);
          longest = Math.max(longest, length);
        }
      }
      cellQualities[cell + e] = quality(simplex);
      cellLengths[cell + e] = longest * shortest > 1 ? longest : shortest;
    }
    cell += tags.length;
  }
  return { cellQualities, cellLengths };
}

/** Over the sides of all cells, so an edge counts once for each of its cells. */
function meanEdge({ blocks, dimension, points }: Simplices): number {
  const { nodes } = blocks[dimension];
  const axes = Math.max(3, dimension);
  let sum = 0;
  for (let at = 0; at < nodes.length; at++) {
    for (let other = at + 1; other % (dimension + 1) > 0; other++) {
      let squared = 0;
      for (let k = 0; k < axes; k++)
        squared += (points[axes * nodes[at] + k] - points[axes * nodes[other] + k]) ** 2;
      sum += Math.sqrt(squared);
    }
  }
  return (2 * sum) / (nodes.length * dimension);
}
