// SU2 saves each zone's solution by itself: restart_0.dat, restart_1.dat and so on.
import { CavitasError } from '../../core/error.js';
import { quoted } from '../../core/words.js';
import type { Field } from '../../mesh/mesh.js';

/** The zone's number comes before that of a time step, which has five digits or more. */
const ZONE_NAME = /^(.*?)(?:_(\d{1,4}))?((?:_\d{5,})?\.[^./\\]+(?:\.gz)?)$/i;

/** The zone that a file's name gives, if any, and the name of any zone's file of the same solution. */
export function parseZoneName(path: string): { zone?: number; pathOf: (zone: number) => string } {
  const [, stem = path, digits, ending = ''] = ZONE_NAME.exec(path) ?? [];
  const pathOf = (zone: number): string => `${stem}_${zone}${ending}`;
  return { zone: digits ? Number(digits) : undefined, pathOf };
}

/** The time step that a file's name gives, if any, and what the names of its other steps share. */
export function parseStepName(path: string): { step?: string; series: string } {
  const [, stem = path, step, ending = ''] =
    /^(.*)_(\d{5,})(\.[^./\\]+(?:\.gz)?)$/i.exec(path) ?? [];
  return { step, series: stem + ending };
}

export interface ZoneSolution {
  path: string;
  /** The zone's nodes in the whole mesh. */
  nodes: Uint32Array;
  fields: Record<string, Field>;
}

/** The zones' fields at the nodes, on the whole mesh. A field is NaN in the zones that lack it. */
export function joinZoneFields(zones: ZoneSolution[], notes: string[]): Record<string, Field> {
  const count = zones.reduce((sum, { nodes }) => sum + nodes.length, 0);
  const joined = new Map<string, Field>();
  const order: string[] = [];
  for (const { path, nodes, fields } of zones) {
    let last = -1;
    for (const [name, { at, kind, components, values }] of Object.entries(fields)) {
      if (at === 'cells') {
        notes.push(`${path}: passed over ${quoted(name)}: a zone's fields lie at its nodes`);
        continue;
      }
      if (!joined.has(name)) {
        const blank = new Float64Array(components * count).fill(NaN);
        joined.set(name, { at, kind, components, values: blank });
        // Right after the zone's previous field, so that every zone keeps its own order.
        order.splice(last + 1, 0, name);
      }
      if (order.indexOf(name) < last) {
        notes.push(
          `${path}: ${quoted(name)} will change its column, to agree with an earlier zone`,
        );
      }
      last = Math.max(last, order.indexOf(name));
      const whole = joined.get(name) as Field;
      if (whole.components !== components) {
        const cause = `has ${components} components, but ${whole.components} in an earlier zone`;
        throw new CavitasError('bad-file', `${path}: the field ${quoted(name)} ${cause}`);
      }
      nodes.forEach((node, row) => {
        for (let k = 0; k < components; k++)
          whole.values[components * node + k] = values[components * row + k];
      });
    }
  }
  return Object.fromEntries(order.map((name) => [name, joined.get(name) as Field]));
}
