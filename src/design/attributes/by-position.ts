// Finds the marks of a mesh's elements by where they lie, whatever their tags.
import type { Marks } from '../../kernel/occt/marks.js';
import { entityAt } from '../../kernel/surrogate/patches.js';
import { boxAround, boxDiagonal } from '../../math/bounds.js';
import { cornersOf, keyOf, mergeBlocks } from '../../mesh/blocks.js';
import { BoundaryFacets } from '../../mesh/boundary-facets.js';
import { blocksOfDimension, DIMENSION_OF_TYPE } from '../../mesh/mesh.js';
import type { ElementBlock, Mesh } from '../../mesh/mesh.js';
import { Cells, simplicesOfFacet } from '../../mesh/mixed-cells.js';
import { SHAPES } from '../../mesh/shapes.js';
import { NodeClassification } from '../classification/node-classification.js';
import type { BrepTopology } from '../compare/brep-topology.js';
import { elementMiddles } from '../remesh/background.js';
import { sidesOf } from '../remesh/regions.js';
import { nearestPoint, type Located } from './located.js';
import type { MarksOf } from './relabel.js';

/** Of a model's diagonal: a mesh that is further from its model is not taken to lie on it. */
const BOX_MARGIN = 0.005;

/** Whether marks need elements to bear them. A size does not. */
function needElements({ name, tag, wall, frozen }: Marks = {}): boolean {
  return Boolean(name || tag || wall || frozen);
}

/**
 * With a point element at each marked vertex that lacks one, and the marks of the points' nodes. A
 * vertex outside the mesh's box has been cut away by a symmetry plane.
 */
export function withMarkedPoints(
  mesh: Mesh,
  points: Float64Array,
  places: Float64Array,
  { vertices }: Located,
): { mesh: Mesh; marksOfNode: Map<number, Marks> } {
  const marksOfNode = new Map<number, Marks>();
  const box = boxAround(points);
  const margin = BOX_MARGIN * boxDiagonal(boxAround(places));
  for (const [vertex, marks] of vertices) {
    const place = places.subarray(3 * vertex, 3 * vertex + 3);
    const isInBox = place.every((x, k) => x > box[k] - margin && x < box[3 + k] + margin);
    if (needElements(marks) && isInBox)
      marksOfNode.set(nearestPoint(points, place, Infinity), marks);
  }
  const listed = new Set(
    mesh.elements.flatMap(({ type, nodes }) => (type === 'point' ? [...nodes] : [])),
  );
  const missing = [...marksOfNode.keys()].filter((node) => !listed.has(node));
  return { mesh: withMore(mesh, 'point', missing), marksOfNode };
}

function blockOf(type: 'point' | 'line', nodes: number[]): ElementBlock {
  const tags = new Int32Array(nodes.length / SHAPES[type].corners);
  return { type, order: 1, nodes: Uint32Array.from(nodes), tags };
}

function withMore(mesh: Mesh, type: 'point' | 'line', nodes: number[]): Mesh {
  return mergeBlocks({ ...mesh, elements: [...mesh.elements, blockOf(type, nodes)] });
}

/** Of a mended mesh. Marked edges and vertices get elements where it lists none. */
export function marksByPosition(
  given: Mesh,
  brep: BrepTopology,
  located: Located,
): { mesh: Mesh; marksOf: MarksOf } {
  const { patches, network } = brep;
  const cells = new Cells(given);
  const boundary = new BoundaryFacets(cells);
  const classified = new NodeClassification(cells, boundary, brep, { mayBeHalf: true });
  const marksUnder = (part: 'faces' | 'edges', patch: number): Marks | undefined =>
    patch < 0 ? undefined : located[part].get(entityAt(patches, patches.entityOfPatch[patch]).tag);

  const borders = located.edges.size > 0 ? classified.borders().map(({ nodes }) => nodes) : [];
  const middles = elementMiddles(cells.points, [blockOf('line', borders.flat())]);
  const edgeAt = (i: number): number => brep.finderOn('edges').find(middles, 3 * i);
  const marksOfLine = new Map(
    borders.map((ends, i) => [keyOf(ends), marksUnder('edges', edgeAt(i))]),
  );
  const listed = blocksOfDimension(given.elements, 1).flatMap((block) =>
    Array.from(block.tags, (_, e) => cornersOf(block, e)),
  );
  const lines = new Set(listed.map((ends) => keyOf(ends)));
  const missing = borders.filter(
    (ends) => needElements(marksOfLine.get(keyOf(ends))) && !lines.has(keyOf(ends)),
  );
  const lined = withMore(given, 'line', missing.flat());
  const { mesh, marksOfNode } = withMarkedPoints(lined, cells.points, network.points, located);

  const ownerOfCell = cells.space === 'surface' ? [] : ownersOfCells(classified);
  const firstCell = new Map(cells.facets.runs.map((run) => [run.block.type, run.firstCell]));
  const owners = located[cells.dimension === 3 ? 'bodies' : 'faces'];
  const marksOf: MarksOf = (block, e) => {
    const dimension = DIMENSION_OF_TYPE[block.type];
    if (dimension === cells.dimension && cells.space !== 'surface')
      return owners.get(ownerOfCell[firstCell.get(block.type)! + e]);
    const corners = cornersOf(block, e);
    if (dimension < 2)
      return dimension === 0 ? marksOfNode.get(corners[0]) : marksOfLine.get(keyOf(corners));
    const [facet] = boundary.holdersOf(simplicesOfFacet(corners)[0]);
    return marksUnder('faces', classified.classification.patchOfFacet.get(facet) ?? -1);
  };
  return { mesh, marksOf };
}

/** The body of each cell, or in the plane its face: that of the nearest facet, within the model's walls. */
function ownersOfCells({ cells, boundary, classification, brep }: NodeClassification): number[] {
  const sides = sidesOf(brep, cells.space === 'plane');
  const votes = new Map<number, number>();
  const onModel = [...classification.patchOfFacet].filter(([, patch]) => patch >= 0);
  const groupOf = (facet: number): number =>
    classification.featureOf(facet) +
    brep.patches.patchCount * cells.facets.tagOf(boundary.facets[facet].behind);
  for (const [facet] of onModel)
    votes.set(groupOf(facet), (votes.get(groupOf(facet)) ?? 0) + classification.agreementOf(facet));
  const owners: number[] = [];
  const queue: number[] = [];
  const own = (cell: number, owner: number): void => {
    if (cell < 0 || owners[cell] !== undefined) return;
    owners[cell] = owner;
    queue.push(cell);
  };
  for (const [facet, patch] of onModel) {
    const { behind, before } = boundary.facets[facet];
    const bodies = sides(patch);
    if (bodies[0] === bodies[1]) continue;
    const beside = votes.get(groupOf(facet))! > 0 ? [behind, before] : [before, behind];
    beside.forEach((cell, side) => own(cell, bodies[side]));
  }
  for (const cell of queue)
    for (const slot of cells.slotsOf(cell)) own(cells.beyond(slot), owners[cell]);
  return owners;
}
