import type { GeometryProjector } from '../../kernel/project/geometry-projector.js';
import { addScaled, distance } from '../../math/vector.js';
import { Lagrange } from '../../mesh/lagrange.js';

/** Gathers how far curved edges and triangles are from the geometry, between their nodes. */
export class DeviationGauge {
  private readonly samples = new Map<Lagrange, Float64Array[]>();
  private readonly point = new Float64Array(3);
  private readonly closest = new Float64Array(3);
  private largest = 0;
  private squares = 0;
  private count = 0;

  constructor(private readonly projector: GeometryProjector) {}

  /** Returns this element's own largest distance. */
  add(element: Lagrange, points: Float64Array, nodes: ArrayLike<number>, patch: number): number {
    const { projector, point, closest } = this;
    let largest = 0;
    if (!this.samples.has(element)) this.samples.set(element, samplesOf(element));
    for (const values of this.samples.get(element)!) {
      point.fill(0);
      for (let k = 0; k < values.length; k++) addScaled(point, 0, values[k], points, 3 * nodes[k]);
      closest.set(point);
      patch = projector.project(closest, patch);
      // Beside a trimmed edge, the nearest point of the surface can lie outside the face.
      if (projector.patches.isCurved[patch] && projector.onPatches.isBeyond) {
        addScaled(closest, 0, -1, point, 0);
        const along = closest.slice();
        projector.keepAlong(along);
        addScaled(closest, 0, -1, along, 0);
        addScaled(closest, 0, 1, point, 0);
      }
      const gap = distance(point, 0, closest, 0);
      largest = Math.max(largest, gap);
      this.squares += gap * gap;
      this.count++;
    }
    this.largest = Math.max(this.largest, largest);
    return largest;
  }

  read(): { largest: number; rms: number } {
    return { largest: this.largest, rms: Math.sqrt(this.squares / this.count) || 0 };
  }
}

/** The nodes' polynomials at the nodes of two orders higher, which lie near the error's peaks. */
function samplesOf(element: Lagrange): Float64Array[] {
  const finer = Lagrange.of(element.dimension, element.order + 2);
  return finer.powers.slice(element.dimension + 1).map((_, k) => {
    const values = new Float64Array(element.count);
    element.evaluate(finer.weightsOf(element.dimension + 1 + k), values);
    return values;
  });
}
