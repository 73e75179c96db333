import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { CavitasError, namingFiles } from '../../core/error.js';
import { fieldsAtNodes } from '../../engine/transfer/fields-onto.js';
import { readBytes } from '../../io/disk.node.js';
import { readFieldsFile } from '../../io/files.node.js';
import { splitName } from '../../io/format.js';
import type { Mesh } from '../../mesh/mesh.js';
import type { Metric, MetricFunction } from '../../metric/metric.js';
import { rememberModule } from './metric-module.js';

/**
 * Reads a metric: sizes or tensors from a file of fields, matched to `mesh` if that is given; or a
 * module's default function, which the threads of an executor can then import too.
 *
 * @example
 * const { metric } = await readMetricFile('layer.mjs');
 */
export async function readMetricFile(
  path: string,
  mesh?: Mesh,
): Promise<{ metric: Metric; notes: string[] }> {
  if (['mjs', 'js', 'cjs'].includes(splitName(path).extension)) {
    return { metric: await importMetric(path), notes: [] };
  }
  const read = await readFieldsFile(path);
  const { fields, notes } =
    mesh && read.points
      ? await namingFiles({ 'invalid-mesh': path }, () => fieldsAtNodes(mesh, read))
      : { ...read, notes: [] };
  const [metric, ...others] = Object.values(fields);
  if (others.length) {
    const cause = `it holds ${others.length + 1} fields, but a metric is one field of sizes or tensors`;
    throw new CavitasError('invalid-metric', `${path}: ${cause}`);
  }
  return { metric, notes: [...read.notes, ...notes].map((note) => `${path}: ${note}`) };
}

async function importMetric(path: string): Promise<MetricFunction> {
  // For a plain message if the file is missing.
  await readBytes(path);

  const url = pathToFileURL(resolve(path)).href;
  let exported: unknown;
  try {
    exported = (await import(url)).default;
  } catch (cause) {
    const reason = String(cause).split('\n')[0];
    throw new CavitasError('invalid-metric', `${path}: loading it failed: ${reason}`, { cause });
  }
  if (typeof exported === 'function') return rememberModule(exported as MetricFunction, url);
  const example = 'export default (x, y, z) => 0.1';
  throw new CavitasError(
    'invalid-metric',
    `${path}: its default export is not a function. For example: ${example}`,
  );
}
