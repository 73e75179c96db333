import type { TopoDS_Face } from 'opencascade.js/dist/opencascade.full.js';
import { sumOf } from '../../math/numbers.js';
import { cross3, distance3, dot3, norm, subtract } from '../../math/vector.js';
import type { Pair, Vector } from '../../math/vector.js';
import type { BrepSurface, Coedge, Curve } from '../sample/brep.js';
import { checkPoints, cutEach } from '../sample/sampled-edge.js';
import { curveOf, faceSurfaceOf, trimOf, type Trim } from './evaluators.js';
import type { HealReport } from './heal-report.js';
import type { Occt } from './instance.js';
import { attempt } from './session.js';
import { boxOf } from './sizes.js';
import { boundingEdges, facesOf, forwardFace, isReversed, ShapeList } from './topology.js';
import type { OcctShape } from './topology.js';

/** Five-point Gauss-Legendre on [0, 1]: places and weights. */
const GAUSS = [
  [0.046910077030668, 0.118463442528095],
  [0.230765344947158, 0.239314335249683],
  [0.5, 0.284444444444444],
  [0.769234655052842, 0.239314335249683],
  [0.953089922969332, 0.118463442528095],
];
/** Enough pieces for a whole circle to come out to ten digits. */
const LEAST_PIECES = 8;

/**
 * The area of all faces and the volume of all solids. OpenCascade's own rules step over the knots
 * of trimming curves and swept splines, and are then a percent out.
 */
export function measureModel(oc: Occt, shape: OcctShape): { area: number; volume: number } {
  const faces = new ShapeList(oc, shape, 'FACE');
  const [origin] = boxOf(oc, shape);
  const integrals = faces.shapes.map(
    (face) => attempt(oc, () => integrate(oc, forwardFace(oc, face), origin)) ?? [0, 0],
  );
  let volume = 0;
  for (const solid of new ShapeList(oc, shape, 'SOLID').shapes) {
    for (const face of facesOf(oc, solid)) {
      volume += (isReversed(oc, face) ? -1 : 1) * integrals[faces.indexOf(face)][1];
    }
  }
  return { area: sumOf(integrals, ([area]) => Math.abs(area)), volume };
}

/** A face's area and the volume of its cone to `origin`, by Green's theorem around its loops. */
function integrate(oc: Occt, face: TopoDS_Face, origin: Vector): Pair {
  const surface = faceSurfaceOf(oc, face);
  const sums: Pair = [0, 0];
  const [us] = surface.knots;
  const uCuts = surface.isPlane ? us : cutEach(us, Math.ceil(LEAST_PIECES / (us.length - 1)));
  for (const edge of boundingEdges(oc, face)) {
    const curve = trimOf(oc, edge, face);
    for (const [t, weight] of rule(cutsAlong(curve, surface))) {
      const [end, v] = curve.trim(t);
      const rise = (isReversed(oc, edge) ? -weight : weight) * curve.slope(t)[1];
      if (rise === 0) continue;
      const cuts = [us[0], ...uCuts.filter((cut) => us[0] < cut && cut < end), end];
      for (const [u, width] of rule(cuts)) {
        const { point, du, dv } = surface.evaluate(u, v);
        const normal = cross3(du, dv);
        sums[0] += rise * width * norm(normal);
        sums[1] += (rise * width * dot3(subtract(point, origin), normal)) / 3;
      }
    }
  }
  return sums;
}

/** At the trimming curve's own knots, and about where it passes those of v. */
function cutsAlong({ range, knots, trim }: Trim, surface: BrepSurface): number[] {
  const ends = [range[0], ...knots(), range[1]];
  const cuts = cutEach(ends, Math.ceil(LEAST_PIECES / (ends.length - 1)));
  const vs = cuts.map((t) => trim(t)[1]);
  const passes = cuts.slice(1).flatMap((to, i) =>
    surface.knots[1]
      .map((knot) => (knot - vs[i]) / (vs[i + 1] - vs[i]))
      .filter((share) => share > 1e-6 && share < 1 - 1e-6)
      .map((share) => cuts[i] + share * (to - cuts[i])),
  );
  return [...cuts, ...passes].sort((a, b) => a - b);
}

function rule(cuts: number[]): Pair[] {
  return cuts.slice(1).flatMap((to, i) => {
    const width = to - cuts[i];
    return GAUSS.map(([place, weight]): Pair => [cuts[i] + place * width, weight * width]);
  });
}

export function measureGaps(oc: Occt, shape: OcctShape, scale: number): HealReport['gaps'] {
  const edges = new ShapeList(oc, shape, 'EDGE');
  const gaps = edges.shapes.map((_, i) => ({ edge: i + 1, faces: [] as number[], gap: 0 }));
  facesOf(oc, shape).forEach((oriented, i) =>
    attempt(oc, () => {
      const face = forwardFace(oc, oriented);
      const surface = faceSurfaceOf(oc, face);
      for (const edge of boundingEdges(oc, face).filter((use) => !oc.BRep_Tool.Degenerated(use))) {
        const curve = curveOf(oc, edge);
        const entry = gaps[edges.indexOf(edge)];
        const { trim } = trimOf(oc, edge, face, curve.range);
        entry.gap = Math.max(entry.gap, trimGap(curve, trim, surface) * scale);
        if (entry.faces.at(-1) !== i + 1) entry.faces.push(i + 1);
      }
    }),
  );
  return gaps.filter(({ faces }) => faces.length > 0);
}

/** How far an edge's curve is from where one of its trimming curves puts it. */
function trimGap(curve: Curve, trim: Coedge['trim'], surface: BrepSurface): number {
  const gapAt = (t: number): number =>
    distance3(curve.evaluate(t).point, surface.evaluate(...trim(t)).point);
  return checkPoints(curve, ...curve.range).reduce((gap, t) => Math.max(gap, gapAt(t)), 0);
}
