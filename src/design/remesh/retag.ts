import { CHORD_SHARE } from '../../kernel/classify/nearness.js';
import { distance } from '../../math/vector.js';
import { elementsWhere } from '../../mesh/blocks.js';
import { DIMENSION_OF_TYPE, type ElementBlock, type Mesh } from '../../mesh/mesh.js';
import { elementMiddles } from './background.js';
import type { RemeshCavity } from './cavity.js';
import type { CavityModels } from './cavity-models.js';
import { Labeller, type Label, type NewTag } from './labels.js';

/** The lines and triangles of a filled cavity, which bear their features' places, with the mesh's tags. */
export function retagged(
  patch: Mesh,
  cavity: RemeshCavity,
  models: CavityModels,
): { blocks: ElementBlock[]; newTags: NewTag[] } {
  const { mesh, points, space } = cavity.cells;
  const { classification, after, versions } = models;
  const facets = [...classification.patchOfFacet.keys()].map((facet): Label => ({
    ...classification.boundary.facets[facet],
    feature: classification.featureOf(facet),
  }));
  const newTags: NewTag[] = [];
  const blocks = patch.elements.flatMap((block) => {
    const dimension = DIMENSION_OF_TYPE[block.type];
    if (dimension < 1 || dimension > (space === 'plane' ? 1 : 2)) return [];
    const part = dimension === 2 ? 'faces' : 'edges';
    const labels =
      dimension === classification.boundary.size - 1 ? facets : linesOf(cavity, models);
    const labeller = new Labeller(mesh, points, dimension, labels, after[part], versions[part]);
    const middles = elementMiddles(patch.coordinates, [block]);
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
    return elementsWhere(tagged, (e) => tags[e] !== undefined);
  });
  return { blocks, newTags };
}

/** The listed lines at a cavity that follow an edge of the old model. */
function linesOf({ cells, nodes: near }: RemeshCavity, { classification }: CavityModels): Label[] {
  const { brep, points } = classification;
  const lines = cells.mesh.elements.find(({ type }) => type === 'line');
  if (!lines || brep.edges.length === 0) return [];
  const finder = brep.finderOn('edges');
  const middles = elementMiddles(points, [lines]);
  return Array.from(lines.tags).flatMap((tag, e) => {
    const nodes = lines.nodes.subarray(2 * e, 2 * e + 2);
    if (!nodes.some((node) => near.has(node))) return [];
    const feature = brep.featureOfPatch[finder.find(middles, 3 * e)];
    const length = distance(points, 3 * nodes[0], points, 3 * nodes[1]);
    return finder.distance <= 3 * CHORD_SHARE * length ? { feature, nodes, tag } : [];
  });
}
