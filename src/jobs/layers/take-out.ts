// Takes the given stacks out of a work mesh that holds all the input's cells, cut into simplices.
import { boundaryOn, holderOf, simplicesIn } from '../../cpu/corner-lists.js';
import { tagOfHeight } from '../../cpu/layer-tops.js';
import { NONE } from '../../cpu/topology.js';
import { STRIDE } from '../../cpu/vertices.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import { largestOf } from '../../math/numbers.js';
import { copy } from '../../math/vector.js';
import { cornersOf, elementsWhere, flagged, keyOf } from '../../mesh/blocks.js';
import { isOnLayers, REQUIRED } from '../../mesh/features/skeleton.js';
import type { Layers } from '../../mesh/layers.js';
import { newTag } from '../../mesh/mend/mend.js';
import { cellBlocks, nodeCount, type ElementBlock, type Mesh } from '../../mesh/mesh.js';
import { IN_CORE, KEPT, type GivenStack, type GivenStacks } from './recognise.js';
import { listedSides } from './stack-elements.js';
import { addFacetOnLayers, Stacks } from './stacks.js';

export interface TakenOut {
  stacks: Stacks;
  /** By the wall's vertex: the input's nodes. */
  columns: number[][];
  /** What stays as it is, on the input's nodes. */
  base: Layers;
  /** By the wall's vertex: whether its column must stay, since something else has its nodes. */
  isLocked: Uint8Array;
}

/** `parentOfCell` gives the input's cell for each of the work mesh's first ones. */
export function takeOut(
  work: WorkMesh,
  whole: Mesh,
  given: GivenStacks,
  parentOfCell: Uint32Array,
): TakenOut {
  const { topology } = work;
  const { stacks, columns } = stacksOf(work, given.stacks);
  const borders = removeCells(
    work,
    [...parentOfCell.keys()].filter((cell) => given.roleOfCell[parentOfCell[cell]] !== IN_CORE),
  );
  stacks.coverWithTops();
  for (const corners of borders) {
    if (isOnLayers(topology.roles[boundaryOn(topology, corners)])) continue;
    const facet = addFacetOnLayers(work, corners, 0);
    topology.roles[facet] |= REQUIRED;
    topology.tags[facet] = tagOfHeight(Number.MAX_VALUE);
  }

  const { elements, isLocked } = restOf(stacks, columns, whole, given.roleOfCell);
  for (const v of flagged(isLocked)) stacks.wall.vertices.freedom[v] = 0;
  const isShared = new Uint8Array(nodeCount(whole));
  for (const { nodes } of elements) for (const node of nodes) isShared[node] = 1;
  for (const v of flagged(isLocked)) for (const node of columns[v]) isShared[node] = 1;
  const shared = flagged(isShared).filter((node) => topology.ballSize[node] > 0);
  return {
    stacks,
    columns,
    base: { mesh: { ...whole, elements }, tag: newTag(whole), shared },
    isLocked,
  };
}

function stacksOf(work: WorkMesh, given: GivenStack[]): Pick<TakenOut, 'stacks' | 'columns'> {
  const facets = given.map((stack) =>
    boundaryOn(
      work.topology,
      stack.columns.map(([foot]) => foot),
    ),
  );
  const stacks = new Stacks(
    work,
    facets,
    largestOf(given, ({ cells }) => cells.length),
  );
  const vertexOfFoot = new Map(Array.from(stacks.feet, (foot, v) => [foot, v]));
  const columns: number[][] = [];
  for (const stack of given) {
    const corners = stack.columns.map(([foot]) => vertexOfFoot.get(foot)!);
    const facet = boundaryOn(stacks.wall.topology, corners);
    stack.columns.forEach((column, k) => {
      const isOther = (columns[corners[k]] ?? column)[1] !== column[1];
      columns[isOther ? stacks.separate(facet, corners[k]) : corners[k]] = column;
    });
  }
  columns.forEach((column, v) => {
    stacks.counts[v] = column.length - 1;
    stacks.tops[v] = column.at(-1)!;
    column.forEach((node, level) =>
      copy(work.vertices.records, STRIDE * node, stacks.points, stacks.at(v, level)),
    );
  });
  return { stacks, columns };
}

/** Removes them with what lay on them alone. Returns the facets that this opens. */
function removeCells(work: WorkMesh, cells: number[]): number[][] {
  const { topology, vertices } = work;
  const isRemoved = new Uint8Array(topology.simplexSlots);
  for (const cell of cells) isRemoved[cell] = 1;
  const isTouched = new Uint8Array(vertices.count);
  for (const cell of cells) for (const v of topology.cornersOf(cell)) isTouched[v] = 1;
  const others = simplicesIn(topology).filter((simplex) => !isRemoved[simplex]);
  const borders = others
    .filter((simplex) => topology.isCell(simplex))
    .flatMap((cell) => {
      const corners = topology.cornersOf(cell);
      return corners
        .map((_, k) => corners.toSpliced(k, 1))
        .filter((facet) => facet.every((v) => isTouched[v]))
        .filter((facet) => holdersOf(work, facet).some((holder) => isRemoved[holder]));
    });
  const bare = others.filter(
    (simplex) =>
      !topology.isCell(simplex) &&
      holdersOf(work, topology.cornersOf(simplex)).every((cell) => isRemoved[cell]),
  );
  for (const simplex of [...cells, ...bare]) work.simd.remove(simplex);
  return borders;
}

function holdersOf({ topology }: WorkMesh, corners: number[]): number[] {
  return topology
    .ballOf(corners[0])
    .filter((s) => topology.isCell(s) && corners.every((v) => topology.cornerBit(s, v)));
}

/** The input's elements that neither the core nor the stacks stand for, and the columns that those hold still. */
function restOf(
  stacks: Stacks,
  columns: number[][],
  whole: Mesh,
  roleOfCell: Uint8Array,
): { elements: ElementBlock[]; isLocked: Uint8Array } {
  const { core, wall, feet } = stacks;
  const columnOf = new Int32Array(nodeCount(whole)).fill(NONE);
  const isExposed = (node: number): boolean => core.topology.ballSize[node] > 0;
  const isLocked = Uint8Array.from(
    columns,
    (column) => +(column.length === 1 || column.slice(0, -1).some(isExposed)),
  );
  columns.forEach((column, v) => {
    const twin = columnOf[column[0]];
    if (twin !== NONE) isLocked[v] = isLocked[twin] = 1;
    for (const node of column) columnOf[node] = v;
  });
  const onWall = new Set(
    simplicesIn(wall.topology).map((s) => keyOf(wall.topology.cornersOf(s).map((v) => feet[v]))),
  );
  const lock = (nodes: Iterable<number>): void => {
    for (const node of nodes) if (columnOf[node] !== NONE) isLocked[columnOf[node]] = 1;
  };
  for (const pairs of whole.periodic ?? []) lock(pairs);

  const isOnWall = (nodes: number[]): boolean =>
    nodes.every((node) => feet[columnOf[node]] === node);
  const isInCore = (nodes: number[]): boolean => {
    const simplex = nodes.length > stacks.size ? NONE : boundaryOn(core.topology, nodes);
    return simplex !== NONE && !isOnLayers(core.topology.roles[simplex]);
  };
  const isElsewhere = (nodes: number[]): boolean => {
    if (nodes.length === 1) return isOnWall(nodes) || core.topology.ballSize[nodes[0]] > 0;
    // A quadrilateral may have been cut along either diagonal.
    const pieces = nodes.length > 3 ? [nodes.slice(0, 3), nodes.slice(1)] : [nodes];
    return onWall.has(keyOf(nodes)) || pieces.some(isInCore);
  };
  const isSide = (nodes: number[], tag: number): boolean => {
    const own = [...new Set(nodes.map((node) => columnOf[node]))];
    if (own.includes(NONE) || own.length !== Math.min(nodes.length - 1, 2)) return false;
    if (own.length === 2 && holderOf(wall.topology, own) === NONE) return false;
    return listedSides(stacks, own).some((side) => core.topology.tags[side] === tag);
  };
  let cell = 0;
  const cells = cellBlocks(whole);
  const rests = whole.elements.map((block) => {
    const isKept = (e: number): boolean =>
      cells.includes(block) ? roleOfCell[cell++] === KEPT : !isElsewhere(cornersOf(block, e));
    const rest = elementsWhere(block, isKept);
    rest.tags.forEach((tag, e) => {
      const nodes = cornersOf(rest, e);
      if (cells.includes(block) || !isSide(nodes, tag)) lock(nodes);
    });
    return rest;
  });
  lock(core.pinned.filter((node) => !isOnWall([node])));
  const stays = (node: number): boolean => columnOf[node] === NONE || isLocked[columnOf[node]] > 0;
  const elements = rests.map((block) =>
    elementsWhere(block, (e) => cornersOf(block, e).every(stays)),
  );
  return { elements, isLocked };
}
