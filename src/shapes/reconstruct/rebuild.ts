import { CavitasError } from '../../core/error.js';
import { JobContext } from '../../core/job-context.js';
import { sampleModel } from '../../kernel/occt/build-surrogate.js';
import type { CadModel } from '../../kernel/occt/model.js';
import { unite } from '../../kernel/occt/unite.js';
import { NearestFinder } from '../../kernel/project/nearest.js';
import { patchesOf } from '../../kernel/surrogate/patches.js';
import { networkOf } from '../../kernel/surrogate/surrogate.js';
import { diagonalOf, type Vector } from '../../math/vector.js';
import type { Mesh } from '../../mesh/mesh.js';
import { beamSolid, describeBeam, type Beam } from './beam.js';
import { isoSurfaceOf } from './iso-surface.js';
import { hubOf, type BeamEnd } from './joints.js';
import { RECONSTRUCT_OPTIONS, type ReconstructOptions, type ReconstructReport } from './options.js';
import { notBeams, samplesOf, structureOf } from './structure.js';

/** A hub is this much larger than the ends in it. The later ones serve if the union fails. */
const MARGINS = [1.05, 1.13, 1.25];
/** The model's volume is within this share of the input's, unless the shape is not made of beams. */
const VOLUME_SLACK = 0.25;
/** Of each face's size, for measuring distances. */
const ACCURACY = 1e-4;

export async function rebuild(
  mesh: Mesh,
  options: ReconstructOptions,
): Promise<{ model: CadModel; report: ReconstructReport }> {
  const context = new JobContext(RECONSTRUCT_OPTIONS, options);
  const { notes } = context;
  await context.step('read', 0);
  const surface = isoSurfaceOf(mesh, options, notes);
  const { beams, joints, pieces } = await structureOf(surface, options, notes, (done) =>
    context.step('read', done),
  );
  const wanted = {
    name: options.name ?? 'The structure',
    size: diagonalOf(surface.points),
    mostSolids: pieces,
  };

  const jointAt = (beam: Beam, end: number): number | null => {
    const isOwn = (one: BeamEnd): boolean => one.beam === beam && one.end === end;
    return 1 + joints.findIndex(({ ends }) => ends.some(isOwn)) || null;
  };

  for (const margin of MARGINS) {
    const hubs = joints.map((joint) => hubOf(joint.ends, joint.middle, joint.clearance, margin));
    const parts = [...hubs.map(({ solid }) => solid), ...beams.map(beamSolid)];
    const united = await unite(context, parts, wanted, options);
    if (!united) continue;
    const { model, solids, volume } = united;
    const share = volume / surface.volume;
    if (Math.abs(share - 1) > VOLUME_SLACK)
      throw notBeams(`the beams that fit it best have ${Math.round(100 * share)}% of its volume`);
    if (solids > 1) notes.push(`the beams form ${solids} solids that do not meet`);
    const distance = await distanceOf(context, samplesOf(surface), model);
    const report: ReconstructReport = {
      ...context.report('done'),
      iso: surface.iso,
      beams: beams.map((beam) => ({
        ...describeBeam(beam),
        joints: [0, 1].map((end) => jointAt(beam, end)),
      })),
      joints: hubs.map(({ shape, centre, radius, axis, height }) => ({
        shape,
        centre,
        radius,
        ...(axis && { axis, height }),
      })),
      solids,
      volume: { input: surface.volume, model: volume },
      distance,
    };
    return { model, report };
  }
  const message = `OpenCascade could not join the ${beams.length} beams into a valid solid. Try sections circle, or mesh it with "cavitas adapt --level-set".`;
  throw new CavitasError('invalid-geometry', message, { options: ['sections'] });
}

async function distanceOf(
  context: JobContext,
  points: Vector[],
  model: CadModel,
): Promise<ReconstructReport['distance']> {
  const { surrogate } = await sampleModel(context, model, { accuracy: ACCURACY, glue: false });
  const patches = patchesOf(networkOf(surrogate));
  const all = new Uint32Array(patches.triangleCount).map((_, patch) => patch);
  const { distances } = new NearestFinder(patches, all).findAll(Float64Array.from(points.flat()));
  const rms = Math.hypot(...distances) / Math.sqrt(distances.length);
  return { rms, largest: Math.max(...distances) };
}
