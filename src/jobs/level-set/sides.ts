import { facetNeighbours } from '../../mesh/adjacency.js';
import { mergeBlocks } from '../../mesh/blocks.js';
import { newTag } from '../../mesh/mend/mend.js';
import { cellBlocks, nodeCount, SIMPLEX_OF_DIMENSION, type Mesh } from '../../mesh/mesh.js';
import { SHAPES } from '../../mesh/shapes.js';
import type { Cut } from './cut.js';

/** The facets of the cells below the contour that face those above it, pointing up. */
export function facetsBetween({ mesh, isAbove }: Cut, alsoOpen = false): Uint32Array {
  const [{ type, nodes }] = cellBlocks(mesh);
  const { corners: size, facets } = SHAPES[type];
  const found: number[] = [];
  facetNeighbours(nodes, size, nodeCount(mesh)).forEach((other, slot) => {
    const cell = Math.floor(slot / size);
    if (isAbove[cell] || !(other < 0 ? alsoOpen : isAbove[other])) return;
    for (const k of facets[slot % size]) found.push(nodes[size * cell + k]);
  });
  return Uint32Array.from(found);
}

/** Makes regions 2k − 1 below and 2k above of the k-th region, and lists the interface under a new tag. */
export function withSides(cut: Cut): { mesh: Mesh; interfaceTag: number } {
  const { mesh, isAbove } = cut;
  const [cells] = cellBlocks(mesh);
  const dimension = SHAPES[cells.type].corners - 1;
  const regions = [...new Set(cells.tags)].sort((a, b) => a - b);
  const placeOfRegion = new Map(regions.map((tag, k) => [tag, k]));
  const tags = cells.tags.map((tag, cell) => 2 * placeOfRegion.get(tag)! + 1 + isAbove[cell]);
  const { tagNames = [] } = mesh;
  const used = new Set(tags);
  const regionNames = regions.flatMap((old, k) => {
    const own = tagNames.find((entry) => entry.dimension === dimension && entry.tag === old);
    const prefix = regions.length > 1 ? `${own?.name ?? old}_` : '';
    return ['below', 'above']
      .map((side, i) => ({ dimension, tag: 2 * k + 1 + i, name: prefix + side }))
      .filter(({ tag }) => used.has(tag));
  });
  const sided: Mesh = {
    ...mesh,
    elements: mesh.elements.map((block) => (block === cells ? { ...cells, tags } : block)),
    tagNames: [...tagNames.filter((entry) => entry.dimension !== dimension), ...regionNames],
  };

  const interfaceTag = newTag(sided);
  const isTaken = tagNames.some(({ name }) => name === 'interface');
  const name = isTaken ? `interface_${interfaceTag}` : 'interface';
  const nodes = facetsBetween(cut);
  sided.tagNames!.push({ dimension: dimension - 1, tag: interfaceTag, name });
  const facetTags = new Int32Array(nodes.length / dimension).fill(interfaceTag);
  const type = SIMPLEX_OF_DIMENSION[dimension - 1];
  sided.elements.push({ type, order: 1, nodes, tags: facetTags });
  return { mesh: mergeBlocks(sided), interfaceTag };
}
