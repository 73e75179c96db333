import { CavitasError } from '../core/error.js';
import type { ComputeContext } from '../gpu/compute-context.js';
import { classifyInOrder, type Classification } from '../kernel/classify/classification.js';
import { patchesOf } from '../kernel/surrogate/patches.js';
import { isPositive3, orientation2 } from '../math/predicates.js';
import { facetNeighbours } from '../mesh/adjacency.js';
import { flagged, gatherRows, mapFields, mergeBlocks, selectElements } from '../mesh/blocks.js';
import { CurvedCells } from '../mesh/curved-cells.js';
import type { Skeleton } from '../mesh/features/skeleton.js';
import { Lagrange } from '../mesh/lagrange.js';
import type { Mended } from '../mesh/mend/mend.js';
import { cellBlocks, cellDimension, DIMENSION_OF_TYPE, isCurved, nodeCount } from '../mesh/mesh.js';
import type { Mesh } from '../mesh/mesh.js';
import { regionMeasures } from '../mesh/region-measures.js';
import { isSimplex, nodesPerElement, SHAPES } from '../mesh/shapes.js';
import { pointsInSpace } from '../mesh/simplices.js';
import { CurvedBoundary } from './curved-boundary.js';
import { prepare, type Problem, type ProblemOptions } from './problem.js';

/** A mesh of simplices of any order, as a job takes it: by its corners, with its shapes beside. */
export interface CurvedInput extends Problem {
  /** Mended, with all its nodes and their fields. */
  whole: Mesh;
  cells: CurvedCells;
}

export function prepareAnyOrder(
  context: ComputeContext,
  input: Mesh,
  options: ProblemOptions,
  mended: Mended,
): Promise<Problem> {
  return (isCurved(mended.mesh) ? prepareCurved : prepare)(context, input, options, mended);
}

export async function prepareCurved(
  context: ComputeContext,
  input: Mesh,
  options: ProblemOptions,
  mended: Mended,
): Promise<CurvedInput> {
  const { mesh: whole } = mended;
  const dimension = cellDimension(whole);
  const blocks = cellBlocks(whole);
  const other = blocks.find(({ type }) => !isSimplex(type));
  if (other || whole.dimension === 4 || dimension < 2) {
    const held = other ? `a ${other.type}` : dimension < 2 ? 'neither' : 'four dimensions';
    const message = `only triangles and tetrahedra can be curved, but the mesh has ${held}.`;
    throw new CavitasError('unsupported', message);
  }
  if (blocks.length > 1) {
    const orders = blocks.map(({ order }) => order).join(' and ');
    throw new CavitasError('unsupported', `the cells must have one order, not ${orders}.`);
  }
  const [{ order, nodes }] = blocks;
  const cells = new CurvedCells(Lagrange.of(dimension, order), pointsInSpace(whole), nodes);
  if (order === 1) return { ...(await prepare(context, input, options, mended)), whole, cells };

  const corners = cornersOf(mended, cells);
  const classifyOwn = (skeleton: Skeleton, featureAngle?: number): Classification => {
    const { blocks: straight } = problem.background.mesh;
    const boundary = new CurvedBoundary(cells, straight[dimension].nodes);
    const features = boundary.findFeatures(problem.background.mesh, skeleton, featureAngle);
    return classifyInOrder(features, patchesOf(boundary.networkOf(features)), 0);
  };
  const problem = await prepare(context, input, { ...options, classifyOwn }, corners);
  problem.background.mesh.curved = cells;
  return { ...problem, whole, cells, givenRegions: () => regionMeasures(whole) };
}

/** For the jobs that start from the straight mesh. */
export function assertUprightCorners({ background: { mesh } }: CurvedInput): void {
  const { points, blocks, dimension, space, curved } = mesh;
  const { nodes, tags } = blocks[dimension];
  if (!curved || space === 'surface') return;
  const turned = tags.findIndex((_, cell) => {
    const corners = nodes.subarray((dimension + 1) * cell, (dimension + 1) * (cell + 1));
    const [a, b, c, d] = corners.map((v) => 3 * v);
    if (space === 'plane') return !(orientation2(points, a, b, c) > 0);
    return !isPositive3(points, a, b, c, d);
  });
  if (turned < 0) return;
  const message = `this job starts from the cells' corners, but those of cell ${turned + 1} are inside out by themselves.`;
  throw new CavitasError('unsupported', message);
}

/** The linear mesh on the cells' corners. It need not be valid. */
function cornersOf({ mesh, notes, oldNodeOfNew }: Mended, cells: CurvedCells): Mended {
  const { count, dimension } = cells.element;
  const isCorner = new Uint8Array(nodeCount(mesh));
  cells.nodes.forEach((node, at) => (isCorner[node] |= +(at % count <= dimension)));
  const kept = flagged(isCorner);
  const vertexOfNode = new Uint32Array(isCorner.length);
  kept.forEach((node, vertex) => (vertexOfNode[node] = vertex));
  const elements = mesh.elements.map((whole) => {
    const onCorners = (): Uint32Array => flagged(gatherRows(isCorner, 1, whole.nodes));
    const block = whole.type === 'point' ? selectElements(whole, onCorners()) : whole;
    const size = nodesPerElement(block.type, block.order);
    const ends = block.nodes.filter((_, at) => at % size < SHAPES[block.type].corners);
    return { ...block, order: 1, nodes: gatherRows(vertexOfNode, 1, ends) };
  });
  const straight = mergeBlocks({
    ...mapFields(mesh, 'nodes', (field) => gatherRows(field.values, field.components, kept)),
    coordinates: gatherRows(mesh.coordinates, mesh.dimension, kept),
    elements,
    ...(mesh.periodic && {
      periodic: mesh.periodic.map((pairs) =>
        pairs
          .filter((node, at) => isCorner[node] && isCorner[pairs[at ^ 1]])
          .map((node) => vertexOfNode[node]),
      ),
    }),
  });
  const { nodes } = elements.find(({ type }) => DIMENSION_OF_TYPE[type] === dimension)!;
  return {
    mesh: straight,
    notes,
    oldNodeOfNew: oldNodeOfNew ? gatherRows(oldNodeOfNew, 1, kept) : kept,
    neighbours: facetNeighbours(nodes, dimension + 1, kept.length),
  };
}
