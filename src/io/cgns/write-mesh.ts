// A mesh as the nodes of a CGNS file: one base, with a family for each boundary and region.
import { CavitasError } from '../../core/error.js';
import { counted } from '../../core/words.js';
import { concatenate, mergeBlocks } from '../../mesh/blocks.js';
import { cellBlocks, cellCount, cellDimension, nodeCount } from '../../mesh/mesh.js';
import type { ElementBlock, Mesh } from '../../mesh/mesh.js';
import { linearPart, noteLostMarks, refuse4D } from '../reductions.js';
import { zonesOf } from '../su2/zones.js';
import { pickColumns, placesByKey } from '../tables.js';
import { kindOf } from './element-types.js';
import { NodeNames } from './names.js';
import { dimensionOf } from './read-sections.js';
import { familiesOf } from './write-families.js';
import { connectionNodes } from './write-periodic.js';
import { sectionNodes } from './write-sections.js';
import { solutionArrays, solutionNodes } from './write-solutions.js';
import { standardNode, treeNode, type TreeNode } from './write-tree.js';
import { COORDINATES } from './zone-grid.js';

/** Every later library reads this version's MIXED sections, but CGNS 3 refuses a file of CGNS 4. */
const VERSION = 3.3;

/** Families and sections share their parents with these nodes, or would be taken for them. */
const RESERVED = `DataClass DimensionalUnits FamilyName FlowSolution CellSolution GridCoordinates
  GridLocation Ordinal ReferenceState ZoneBC ZoneGridConnectivity ZoneType`.split(/\s+/);

export function cgnsTreeOf(input: Mesh, notes: string[]): TreeNode[] {
  const mesh = heldPart(input, notes);
  const names = new NodeNames(RESERVED, notes);
  const families = familiesOf(mesh, names, notes);
  const arrays = solutionArrays(mesh, notes);
  const whole = { mesh, nodes: new Uint32Array(nodeCount(mesh)).map((_, node) => node) };
  const zones = zonesOf({ ...mesh, fields: {} }) ?? [whole];
  const zoneNames = zones.map((_, k) => names.takeOwn(`Zone${k + 1}`));
  const connections = connectionNodes(mesh, zones, zoneNames, notes);
  const cellsOfRegion = placesByKey(concatenate(cellBlocks(mesh).map(({ tags }) => tags)));

  const zoneNodes = zones.map(({ mesh: zone, nodes }, k) => {
    const { regions, children } = sectionNodes(zone, families, names);
    const cells = concatenate(regions.map((tag) => cellsOfRegion.get(tag)!));
    const node = treeNode(
      zoneNames[k],
      'Zone_t',
      [nodeCount(zone), cellCount(zone), 0],
      [
        standardNode('ZoneType', 'Unstructured'),
        coordinatesNode(zone),
        ...children,
        ...connections[k],
        ...solutionNodes(arrays, { nodes, cells }, zones.length > 1),
      ],
    );
    return { ...node, shape: [3, 1] };
  });
  const familyNodes = [...families.boundaries.values(), ...families.regions.values()];
  const dimensions = [cellDimension(mesh), mesh.dimension];
  return [
    treeNode('CGNSLibraryVersion', 'CGNSLibraryVersion_t', Float32Array.of(VERSION)),
    treeNode('Base', 'CGNSBase_t', dimensions, [...zoneNodes, ...familyNodes]),
  ];
}

/** The cells and their facets. Solvers refuse a zone with elements of a still lower dimension. */
function heldPart(input: Mesh, notes: string[]): Mesh {
  refuse4D(input, 'CGNS');
  const dimension = cellDimension(input);
  if (dimension < 1)
    throw new CavitasError('unsupported', 'a CGNS zone needs cells; this mesh has none');
  const isHeld = (block: ElementBlock): boolean => dimensionOf(block) >= Math.max(dimension - 1, 1);
  const mesh = mergeBlocks(input);
  const held = { ...mesh, elements: mesh.elements.filter(isHeld) };
  if (!held.elements.every(kindOf)) return linearPart(mesh, isHeld, notes);
  for (const { type, tags } of mesh.elements.filter((block) => !isHeld(block)))
    notes.push(`left out ${counted(tags.length, type)}`);
  noteLostMarks(held, notes);
  return held;
}

function coordinatesNode({ coordinates, dimension }: Mesh): TreeNode {
  const axes = COORDINATES.slice(0, dimension).map((name, axis) =>
    treeNode(name, 'DataArray_t', pickColumns(coordinates, dimension, [axis])),
  );
  return standardNode('GridCoordinates', undefined, axes);
}
