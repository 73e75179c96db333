// Joins what is kept of a mesh and what fills its cavity.
import { counted } from '../../core/words.js';
import { distance } from '../../math/vector.js';
import {
  concatenate,
  flagged,
  gatherRows,
  keyOf,
  mergeBlocks,
  selectElements,
} from '../../mesh/blocks.js';
import { DIMENSION_OF_TYPE, type ElementBlock, type Field, type Mesh } from '../../mesh/mesh.js';
import { withPoints } from '../../mesh/simplices.js';
import { elementMiddles, type CavityBackground } from './background.js';
import type { RemeshCavity } from './cavity.js';

/** New elements, whose nodes are the mesh's own and then these points. */
export interface CavityFilling {
  points: Float64Array;
  blocks: ElementBlock[];
  /** Whether a listed facet of a removed cell stays all the same, since it is on no model. */
  isHeld(nodes: number[]): boolean;
}

/** A point element goes to a new node within this share of the distance to the next nearest. */
const SAME_PLACE = 1e-3;

/** What is kept comes first, in its old order. */
export function stitch(
  cavity: RemeshCavity,
  patch: CavityFilling,
  background: CavityBackground,
  notes: string[],
): Mesh {
  const { cells, isRemoved } = cavity;
  const { mesh, dimension } = cells;
  const isCell = ({ type }: ElementBlock): boolean => DIMENSION_OF_TYPE[type] === dimension;
  const points = concatenate([cells.points, patch.points]);
  const staying = new Set<string>();
  const stays = (nodes: Uint32Array): boolean => {
    if (!nodes.every((node) => cavity.nodes.has(node))) return true;
    const isKept =
      cells.holdersOf(nodes).some((cell) => !isRemoved[cell]) || patch.isHeld([...nodes]);
    if (isKept) staying.add(keyOf(nodes));
    return isKept;
  };

  let [firstCell, lostRequired] = [0, 0];
  const strays: ElementBlock[] = [];
  const kept = mesh.elements.map((block) => {
    const flags = isCell(block)
      ? isRemoved.subarray(firstCell, (firstCell += block.tags.length)).map((is) => 1 - is)
      : flagsOf(block, stays);
    const lost = selectElements(block, flagged(flags.map((is) => 1 - is)));
    if (block.type === 'point') strays.push(snappedPoints(lost, points, cells.nodeCount, notes));
    else if (lost.required) lostRequired += flagged(lost.required).length;
    return selectElements(block, flagged(flags));
  });
  if (lostRequired > 0) notes.push(`replaced ${counted(lostRequired, 'required element')}`);
  const unlisted = (block: ElementBlock): ElementBlock =>
    selectElements(block, flagged(flagsOf(block, (nodes) => !staying.has(keyOf(nodes)))));
  const made = patch.blocks.map((block) => (isCell(block) ? block : unlisted(block)));

  const elements = [...kept, ...made, ...strays];
  const isUsed = new Uint8Array(points.length / 3);
  for (const { nodes } of elements) for (let at = 0; at < nodes.length; at++) isUsed[nodes[at]] = 1;
  const used = flagged(isUsed);
  const places = new Uint32Array(isUsed.length);
  used.forEach((node, place) => (places[node] = place));
  const keptCells = flagged(isRemoved.map((is) => 1 - is));
  const transferred = (field: Field): Field => {
    const { values, components } = field;
    if (field.at === 'nodes') {
      const all = concatenate([values, background.valuesAt(field, patch.points)]);
      return { ...field, values: gatherRows(all, components, used) };
    }
    const fresh = background.valuesAt(field, elementMiddles(points, made.filter(isCell)));
    return { ...field, values: concatenate([gatherRows(values, components, keptCells), fresh]) };
  };
  const fields = Object.entries(mesh.fields ?? {}).map(([name, field]) => [
    name,
    transferred(field),
  ]);
  const renumbered = (nodes: Uint32Array): Uint32Array => gatherRows(places, 1, nodes);
  return mergeBlocks({
    ...withPoints(mesh, gatherRows(points, 3, used)),
    elements: elements.map((block) => ({ ...block, nodes: renumbered(block.nodes) })),
    ...(mesh.fields && { fields: Object.fromEntries(fields) }),
    ...(mesh.periodic && { periodic: mesh.periodic.map(renumbered) }),
  });
}

function flagsOf({ nodes, tags }: ElementBlock, test: (nodes: Uint32Array) => boolean): Uint8Array {
  const size = nodes.length / tags.length;
  return Uint8Array.from(tags, (_, e) => +test(nodes.subarray(size * e, size * (e + 1))));
}

/** A corner that the new model still has keeps its point element. New nodes start at `first`. */
function snappedPoints(
  lost: ElementBlock,
  points: Float64Array,
  first: number,
  notes: string[],
): ElementBlock {
  const snaps = Array.from(lost.nodes, (node) => {
    let [snap, least, next] = [-1, Infinity, Infinity];
    for (let other = first; 3 * other < points.length; other++) {
      const gap = distance(points, 3 * node, points, 3 * other);
      if (gap < least) [snap, least, next] = [other, gap, least];
      else next = Math.min(next, gap);
    }
    return least <= SAME_PLACE * next ? snap : -1;
  });
  const found = flagged(Uint8Array.from(snaps, (snap) => +(snap >= 0)));
  const dropped = snaps.length - found.length;
  if (dropped > 0) notes.push(`dropped ${counted(dropped, 'point')} that the change took away`);
  return selectElements({ ...lost, nodes: Uint32Array.from(snaps) }, found);
}
