import type { CadDiff, CadModel } from '../../cad.js';
import { listed, namingFiles } from '../../frontend.js';
import type { LengthUnit, Surrogate } from '../../index.js';
import { precise } from '../describe.js';
import { CAD_INPUT, kindOfFile, openCad, openGeometry, unitFlag } from '../geometry.js';
import type { CommandDefinition } from '../invocation.js';

export const DIFF: CommandDefinition = {
  usage: 'diff <old> <new>',
  description: 'match the faces, edges and vertices of two CAD models by shape',
  arguments: [`${CAD_INPUT}, or a saved surrogate`, 'the same, for the next version'],
  flags: [unitFlag()],
  examples: ['diff plate.step drilled.step --json'],
  async run(call, from, to) {
    const open = async (path: string, unit?: LengthUnit): Promise<CadModel | Surrogate> =>
      (await kindOfFile(path)) === 'surrogate'
        ? (await openGeometry(call, path, { unit })).surrogate
        : (await openCad(call, path, { unit })).model;
    const old = await open(from);
    const revised = await open(to, old.unit);
    const { diffCad } = await import('../../cad.js');
    const diff = await namingFiles({ 'invalid-geometry': `${from} and ${to}` }, () =>
      diffCad(old, revised, call.job),
    );
    call.print(diff, describe(diff));
  },
};

function describe(diff: CadDiff): string[] {
  const parts = (['faces', 'edges', 'vertices'] as const).flatMap((part) => {
    const { same, modified, added, removed } = diff[part];
    const counts = `${same.length} same, ${modified.length} modified, ${added.length} added, ${removed.length} removed`;
    const details = {
      modified: modified.map((pair) =>
        pair.old === pair.new ? `${pair.old}` : `${pair.old} (now ${pair.new})`,
      ),
      added: added.map(String),
      removed: removed.map(String),
    };
    const changed = Object.entries(details).filter(([, numbers]) => numbers.length > 0);
    const lines = changed.map(([change, numbers]) => `          ${change}: ${listed(numbers)}`);
    return [`${part.padEnd(10)}${counts}`, ...lines];
  });
  if (!diff.placement) return parts;
  const { rotation, translation } = diff.placement;
  const cosine = (rotation[0][0] + rotation[1][1] + rotation[2][2] - 1) / 2;
  const degrees = (180 / Math.PI) * Math.acos(Math.max(-1, Math.min(1, cosine)));
  const longest = Math.hypot(...translation);
  const shift = translation.map((x) => precise(Math.abs(x) < 1e-6 * longest ? 0 : x)).join(', ');
  return [...parts, `placed    turned by ${+degrees.toFixed(3)}°, then moved by (${shift})`];
}
