// A function cannot cross to a thread, so the thread imports it.
import { absoluteUrl } from '#spawn';
import { CavitasError } from '../../core/error.js';

/**
 * A module whose default export is a `MetricFunction`, or a recipe's function.
 * A relative address starts from the page, or in Node from the working folder.
 *
 * @example
 * await adapt(mesh, { metric: { module: new URL('./layer.js', import.meta.url) } });
 */
export interface MetricModule {
  module: string | URL;
}

type Entries = [string, unknown][];

const modules = new WeakMap<object, MetricModule>();

/** Notes where a function came from, so that further threads can import it too. */
export function rememberModule<Loaded extends object>(loaded: Loaded, url: string): Loaded {
  modules.set(loaded, { module: url });
  return loaded;
}

export function moduleOf(loaded: object): MetricModule | undefined {
  return modules.get(loaded);
}

function isModule(metric: unknown): metric is MetricModule {
  return typeof metric === 'object' && metric !== null && 'module' in metric;
}

function isRecipe(metric: unknown): metric is object {
  return typeof metric === 'object' && metric !== null && 'from' in metric;
}

export function packMetric(metric: unknown): unknown {
  if (Array.isArray(metric)) return metric.map(packMetric);
  if (isRecipe(metric)) return Object.fromEntries(packMetric(Object.entries(metric)) as Entries);
  if (isModule(metric)) return { module: absoluteUrl(metric.module) };
  if (typeof metric !== 'function') return metric;
  const message =
    'a function cannot cross to a worker. Make it the default export of a module, and give { module: URL }.';
  throw new CavitasError('invalid-metric', message);
}

export async function unpackMetric(metric: unknown): Promise<unknown> {
  if (Array.isArray(metric)) return Promise.all(metric.map(unpackMetric));
  if (isRecipe(metric))
    return Object.fromEntries((await unpackMetric(Object.entries(metric))) as Entries);
  if (!isModule(metric)) return metric;
  const url = String(metric.module);
  const loaded = await import(/* @vite-ignore */ /* webpackIgnore: true */ url).catch(
    (cause: Error) => {
      throw new CavitasError('invalid-metric', `${url} could not be loaded: ${cause.message}`);
    },
  );
  if (typeof loaded.default === 'function') return rememberModule(loaded.default, url);
  throw new CavitasError('invalid-metric', `${url}: the default export is not a function.`);
}
