// A solution's error says little at a sharp trailing edge, though the lift is decided there.
import { NearestFinder } from '../../kernel/project/nearest.js';
import { patchesOf } from '../../kernel/surrogate/patches.js';
import { straightNetwork } from '../../kernel/surrogate/straight-network.js';
import { IntList } from '../../math/int-list.js';
import { addScaled, between } from '../../math/vector.js';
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

/**
 * The input's own widths across each trailing edge, or `widest` if that is less, growing up to
 * `size`. Null where there is none.
 */
export async function trailingSource(
  domain: MetricDomain,
  size: number,
  widest: number = Infinity,
): Promise<Resolved | null> {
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
  const nearerFlank = (edge: number): number => {
    const { ridge, flanks } = edges[edge];
    return flanks[+(offsetFromRidge(points, 3, ridge, flanks[0], way) > widths[edge])];
  };
  const ends = edges.flatMap(({ ridge }, edge) => [ridge[0], ridge[1] ?? nearerFlank(edge)]);
  const corners = gatherRows(points, 3, Uint32Array.from(ends));
  // In the plane the ridge is a point, so as much of its shorter edge as is wanted stands for it.
  for (let at = 0; dimension === 2 && at < corners.length; at += 6) {
    between(corners, at + 3, at, way);
    addScaled(corners, at + 3, Math.max(0, 1 - widest / widths[at / 6]), way, 0);
  }
  const patches = patchesOf(straightNetwork(corners, 2));
  const finder = new NearestFinder(patches, Uint32Array.from(edges.keys()));
  const law = { widths: widths.map((width) => Math.min(width, widest)), widening: 1, size };
  return distanceSource(domain, finder, { kind: 'trailing', ...law, growth: GROWTH[dimension] });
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
