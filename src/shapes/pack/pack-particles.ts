import { withDefaults } from '../../core/options.js';
import type { ComputeContext } from '../../gpu/compute-context.js';
import { validateGenerating } from '../../jobs/generate/options.js';
import { generateMesh } from '../../jobs/generate/pipeline.js';
import { sampleModel } from '../../kernel/occt/build-surrogate.js';
import type { SolidDescription } from '../../kernel/occt/construction.js';
import { boxWithInclusions, WALL_NAMES } from '../../kernel/occt/inclusions.js';
import type { CadModel } from '../../kernel/occt/model.js';
import { sumOf } from '../../math/numbers.js';
import { frameOf } from '../../math/polygon.js';
import { plusScaled, scale, ZERO, type Vector } from '../../math/vector.js';
import type { Mesh } from '../../mesh/mesh.js';
import { namedRegions } from '../../mesh/region-measures.js';
import { withTagsByName } from '../../mesh/tags-by-name.js';
import { checkParticles, PACK_OPTIONS, type PackOptions, type PackReport } from './options.js';
import type { Particle } from './particle.js';
import { placeParticles } from './place.js';

/** Of each face's size. High-order nodes then go on the CAD itself. */
const ACCURACY = 1e-4;

export async function packParticles(
  context: ComputeContext,
  options: PackOptions,
): Promise<{ model: CadModel; mesh?: Mesh; report: PackReport }> {
  context.notes.push(...checkParticles(options));
  const { box, order, separate } = withDefaults(PACK_OPTIONS, options);
  validateGenerating(options);
  const particles = await placeParticles(options, context.yield);
  const whole = box[0] * box[1] * box[2];
  const designed = sumOf(particles, ({ volume }) => volume) / whole;
  const figures = { particles, fraction: { designed }, ...orientationOf(particles) };

  const inclusions = particles.map((particle, k) => ({
    solid: solidOf(particle, box),
    name: `${particle.axis ? 'cylinder' : 'sphere'}_${k + 1}`,
  }));
  const beforeMeshing = context.withProgress(({ stage }) => ({ stage, fraction: 0, cells: 0 }));
  const model = await boxWithInclusions(beforeMeshing, box, inclusions, options);
  if (options.mesh === false) return { model, report: { ...context.report('done'), ...figures } };

  const { surrogate } = await sampleModel(beforeMeshing, model, { accuracy: ACCURACY }, true);
  const made = await generateMesh(context, surrogate, { ...options, order });
  const ofParticles = inclusions.map(({ name }) => (separate ? name : name.replace(/_.*/, 's')));
  const names = ['matrix', ...ofParticles];
  const tagNames = [
    ...made.mesh.tagNames!.filter(({ dimension }) => dimension === 2),
    ...names.map((name, k) => ({ dimension: 3, tag: k + 1, name })),
  ];
  const elements = made.mesh.elements.filter(({ type }) => type !== 'line' && type !== 'point');
  const faceNames = [...WALL_NAMES, 'interface'];
  const walled = withTagsByName({ ...made.mesh, elements, tagNames }, 2, faceNames);
  const mesh = withTagsByName(walled, 3, [...new Set(names)]);
  const regions = namedRegions(mesh);
  const meshed = sumOf(regions.slice(1), ({ measure }) => measure) / whole;
  const meshing = { ...made.report, regions };
  const base = { ...context.report(meshing.status), notes: meshing.notes };
  return { model, mesh, report: { ...base, ...figures, fraction: { designed, meshed }, meshing } };
}

function solidOf(
  { centre, diameter, axis, length = 0 }: Particle,
  box: readonly number[],
): SolidDescription {
  if (!axis) {
    const depths = centre.map((x, k) => Math.min(x, box[k] - x));
    const pole = ZERO.with(depths.indexOf(Math.min(...depths)), 1) as Vector;
    return { centre, radius: diameter / 2, pole };
  }
  const [first, second] = frameOf(centre, axis).axes.map((way) => scale(way, diameter / 2));
  const base = [{ centre: plusScaled(centre, -length / 2, axis), axes: [first, second] as const }];
  return { base, along: scale(axis, length) };
}

function orientationOf(particles: Particle[]): Pick<PackReport, 'orientation'> {
  const axes = particles.flatMap(({ axis }) => (axis ? [axis] : []));
  const mean = (i: number, k: number): number =>
    sumOf(axes, (axis) => axis[i] * axis[k]) / axes.length;
  const orientation = [0, 1, 2].flatMap((i) => [0, 1, 2].slice(0, i + 1).map((k) => mean(i, k)));
  return axes.length > 0 ? { orientation } : {};
}
