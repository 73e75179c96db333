// Finds the stacks of a mixed mesh, from its cells alone.
import { medianOf } from '../../math/numbers.js';
import { distance } from '../../math/vector.js';
import { cornersOf, flagged } from '../../mesh/blocks.js';
import { blocksOfDimension } from '../../mesh/mesh.js';
import type { Cells } from '../../mesh/mixed-cells.js';
import { isSimplex, SHAPES } from '../../mesh/shapes.js';

/** What becomes of a cell: the engine adapts it, cut if need be; it is in a stack; or it stays as it is. */
export const [IN_CORE, STACKED, KEPT] = [0, 1, 2];

export interface GivenStack {
  /** For each corner of its wall facet: the nodes of its column, from that one up. Neighbours share these lists. */
  columns: number[][];
  /** From the wall up. */
  cells: number[];
}

export interface GivenStacks {
  stacks: GivenStack[];
  roleOfCell: Uint8Array;
}

/** A first cell that is higher than this, for its width, is seen from its side. */
const MOST_ASPECT = 2;
/** In a mesh with no simplices, only this tells a wall from another boundary. */
const MOST_ASPECT_IN_GRID = 0.2;
/** There the layers leave room for some: they take at most this share of the cells across. */
const SHARE_OF_GRID = 0.4;

interface BoundaryFacet {
  corners: number[];
  tag: number;
  /** Its cell's. */
  slot: number;
}

interface Level {
  cell: number;
  /** Above the facet's corners. */
  nodes: number[];
}

export function recogniseStacks(cells: Cells): GivenStacks {
  const facets = boundaryFacets(cells);
  const roleOfCell = new Uint8Array(cells.count);
  const columns = new Columns(cells);
  const wallTags = traceColumns(cells, facets, columns, roleOfCell);
  const found = facets
    .filter(({ tag, corners }) => wallTags.has(tag) && !corners.some((v) => columns.isRaised[v]))
    .flatMap((facet) => stackOver(cells, facet, columns.over(facet)) ?? []);
  for (const stack of found) for (const cell of stack.cells) roleOfCell[cell] = KEPT;
  keepOthers(cells, roleOfCell);
  const stacks = found.filter(({ beyond }) => roleOfCell[beyond] === IN_CORE);
  for (const stack of stacks) for (const cell of stack.cells) roleOfCell[cell] = STACKED;
  return { stacks, roleOfCell };
}

/** Whether the mesh has no simplices. */
export function isGrid({ facets }: Cells): boolean {
  return facets.runs.every(({ block }) => !isSimplex(block.type));
}

/** A grid is cut into simplices beyond its layers, but no tetrahedron can meet a quadrilateral. Other meshes keep their cells. */
function keepOthers(cells: Cells, roleOfCell: Uint8Array): void {
  if (!isGrid(cells)) {
    for (const { block, firstCell } of cells.facets.runs)
      if (!isSimplex(block.type)) roleOfCell.fill(KEPT, firstCell, firstCell + block.tags.length);
    return;
  }
  const queue = [...flagged(roleOfCell)];
  for (const cell of queue) {
    for (const slot of cells.slotsOf(cell)) {
      const other = cells.beyond(slot);
      if (roleOfCell[other] !== IN_CORE || cells.facets.cornersOfSlot(slot).length < 4) continue;
      roleOfCell[other] = KEPT;
      queue.push(other);
    }
  }
}

/** Marks the cells that it goes through as kept. Returns the tags of the walls. */
function traceColumns(
  cells: Cells,
  facets: BoundaryFacet[],
  columns: Columns,
  roleOfCell: Uint8Array,
): Set<number> {
  const mostAspect = isGrid(cells) ? MOST_ASPECT_IN_GRID : MOST_ASPECT;
  // The thinnest first, so that a stack is taken from its wall and not from its side or its top.
  const starts = facets
    .map((facet) => ({ ...facet, aspect: firstAspect(cells, facet) }))
    .filter(({ aspect }) => aspect < mostAspect)
    .sort((one, other) => one.aspect - other.aspect);
  const depths = isGrid(cells) ? depthsInGrid(cells, starts) : null;
  const wallTags = new Set<number>();
  for (const facet of starts) {
    const levels = [...levelsOver(cells, facet)].slice(0, depths?.get(facet.tag));
    // It runs across the layers of another wall.
    if (levels.length === 0 || levels.some(({ cell }) => roleOfCell[cell] === KEPT)) continue;
    for (const { cell } of levels) roleOfCell[cell] = KEPT;
    wallTags.add(facet.tag);
    const own = columns.over(facet);
    levels.every(({ nodes }, k) => columns.extend(own, k + 1, nodes));
  }
  return wallTags;
}

class Columns {
  /** By node: whether it is in a column, above the wall. */
  readonly isRaised: Uint8Array;
  private readonly ofFoot = new Map<number, number[][]>();

  constructor(private readonly cells: Cells) {
    this.isRaised = new Uint8Array(cells.nodeCount);
  }

  /** Those at a facet's corners. In the plane a node may have one for each of its edges, as at the trailing edge of a C-grid. */
  over({ corners, slot }: BoundaryFacet): number[][] {
    const { cells } = this;
    const first = cells.cornersOf(cells.facets.cellOf(slot));
    const isOwn = (column: number[]): boolean => cells.dimension > 2 || first.includes(column[1]);
    return corners.map((foot) => this.ofFoot.get(foot)?.find(isOwn) ?? [foot]);
  }

  /** Gives some columns their nodes at a level. Returns false, and changes nothing, if they have others. */
  extend(columns: number[][], level: number, nodes: number[]): boolean {
    const { isRaised, ofFoot } = this;
    const has = (k: number): boolean => (columns[k][level] ?? columns[k].at(-1)) === nodes[k];
    const fits = (column: number[], k: number): boolean =>
      !isRaised[column[0]] && (has(k) || (column.length === level && !isRaised[nodes[k]]));
    if (!columns.every(fits)) return false;
    columns.forEach((column, k) => {
      if (has(k)) return;
      column.push(nodes[k]);
      isRaised[nodes[k]] = 1;
      if (level === 1) ofFoot.set(column[0], [...(ofFoot.get(column[0]) ?? []), column]);
    });
    return true;
  }
}

/** Those that are simplices, and have one cell. */
function boundaryFacets(cells: Cells): BoundaryFacet[] {
  const blocks = blocksOfDimension(cells.mesh.elements, cells.dimension - 1);
  return blocks
    .filter(({ type }) => isSimplex(type))
    .flatMap((block) =>
      Array.from(block.tags).flatMap((tag, e) => {
        const corners = cornersOf(block, e);
        const holders = cells.holdersOf(corners);
        return holders.length === 1
          ? { corners, tag, slot: slotOn(cells, holders[0], corners) }
          : [];
      }),
    );
}

/** The cell's facet that has just these corners, or -1. */
export function slotOn(cells: Cells, cell: number, nodes: number[]): number {
  const corners = cells.cornersOf(cell);
  const { facets } = cells.facets.runOfCell(cell);
  const place = facets.findIndex(
    (facet) => facet.length === nodes.length && facet.every((k) => nodes.includes(corners[k])),
  );
  return place < 0 ? -1 : cells.slotsOf(cell)[place];
}

/** The far ends of a cell's edges from the corners of one of its facets. A pyramid's apex stays where it is. */
export function nodesAbove(cells: Cells, cell: number, below: number[]): number[] {
  const corners = cells.cornersOf(cell);
  const { edges } = SHAPES[cells.facets.runOfCell(cell).block.type];
  return below.map((node) => {
    const ends = edges
      .filter(([a, b]) => corners[a] === node || corners[b] === node)
      .map(([a, b]) => corners[a] + corners[b] - node)
      .filter((end) => !below.includes(end));
    return ends.length === 1 ? ends[0] : node;
  });
}

/** Goes up through the cells that are no simplices. */
function* levelsOver(cells: Cells, facet: BoundaryFacet): Generator<Level> {
  let [cell, nodes] = [cells.facets.cellOf(facet.slot), facet.corners];
  while (cell >= 0 && !isSimplex(cells.facets.runOfCell(cell).block.type)) {
    nodes = nodesAbove(cells, cell, nodes);
    yield { cell, nodes };
    cell = cells.beyond(slotOn(cells, cell, nodes));
  }
}

/** The cells that some columns make, and the one on top of them; or null unless the mesh has just those, in one region. */
function stackOver(
  cells: Cells,
  { slot }: BoundaryFacet,
  own: number[][],
): (GivenStack & { beyond: number }) | null {
  const nodesAt = (level: number): number[] => own.map((column) => column[level] ?? column.at(-1));
  const found: number[] = [];
  let cell = cells.facets.cellOf(slot);
  for (let level = 1; own.some(({ length }) => length > level); level++) {
    const [nodes, held] = [nodesAt(level), cell < 0 ? [] : cells.cornersOf(cell)];
    const expected = new Set([...nodesAt(level - 1), ...nodes]);
    const isExpected = held.length === expected.size && held.every((node) => expected.has(node));
    if (!isExpected || cells.facets.tagOf(cell) !== cells.facets.tagOf(found[0] ?? cell))
      return null;
    found.push(cell);
    cell = cells.beyond(slotOn(cells, cell, nodes));
  }
  return found.length > 0 && cell >= 0 ? { columns: own, cells: found, beyond: cell } : null;
}

/** A cell's height over its width. */
export function aspectOf({ points }: Cells, low: number[], high: number[]): number {
  const lengths = (ends: number[]): number[] =>
    low.map((node, k) => distance(points, 3 * node, points, 3 * ends[k]));
  return Math.max(...lengths(high)) / Math.max(...lengths([...low.slice(1), low[0]]));
}

function firstAspect(cells: Cells, facet: BoundaryFacet): number {
  const [first] = levelsOver(cells, facet);
  return first ? aspectOf(cells, facet.corners, first.nodes) : Infinity;
}

/** By the wall's tag: how many layers its middling stack has before they are as high as wide. */
function depthsInGrid(cells: Cells, starts: BoundaryFacet[]): Map<number, number> {
  const depthOf = (facet: BoundaryFacet): number => {
    const levels = [facet.corners, ...Array.from(levelsOver(cells, facet), ({ nodes }) => nodes)];
    const most = Math.floor(SHARE_OF_GRID * (levels.length - 1));
    let depth = 0;
    while (depth < most && aspectOf(cells, levels[depth], levels[depth + 1]) < 1) depth++;
    return depth;
  };
  const tags = [...new Set(starts.map(({ tag }) => tag))];
  return new Map(
    tags.map((tag) => [tag, medianOf(starts.filter((facet) => facet.tag === tag).map(depthOf))]),
  );
}
