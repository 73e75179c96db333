import { D_U, D_V } from '../../math/bezier.js';
import {
  addScaled,
  boxAround,
  boxDiagonal,
  copy,
  cross,
  distance,
  dot,
  normalise,
} from '../../math/vector.js';
import { isCurve, type Nurbs } from '../surrogate/nurbs.js';
import { entityAt, type Atlas } from '../surrogate/patches.js';
import { exactShapesOf, networkOf, type Surrogate } from '../surrogate/surrogate.js';
import { ExactProjector } from './exact-projector.js';
import { Projector } from './projector.js';

/** A surrogate's error is measured at samples, so it may be this many times that between them. */
const ERROR_MARGIN = 4;

/** What curved elements lie on: the CAD itself where there is one, and otherwise the atlas. */
export class Ground {
  readonly atlas: Atlas;
  readonly projector: Projector;
  readonly exact: ExactProjector | null;
  /** At the last point: its face's unit normal, or its curve's unit tangent. */
  readonly direction = new Float64Array(3);
  /** Whether the last point is on the CAD itself. */
  isExact = false;
  /** How far a point may go from the atlas to the CAD, which has gaps that the atlas closes. */
  reach = Infinity;
  /** How far the atlas may be from the CAD. */
  readonly error: number;
  private isOnCurve = false;
  private readonly foot = new Float64Array(3);
  private readonly given: Given[];

  constructor(atlas: Atlas, geometry?: Surrogate) {
    const shapes = geometry && exactShapesOf(geometry);
    const network = geometry && networkOf(geometry);
    this.atlas = atlas;
    this.projector = new Projector(atlas);
    this.given = [network?.faces, network?.curves].map((entities = [], ofCurves) =>
      givenOf(entities, shapes?.filter((nurbs) => +isCurve(nurbs) === ofCurves) ?? []),
    );
    const rounding = 1e-9 * boxDiagonal(boxAround(atlas.network.points));
    this.error = ERROR_MARGIN * (geometry?.error ?? 0) + rounding;
    this.exact = shapes ? new ExactProjector(shapes) : null;
  }

  /** Moves a point onto the face or the curve of the chart `start`. Returns its own chart. */
  settle(point: Float64Array, start: number): number {
    const { atlas, projector, direction } = this;
    this.isOnCurve = start >= atlas.patchCount;
    this.isExact = false;
    let chart = start;
    if (atlas.isCurved[start]) {
      chart = projector.walk(point, start);
      copy(projector.jet, D_U, direction, 0);
      copy(projector.jet, D_V, point, 0);
      if (!this.isOnCurve) cross(direction, point, direction);
      point.set(projector.foot);
      this.isExact = this.polish(point, chart);
      if (this.isExact && normalise(this.exact!.direction) > 0)
        direction.set(this.exact!.direction);
      normalise(direction);
    } else {
      projector.snap(point, start);
      copy(atlas.directions, 3 * start, direction, 0);
    }
    const support = atlas.supports[chart];
    if (support >= 0 && atlas.isCurved[support]) {
      const under = projector.walk(point, support);
      point.set(projector.foot);
      this.polish(point, under);
    }
    return chart;
  }

  /** Whether what lies on a chart may have to bend. */
  bends(chart: number): boolean {
    const { isCurved, supports } = this.atlas;
    return chart >= 0 && (isCurved[chart] === 1 || isCurved[supports[chart]] === 1);
  }

  /** Keeps the part of a vector that runs along the geometry at the last point. */
  keepAlong(vector: Float64Array, at: number = 0): void {
    const share = dot(vector, at, this.direction, 0);
    if (this.isOnCurve) vector.fill(0, at, at + 3);
    addScaled(vector, at, this.isOnCurve ? share : -share, this.direction, 0);
  }

  private polish(point: Float64Array, chart: number): boolean {
    const { atlas, exact, foot } = this;
    if (!exact || this.reach === 0) return false;
    const entity = atlas.entityOfChart[chart];
    const isOnCurve = chart >= atlas.patchCount;
    const { count, shaped, joined } = this.given[+isOnCurve];
    const { tag } = entityAt(atlas, entity);
    const isGiven = entity - (isOnCurve ? atlas.network.faces.length : 0) < count;
    if (!isGiven || !(shaped.has(tag) || joined.size > 0)) return false;
    // A search within less than the atlas's error often fails, and only after trying everywhere.
    foot.set(point);
    if (!exact.polish(foot, isOnCurve, tag, this.error)) return false;
    // A mere neighbour can be that near too, beside a sharp edge.
    const isOwn = exact.nurbs.tag === tag || joined.has(exact.nurbs.tag);
    if (!isOwn || distance(foot, 0, point, 0) > this.reach) return false;
    point.set(foot);
    return true;
  }
}

/** The geometry's faces, or its curves. */
interface Given {
  /** The atlas's first are these, and any others the mesh's own. */
  count: number;
  /** The tags that have an exact shape; and of them, those that a quilt has joined to another. */
  shaped: Set<number>;
  joined: Set<number>;
}

function givenOf(entities: { tag: number }[], shapes: Nurbs[]): Given {
  const own = new Set(entities.map(({ tag }) => tag));
  const tags = shapes.map(({ tag }) => tag);
  const joined = new Set(tags.filter((tag) => !own.has(tag)));
  return { count: entities.length, shaped: new Set(tags), joined };
}
