import { CavitasError } from '../core/error.js';
import { DisjointSets } from '../math/disjoint-sets.js';
import { enlarged } from '../math/int-list.js';
import { concatenate, gatherRows, mapFields, mergeBlocks } from './blocks.js';
import { ABOUT_CENTRE, CutBlock, meanOfRows } from './cutting/cut-block.js';
import { Diagonals } from './cutting/diagonals.js';
import { areSolid } from './mend/orient.js';
import {
  cellBlocks,
  cellDimension,
  DIMENSION_OF_TYPE,
  nodeCount,
  SIMPLEX_OF_DIMENSION,
} from './mesh.js';
import type { ElementBlock, Mesh } from './mesh.js';
import { Periodicity } from './periodicity.js';
import { isSimplex } from './shapes.js';
import { isMixed, pointsInSpace } from './simplices.js';

/** The simplices of a block, and the element that each is part of. */
interface Pieces {
  nodes: Uint32Array;
  parents: Uint32Array;
}

/**
 * Cuts a mended linear mesh into conforming, positive simplices. A quadrilateral is cut through its
 * least node (Dompierre et al., 1999) unless that spoils a cell or a periodic match. Nodes keep
 * their numbers, and a cell that no diagonals suit gets a new one inside it.
 */
export function cutIntoSimplices(mesh: Mesh): { mesh: Mesh; parentOfCell: Uint32Array } {
  const cells = cellBlocks(mesh);
  if (!isMixed(mesh)) return { mesh, parentOfCell: countUpTo(cells[0].tags.length) };
  assertCuttable(mesh);
  const dimension = cellDimension(mesh);
  const points = pointsInSpace(mesh);
  const space = dimension === 3 ? 'solid' : areSolid(mesh, cells) ? 'plane' : 'surface';
  const ranks = ranksOfNodes(mesh);
  const cuts = cells
    .filter(({ type }) => !isSimplex(type))
    .map((block) => new CutBlock(block, points, space, ranks));
  const periodicity = mesh.periodic?.length ? new Periodicity(points, mesh.periodic) : null;
  const diagonals = new Diagonals(cuts, periodicity);
  for (const { type, nodes } of mesh.elements)
    if (type === 'quadrilateral') diagonals.matchImages(nodes);
  diagonals.cutAll();

  const centres: number[][] = [];
  const addNode = (between: number[]): number => nodeCount(mesh) + centres.push(between) - 1;
  const parentLists: Uint32Array[] = [];
  let firstCell = 0;
  const elements = mesh.elements.map((block) => {
    const cut = cuts.find((one) => one.block === block);
    const pieces = cut
      ? cutCells(cut, addNode)
      : isSimplex(block.type)
        ? null
        : cutFacets(block, diagonals);
    if (cells.includes(block)) {
      const parents = pieces?.parents ?? countUpTo(block.tags.length);
      parentLists.push(parents.map((parent) => firstCell + parent));
      firstCell += block.tags.length;
    }
    return pieces ? blockOfPieces(block, pieces) : block;
  });
  const parentOfCell = concatenate(parentLists);
  const whole = mapFields(withMeans({ ...mesh, elements }, centres), 'cells', (field) =>
    gatherRows(field.values, field.components, parentOfCell),
  );
  return { mesh: mergeBlocks(whole), parentOfCell };
}

function assertCuttable({ dimension, elements }: Mesh): void {
  const curved = elements.find(({ type, order }) => order > 1 && type !== 'point');
  if (!curved && dimension < 4) return;
  const reason = curved ? `a ${curved.type} of order ${curved.order}` : 'four dimensions';
  const message = `only a linear mesh of two or three dimensions can be cut into simplices, but this has ${reason}.`;
  throw new CavitasError('unsupported', message);
}

function countUpTo(count: number): Uint32Array {
  return new Uint32Array(count).map((_, k) => k);
}

/** The nodes' own order, with periodic images side by side, so that their faces are cut alike. */
function ranksOfNodes(mesh: Mesh): Float64Array {
  const count = nodeCount(mesh);
  const families = new DisjointSets(count);
  for (const pairs of mesh.periodic ?? [])
    for (let at = 0; at < pairs.length; at += 2) families.join(pairs[at], pairs[at + 1]);
  return new Float64Array(count).map((_, node) => families.find(node) + node / count);
}

function cutCells(cut: CutBlock, addNode: (between: number[]) => number): Pieces {
  const { block, size, masks, choices, patterns } = cut;
  const width = DIMENSION_OF_TYPE[block.type] + 1;
  let count = 0;
  for (let cell = 0; cell < masks.length; cell++) {
    const pattern = patterns.ofMask[masks[cell]][choices[cell]];
    count += choices[cell] === ABOUT_CENTRE ? patterns.triangles[0].length : pattern.length / width;
  }
  const nodes = new Uint32Array(width * count);
  const parents = new Uint32Array(count);
  for (let cell = 0, at = 0, piece = 0; cell < masks.length; cell++) {
    if (choices[cell] === ABOUT_CENTRE) {
      const centre = addNode(cut.findCentre(cell, masks[cell])!);
      const corners = cut.cornersOf(cell);
      for (const [a, b, c] of patterns.triangles[masks[cell]]) {
        nodes.set([corners[a], corners[c], corners[b], centre], at);
        at += width;
      }
    } else {
      const pattern = patterns.ofMask[masks[cell]][choices[cell]];
      for (let k = 0; k < pattern.length; k++) nodes[at++] = block.nodes[size * cell + pattern[k]];
    }
    while (width * piece < at) parents[piece++] = cell;
  }
  return { nodes, parents };
}

/** Quadrilaterals on the faces of solids. */
function cutFacets(block: ElementBlock, diagonals: Diagonals): Pieces {
  const nodes = new Uint32Array(6 * block.tags.length);
  for (let facet = 0; facet < block.tags.length; facet++) {
    const [a, b, c, d] = block.nodes.subarray(4 * facet, 4 * facet + 4);
    const halves = diagonals.startsAtFirst([a, b, c, d]) ? [a, b, c, a, c, d] : [b, c, d, b, d, a];
    nodes.set(halves, 6 * facet);
  }
  return { nodes, parents: new Uint32Array(2 * block.tags.length).map((_, half) => half >> 1) };
}

function blockOfPieces({ type, tags, required }: ElementBlock, pieces: Pieces): ElementBlock {
  return {
    type: SIMPLEX_OF_DIMENSION[DIMENSION_OF_TYPE[type]],
    order: 1,
    nodes: pieces.nodes,
    tags: gatherRows(tags, 1, pieces.parents),
    ...(required && { required: gatherRows(required, 1, pieces.parents) }),
  };
}

/** The mesh with a new node at the mean of each list of nodes. */
function withMeans(mesh: Mesh, lists: number[][]): Mesh {
  if (lists.length === 0) return mesh;
  const extend = (values: Float64Array, width: number): Float64Array => {
    const extended = enlarged(values, values.length + width * lists.length);
    lists.forEach((rows, k) =>
      meanOfRows(values, width, rows, extended, values.length + width * k),
    );
    return extended;
  };
  return {
    ...mapFields(mesh, 'nodes', ({ values, components }) => extend(values, components)),
    coordinates: extend(mesh.coordinates, mesh.dimension),
  };
}
