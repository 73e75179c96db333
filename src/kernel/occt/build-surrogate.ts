import { JobContext } from '../../core/job-context.js';
import { withDefaults } from '../../core/options.js';
import type { JobReport } from '../../core/report.js';
import { counted } from '../../core/words.js';
import { radians, rangeOf, sumOf } from '../../math/numbers.js';
import type { Brep } from '../sample/brep.js';
import { NetworkBuilder } from '../sample/network-builder.js';
import { sampleBody, type SampledBody } from '../sample/sampled-body.js';
import { countsOf } from '../surrogate/network.js';
import { scaleNurbs } from '../surrogate/nurbs.js';
import { scaleNetwork, surrogateOf, type Surrogate } from '../surrogate/surrogate.js';
import { bodiesOf, BodyReader, drawingOf } from './bodies.js';
import { glue } from './glue.js';
import { contentsOf, type CadModel } from './model.js';
import { SURROGATE_OPTIONS, type SurrogateOptions } from './options.js';
import { restoreShape, withOcct } from './session.js';
import { nurbsOf } from './to-nurbs.js';

/**
 * What was sampled, and how well. Lengths are in the model's unit.
 *
 * @example
 * const { report } = await buildSurrogate(model);
 * console.log(`${report.patches} patches, within ${report.error} of the CAD`);
 */
export interface SurrogateReport extends JobReport {
  patches: number;
  segments: number;
  curves: number;
  corners: number;
  /** The greatest measured distance from the CAD's surfaces and curves. */
  error: number;
  /** Patches that a limit kept from being as accurate or as well shaped as asked. */
  unresolved: number;
  /** `tag` is the face's own number, or that of the face which leads its quilt. */
  faces: { face: number; tag: number; patches: number; error: number; unresolved: number }[];
}

/**
 * Samples a healed model into a surrogate, which is all that meshing and adaptation need.
 *
 * @example
 * const { surrogate, report } = await buildSurrogate((await healCad(model)).model);
 */
export async function buildSurrogate(
  model: CadModel,
  options: SurrogateOptions = {},
): Promise<{ surrogate: Surrogate; report: SurrogateReport }> {
  return sampleModel(new JobContext(SURROGATE_OPTIONS, options), model, options);
}

/** With `onlyGlued`, bodies that touch are not also sampled apart. Such a surrogate is only for filling. */
export async function sampleModel(
  context: JobContext,
  model: CadModel,
  options: SurrogateOptions,
  onlyGlued: boolean = false,
): ReturnType<typeof buildSurrogate> {
  const contents = contentsOf(model);
  const { name, unit, scale } = contents;
  const { accuracy, quiltAngle } = withDefaults(SURROGATE_OPTIONS, options);
  return withOcct({ ...contents, doing: 'sampling it' }, async (oc) => {
    const shape = restoreShape(oc, contents.shape);
    const reader = new BodyReader(oc, shape, model.faces);
    const builder = new NetworkBuilder(quiltAngle && radians(quiltAngle));
    const bodies = bodiesOf(oc, shape);
    const whole = bodies.length > 1 && options.glue !== false ? glue(oc, bodies) : undefined;
    const joint = onlyGlued ? undefined : whole;
    const steps = joint ? 2 * bodies.length : bodies.length;
    const sample = (brep: Brep, first: number, count: number): Promise<SampledBody> =>
      sampleBody(brep, {
        name,
        accuracy,
        pause: (done) => context.step('sample', (first + count * done) / steps),
      });
    if (whole && onlyGlued) builder.add(await sample(reader.read(0, whole.shape, whole), 0, steps));
    else
      for (const [i, { body, shape }] of bodies.entries())
        builder.add(await sample(reader.read(body, shape), i, 1));
    if (bodies.length === 0) builder.add(await sample(drawingOf(oc, shape), 0, 0));
    const jointBuilder = new NetworkBuilder(quiltAngle && radians(quiltAngle));
    const count = bodies.length;
    if (joint) jointBuilder.add(await sample(reader.read(0, joint.shape, joint), count, count));
    await context.step('sample', 1);

    const network = scaleNetwork(builder.finish(), scale);
    const bodyNames = bodies
      .filter(({ body }) => body > 0)
      .map(({ shape }) => reader.nameOf(shape));
    if (bodyNames.some(Boolean)) network.bodyNames = bodyNames;
    const glued = joint && { ...network, ...scaleNetwork(jointBuilder.finish(), scale) };
    const faces = builder.measures.map((face) => ({ ...face, error: face.error * scale }));
    const [, error] = rangeOf([builder.curveError * scale, ...faces.map((face) => face.error)]);
    const exact = nurbsOf(oc, shape).map((nurbs) => scaleNurbs(nurbs, scale));
    const unresolved = sumOf(faces, (face) => face.unresolved);
    const rough = faces.filter((face) => face.unresolved > 0);
    if (rough.length > 0)
      context.notes.push(
        `${name}: ${counted(rough.length, 'face')} could not be sampled as well as asked, the first being face ${rough[0].face}`,
      );
    const report: SurrogateReport = {
      ...context.report(unresolved > 0 ? 'unmet' : 'done'),
      ...countsOf(network),
      error,
      unresolved,
      faces,
    };
    return { surrogate: surrogateOf(network, { unit, error, exact, glued }), report };
  });
}
