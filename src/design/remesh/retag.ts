import { CHORD_SHARE } from '../../kernel/classify/nearness.js';
import { distance } from '../../math/vector.js';
import { flagged, selectElements } from '../../mesh/blocks.js';
import { DIMENSION_OF_TYPE, type ElementBlock, type Mesh } from '../../mesh/mesh.js';
import { middlesOf } from './background.js';
import type { Cavity } from './cavity.js';
import type { Ground } from './cavity-models.js';
import { Labeller, type Label, type NewTag } from './labels.js';

/** The lines and triangles of a filled cavity, which bear their features' places, with the mesh's tags. */
export function retagged(
  patch: Mesh,
  cavity: Cavity,
  ground: Ground,
): { blocks: ElementBlock[]; newTags: NewTag[] } {
  const { mesh, points, space } = cavity.cells;
  const { footing, after, versions } = ground;
  const facets = [...footing.chartOfFacet.keys()].map((facet): Label => ({
    ...footing.hull.facets[facet],
    feature: footing.featureOf(facet),
  }));
  const newTags: NewTag[] = [];
  const blocks = patch.elements.flatMap((block) => {
    const dimension = DIMENSION_OF_TYPE[block.type];
    if (dimension < 1 || dimension > (space === 'plane' ? 1 : 2)) return [];
    const part = dimension === 2 ? 'faces' : 'edges';
    const labels = dimension === footing.hull.size - 1 ? facets : linesOf(cavity, ground);
    const labeller = new Labeller(mesh, points, dimension, labels, {
      features: after[part],
      matching: versions[part],
    });
    const middles = middlesOf(patch.coordinates, [block]);
    const tags = Array.from(block.tags, (place, e) =>
      labeller.tagAt(place - 1, middles.subarray(3 * e, 3 * e + 3)),
    );
    newTags.push(...labeller.newTags);
    const isSharp = mesh.elements.some(({ type, sharp }) => type === block.type && sharp?.[0]);
    const tagged = {
      ...block,
      tags: Int32Array.from(tags, (tag) => tag ?? 0),
      sharp: isSharp ? new Uint8Array(tags.length).fill(1) : undefined,
    };
    return selectElements(tagged, flagged(Uint8Array.from(tags, (tag) => +(tag !== undefined))));
  });
  return { blocks, newTags };
}

/** The listed lines at a cavity that follow an edge of the old model. */
function linesOf({ cells, nodes: near }: Cavity, { footing }: Ground): Label[] {
  const { anatomy } = footing;
  const lines = cells.mesh.elements.find(({ type }) => type === 'line');
  if (!lines || anatomy.edges.length === 0) return [];
  const finder = anatomy.finderOn('edges');
  const middles = middlesOf(footing.points, [lines]);
  return Array.from(lines.tags).flatMap((tag, e) => {
    const nodes = lines.nodes.subarray(2 * e, 2 * e + 2);
    if (!nodes.some((node) => near.has(node))) return [];
    const feature = anatomy.featureOfChart[finder.find(middles, 3 * e)];
    const length = distance(footing.points, 3 * nodes[0], footing.points, 3 * nodes[1]);
    return finder.distance <= 3 * CHORD_SHARE * length ? { feature, nodes, tag } : [];
  });
}
