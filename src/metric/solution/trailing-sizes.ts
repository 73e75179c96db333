// A solution's error says little at a sharp trailing edge, though the lift is decided there.
import { NearestFinder } from '../../kernel/project/nearest.js';
import { patchesOf } from '../../kernel/surrogate/patches.js';
import { straightNetwork } from '../../kernel/surrogate/straight-network.js';
import { IntList } from '../../math/int-list.js';
import { OPEN_FACET } from '../../mesh/adjacency.js';
import type { Background } from '../../mesh/background.js';
import { gatherRows } from '../../mesh/blocks.js';
import { offsetFromRidge, trailingEdges } from '../../mesh/features/trailing-edges.js';
import type { TrailingEdge } from '../../mesh/features/trailing-edges.js';
import { distanceSource } from '../distance-source.js';
import type { MetricDomain } from '../domain.js';
import type { Resolved } from '../origin.js';

/** By dimension. These sizes reach to the far field, and along a whole wing that takes many cells. */
const GROWTH = [1, 1, 1.5, 2];

/** The input's own widths across each trailing edge, growing up to `size`. Null where there is none. */
export async function trailingSource(domain: MetricDomain, size: number): Promise<Resolved | null> {
  const { points, dimension } = domain.background.mesh;
  const edges = trailingEdgesOfInput(domain.background);
  if (edges.length === 0) return null;
  const way = new Float64Array(3);
  const widths = Float64Array.from(edges, ({ ridge, flanks }) => {
    const [one, other] = flanks.map((flank) => offsetFromRidge(points, 3, ridge, flank, way));
    // In space the first edge is as long as the size at its middle.
    if (dimension === 3) return Math.sqrt(one * other) / (1 + Math.log(GROWTH[3]) / 2);
    return Math.min(one, other);
  });
  // In the plane the ridge is a point, so the shorter of its edges stands for it.
  const ends = edges.flatMap(({ ridge, flanks }, edge) =>
    dimension === 3
      ? ridge
      : [...ridge, flanks[+(offsetFromRidge(points, 3, ridge, flanks[0], way) > widths[edge])]],
  );
  const patches = patchesOf(straightNetwork(gatherRows(points, 3, Uint32Array.from(ends)), 2));
  const finder = new NearestFinder(patches, Uint32Array.from(edges.keys()));
  const growth = GROWTH[dimension];
  return distanceSource(domain, finder, { kind: 'trailing', widths, widening: 1, growth, size });
}

export function trailingEdgesOfInput({ mesh, neighbours }: Background): TrailingEdge[] {
  const { space, dimension, blocks, points } = mesh;
  if (space !== 'plane' && space !== 'solid') return [];
  const cells = blocks[dimension].nodes;
  const [nodes, apexes] = [new IntList(), new IntList()];
  neighbours.forEach((other, at) => {
    if (other !== OPEN_FACET) return;
    const first = at - (at % (dimension + 1));
    for (let k = 1; k <= dimension; k++) nodes.push(cells[first + ((at + k) % (dimension + 1))]);
    apexes.push(cells[at]);
  });
  const facets = { size: dimension, nodes: Uint32Array.from(nodes.view()), apexes: apexes.items };
  return trailingEdges(points, 3, facets);
}
