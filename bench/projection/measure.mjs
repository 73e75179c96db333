// Projects points near the ONERA M6 wing by OpenCascade and by the surrogate, face by face.
import { readFileSync } from 'node:fs';
import { project } from 'cavitas';
import { buildSurrogate, healCad, readCad } from 'cavitas/cad';
import { acquireDevice } from '../../dist/gpu/device.js';
import { sharedFile } from '../cases.mjs';
import { pointsOnFace, projectOnFace } from '../face-probe.mjs';
import { fixed, medianRun, whole } from '../report.mjs';

const MODEL = 'onera-m6-sharp-te.stp';
/** The wing's span is 1.5, and the far field and the plane of symmetry reach to 100. */
const WING_REACH = 5;
/** In the model's unit, where the root chord is 1. */
const OFFSET = 1e-4;
/** Enough for the compilers of both JavaScript and WebAssembly to optimise the hot code. */
const WARM_UP_POINTS = 2000;

export const COLUMNS = {
  projector: (row) => row.name,
  'set-up s': (row) => fixed(row.setUpSeconds, 2),
  seconds: (row) => fixed(row.seconds, 2),
  'points/s': (row) => whole(row.rate),
  '/ OpenCascade': (row) => fixed(row.overOpenCascade, 1),
  'rms error': (row) => row.rmsError.toExponential(1),
  'worst error': (row) => row.worstError.toExponential(1),
  failures: (row) => whole(row.failures),
};

async function timed(work) {
  const started = performance.now();
  const result = await work();
  return { ...result, seconds: (performance.now() - started) / 1000 };
}

async function wingFaces(model, sampling) {
  const faces = [];
  for (const { face, tag, error } of sampling.faces) {
    const { points } = await pointsOnFace(model, face, 100);
    if (points.every((x) => Math.abs(x) < WING_REACH)) faces.push({ face, tag, error });
  }
  return faces;
}

/** Moves points of a face into the flow, where the wing is convex and each keeps its own closest point. */
async function probesOn({ face, tag }, model, surrogate, count) {
  const { points: closest, normals } = await pointsOnFace(model, face, count);
  // The surrogate's normals point out of the solid, which is the flow.
  const first = closest.subarray(0, 3);
  const { directions } = await project(surrogate, first, { faces: [tag], backend: 'cpu' });
  const side = -Math.sign(directions.reduce((sum, x, k) => sum + x * normals[k], 0));
  return { face, tag, closest, points: closest.map((x, at) => x + side * OFFSET * normals[at]) };
}

/** A projector's first call on a face, with one point, counts as its set-up. */
async function measure(name, projectOn, probes) {
  let [setUpSeconds, seconds, count, failures, squares, worstError] = [0, 0, 0, 0, 0, 0];
  for (const probe of probes) {
    console.error(`${name}, face ${probe.face}`);
    const { points, closest } = probe;
    setUpSeconds += (await timed(() => projectOn(probe, points.subarray(0, 3)))).seconds;
    await projectOn(probe, points.subarray(0, 3 * WARM_UP_POINTS));
    const found = await projectOn(probe, points);
    seconds += found.seconds;
    for (let at = 0; at < closest.length; at += 3, count++) {
      const error = Math.hypot(...[0, 1, 2].map((k) => found.points[at + k] - closest[at + k]));
      if (Number.isNaN(error)) failures++;
      else [squares, worstError] = [squares + error ** 2, Math.max(worstError, error)];
    }
  }
  const rmsError = Math.sqrt(squares / (count - failures));
  return { name, setUpSeconds, seconds, rate: count / seconds, rmsError, worstError, failures };
}

export async function measureProjection({ backends, pointsPerFace, runs }) {
  const bytes = readFileSync(sharedFile('data', 'cad', MODEL));
  const gpu = backends.includes('gpu') ? await acquireDevice({ backend: 'gpu' }) : null;

  const rows = [];
  const { model } = await healCad((await readCad(bytes, { name: MODEL })).model);
  const { surrogate, report: sampling } = await buildSurrogate(model);
  const probes = [];
  const wing = await wingFaces(model, sampling);
  for (const face of wing) {
    probes.push(await probesOn(face, model, surrogate, pointsPerFace));
  }
  try {
    const byKernel = ({ face }, points) => projectOnFace(model, face, points);
    rows.push(await medianRun(runs, () => measure('OpenCascade', byKernel, probes)));
    for (const backend of backends) {
      const run = () => {
        // A copy has none of the search structures that earlier calls have left on the original.
        const copy = structuredClone(surrogate);
        const bySurrogate = ({ tag }, points) =>
          timed(() => project(copy, points, { faces: [tag], backend, device: gpu?.device }));
        return measure(backend, bySurrogate, probes);
      };
      rows.push(await medianRun(runs, run));
    }
  } finally {
    gpu?.release();
  }
  for (const row of rows) row.overOpenCascade = row.rate / rows[0].rate;

  const { patches, seconds } = sampling;
  return {
    adapter: gpu?.adapter ?? null,
    model: MODEL,
    faces: wing.map(({ face }) => face),
    pointsPerFace,
    offset: OFFSET,
    surrogate: { patches, seconds, error: Math.max(...wing.map(({ error }) => error)) },
    rows,
  };
}

export function describeProjection({ faces, pointsPerFace, offset, surrogate }) {
  return (
    `There are ${whole(pointsPerFace)} points for each of ${faces.length} faces, ` +
    `${offset.toExponential()} off the surface. The surrogate of the whole model has ` +
    `${whole(surrogate.patches)} patches, takes ${fixed(surrogate.seconds, 1)} s to build, and is ` +
    `within ${surrogate.error.toExponential(1)} of these faces.`
  );
}
