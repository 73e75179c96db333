// Moves the vertices and sides of a band along the geometry, and fits the patches at them anew.
import { GeometryProjector } from '../../../kernel/project/geometry-projector.js';
import { curveControls, MIDDLE_WEIGHTS, patchControls } from '../../../kernel/sample/cubic.js';
import { blend, distance3, plusScaled, subtract, type Vector } from '../../../math/vector.js';
import { blossomOfNet, blossomOfSide, netOf, pointAt } from './band.js';
import type { Band, Side, Triangle, Vertex } from './band.js';

/** The barycentric weights of a cubic triangle's ten nodes, in thirds. */
const NODES = ['300', '030', '003', '210', '120', '021', '012', '102', '201', '111'].map((thirds) =>
  [...thirds].map((third) => Number(third) / 3),
);
const NEWTON_STEPS = 4;
/** Of a side's length. Where the plane is further along the face than this, it only grazes it. */
const LONGEST_STEP = 0.3;

export class Refitter {
  private readonly projector: GeometryProjector;

  constructor(private readonly band: Band) {
    this.projector = new GeometryProjector(band.patches);
  }

  /** `place` must be on the geometry. */
  slide(vertex: Vertex, place: Vector): void {
    const shift = subtract(place, vertex.point);
    this.reshape(vertex.sides, () => {
      for (const side of vertex.sides) {
        const { ends, origin, triangles } = side;
        const inner = [1 / 3, 2 / 3].map((t) => {
          const share = ends[0] === vertex ? 1 - t : t;
          const node = plusScaled(blossomOfSide(side, [t, t, t]), share, shift);
          return this.projected(node, (origin ?? triangles[0].origin).patch);
        });
        const [from, to] = ends.map((end) => (end === vertex ? place : end.point));
        side.controls = curveControls([from, ...inner, to]);
      }
      vertex.point = place;
    });
  }

  /** Makes a side, whose ends are in the plane, follow the curve where its face meets the plane. */
  layInPlane(side: Side): void {
    const { axis, position } = this.band.plane;
    const [from, to] = side.ends.map(({ point }) => point);
    const isInPlane = side.controls.every(
      (control) => Math.abs(this.band.height(control)) <= this.band.reach,
    );
    if (!isInPlane && !side.origin) {
      const { patch } = side.triangles[0].origin;
      const inner = [1 / 3, 2 / 3].map((t) =>
        this.onCut(blossomOfSide(side, [t, t, t]), patch, LONGEST_STEP * distance3(from, to)),
      );
      this.reshape([side], () => (side.controls = curveControls([from, ...inner, to])));
    }
    side.controls = side.controls.map((control) => control.with(axis, position) as Vector);
  }

  /** By Newton's steps along the face. */
  private onCut(start: Vector, patch: number, within: number): Vector {
    const { axis, position } = this.band.plane;
    let point = this.projected(start, patch);
    for (let step = 0; step < NEWTON_STEPS; step++) {
      const normal = pointAt(this.projector.direction, 0);
      const uphill = normal.map((x, k) => +(k === axis) - normal[axis] * x) as Vector;
      const next = plusScaled(point, (position - point[axis]) / uphill[axis], uphill);
      if (!(distance3(next, start) <= within)) break;
      point = this.projected(next, patch);
    }
    return point;
  }

  /** The middles of the triangles at some sides follow a change to those. */
  private reshape(sides: Side[], change: () => void): void {
    const triangles = [...new Set(sides.flatMap((side) => side.triangles))];
    const before = triangles.map(nodesOf);
    change();
    triangles.forEach((triangle, i) => {
      const border = nodesOf(triangle).slice(0, 9);
      const [old, moved] = [before[i].slice(0, 9), border].map((all) => blend(all, MIDDLE_WEIGHTS));
      const guess = plusScaled(before[i][9], 1, subtract(moved, old));
      triangle.middle = patchControls([...border, this.projected(guess, triangle.origin.patch)])[6];
    });
  }

  private projected(point: Vector, patch: number): Vector {
    const foot = Float64Array.from(point);
    this.projector.project(foot, patch);
    return pointAt(foot, 0);
  }
}

function nodesOf(triangle: Triangle): Vector[] {
  const net = netOf(triangle);
  return NODES.map((weights) => blossomOfNet(net, [weights, weights, weights]));
}
