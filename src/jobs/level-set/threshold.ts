import type { Field, Mesh } from '../../mesh/mesh.js';
import { Nodes } from '../../mesh/nodes.js';
import { simplicesOf } from '../../mesh/simplices.js';
import { cutAlong, type Cut } from './cut.js';
import { heightsOf } from './heights.js';
import type { UncutBoundary } from './walls.js';

/** Of the smaller side's volume. */
const VOLUME_TOLERANCE = 0.002;
const MOST_TRIALS = 6;

/**
 * Cuts a mesh at a level of a field. Bringing a cell field to the nodes shrinks thin parts, so its
 * contour is then moved until each side is as large as the cells that were on it.
 */
export function threshold(
  mesh: Mesh,
  nodes: Nodes,
  walls: UncutBoundary,
  wanted: { fields?: Record<string, Field>; field: string; iso?: number },
): Cut & { iso: number } {
  const { heights, iso, field } = heightsOf(nodes, wanted.fields, wanted.field, wanted.iso);
  let best = cutAlong(mesh, heights, walls);
  if (field.at === 'nodes' || field.components > 1) return { ...best, iso };

  const target = sumWhere(nodes.volumes, (cell) => field.values[cell] >= iso);
  const rest = sumWhere(nodes.volumes, (cell) => field.values[cell] < iso);
  const excessOf = (cut: Cut): number =>
    sumWhere(new Nodes(simplicesOf(cut.mesh)).volumes, (cell) => cut.isAbove[cell] > 0) - target;
  // By secants, between the levels at which one side or the other vanishes.
  let low = { offset: heights.reduce((a, b) => Math.min(a, b)), excess: rest };
  let high = { offset: heights.reduce((a, b) => Math.max(a, b)), excess: -target };
  let last = { offset: 0, excess: excessOf(best) };
  let [before, least] = [last.excess > 0 ? high : low, Math.abs(last.excess)];
  for (let trial = 0; trial < MOST_TRIALS; trial++) {
    if (least <= VOLUME_TOLERANCE * Math.min(target, rest)) break;
    if (last.excess > 0) low = last;
    else high = last;
    const secant = zeroOf(before, last);
    const offset = low.offset < secant && secant < high.offset ? secant : zeroOf(low, high);
    const cut = cutAlong(
      mesh,
      heights.map((height) => height - offset),
      walls,
    );
    [before, last] = [last, { offset, excess: excessOf(cut) }];
    if (Math.abs(last.excess) < least) [best, least] = [cut, Math.abs(last.excess)];
  }
  return { ...best, iso };
}

type ThresholdTrial = { offset: number; excess: number };

function zeroOf(one: ThresholdTrial, other: ThresholdTrial): number {
  return one.offset + (one.excess * (other.offset - one.offset)) / (one.excess - other.excess);
}

function sumWhere(volumes: Float64Array, isCounted: (cell: number) => boolean): number {
  return volumes.reduce((sum, volume, cell) => (isCounted(cell) ? sum + volume : sum), 0);
}
