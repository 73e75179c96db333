import { distance3 } from '../../math/vector.js';
import type { BrepSurface, Coedge, Curve } from '../sample/brep.js';
import { checkPoints } from '../sample/sampled-edge.js';
import { curveOf, faceSurfaceOf, trimOf } from './evaluators.js';
import type { HealReport } from './heal-report.js';
import type { Occt } from './instance.js';
import { attempt } from './session.js';
import { boundingEdges, facesOf, forwardFace, ShapeList, type OcctShape } from './topology.js';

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
        entry.gap = Math.max(entry.gap, gapBetween(curve, trim, surface) * scale);
        if (entry.faces.at(-1) !== i + 1) entry.faces.push(i + 1);
      }
    }),
  );
  return gaps.filter(({ faces }) => faces.length > 0);
}

/** How far an edge's curve is from where one of its trimming curves puts it. */
function gapBetween(curve: Curve, trim: Coedge['trim'], surface: BrepSurface): number {
  return checkPoints(curve, ...curve.range).reduce(
    (gap, t) =>
      Math.max(gap, distance3(curve.evaluate(t).point, surface.evaluate(...trim(t)).point)),
    0,
  );
}
