// Finds the stacks of a mixed mesh, from its cells alone.
import { distance } from '../../math/vector.js';
import { blocksOfDimension } from '../../mesh/mesh.js';
import type { Cells } from '../../mesh/mixed-cells.js';
import { isSimplex, SHAPES } from '../../mesh/shapes.js';
import { cornersOf } from '../spacetime/simplex-mesh.js';

/** What becomes of a cell: the engine adapts it, cut if need be; it is in a stack; or it stays as it is. */
export const [IN_CORE, STACKED, KEPT] = [0, 1, 2];

export interface GivenStacks {
  /** By the wall's node: the nodes of its column, from that one up. */
  columns: Map<number, number[]>;
  /** Each has its wall facet's corners, and its cells from the wall up. */
  stacks: { corners: number[]; cells: number[] }[];
  roleOfCell: Uint8Array;
}

/** A first cell that is higher than this, for its width, is seen from its side. */
const MOST_ASPECT = 2;
/** In a mesh of quadrilaterals alone, only this tells a wall from another boundary. */
const MOST_ASPECT_IN_GRID = 0.2;
/** There the layers leave room for triangles: they take at most this share of the cells across. */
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
  const isGrid = cells.facets.runs.every(({ block }) => !isSimplex(block.type));
  const facets = boundaryFacets(cells);
  const aspects = new Map(facets.map((facet) => [facet, firstAspect(cells, facet)]));
  // The thinnest first, so that a stack is taken from its wall and not from its side or its top.
  const starts = facets
    .filter((facet) => aspects.get(facet)! < (isGrid ? MOST_ASPECT_IN_GRID : MOST_ASPECT))
    .sort((one, other) => aspects.get(one)! - aspects.get(other)!);
  const depths = isGrid ? depthsInGrid(cells, starts) : null;
  const roleOfCell = new Uint8Array(cells.count);
  const columns = new Map<number, number[]>();
  const isRaised = new Uint8Array(cells.nodeCount);
  const wallTags = new Set<number>();
  for (const facet of starts) {
    let [level, agrees] = [0, true];
    for (const { cell, nodes } of levelsOver(cells, facet)) {
      if (roleOfCell[cell] === KEPT || level++ === depths?.get(facet.tag)) break;
      roleOfCell[cell] = KEPT;
      wallTags.add(facet.tag);
      const own = facet.corners.map((node) => columns.get(node) ?? [node]);
      agrees &&= own.every((column, k) => fits(column, level, nodes[k], isRaised));
      if (!agrees) continue;
      own.forEach((column, k) => {
        if (!column.includes(nodes[k])) isRaised[(column[level] = nodes[k])] = 1;
        columns.set(column[0], column);
      });
    }
  }

  const stacks = facets
    .filter(({ tag, corners }) => wallTags.has(tag) && !corners.some((node) => isRaised[node]))
    .map((facet) => ({ ...facet, ...stackOver(cells, facet, columns) }))
    .filter(({ cells: own }) => own.length > 0);
  for (const { cells: own } of stacks) for (const cell of own) roleOfCell[cell] = STACKED;
  // Tetrahedra cannot meet a quadrilateral, so in space the other cells cannot be cut beside a stack.
  for (let cell = 0; cells.dimension === 3 && cell < cells.count; cell++)
    roleOfCell[cell] ||= isSimplex(cells.facets.runOfCell(cell).block.type) ? IN_CORE : KEPT;
  const covered = stacks.filter(({ beyond }) => beyond >= 0 && roleOfCell[beyond] === IN_CORE);
  for (const { cells: own } of stacks) for (const cell of own) roleOfCell[cell] = KEPT;
  for (const { cells: own } of covered) for (const cell of own) roleOfCell[cell] = STACKED;
  const feet = covered.flatMap(({ corners }) => corners);
  const own = new Map(feet.map((node) => [node, columns.get(node) ?? [node]]));
  return { columns: own, stacks: covered, roleOfCell };
}

/** Whether a node can be a column's at a level: it is that, or the column's end, or new. */
function fits(column: number[], level: number, node: number, isRaised: Uint8Array): boolean {
  if (isRaised[column[0]]) return false;
  if (column[Math.min(level, column.length - 1)] === node) return true;
  return column.length === level && !isRaised[node];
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
function slotOn(cells: Cells, cell: number, nodes: number[]): number {
  const corners = cells.cornersOf(cell);
  const { facets } = cells.facets.runOfCell(cell);
  const place = facets.findIndex(
    (facet) => facet.length === nodes.length && facet.every((k) => nodes.includes(corners[k])),
  );
  return place < 0 ? -1 : cells.slotsOf(cell)[place];
}

/** Goes up through the cells that are no simplices. A pyramid's apex stays where it is. */
function* levelsOver(cells: Cells, facet: BoundaryFacet): Generator<Level> {
  let [cell, nodes] = [cells.facets.cellOf(facet.slot), facet.corners];
  while (cell >= 0) {
    const { type } = cells.facets.runOfCell(cell).block;
    if (isSimplex(type)) return;
    const [corners, below] = [cells.cornersOf(cell), nodes];
    nodes = below.map((node) => {
      const ends = SHAPES[type].edges
        .filter(([a, b]) => corners[a] === node || corners[b] === node)
        .map(([a, b]) => corners[a] + corners[b] - node)
        .filter((end) => !below.includes(end));
      return ends.length === 1 ? ends[0] : node;
    });
    yield { cell, nodes };
    cell = cells.beyond(slotOn(cells, cell, nodes));
  }
}

/** The cells that the columns make over a facet, and the one on top of them. None unless the mesh has just those, in one region. */
function stackOver(
  cells: Cells,
  { corners, slot }: BoundaryFacet,
  columns: Map<number, number[]>,
): { cells: number[]; beyond: number } {
  const own = corners.map((node) => columns.get(node) ?? [node]);
  const nodesAt = (level: number): number[] => own.map((column) => column[level] ?? column.at(-1));
  const found: number[] = [];
  let cell = cells.facets.cellOf(slot);
  for (let level = 1; own.some(({ length }) => length > level); level++) {
    const [nodes, held] = [nodesAt(level), cell < 0 ? [] : cells.cornersOf(cell)];
    const expected = new Set([...nodesAt(level - 1), ...nodes]);
    const isExpected = held.length === expected.size && held.every((node) => expected.has(node));
    if (!isExpected || cells.facets.tagOf(cell) !== cells.facets.tagOf(found[0] ?? cell))
      return { cells: [], beyond: -1 };
    found.push(cell);
    cell = cells.beyond(slotOn(cells, cell, nodes));
  }
  return { cells: found, beyond: cell };
}

/** A cell's height over its width. */
function aspectOf({ points }: Cells, low: number[], high: number[]): number {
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
  const entries = [...new Set(starts.map(({ tag }) => tag))].map((tag): [number, number] => {
    const depths = Uint32Array.from(
      starts.filter((facet) => facet.tag === tag),
      depthOf,
    ).sort();
    return [tag, depths[depths.length >> 1]];
  });
  return new Map(entries);
}
