import { D_U, D_V } from '../../math/bezier.js';
import { boxAround, boxDiagonal } from '../../math/bounds.js';
import { addScaled, copy, cross, distance, dot, normalise } from '../../math/vector.js';
import { isCurve, type Nurbs } from '../surrogate/nurbs.js';
import { entityAt, type Patches } from '../surrogate/patches.js';
import { exactShapesOf, networkOf, type Surrogate } from '../surrogate/surrogate.js';
import { ExactProjector } from './exact-projector.js';
import { Projector } from './projector.js';

/** A surrogate's error is measured at samples, so it may be this many times that between them. */
const ERROR_MARGIN = 4;

/** What curved elements lie on: the CAD itself where there is one, and otherwise the patches. */
export class GeometryProjector {
  readonly patches: Patches;
  readonly onPatches: Projector;
  readonly exact: ExactProjector | null;
  /** At the last point: its face's unit normal, or its curve's unit tangent. */
  readonly direction = new Float64Array(3);
  /** Whether the last point is on the CAD itself. */
  isExact = false;
  /** How far a point may go from the patches to the CAD, which has gaps that the patches close. */
  reach = Infinity;
  /** How far the patches may be from the CAD. */
  readonly error: number;
  private isOnCurve = false;
  private readonly foot = new Float64Array(3);
  private readonly given: Given[];

  constructor(patches: Patches, geometry?: Surrogate) {
    const shapes = geometry && exactShapesOf(geometry);
    const network = geometry && networkOf(geometry);
    this.patches = patches;
    this.onPatches = new Projector(patches);
    this.given = [network?.faces, network?.curves].map((entities = [], ofCurves) =>
      givenOf(entities, shapes?.filter((nurbs) => +isCurve(nurbs) === ofCurves) ?? []),
    );
    const rounding = 1e-9 * boxDiagonal(boxAround(patches.network.points));
    this.error = ERROR_MARGIN * (geometry?.error ?? 0) + rounding;
    this.exact = shapes ? new ExactProjector(shapes) : null;
  }

  /** Moves a point onto the face or the curve of the patch `start`. Returns its own patch. */
  project(point: Float64Array, start: number): number {
    const { patches, onPatches: projector, direction } = this;
    this.isOnCurve = start >= patches.triangleCount;
    this.isExact = false;
    let patch = start;
    if (patches.isCurved[start]) {
      patch = projector.walk(point, start);
      copy(projector.jet, D_U, direction, 0);
      copy(projector.jet, D_V, point, 0);
      if (!this.isOnCurve) cross(direction, point, direction);
      point.set(projector.foot);
      this.isExact = this.polish(point, patch);
      if (this.isExact && normalise(this.exact!.direction) > 0)
        direction.set(this.exact!.direction);
      normalise(direction);
    } else {
      projector.snap(point, start);
      copy(patches.directions, 3 * start, direction, 0);
    }
    const support = patches.supports[patch];
    if (support >= 0 && patches.isCurved[support]) {
      const under = projector.walk(point, support);
      point.set(projector.foot);
      this.polish(point, under);
    }
    return patch;
  }

  /** Whether what lies on a patch may have to bend. */
  bends(patch: number): boolean {
    const { isCurved, supports } = this.patches;
    return patch >= 0 && (isCurved[patch] === 1 || isCurved[supports[patch]] === 1);
  }

  /** Keeps the part of a vector that runs along the geometry at the last point. */
  keepAlong(vector: Float64Array, at: number = 0): void {
    const share = dot(vector, at, this.direction, 0);
    if (this.isOnCurve) vector.fill(0, at, at + 3);
    addScaled(vector, at, this.isOnCurve ? share : -share, this.direction, 0);
  }

  private polish(point: Float64Array, patch: number): boolean {
    const { patches, exact, foot } = this;
    if (!exact || this.reach === 0) return false;
    const entity = patches.entityOfPatch[patch];
    const isOnCurve = patch >= patches.triangleCount;
    const { count, shaped, joined } = this.given[+isOnCurve];
    const { tag } = entityAt(patches, entity);
    const isGiven = entity - (isOnCurve ? patches.network.faces.length : 0) < count;
    if (!isGiven || !(shaped.has(tag) || joined.size > 0)) return false;
    // A search within less than the patches' error often fails, and only after trying everywhere.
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
  /** The first entities of the kind are these, and any others are the mesh's own. */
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
