// OpenCascade's own evaluation and projection on one face, to measure a surrogate against.
import { CavitasError } from '../dist/core/error.js';
import { cross3, unit } from '../dist/math/vector.js';
import { faceSurfaceOf } from '../dist/kernel/occt/evaluators.js';
import { enumValue } from '../dist/kernel/occt/instance.js';
import { contentsOf } from '../dist/kernel/occt/model.js';
import { restoreShape, withOcct } from '../dist/kernel/occt/session.js';
import { CONFUSION, facesOf, forwardFace } from '../dist/kernel/occt/topology.js';

/** Each coordinate steps by a power of the plastic number, which spreads any count evenly. */
const STEPS = [0.7548776662466927, 0.5698402909980532];
const MOST_TRIES_PER_POINT = 1000;

function onFace(model, number, work) {
  const contents = contentsOf(model);
  const job = { ...contents, doing: `probing face ${number}`, code: 'invalid-geometry' };
  return withOcct(job, (oc) => {
    const face = facesOf(oc, restoreShape(oc, contents.shape))[number - 1];
    if (!face) throw new CavitasError('invalid-option', `${model.name} has no face ${number}.`);
    return work(oc, forwardFace(oc, face), contents.scale);
  });
}

/** Points spread over the trimmed face, with the surface's unit normal at each: x, y, z. */
export function pointsOnFace(model, number, count) {
  return onFace(model, number, (oc, face, scale) => {
    const surface = faceSurfaceOf(oc, face);
    const classifier = new oc.BRepTopAdaptor_FClass2d(face, CONFUSION);
    const place = new oc.gp_Pnt2d_1();
    const [points, normals] = [new Float64Array(3 * count), new Float64Array(3 * count)];
    for (let [found, tries] = [0, 1]; found < count; tries++) {
      if (tries > MOST_TRIES_PER_POINT * count) {
        throw new CavitasError(
          'invalid-geometry',
          `${model.name}, face ${number}: it has no inside.`,
        );
      }
      const [u, v] = surface.knots.map(
        (knots, axis) => knots[0] + ((tries * STEPS[axis]) % 1) * (knots.at(-1) - knots[0]),
      );
      place.SetCoord_2(u, v);
      if (classifier.Perform(place, false) !== oc.TopAbs_State.TopAbs_IN) continue;
      const { point, du, dv } = surface.evaluate(u, v);
      points.set(
        point.map((x) => x * scale),
        3 * found,
      );
      normals.set(unit(cross3(du, dv)), 3 * found++);
    }
    return { points, normals };
  });
}

/**
 * Projects points on a face's surface, within the bounds of its parameters, by
 * `GeomAPI_ProjectPointOnSurf`. A point that it fails on gives NaN. `seconds` leaves out the set-up.
 */
export function projectOnFace(model, number, points) {
  return onFace(model, number, (oc, face, scale) => {
    const [us, vs] = faceSurfaceOf(oc, face).knots;
    const projector = new oc.GeomAPI_ProjectPointOnSurf_1();
    const gradient = enumValue(oc.Extrema_ExtAlgo.Extrema_ExtAlgo_Grad);
    projector.Init_6(oc.BRep_Tool.Surface_2(face), us[0], us.at(-1), vs[0], vs.at(-1), gradient);
    const target = new oc.gp_Pnt_1();
    const closest = new Float64Array(points.length).fill(NaN);
    const start = performance.now();
    for (let i = 0; i < points.length; i += 3) {
      target.SetCoord_2(points[i] / scale, points[i + 1] / scale, points[i + 2] / scale);
      projector.Perform(target);
      if (projector.NbPoints() === 0) continue;
      const nearest = projector.NearestPoint();
      [closest[i], closest[i + 1], closest[i + 2]] = [
        nearest.X() * scale,
        nearest.Y() * scale,
        nearest.Z() * scale,
      ];
    }
    return { points: closest, seconds: (performance.now() - start) / 1000 };
  });
}
