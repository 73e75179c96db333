// A zone's elements, and the nodes that put them in families.
import { sumOf } from '../../math/numbers.js';
import { selectElements } from '../../mesh/blocks.js';
import { blocksOfDimension, cellDimension, type ElementBlock, type Mesh } from '../../mesh/mesh.js';
import { placesByKey } from '../tables.js';
import { kindOf, MIXED, TYPE_NAMES } from './element-types.js';
import type { NodeNames } from './names.js';
import type { Families } from './write-families.js';
import { indexNode, standardNode, treeNode, type TreeNode } from './write-tree.js';

/** Cells are numbered first, region by region. `regions` are their tags, in that order. */
export function sectionNodes(
  zone: Mesh,
  families: Families,
  names: NodeNames,
): { regions: number[]; children: TreeNode[] } {
  const dimension = cellDimension(zone);
  const children: TreeNode[] = [];
  let count = 0;
  const addSection = (name: string, blocks: ElementBlock[]): void => {
    const first = count + 1;
    count += sumOf(blocks, ({ tags }) => tags.length);
    children.push(sectionNode(name, blocks, [first, count]));
  };
  const membersSince = (before: number, location: string, family: string): TreeNode[] => [
    standardNode('GridLocation', location),
    indexNode('PointRange', [before + 1, count]),
    standardNode('FamilyName', family),
  ];

  const regions = blocksByTag(zone, dimension);
  for (const [tag, blocks] of regions) {
    const [{ name }, before] = [families.regions.get(tag)!, count];
    for (const block of blocks) {
      const type = TYPE_NAMES[kindOf(block)!.code];
      addSection(blocks.length > 1 ? names.takeOwn(`${type}_${name}`) : name, [block]);
    }
    if (regions.length === 1) children.push(standardNode('FamilyName', name));
    else {
      const members = membersSince(before, 'CellCenter', name);
      children.push(
        treeNode(names.takeOwn(`Cells_${name}`), 'ZoneSubRegion_t', [dimension], members),
      );
    }
  }

  // SU2 takes each section for a marker, so a boundary of several types is one MIXED section.
  const conditions = blocksByTag(zone, dimension - 1).map(([tag, blocks]) => {
    const [{ name }, before] = [families.boundaries.get(tag)!, count];
    addSection(name, blocks);
    const members = membersSince(before, dimension === 3 ? 'FaceCenter' : 'EdgeCenter', name);
    return treeNode(name, 'BC_t', 'FamilySpecified', members);
  });
  if (conditions.length) children.push(standardNode('ZoneBC', undefined, conditions));
  return { regions: regions.map(([tag]) => tag), children };
}

/** From the lowest tag. */
function blocksByTag({ elements }: Mesh, dimension: number): [number, ElementBlock[]][] {
  const blocksOfTag = new Map<number, ElementBlock[]>();
  for (const block of blocksOfDimension(elements, dimension)) {
    for (const [tag, places] of placesByKey(block.tags))
      blocksOfTag.set(tag, [...(blocksOfTag.get(tag) ?? []), selectElements(block, places)]);
  }
  return [...blocksOfTag].sort(([a], [b]) => a - b);
}

function sectionNode(name: string, blocks: ElementBlock[], range: number[]): TreeNode {
  const isMixed = blocks.length > 1;
  const list = new Int32Array(
    sumOf(blocks, ({ nodes, tags }) => nodes.length + (isMixed ? tags.length : 0)),
  );
  let at = 0;
  for (const block of blocks) {
    const [{ code, places }, { nodes }] = [kindOf(block)!, block];
    for (let first = 0; first < nodes.length; first += places.length) {
      if (isMixed) list[at++] = code;
      for (let k = 0; k < places.length; k++) list[at++] = nodes[first + places[k]] + 1;
    }
  }
  return treeNode(
    name,
    'Elements_t',
    [isMixed ? MIXED : kindOf(blocks[0])!.code, 0],
    [
      treeNode('ElementRange', 'IndexRange_t', range),
      treeNode('ElementConnectivity', 'DataArray_t', list),
    ],
  );
}
