import { CavitasError } from '../../core/error.js';
import type { Field } from '../../mesh/mesh.js';
import type { Nodes } from '../../mesh/nodes.js';
import { fieldNamed, scalarsAtNodes } from '../../metric/nodal-fields.js';

/** Differences under this share of a field's range are rounding. */
const ROUNDING = 1e-12;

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

  const [from, to] = [least, most].map((value) => +value.toPrecision(6));
  const range = `At the nodes it runs from ${from} to ${to}: give iso between those.`;
  throw new CavitasError(
    'invalid-metric',
    most - least > noise
      ? `the field "${name}" is nowhere ${most - iso > noise ? 'below' : 'above'} ${iso}, so that side of the threshold is empty. ${range}`
      : `the field "${name}" is ${to} everywhere, so one side of any threshold is empty.`,
    { options: ['iso'] },
  );
}
