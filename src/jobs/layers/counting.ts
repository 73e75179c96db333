// A count of cells that was asked for includes the layers'.
import { facetNormal } from '../../cpu/heights.js';
import { FACTOR, STRIDE } from '../../cpu/vertices.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import type { Adaptation } from '../../engine/adaptation.js';
import { hostCounterOf } from '../../engine/backends/host-backend.js';
import { sumOf } from '../../math/numbers.js';
import { solveLower } from '../../math/symmetric.js';
import { normalise } from '../../math/vector.js';
import { UNIT_VOLUME } from '../../mesh/simplices.js';

/** By dimension: about how many simplices a wall facet adds, as their sizes grow away from its stack. */
const GRADED_CELLS = [0, 0, 4, 20];

const normal = new Float64Array(3);

/** How many unit facets a wall facet comes to, in the metric of its corners. */
function idealFacets(mesh: WorkMesh, facet: number): number {
  const corners = mesh.topology.cornersOf(facet);
  const logs = sumOf(corners, (v) => {
    const area = facetNormal(mesh, facet, normal);
    solveLower(mesh.vertices.records, STRIDE * v + FACTOR, normal);
    return Math.log(area * mesh.vertices.densityOf(v) * normalise(normal));
  });
  return Math.exp(logs / corners.length) / UNIT_VOLUME[corners.length - 1];
}

/** The cells that a wall facet is to cost, with a stack of some depth. */
export function cellsOver(
  mesh: WorkMesh,
  facet: number,
  depthFor: (facets: number) => number,
): number {
  const count = idealFacets(mesh, facet);
  return count * (depthFor(count) + GRADED_CELLS[mesh.topology.sizeOf(facet)]);
}

/** Scales the solution's metric, so that the simplices and the layers together come to the count. */
export async function fitWithLayers(
  adaptation: Adaptation,
  layerCells: () => number,
  refreshLayers?: () => void,
): Promise<void> {
  const core = hostCounterOf(adaptation);
  if (adaptation.budget) adaptation.sizing.regrade();
  await adaptation.budget?.fit({
    cellCount: core.cellCount,
    refresh: () => core.refresh().then(refreshLayers),
    idealCount: async () => (await core.idealCount()) + layerCells(),
  });
}
