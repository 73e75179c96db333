// The options of the jobs that take a mesh from one version of a design to the next.
import { opaque, option, required, toggle, type OptionsOf } from '../core/options.js';
import { FUNCTION, isRecord, number, wants } from '../core/schema.js';
import { ENGINE_OPTIONS } from '../engine/options.js';
import { BACKEND_OPTIONS } from '../gpu/device.js';
import { GENERATE_OPTIONS } from '../jobs/generate/options.js';
import { BUILD_CAD_OPTIONS, READ_CAD_OPTIONS } from '../kernel/occt/options.js';
import type { Surrogate } from '../kernel/surrogate/surrogate.js';
import type { Field } from '../mesh/mesh.js';
import type { Design } from './parametric/solid.js';
import type { Geometry } from './versions.js';

const FROM = opaque<Geometry>('the model that the mesh lies on: healed CAD, or its surrogate');
const TO = opaque<Geometry>("the model's next version");

/** New cells get the sizes of those that they replace, within these bounds. */
export type RefillOptions = OptionsOf<typeof ENGINE_OPTIONS>;

export const REMESH_OPTIONS = { from: FROM, to: TO, ...ENGINE_OPTIONS };

/**
 * The model that a mesh lies on, and its next version. Each is healed CAD or its surrogate.
 *
 * @example
 * await remesh(mesh, { from: old, to: revised, tolerance: 0.005 });
 */
export type RemeshOptions = RefillOptions & { from: Geometry; to: Geometry };

export const MORPH_OPTIONS = {
  ...REMESH_OPTIONS,
  displacement: opaque<Field | string>(
    'in place of two models: a vector at the nodes, or the name of such a field of the mesh. Only its values on the boundary count',
  ),
  scale: option(number({}, 'factor'), 'multiplies the displacement', { default: 1 }),
};

/**
 * Two versions of a model, or else a displacement: a vector at the nodes, or the name of such a
 * field of the mesh. Only its values on the boundary count, times `scale`.
 *
 * @example
 * await morph(mesh, { displacement: fields.radius, scale: 0.05, backend: 'gpu' });
 */
export type MorphOptions = OptionsOf<typeof MORPH_OPTIONS>;

export const MESH_CAD_OPTIONS = {
  ...GENERATE_OPTIONS,
  geometry: opaque<Surrogate>("the model's surrogate, if you have built it"),
};

export const VELOCITY_OPTIONS = {
  design: required(
    option(wants('a function of the parameters', FUNCTION.holds), 'gives the solid'),
  ),
  parameters: required(
    option(wants('an object of numbers', isRecord), 'the values that the mesh was made for'),
  ),
  by: option(
    wants<readonly string[]>('names', () => true, {
      noun: 'name',
      isRepeatable: true,
      parse: (name) => [name],
    }),
    'differentiate only by this parameter',
    { defaultText: 'all of them' },
  ),
  step: option(
    number({ above: 0, below: 0.1 }, 'share'),
    'the step of finite differences, as a share of each parameter, or of 1 if that is 0',
    { default: 1e-4 },
  ),
  carry: toggle(
    'also slide nodes along their edges and faces, and give the nodes inside velocities too, so that the mesh stays even',
  ),
  ...BACKEND_OPTIONS,
  ...BUILD_CAD_OPTIONS,
  unit: READ_CAD_OPTIONS.unit,
};

/**
 * What to differentiate, and where.
 *
 * @example
 * await designVelocities(mesh, { design, parameters: { r: 1, d: 0.6 }, by: ['r'] });
 */
export type VelocityOptions<Parameters = Record<string, number>> = Omit<
  OptionsOf<typeof VELOCITY_OPTIONS>,
  'design' | 'parameters' | 'by'
> & {
  design: Design<Parameters>;
  parameters: Parameters;
  by?: readonly (keyof Parameters & string)[];
};
