// The jobs of a design loop. Each loads its code when first called, so that reading CAD needs none of it.
import { refuseOption } from '../core/error.js';
import { JobContext } from '../core/job-context.js';
import { withDefaults } from '../core/options.js';
import type { JobReport } from '../core/report.js';
import type { AdaptReport } from '../engine/measure/report.js';
import { ADAPT_OPTIONS, type AdaptOptions } from '../engine/options.js';
import { ComputeContext } from '../gpu/compute-context.js';
import type { GenerateOptions, GenerateReport } from '../jobs/generate/options.js';
import type { CadModel } from '../kernel/occt/model.js';
import { BUILD_CAD_OPTIONS, CAD_JOB_OPTIONS } from '../kernel/occt/options.js';
import type { BuildCadOptions, CadJobOptions } from '../kernel/occt/options.js';
import { networkOf, type Surrogate } from '../kernel/surrogate/surrogate.js';
import { cellDimension, type Field, type Mesh } from '../mesh/mesh.js';
import type { Metric } from '../metric/metric.js';
import type { CadEntity } from './attributes/attributes.js';
import type { planAdapting } from './attributes/obey.js';
import type { Rule, Selection } from './attributes/rules.js';
import type { CadDiff } from './compare/diff.js';
import type { MorphReport } from './morph/morph.js';
import { MESH_CAD_OPTIONS, MORPH_OPTIONS, REMESH_OPTIONS, VELOCITY_OPTIONS } from './options.js';
import type { MorphOptions, RemeshOptions, VelocityOptions } from './options.js';
import type { Design, Solid } from './parametric/solid.js';
import type { VelocityReport } from './parametric/velocities.js';
import type { RemeshReport } from './remesh/remesh.js';
import { isModel, surrogatesOf, type Geometry } from './versions.js';

/**
 * Builds a model from primitives, with the names and attributes that they are given.
 *
 * @example
 * const model = await buildCad({ shape: 'sphere', radius: 1, name: 'ball' });
 */
export async function buildCad(solid: Solid, options: BuildCadOptions = {}): Promise<CadModel> {
  const { checkedSolid } = await import('./parametric/solid.js');
  const { build } = await import('./parametric/build.js');
  const context = new JobContext(BUILD_CAD_OPTIONS, options);
  return (await build(context, checkedSolid(solid), options)).model;
}

/**
 * The bodies, faces, edges or vertices that a selector matches. To match none is an error,
 * unless `mayBeEmpty` is set and the model has no entity of that kind at all.
 *
 * @example
 * const holes = await selectCad(model, { faces: { kind: 'cylinder', radius: [0, 5] } });
 */
export async function selectCad(
  model: CadModel,
  selection: Selection,
  options: { mayBeEmpty?: boolean } = {},
): Promise<CadEntity[]> {
  return (await import('./attributes/attributes.js')).select(model, selection, options.mayBeEmpty);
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
  const context = new JobContext(CAD_JOB_OPTIONS, options);
  const [from, to] = await surrogatesOf(context, [source, model], false);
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
  const { planMeshing } = await import('./attributes/obey.js');
  const { generateMesh } = await import('../jobs/generate/pipeline.js');
  return ComputeContext.using(MESH_CAD_OPTIONS, options, async (context) => {
    const geometry = options.geometry ?? model;
    const [surrogate] = await surrogatesOf(context.withProgress(), [geometry], !options.surface);
    const plan = await planMeshing(model, surrogate, options);
    return plan.finish(await generateMesh(context, plan.geometry, plan.options));
  });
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
  const { adaptMesh } = await import('../jobs/adapt/adapt.js');
  return ComputeContext.using(ADAPT_OPTIONS, options, async (context) => {
    const [geometry] = await surrogatesOf(context.withProgress(), [options.geometry ?? model]);
    const { mesh: marked, metric, notes } = await applyAttributes(mesh, model, geometry, options);
    context.notes.push(...notes);
    const adapted = await adaptMesh(context, marked, { ...options, metric, geometry });
    return { mesh: adapted.mesh!, report: adapted.report };
  });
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
): Promise<CadDiff & JobReport<'done'>> {
  const { diffOfVersions } = await import('./compare/models.js');
  const context = new JobContext(CAD_JOB_OPTIONS, options);
  const surrogates = await surrogatesOf(context, [from, to], false);
  const models = [from, to].map((given) => (isModel(given) ? given : undefined));
  const diff = await diffOfVersions(
    models.map((model, i) => ({ surrogate: surrogates[i], model })),
  );
  return { ...diff, ...context.report('done', diff.notes) };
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
  const { remeshBetween } = await import('./remesh/remesh.js');
  return ComputeContext.using(REMESH_OPTIONS, options, async (context) =>
    remeshBetween(context, mesh, await versionsFor(context, mesh, options), options),
  );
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
  const { motionOfField, motionOfModels } = await import('./morph/boundary-motion.js');
  const { morphBy } = await import('./morph/morph.js');
  return ComputeContext.using(MORPH_OPTIONS, options, async (context) => {
    const { from, to, displacement, scale } = withDefaults(MORPH_OPTIONS, options);
    const isByField = displacement !== undefined;
    if (isByField ? (from ?? to) : !(from && to) || options.scale !== undefined)
      refuseOption('morph needs either from and to, or a displacement and its scale.');
    const motion = isByField
      ? motionOfField(mesh, displacement, scale)
      : motionOfModels(mesh, await versionsFor(context, mesh, options as RemeshOptions));
    return morphBy(context, motion, options);
  });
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
  // Only moving the inside has a kernel.
  const own = options?.carry ? options : { ...options, backend: 'cpu' as const };
  return ComputeContext.using(VELOCITY_OPTIONS, own, (context) =>
    velocitiesOf(context, mesh, options as unknown as VelocityOptions),
  );
}

function versionsFor(
  context: JobContext,
  mesh: Mesh,
  { from, to }: RemeshOptions,
): Promise<Surrogate[]> {
  const glue = !mesh?.elements || cellDimension(mesh) === 3;
  return surrogatesOf(context.withProgress(), [from, to], glue);
}

/** The first half of `adaptOnCad`: the mesh and the metric that the model's attributes ask for. */
export async function applyAttributes(
  ...inputs: Parameters<typeof planAdapting>
): ReturnType<typeof planAdapting> {
  return (await import('./attributes/obey.js')).planAdapting(...inputs);
}

/** Calls a design with its parameters, and checks the solid. `name` is for messages. */
export async function evaluateDesign(
  design: Design,
  parameters: Record<string, number>,
  name?: string,
): Promise<Solid> {
  return (await import('./parametric/solid.js')).solidAt(design, parameters, name);
}
