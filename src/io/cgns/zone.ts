// One zone of a file that is being read.
import type { ElementBlock } from '../../mesh/mesh.js';
import { dimensionOf, readSections, type Section } from './read-sections.js';
import type { StoredNode } from './read-tree.js';
import { readGrid, type ZoneGrid } from './zone-grid.js';

export interface Zone extends ZoneGrid {
  sections: Section[];
  /** Of its cells, or -1. */
  dimension: number;
  /** The facets of conditions that the file gives by their vertices alone. */
  addedFacets: ElementBlock[];
  /** Where its vertices start among those of all zones. */
  firstVertex: number;
}

export function readZone(node: StoredNode, physicalDimension: 2 | 3, version: number): Zone {
  const grid = readGrid(node, physicalDimension);
  const sections = readSections(grid, version);
  const dimension = sections.reduce(
    (highest, { blocks }) => Math.max(highest, ...blocks.map(dimensionOf)),
    -1,
  );
  return { ...grid, sections, dimension, addedFacets: [], firstVertex: 0 };
}

export function blocksOf({ sections, addedFacets }: Zone): ElementBlock[] {
  return [...sections.flatMap(({ blocks }) => blocks), ...addedFacets];
}

/** 1 for each of some vertices of a zone. */
export function flagsOf({ vertexCount }: Zone, vertices: Uint32Array): Uint8Array {
  const flags = new Uint8Array(vertexCount);
  for (const vertex of vertices) flags[vertex] = 1;
  return flags;
}

export function areAllIn(flags: Uint8Array, block: ElementBlock, element: number): boolean {
  const size = block.nodes.length / block.tags.length;
  for (let k = 0; k < size; k++) if (!flags[block.nodes[size * element + k]]) return false;
  return true;
}
