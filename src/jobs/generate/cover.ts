// What becomes of a kept mesh where the new cells cover it.
import { counted } from '../../core/words.js';
import { holderOf } from '../../cpu/corner-lists.js';
import { NONE } from '../../cpu/topology.js';
import type { Layers } from '../../mesh/layers.js';
import type { Assembly } from './assemble.js';
import type { Filling } from './fill/regions.js';
import { withoutCovered, withPyramids, type KeptBoundary } from './kept.js';

/** The cell on a facet of the kept boundary, or NONE. */
function cellOn({ surface, topology }: Filling, vertices: number[]): number {
  const corners = vertices.map((v) => surface.pinned[v]);
  return holderOf(topology, corners);
}

/** The assembly with pyramids on the quadrilaterals that a filling covers; null if it covers none. */
export function withCaps(
  assembly: Assembly,
  boundary: KeptBoundary,
  filling: Filling,
  notes: string[],
): Assembly | null {
  const bare = boundary.quadrilaterals.filter((corners) => cellOn(filling, corners) !== NONE);
  if (bare.length === 0) return null;
  const quadrilaterals = bare.map((corners) => corners.map((v) => boundary.nodes[v]));
  const tags = bare.map((corners) => filling.topology.tags[cellOn(filling, corners)]);
  const covered = new Set(quadrilaterals.map((corners) => corners.toSorted().join()));
  const kept = withoutCovered(assembly.kept!, (corners) => covered.has(corners.toSorted().join()));
  notes.push(`put ${counted(bare.length, 'pyramid')} on the kept mesh's quadrilaterals`);
  return { ...assembly, kept: withPyramids(kept, quadrilaterals, tags) };
}

export function layersOf(assembly: Assembly, boundary: KeptBoundary, filling: Filling): Layers {
  const { surface, topology } = filling;
  const vertexOfNode = new Map(Array.from(boundary.nodes, (node, vertex) => [node, vertex]));
  const isCovered = (nodes: number[]): boolean => {
    const vertices = nodes.map((node) => vertexOfNode.get(node) ?? NONE);
    return !vertices.includes(NONE) && cellOn(filling, vertices) !== NONE;
  };
  const shared = boundary.nodes.filter((_, v) => topology.ballSize[surface.pinned[v]] > 0);
  return { mesh: withoutCovered(assembly.kept!, isCovered), tag: assembly.spareTag, shared };
}
