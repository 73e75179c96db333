import { radians } from '../../math/numbers.js';
import { angleBetween, cross3, type Vector } from '../../math/vector.js';
import type { BrepSurface } from '../sample/brep.js';
import { cutEach } from '../sample/sampled-edge.js';
import { faceSurfaceOf } from './evaluators.js';
import { enumValue, type Occt } from './instance.js';
import { attempt } from './session.js';
import { anyKind, facesOf, type OcctShape } from './topology.js';

/** Refinement alone follows a fainter crease at little cost. */
const LEAST_CREASE = radians(0.1);

export interface CutBody {
  shape: OcctShape;
  /** What a face or an edge of the body has become. */
  imageOf(part: OcctShape): OcctShape;
}

/** No smooth patch can lie across a crease inside a face, so such a face is cut along its knots. */
export function cutAlongCreases(oc: Occt, body: OcctShape): CutBody {
  const whole: CutBody = { shape: body, imageOf: (part) => part };
  if (!facesOf(oc, body).some((face) => isCreased(faceSurfaceOf(oc, face)))) return whole;
  const cut = attempt(oc, (): CutBody => {
    const tool = new oc.ShapeUpgrade_ShapeDivideContinuity_2(body);
    tool.SetSurfaceCriterion(enumValue(oc.GeomAbs_Shape.GeomAbs_C1));
    tool.SetBoundaryCriterion(enumValue(oc.GeomAbs_Shape.GeomAbs_C0));
    tool.SetPCurveCriterion(enumValue(oc.GeomAbs_Shape.GeomAbs_C0));
    tool.Perform(true);
    const record = tool.GetContext().get();
    // The new edges have only trimming curves so far.
    oc.BRepLib.BuildCurves3d_2(tool.Result());
    return { shape: tool.Result(), imageOf: (part) => record.Apply_2(part, anyKind(oc)) };
  });
  return cut ?? whole;
}

function isCreased(surface: BrepSurface): boolean {
  return surface.knots.some((knots, axis) => {
    const across = surface.knots[1 - axis];
    const places = cutEach([across[0], across.at(-1)!], 8).slice(1, -1);
    const step = 1e-9 * (knots.at(-1)! - knots[0]);
    const normalAt = (along: number, place: number): Vector => {
      const { du, dv } =
        axis === 0 ? surface.evaluate(along, place) : surface.evaluate(place, along);
      return cross3(du, dv);
    };
    const turnAt = (knot: number, place: number): number =>
      angleBetween(normalAt(knot - step, place), normalAt(knot + step, place));
    return knots.slice(1, -1).some((knot) => places.some((at) => turnAt(knot, at) > LEAST_CREASE));
  });
}
