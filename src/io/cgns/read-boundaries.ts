// Puts a zone's elements in the groups that its boundary conditions and subregions name.
import { quoted } from '../../core/words.js';
import { elementsWhere, mergeBlocks } from '../../mesh/blocks.js';
import { CellFacets } from '../../mesh/cell-facets.js';
import { mendBoundary } from '../../mesh/mend/boundary.js';
import { blocksOfDimension, type ElementBlock } from '../../mesh/mesh.js';
import { conditionOf, familyOf, type Group, type Groups } from './groups.js';
import { dimensionOf, forEachElement } from './read-sections.js';
import type { StoredNode } from './read-tree.js';
import { areAllIn, flagsOf, type Zone } from './zone.js';
import { indexSetOf, isRange, locationOf, verticesOf } from './zone-grid.js';

interface VertexCondition {
  node: StoredNode;
  group: Group;
  vertices: Uint32Array;
}

/** An element that several conditions list belongs to the first. */
export function readBoundaries(
  zone: Zone,
  base: StoredNode,
  groups: Groups,
  notes: string[],
): void {
  const conditions = zone.node.child('ZoneBC')?.children('BC_t') ?? [];
  const regions = zone.node
    .children('ZoneSubRegion_t')
    .filter((node) => locationOf(node) === 'CellCenter' && familyOf(node, base));
  const atVertices: VertexCondition[] = [];
  for (const node of [...conditions, ...regions]) {
    const family = familyOf(node, base);
    const own = node.label === 'BC_t' ? conditionOf(node) : undefined;
    const group = { name: node.name, ...family, condition: own ?? family?.condition };
    const set = indexSetOf(node);
    const vertices = set && verticesOfCondition(zone, node, set);
    if (vertices) atVertices.push({ node, group, vertices });
    else if (set && !zone.isStructured) {
      const number = groups.numberOf(group);
      forEachElement(zone.sections, set, ({ tags }, place) => (tags[place] ||= number));
    } else
      notes.push(
        `passed over ${quoted(node.name)}, whose vertices or faces are not given in a standard way`,
      );
  }
  claimFacets(zone, atVertices, groups, notes);
}

/** Nothing if the condition lists elements. */
function verticesOfCondition(
  zone: Zone,
  node: StoredNode,
  set: StoredNode,
): Uint32Array | undefined {
  const location = locationOf(node);
  if (location === 'Vertex' && set.name.startsWith('Point')) return verticesOf(zone, set);
  const normal = ['IFaceCenter', 'JFaceCenter', 'KFaceCenter'].indexOf(location);
  if (!zone.isStructured || normal < 0 || !isRange(set)) return undefined;
  // A structured face has the index of its lowest vertex.
  const width = zone.sizes.length;
  const ends = set.integers(2 * width);
  const indices = ends.map((_, at) => {
    const axis = at % width;
    const pair = [ends[axis], ends[axis + width]];
    return at < width ? Math.min(...pair) : Math.max(...pair) + Number(axis !== normal);
  });
  return verticesOf(zone, set, { indices });
}

/**
 * Vertices do not tell which facets are meant where boundaries meet. So a condition takes the section
 * of its name, if there is one. Any other facet goes to the smallest condition that has its nodes.
 */
function claimFacets(
  zone: Zone,
  conditions: VertexCondition[],
  groups: Groups,
  notes: string[],
): void {
  const claim = (blocks: ElementBlock[], { group, vertices }: VertexCondition): boolean => {
    const [number, isListed] = [groups.numberOf(group), flagsOf(zone, vertices)];
    let hasAny = false;
    for (const block of blocksOfDimension(blocks, zone.dimension - 1)) {
      for (let element = 0; element < block.tags.length; element++) {
        if (block.tags[element] || !areAllIn(isListed, block, element)) continue;
        block.tags[element] = number;
        hasAny = true;
      }
    }
    return hasAny;
  };
  const unmatched = conditions.filter((condition) => {
    const names = [condition.node.name, condition.group.name];
    const namesakes = zone.sections.filter(({ name }) => names.includes(name));
    return !claim(
      namesakes.flatMap(({ blocks }) => blocks),
      condition,
    );
  });
  if (!unmatched.length) return;

  const listed = zone.sections.flatMap(({ blocks }) => blocks);
  const unlisted = unlistedFacets(zone, listed);
  for (const condition of unmatched.sort((a, b) => a.vertices.length - b.vertices.length)) {
    if (claim([...listed, ...unlisted], condition)) continue;
    notes.push(`passed over ${quoted(condition.node.name)}: its vertices make no boundary facet`);
  }
  zone.addedFacets = unlisted.map((block) => elementsWhere(block, (k) => block.tags[k] > 0));
}

/** The outer facets of the cells that no section has, in no group. */
function unlistedFacets({ dimension, vertexCount }: Zone, blocks: ElementBlock[]): ElementBlock[] {
  const near = blocks.filter((block) => dimensionOf(block) >= dimension - 1);
  if (dimension < 1) return [];
  const { elements } = mergeBlocks({
    dimension: 3,
    coordinates: new Float64Array(),
    elements: near,
  });
  const cells = new CellFacets(blocksOfDimension(elements, dimension), vertexCount);
  return mendBoundary(elements, cells, vertexCount, () => 0, []).slice(elements.length);
}
