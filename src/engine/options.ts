import { opaque, option, toggle, type OptionsOf } from '../core/options.js';
import { choice, COUNT, FIELD_NAME, number, TAGS, wants } from '../core/schema.js';
import { COMPUTE_OPTIONS } from '../gpu/compute-context.js';
import type { Surrogate } from '../kernel/surrogate/surrogate.js';
import { MEND_OPTIONS } from '../mesh/mend/options.js';
import type { Mesh } from '../mesh/mesh.js';
import type { Metric } from '../metric/metric.js';
import { SIZE_OPTIONS, TOLERANCE } from '../metric/options.js';

declare const opaqueExecutor: unique symbol;

/**
 * A place to adapt or refine the parts of a mesh. What it holds is private.
 *
 * @example
 * import { cluster } from 'cavitas/cluster';
 * await adapt(mesh, { metric: 0.001, parts: 64, executor: cluster('redis://queue.local') });
 */
export interface Executor {
  readonly [opaqueExecutor]: true;
}

export const GEOMETRY_OPTIONS = {
  geometry: opaque<Surrogate>(
    'what the boundary lies on. Without it, a smooth surface is rebuilt from the boundary itself',
  ),
  featureAngle: option(
    number({ above: 0, upTo: 180 }, 'degrees'),
    'a sharper turn of the boundary is a ridge or a corner, and a gentler one is smooth',
    { defaultText: '40, and any smaller turn that is not a sample of a smooth curve' },
  ),
};

/** Those of every job that runs the engine. */
export const ENGINE_OPTIONS = {
  tolerance: TOLERANCE,
  ...SIZE_OPTIONS,
  maxElements: option(
    // The library has always taken any number from 1 up, and the command only whole ones.
    wants<number>(COUNT.wanted, (count) => Number(count) >= 1, {
      noun: 'count',
      parse: (typed) => (COUNT.holds(Number(typed)) ? Number(typed) : NaN),
    }),
    'refuse a metric that asks for more cells than this',
    { defaultText: 'what memory holds' },
  ),
  effort: option(
    choice(['normal', 'best'], 'level'),
    'best takes several times as long, for better lengths and shapes',
    { default: 'normal', label: 'Effort' },
  ),
  threads: option(
    COUNT,
    'how many threads the CPU may work on. The result is the same for any number',
    {
      defaultText: 'one a core in the command and in a worker, and otherwise 1',
    },
  ),
  ...COMPUTE_OPTIONS,
};

export const ADAPT_OPTIONS = {
  metric: opaque<Metric>(
    'the sizes to adapt to: one size, a function, a field, a recipe, or a list of those',
  ),
  ...GEOMETRY_OPTIONS,
  freeze: option(
    TAGS,
    'boundaries to leave as they are, by tag or by name. On a surface mesh, triangles too',
  ),
  periodic: MEND_OPTIONS.periodic,
  adaptLayers: toggle('adapt stacks of prisms or quadrilaterals along their wall'),
  simplices: toggle('cut a mixed mesh into simplices first'),
  ...ENGINE_OPTIONS,
  keepMetric: option(
    FIELD_NAME,
    'give the result the metric that it was adapted to, as a field of this name',
    { flag: false },
  ),
  parts: option(
    number({ from: 1, upTo: 10_000, isWhole: true }, 'count'),
    'cut the mesh into this many parts, and adapt each by itself',
    { defaultText: '1, up to four million cells' },
  ),
  executor: option(
    wants<Executor>(
      'what cluster() or threads() gives',
      (given) => typeof Object(given).open === 'function',
    ),
    'where the parts are adapted',
    { defaultText: 'on this thread, in turn' },
  ),
  onSnapshot: opaque<(mesh: Mesh) => void>(
    'is given a copy of the mesh now and then, to draw. It has no fields, and has unused vertices',
  ),
};

export type EngineOptions = Omit<OptionsOf<typeof ADAPT_OPTIONS>, 'metric'>;

/**
 * What to adapt to, and what to keep.
 *
 * @example
 * await adapt(mesh, { metric: 0.05, tolerance: 0.002, freeze: [3], backend: 'cpu' });
 */
export type AdaptOptions = OptionsOf<typeof ADAPT_OPTIONS> & { metric: Metric };
