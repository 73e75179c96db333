// The coarse vertices, edges and faces on the boundary or between parts, and the ids of the nodes on them.
import { placeIn } from '../../../math/numbers.js';
import { IntList, IntSet } from '../../../math/int-list.js';
import { concatenate, flagged, gatherRows } from '../../../mesh/blocks.js';
import { CornerTable } from '../../../mesh/corner-table.js';
import { nodeCount, type ElementBlock, type Mesh } from '../../../mesh/mesh.js';
import { SHAPES } from '../../../mesh/shapes.js';
import { pointsInSpace } from '../../../mesh/simplices.js';
import { entitiesOf, runLengthsOf, type Entities } from '../lattice.js';
import { bestTurn } from '../templates.js';
import type { CoarsePart } from './partition.js';

/** Some of the shared entities, with the nodes on them. */
export interface SharedSelection {
  /** By the whole's numbers. */
  vertices: Uint32Array;
  entities: Entities[];
  /** For each node, in rising order: the vertices, and then the runs within the entities. */
  ids: Uint32Array;
  /** Flags the nodes of required elements. */
  isRequired: Uint8Array;
}

/** The entities of one type. */
interface EntityList extends Entities {
  table: CornerTable;
  isRequired: Uint8Array;
  /** The id of the first entity's first node, and the count of each one's nodes. */
  first: number;
  length: number;
}

/**
 * The edges and faces whose corners are all shared vertices. Each owns a run of ids, as in a
 * `Lattice`, so a node has the same id in every part that has it. A vertex's id is its number.
 */
export class SharedEntities {
  readonly idCount: number;
  private readonly lists: EntityList[];
  private readonly isRequiredVertex: Uint8Array;
  private readonly found = new IntSet();

  constructor(
    mesh: Mesh,
    levels: number,
    private readonly isShared: Uint8Array,
  ) {
    let first = nodeCount(mesh);
    this.lists = runLengthsOf(levels).map((length, k) => {
      const entities = listEntities(mesh, length > 0 ? mesh.elements : [], k + 2, isShared);
      const list = { ...entities, first, length };
      first += length * list.table.count;
      return list;
    });
    this.idCount = first;
    this.isRequiredVertex = new Uint8Array(nodeCount(mesh));
    for (const { type, nodes, required } of mesh.elements) {
      if (!required) continue;
      for (const vertex of gatherRows(nodes, SHAPES[type].corners, flagged(required)))
        this.isRequiredVertex[vertex] = 1;
    }
  }

  /** The flagged vertices, and the entities among them. Their corners are given by their places in that list. */
  among(isFlagged: Uint8Array): SharedSelection {
    const chosen = this.lists.map(({ nodes, table }, k) => {
      const isChosen = new Uint8Array(table.count).fill(1);
      nodes.forEach((vertex, at) => (isChosen[Math.floor(at / (k + 2))] &= isFlagged[vertex]));
      return flagged(isChosen);
    });
    const vertices = flagged(isFlagged);
    return this.select(vertices, chosen, vertices);
  }

  /** Those that a part has, by its own numbers for their corners. */
  inPart({ mesh, vertices }: CoarsePart): SharedSelection & { sharedVertices: Uint32Array } {
    const isShared = gatherRows(this.isShared, 1, vertices);
    const { found } = this;
    const wholeCorners = new Uint32Array(SHAPES.hexahedron.corners);
    const chosen = this.lists.map(({ table, length }, k) => {
      found.clear();
      forEachShared(
        length > 0 ? mesh.elements : [],
        k + 2,
        isShared,
        ({ nodes }, first, corners) => {
          for (const corner of corners) wholeCorners[corner] = vertices[nodes[first + corner]];
          found.add(table.find(wholeCorners, 0, corners));
        },
      );
      return new Uint32Array(found.view()).sort();
    });
    const sharedVertices = flagged(isShared);
    const selection = this.select(gatherRows(vertices, 1, sharedVertices), chosen, vertices);
    return { ...selection, sharedVertices };
  }

  /** The entities' corners are given by their places in `numbering`. */
  private select(
    vertices: Uint32Array,
    chosen: Uint32Array[],
    numbering: Uint32Array,
  ): SharedSelection {
    const runs = this.lists.map(({ nodes, ranks, isRequired, first, length }, k) => {
      const ids = new Uint32Array(length * chosen[k].length);
      const flags = new Uint8Array(ids.length);
      chosen[k].forEach((entity, i) => {
        for (let j = 0; j < length; j++) {
          ids[length * i + j] = first + length * entity + j;
          flags[length * i + j] = isRequired[entity];
        }
      });
      const entities = {
        nodes: gatherRows(nodes, k + 2, chosen[k]).map((vertex) => placeIn(numbering, vertex)),
        ranks: gatherRows(ranks, k + 2, chosen[k]),
      };
      return { entities, ids, flags };
    });
    const atVertices = gatherRows(this.isRequiredVertex, 1, vertices);
    return {
      vertices,
      entities: runs.map(({ entities }) => entities),
      ids: concatenate([vertices, ...runs.map(({ ids }) => ids)]),
      isRequired: concatenate([atVertices, ...runs.map(({ flags }) => flags)]),
    };
  }
}

/** The first element that has an entity ranks its corners, since that one places its nodes in a whole mesh. */
function listEntities(
  mesh: Mesh,
  blocks: ElementBlock[],
  size: number,
  isShared: Uint8Array,
): Omit<EntityList, 'first' | 'length'> {
  let most = 0;
  forEachShared(blocks, size, isShared, () => most++);
  const table = new CornerTable(most);
  const [nodes, ranks] = [new IntList(), new IntList()];
  const isRequired = new Uint8Array(most);
  const points = pointsInSpace(mesh);
  forEachShared(blocks, size, isShared, ({ type, nodes: own, required }, first, corners) => {
    const count = table.count;
    const entity = table.add(own, first, corners);
    if (required?.[first / SHAPES[type].corners]) isRequired[entity] = 1;
    if (entity < count) return;
    const turn = type === 'tetrahedron' ? bestTurn(points, own.subarray(first, first + 4)) : null;
    for (const corner of corners) {
      nodes.push(own[first + corner]);
      ranks.push(turn ? turn.indexOf(corner) : corner);
    }
  });
  return {
    table,
    nodes: new Uint32Array(nodes.view()),
    ranks: new Uint8Array(ranks.view()),
    isRequired,
  };
}

/** Visits each element's edges or faces of `size` corners that are all shared. */
function forEachShared(
  blocks: ElementBlock[],
  size: number,
  isShared: Uint8Array,
  visit: (block: ElementBlock, first: number, corners: number[]) => void,
): void {
  for (const block of blocks) {
    const { type, nodes } = block;
    const width = SHAPES[type].corners;
    const entities = entitiesOf(type, size);
    const masks = entities.map((corners) => corners.reduce((mask, k) => mask | (1 << k), 0));
    for (let first = 0; entities.length > 0 && first < nodes.length; first += width) {
      let shared = 0;
      for (let k = 0; k < width; k++) shared |= isShared[nodes[first + k]] << k;
      for (let e = 0; shared > 0 && e < masks.length; e++)
        if ((shared & masks[e]) === masks[e]) visit(block, first, entities[e]);
    }
  }
}
