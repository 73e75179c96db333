import { Certifier } from '../../cpu/certifier.js';
import type { ElementArrays } from '../../gpu/certify.js';
import type { ComputeContext } from '../../gpu/compute-context.js';
import { Lagrange } from '../../mesh/lagrange.js';
import { Faults } from '../../mesh/mend/faults.js';
import { areSolid, findInverted, flip } from '../../mesh/mend/orient.js';
import { cellBlocks, cellCount, cellDimension } from '../../mesh/mesh.js';
import type { ElementBlock, Mesh } from '../../mesh/mesh.js';
import type { Jacobians } from './report.js';

const BINS = 10;
/** Past this order the nodes' own polynomials swing too wildly for f64. */
const HIGHEST_ORDER = 10;

/** Each element's scaled Jacobian. The device proves what it can, and the host the rest. */
export async function scaledJacobians(
  context: ComputeContext,
  cells: ElementArrays,
  element: Lagrange,
): Promise<Float64Array> {
  const { points, axes, nodes, isSurface } = cells;
  const certifier = new Certifier(element, isSurface);
  const { jacobian } = certifier;
  const scaled = await context.run(
    async (session) =>
      (await import('../../gpu/certify.js')).certifyOnDevice(session, cells, jacobian.tables),
    () => new Float64Array(nodes.length / element.count).fill(NaN),
  );
  for (let e = 0; e < scaled.length; e++) {
    if (!Number.isNaN(scaled[e])) continue;
    jacobian.load(points, axes, nodes, element.count * e);
    scaled[e] = certifier.certify();
  }
  return scaled;
}

export function canCertify({ type, order }: ElementBlock): boolean {
  return (type === 'triangle' || type === 'tetrahedron') && order > 1 && order <= HIGHEST_ORDER;
}

/**
 * The scaled Jacobian of each cell of a well-formed mesh, and NaN for one that is no curved
 * simplex. If the mesh can be mended, a cell that mending would turn over is judged as turned.
 */
export async function certifyCells(
  context: ComputeContext,
  mesh: Mesh,
  isMendable: boolean,
): Promise<Float64Array> {
  const dimension = cellDimension(mesh);
  const blocks = cellBlocks(mesh);
  const isSurface = !areSolid(mesh, blocks);
  const scaled = new Float64Array(cellCount(mesh)).fill(NaN);
  let first = 0;
  for (const block of blocks) {
    first += block.tags.length;
    if (!canCertify(block) || mesh.dimension > 3) continue;
    const { nodes } = isMendable
      ? flip(block, findInverted(mesh, block, !isSurface, new Faults()))
      : block;
    const cells = { points: mesh.coordinates, axes: mesh.dimension, nodes, isSurface };
    const found = await scaledJacobians(context, cells, Lagrange.of(dimension, block.order));
    scaled.set(found, first - found.length);
  }
  return scaled;
}

export function summarise(scaled: Float64Array): Jacobians {
  const counts = new Array<number>(BINS + 1).fill(0);
  const invalid: number[] = [];
  let [least, sum, cells] = [Infinity, 0, 0];
  scaled.forEach((value, cell) => {
    if (Number.isNaN(value)) return;
    if (value <= 0) invalid.push(cell);
    counts[value <= 0 ? 0 : 1 + Math.min(BINS - 1, Math.floor(BINS * value))]++;
    least = Math.min(least, value);
    sum += value;
    cells++;
  });
  const bounds = counts.map((_, bin) => (bin === 0 ? -1 : (bin - 1) / BINS));
  return { cells, invalid, least, mean: sum / cells, histogram: { bounds, counts } };
}
