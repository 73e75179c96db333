import { CavitasError } from '../../core/error.js';
import { figure } from '../../core/words.js';
import type { Field, Mesh } from '../../mesh/mesh.js';
import { Nodes } from '../../mesh/nodes.js';
import { simplicesOf } from '../../mesh/simplices.js';
import { fieldNamed, scalarsAtNodes } from '../../metric/nodal-fields.js';
import { cutAlong, type Cut } from './cut.js';
import type { UncutBoundary } from './walls.js';

/** Differences under this share of a field's range are rounding. */
const ROUNDING = 1e-12;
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
    const shifted = heights.map((height) => height - offset);
    const cut = cutAlong(mesh, shifted, walls);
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

/**
 * How far a field is above a level at each node. The default level is 0 if the field changes sign,
 * as a signed distance does, and otherwise the middle of its range.
 */
export function heightsOf(
  nodes: Nodes,
  fields: Record<string, Field> | undefined,
  name: string,
  level?: number,
): { heights: Float64Array; iso: number; field: Field } {
  const field = fieldNamed(fields, name);
  const values = scalarsAtNodes(nodes, field);
  const least = values.reduce((a, b) => Math.min(a, b));
  const most = values.reduce((a, b) => Math.max(a, b));
  const noise = ROUNDING * Math.max(-least, most);
  const iso = level ?? (least < -noise && most > noise ? 0 : (least + most) / 2);
  const heights = values.map((value) => (Math.abs(value - iso) > noise ? value - iso : 0));
  if (most - iso > noise && iso - least > noise) return { heights, iso, field };

  const [from, to] = [least, most].map((value) => figure(value, 6));
  const range = `At the nodes it runs from ${from} to ${to}: give iso between those.`;
  throw new CavitasError(
    'invalid-metric',
    most - least > noise
      ? `the field "${name}" is nowhere ${most - iso > noise ? 'below' : 'above'} ${iso}, so that side of the threshold is empty. ${range}`
      : `the field "${name}" is ${to} everywhere, so one side of any threshold is empty.`,
    { options: ['iso'] },
  );
}
