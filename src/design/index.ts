// The jobs of a design loop. Each loads its code when first called, so that reading CAD needs none of it.
import { CavitasError } from '../core/error.js';
import type { AdaptReport } from '../engine/measure/report.js';
import type { AdaptOptions } from '../engine/options.js';
import { validateOptions } from '../engine/validate-options.js';
import type { GenerateOptions, GenerateReport } from '../jobs/generate/options.js';
import type { CadModel } from '../kernel/occt/model.js';
import type { CadJobOptions } from '../kernel/occt/pacer.js';
import { networkOf, type Surrogate } from '../kernel/surrogate/surrogate.js';
import { cellDimension, type Field, type Mesh } from '../mesh/mesh.js';
import type { Metric } from '../metric/metric.js';
import type { CadEntity } from './attributes/attributes.js';
import type { Rule, Selection } from './attributes/rules.js';
import type { CadDiff } from './compare/diff.js';
import type { MorphReport } from './morph/morph.js';
import type { BuildCadOptions } from './parametric/build.js';
import type { Solid } from './parametric/solid.js';
import type { VelocityOptions, VelocityReport } from './parametric/velocities.js';
import type { RefillOptions, RemeshReport } from './remesh/remesh.js';
import { isModel, surrogatesOf, type Geometry } from './versions.js';

/**
 * The model that a mesh lies on, and its next version. Each is healed CAD or its surrogate.
 *
 * @example
 * await remesh(mesh, { from: old, to: revised, tolerance: 0.005 });
 */
export interface RemeshOptions extends RefillOptions {
  from: Geometry;
  to: Geometry;
}

/**
 * Two versions of a model, or else a displacement: a vector at the nodes, or the name of such a
 * field of the mesh. Only its values on the boundary count, times `scale`.
 *
 * @example
 * await morph(mesh, { displacement: fields.radius, scale: 0.05, backend: 'gpu' });
 */
export interface MorphOptions extends RefillOptions {
  from?: Geometry;
  to?: Geometry;
  displacement?: Field | string;
  scale?: number;
}

/**
 * Builds a model from primitives, with the names and attributes that they are given.
 *
 * @example
 * const model = await buildCad({ shape: 'sphere', radius: 1, name: 'ball' });
 */
export async function buildCad(solid: Solid, options: BuildCadOptions = {}): Promise<CadModel> {
  const { solidOf } = await import('./parametric/solid.js');
  const { build } = await import('./parametric/build.js');
  return (await build(solidOf(solid), options)).model;
}

/**
 * The bodies, faces, edges or vertices that a selector matches. To match none is an error.
 *
 * @example
 * const holes = await selectCad(model, { faces: { kind: 'cylinder', radius: [0, 5] } });
 */
export async function selectCad(model: CadModel, selection: Selection): Promise<CadEntity[]> {
  return (await import('./attributes/attributes.js')).select(model, selection);
}

/**
 * A copy of a model with more attributes: those that some rules give, or those that an earlier
 * version of the model has on the same entities. They survive healing and `buildCad`'s operations.
 *
 * @example
 * const marked = await withAttributes(model, [{ faces: { furthest: [-1, 0, 0] }, name: 'inlet' }]);
 * const next = await withAttributes(revised, marked);
 */
export async function withAttributes(
  model: CadModel,
  source: readonly Rule[] | CadModel,
  options: CadJobOptions = {},
): Promise<CadModel> {
  if (!isModel(source))
    return (await import('./attributes/attributes.js')).withRules(model, source, 'rules');
  const { compare, refuseIfUnrelated } = await import('./compare/compare.js');
  const { inheritMarks } = await import('./compare/models.js');
  const [from, to] = await surrogatesOf([source, model], { ...options, glue: false });
  const comparison = compare(networkOf(from), networkOf(to));
  refuseIfUnrelated(comparison);
  return inheritMarks(source, model, comparison);
}

/**
 * Like `generate`, and gives the mesh the tags, names, sizes, wall layers and frozen states that the
 * model's attributes ask for. `geometry` is the model's surrogate, if you have built it.
 *
 * @example
 * const { mesh } = await meshCad(await withAttributes(model, rules), { metric: 2 });
 */
export async function meshCad(
  model: CadModel,
  options: GenerateOptions & { geometry?: Surrogate } = {},
): Promise<{ mesh: Mesh; report: GenerateReport }> {
  validateOptions(options);
  const { planMeshing } = await import('./attributes/obey.js');
  const { generate } = await import('../jobs/generate/generate.js');
  const job = { signal: options.signal, glue: !options.surface };
  const [surrogate] = await surrogatesOf([options.geometry ?? model], job);
  const plan = await planMeshing(model, surrogate, options);
  return plan.finish(await generate(plan.geometry, plan.options));
}

/**
 * Like `adapt` on the model, with what its attributes ask for. Elements are matched to the model by
 * position. Without a `metric`, the mesh keeps its own sizes wherever no attribute gives one.
 *
 * @example
 * const { mesh: adapted } = await adaptOnCad(mesh, await withAttributes(model, rules));
 */
export async function adaptOnCad(
  mesh: Mesh,
  model: CadModel,
  options: Omit<AdaptOptions, 'metric'> & { metric?: Metric } = {},
): Promise<{ mesh: Mesh; report: AdaptReport }> {
  validateOptions(options);
  const { planAdapting } = await import('./attributes/obey.js');
  const { adapt } = await import('../jobs/adapt/adapt.js');
  const [geometry] = await surrogatesOf([options.geometry ?? model], { signal: options.signal });
  const { mesh: marked, metric, notes } = await planAdapting(mesh, model, geometry, options);
  const result = await adapt(marked, { ...options, metric, geometry });
  return { ...result, report: { ...result.report, notes: [...notes, ...result.report.notes] } };
}

/**
 * Matches the faces, edges and vertices of two models by shape, whatever their numbering,
 * parametrisation or placement.
 *
 * @example
 * const { faces } = await diffCad(box, drilled); // 4 same, 2 modified, 1 added
 */
export async function diffCad(
  from: Geometry,
  to: Geometry,
  options: CadJobOptions = {},
): Promise<CadDiff> {
  const { diffOfVersions } = await import('./compare/models.js');
  const surrogates = await surrogatesOf([from, to], { ...options, glue: false });
  return diffOfVersions(
    [from, to].map((given, i) => ({
      surrogate: surrogates[i],
      model: isModel(given) ? given : undefined,
    })),
  );
}

/**
 * Meshes anew only where the model has changed, to the old sizes. The other elements keep every bit
 * of their nodes and fields, and tags follow their faces.
 *
 * @example
 * const { mesh: next, report } = await remesh(mesh, { from: old, to: drilled });
 */
export async function remesh(
  mesh: Mesh,
  options: RemeshOptions,
): Promise<{ mesh: Mesh; report: RemeshReport }> {
  const started = performance.now();
  validateOptions(options);
  const { remeshBetween } = await import('./remesh/remesh.js');
  return remeshBetween(mesh, await versionsFor(mesh, options), options, started);
}

/**
 * Moves a mesh's boundary to a new version of its model, or by a field, and carries the inside along.
 * The connectivity stays, unless cells would invert: those are repaired, and the report says so.
 *
 * @example
 * const { mesh: moved, report } = await morph(mesh, { from: old, to: stretched });
 */
export async function morph(
  mesh: Mesh,
  options: MorphOptions,
): Promise<{ mesh: Mesh; report: MorphReport }> {
  const started = performance.now();
  validateOptions(options);
  const { from, to, displacement, scale = 1 } = options;
  const isByField = displacement !== undefined;
  if (isByField ? (from ?? to) : !(from && to) || options.scale !== undefined)
    throw new CavitasError(
      'invalid-option',
      'morph needs either from and to, or a displacement and its scale.',
    );
  if (!Number.isFinite(scale))
    throw new CavitasError('invalid-option', `scale must be a number, not ${scale}.`);
  const { leadOfField, leadOfModels } = await import('./morph/boundary-motion.js');
  const { morphBy } = await import('./morph/morph.js');
  const lead = isByField
    ? leadOfField(mesh, displacement, scale)
    : leadOfModels(mesh, await versionsFor(mesh, options as RemeshOptions));
  return morphBy(lead, options, started);
}

/**
 * The derivative of each boundary node's position by each parameter of a design, as one vector field
 * for each parameter. It is 0 at the other nodes, unless `carry` is given.
 *
 * @example
 * const design = ({ r }) => ({ shape: 'sphere', radius: r });
 * const { fields } = await designVelocities(mesh, { design, parameters: { r: 1 } });
 */
export async function designVelocities<Parameters extends Record<string, number>>(
  mesh: Mesh,
  options: VelocityOptions<Parameters>,
): Promise<{ fields: Record<string, Field>; report: VelocityReport }> {
  const { velocitiesOf } = await import('./parametric/velocities.js');
  return velocitiesOf(mesh, options as unknown as VelocityOptions);
}

function versionsFor(mesh: Mesh, { from, to, signal }: RemeshOptions): Promise<Surrogate[]> {
  return surrogatesOf([from, to], { signal, glue: !mesh?.elements || cellDimension(mesh) === 3 });
}
