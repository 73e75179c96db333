// The facets that give a mixed mesh its shape, tied to the geometry.
import type { ComputeContext } from '../../gpu/compute-context.js';
import { closestPointSearch } from '../../gpu/geometry-queries.js';
import { classifyOnItself, type Classification } from '../../kernel/classify/classification.js';
import { networkOf, type Surrogate } from '../../kernel/surrogate/surrogate.js';
import { sumOf } from '../../math/numbers.js';
import { joinBlocks } from '../../mesh/blocks.js';
import { CellFacets } from '../../mesh/cell-facets.js';
import { CornerTable } from '../../mesh/corner-table.js';
import { findMeshFeatures } from '../../mesh/features/features.js';
import { skeletonOf } from '../../mesh/features/skeleton.js';
import { areSolid } from '../../mesh/mend/orient.js';
import {
  blocksOfDimension,
  cellBlocks,
  cellDimension,
  DIMENSION_OF_TYPE,
  nodeCount,
} from '../../mesh/mesh.js';
import type { ElementBlock, Mesh } from '../../mesh/mesh.js';
import { SHAPES } from '../../mesh/shapes.js';
import { blocksUpTo, pointsInSpace, type Simplices } from '../../mesh/simplices.js';

/** The corners of a quadrilateral's two triangles. */
export const QUADRILATERAL_HALVES = [0, 1, 2, 0, 2, 3];

export interface MixedBoundary {
  /** Whether the cells fill their space, and so have a boundary to follow. */
  isSolid: boolean;
  classification: Classification;
  /** The triangles and quadrilaterals, each with its first triangle in the classification. */
  faces: { block: ElementBlock; firstTriangle: number; step: number }[];
}

/** The elements that are not cells. */
export function lowerBlocks(mesh: Mesh): ElementBlock[] {
  return mesh.elements.filter(({ type }) => DIMENSION_OF_TYPE[type] < cellDimension(mesh));
}

export async function mixedBoundaryOf(
  mesh: Mesh,
  { geometry, featureAngle }: { geometry?: Surrogate; featureAngle?: number },
  context: ComputeContext,
): Promise<MixedBoundary> {
  const isSolid = areSolid(mesh, cellBlocks(mesh));
  const { interfaces, isOuter } = isSolid
    ? facetsOf(mesh)
    : { interfaces: [], isOuter: (): boolean => true };
  const listed = isSolid ? lowerBlocks(mesh) : mesh.elements;
  const faces: MixedBoundary['faces'] = [];
  const simplices: ElementBlock[][] = [[], [], []];
  const outer: number[][] = [[], [], []];
  for (const block of [...listed, ...interfaces]) {
    const dimension = DIMENSION_OF_TYPE[block.type];
    const step = block.type === 'quadrilateral' ? 2 : 1;
    if (dimension === 2) faces.push({ block, firstTriangle: outer[2].length, step });
    simplices[dimension].push(step === 2 ? halved(block) : block);
    for (let e = 0; e < step * block.tags.length; e++)
      outer[dimension].push(+isOuter(block, Math.floor(e / step)));
  }

  const elements = simplices.filter(({ length }) => length > 0).map(joinBlocks);
  const points = pointsInSpace(mesh);
  const blocks = blocksUpTo({ ...mesh, elements }, 2);
  const boundary: Simplices = { space: 'surface', dimension: 2, points, blocks };
  const neighbours = new Int32Array(0);
  const skeleton = skeletonOf(boundary, neighbours);
  if (!geometry) {
    const features = findMeshFeatures(boundary, skeleton, featureAngle);
    return { isSolid, faces, classification: classifyOnItself(features) };
  }
  const { classifyOnCad } = await import('../../kernel/classify/classify-on-cad.js');
  const oldNodeCount = nodeCount(mesh);
  const background = { mesh: boundary, neighbours, oldNodeOfNew: null, oldNodeCount };
  const settings = { featureAngle, outer: Uint8Array.from(outer[faces.length > 0 ? 2 : 1]) };
  const network = networkOf(geometry);
  const search = closestPointSearch(context);
  const classification = await classifyOnCad(background, skeleton, network, settings, search);
  return { isSolid, faces, classification };
}

function halved({ nodes, tags, required }: ElementBlock): ElementBlock {
  return {
    type: 'triangle',
    order: 1,
    nodes: new Uint32Array(6 * tags.length).map(
      (_, at) => nodes[4 * Math.floor(at / 6) + QUADRILATERAL_HALVES[at % 6]],
    ),
    tags: new Int32Array(2 * tags.length).map((_, at) => tags[at >> 1]),
    ...(required && {
      required: new Uint8Array(2 * tags.length).map((_, at) => required[at >> 1]),
    }),
  };
}

/** The facets between regions that the mesh does not list, and which of all are on the outside. */
function facetsOf(mesh: Mesh): {
  interfaces: ElementBlock[];
  isOuter(block: ElementBlock, element: number): boolean;
} {
  const cells = new CellFacets(cellBlocks(mesh), nodeCount(mesh));
  const listed = blocksOfDimension(mesh.elements, cellDimension(mesh) - 1);
  const table = new CornerTable(sumOf(listed, ({ tags }) => tags.length));
  for (const { type, nodes } of listed)
    for (let at = 0; at < nodes.length; at += SHAPES[type].corners)
      table.add(nodes, at, SHAPES[type].mirror);
  const isOpen = new Uint8Array(table.count);
  /** The corners of the lines, the triangles and the quadrilaterals. */
  const unlisted: number[][] = [[], [], []];
  cells.next.forEach((other, slot) => {
    if (other !== slot && cells.tagOf(cells.cellOf(slot)) >= cells.tagOf(cells.cellOf(other)))
      return;
    const corners = cells.cornersOfSlot(slot);
    const facet = table.find(Uint32Array.from(corners), 0, [...corners.keys()]);
    if (facet >= 0) isOpen[facet] = +(other === slot);
    else unlisted[corners.length - 2].push(...corners);
  });
  const interfaces = (['line', 'triangle', 'quadrilateral'] as const)
    .map((type, k) => ({
      type,
      order: 1,
      nodes: Uint32Array.from(unlisted[k]),
      tags: new Int32Array(unlisted[k].length / SHAPES[type].corners),
    }))
    .filter(({ tags }) => tags.length > 0);
  const isOuter = ({ type, nodes }: ElementBlock, element: number): boolean =>
    isOpen[table.find(nodes, SHAPES[type].corners * element, SHAPES[type].mirror)] === 1;
  return { interfaces, isOuter };
}
