import { CavitasError } from '../../core/error.js';
import type { ExecutorFactory } from '../../engine/parts/executor.js';
import { sumOf } from '../../math/numbers.js';
import { cellBlocks, cellCount, cellDimension, type Mesh } from '../../mesh/mesh.js';
import { cellsThatFit } from '../../metric/counting/predict.js';
import type { RefineOptions } from './options.js';

/** A refined cell takes about a quarter of the memory of one being adapted. */
const CAPACITY_FACTOR = 4;
const MOST_UNDIVIDED = 4e6;
/** A thread holds so many in under 200 MB, with the walls that they follow. */
const CELLS_PER_PART = 4e5;
const MOST_PARTS = 2 ** 13;
/** A mesh of hexahedra has a node for each cell, and files number nodes in 31 bits. */
const MOST_STREAMED = 2e9;

/** How many parts to refine in; or 0 to refine the mesh whole. Refuses a result that cannot be held. */
export function partCountFor(
  mesh: Mesh,
  levels: number,
  { parts: asked, executor }: RefineOptions,
  output?: { isStreamed: boolean },
): number {
  const { isRemote = false, leastParts = 1 } = (executor ?? {}) as Partial<ExecutorFactory>;
  const cells = refinedCells(mesh, levels);
  const cellsInMemory = CAPACITY_FACTOR * cellsThatFit();
  if (output?.isStreamed)
    refuseOver(cells, MOST_STREAMED, 'a file can number', 'Take fewer levels');
  else {
    const remedy = 'Take fewer levels, or write a .meshb or .pvtu file, which go part by part';
    refuseOver(cells, cellsInMemory, 'memory holds', remedy);
  }
  // On one thread, parts would gain nothing for a result that is returned whole.
  const isWorthwhile = isRemote || (cells > MOST_UNDIVIDED && !!(output ?? executor));
  const wanted = Math.max(isWorthwhile ? cells / CELLS_PER_PART : 1, leastParts);
  // A power of two, so that the cuts are those of the space-filling curve.
  const fitting = Math.min(MOST_PARTS, 2 ** Math.ceil(Math.log2(wanted)));
  const parts = Math.min(asked ?? fitting, cellCount(mesh));
  if (!isRemote) refuseOver(cells, parts * cellsInMemory, 'memory holds', 'Take more parts');
  return parts > 1 || isRemote ? parts : 0;
}

/** At most. A pyramid gives tetrahedra too, and so up to twice as many pieces as other cells. */
function refinedCells(mesh: Mesh, levels: number): number {
  const blocks = cellBlocks(mesh);
  const weighted = sumOf(blocks, ({ type, tags }) => (type === 'pyramid' ? 2 : 1) * tags.length);
  return weighted * 2 ** (levels * cellDimension(mesh));
}

/** For a part, on the machine that is to refine it. */
export function refuseIfPartTooLarge(mesh: Mesh, levels: number): void {
  const most = CAPACITY_FACTOR * cellsThatFit();
  refuseOver(refinedCells(mesh, levels), most, 'memory holds', 'Take more parts');
}

function refuseOver(cells: number, most: number, limit: string, remedy: string): void {
  if (cells <= most) return;
  const message = `that would be about ${cells.toLocaleString('en')} cells, and ${limit} ${most.toLocaleString('en')}. ${remedy}.`;
  throw new CavitasError('too-large', message);
}
