import type { Command } from 'commander';
import type { CadDiff } from '../cad.js';
import { listed } from '../core/words.js';
import type { LengthUnit } from '../index.js';
import { unitOption } from './cad-options.js';
import { figure } from './describe-healing.js';
import { namingFiles } from './failure.js';
import { interruptible } from './interrupt.js';
import { jsonOption } from './options.js';
import { printReport } from './output.js';
import { progressBar } from './progress-bar.js';

export function addDiff(program: Command): void {
  program
    .command('diff')
    .description('match the faces, edges and vertices of two CAD models by shape')
    .argument('<old>', 'a STEP, IGES or BREP file, or a saved surrogate')
    .argument('<new>', 'the same, for the next version')
    .addOption(unitOption())
    .addOption(jsonOption())
    .addHelpText('after', '\nExample:\n  cavitas diff plate.step drilled.step --json')
    .action(run);
}

async function run(
  from: string,
  to: string,
  { unit, json }: { unit?: LengthUnit; json?: boolean },
): Promise<void> {
  const { openVersions } = await import('./geometry.js');
  const { diffOfVersions } = await import('../design/compare/models.js');
  const bar = progressBar();
  const versions = await interruptible((signal) =>
    openVersions([from, to], { signal, unit, onProgress: bar.update, glue: false }),
  ).finally(bar.clear);
  const diff = await namingFiles({ 'invalid-geometry': `${from} and ${to}` }, () =>
    diffOfVersions(versions),
  );
  const notes = [...versions.flatMap((version) => version.notes), ...diff.notes];
  printReport(json, { ...diff, notes }, describe(diff));
}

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
    return [
      `${part.padEnd(10)}${counts}`,
      ...Object.entries(details)
        .filter(([, numbers]) => numbers.length > 0)
        .map(([change, numbers]) => `          ${change}: ${listed(numbers)}`),
    ];
  });
  if (!diff.placement) return parts;
  const { rotation, translation } = diff.placement;
  const cosine = (rotation[0][0] + rotation[1][1] + rotation[2][2] - 1) / 2;
  const degrees = (180 / Math.PI) * Math.acos(Math.max(-1, Math.min(1, cosine)));
  const longest = Math.hypot(...translation);
  const shift = translation.map((x) => figure(Math.abs(x) < 1e-6 * longest ? 0 : x)).join(', ');
  return [...parts, `placed    turned by ${+degrees.toFixed(3)}°, then moved by (${shift})`];
}
