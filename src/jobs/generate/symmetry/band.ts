// The patches of a network that lie near a plane, in a form that can be edited.
import { patchVertex, type Patches } from '../../../kernel/surrogate/patches.js';
import { rangeOf } from '../../../math/numbers.js';
import { blend, type Vector } from '../../../math/vector.js';
import { heightOf, type Plane } from './plane.js';

/** What a triangle or a segment is a piece of. */
export interface Origin {
  /** In the network before the cut. What is new comes after all of those. */
  patch: number;
  /** Index into the faces, or into the curves. */
  entity: number;
  bits: number;
}

export interface Vertex {
  point: Vector;
  /** In the network before the cut, or after all of those. */
  index: number;
  isCorner: boolean;
  sides: Side[];
}

export interface Side {
  ends: Vertex[];
  controls: Vector[];
  triangles: Triangle[];
  /** Where it is a segment of a curve. */
  origin?: Origin;
}

export interface Triangle {
  corners: Vertex[];
  /** The middle control point. */
  middle: Vector;
  origin: Origin;
}

/** The place in Gmsh's order of the control point with the corners i, j and k, at 9i + 3j + k. */
const CONTROL_OF_CORNERS = [
  0, 3, 8, 3, 4, 9, 8, 9, 7, 3, 4, 9, 4, 1, 5, 9, 5, 6, 8, 9, 7, 9, 5, 6, 7, 6, 2,
];

export class Band {
  readonly vertices: Vertex[] = [];
  readonly sides = new Set<Side>();
  readonly triangles = new Set<Triangle>();
  /** Whether each old patch is held here. The others lie wholly on one side. */
  readonly holds: Uint8Array;
  private indexCount: number;

  /** It holds every patch at a vertex of one that comes within `reach` of the plane. */
  constructor(
    readonly patches: Patches,
    private readonly bits: Uint8Array,
    readonly plane: Plane,
    readonly reach: number,
    /** Of the cells that are to be made. */
    readonly dimension: number,
  ) {
    const { network, patchCount, triangleCount } = patches;
    this.indexCount = network.points.length / 3;
    const isNear = new Uint8Array(this.indexCount);
    for (let patch = 0; patch < patchCount; patch++) {
      const indices = indicesOf(patches, patch);
      const points = indices.map((index) => pointAt(network.points, index));
      if (this.comesNear([...points, ...innerControlsOf(patches, patch)]))
        for (const index of indices) isNear[index] = 1;
    }
    this.holds = new Uint8Array(patchCount).map(
      (_, patch) => +indicesOf(patches, patch).some((index) => isNear[index]),
    );

    const corners = new Set(network.corners);
    const known = new Map<number, Vertex>();
    const vertexAt = (index: number): Vertex => {
      if (!known.has(index))
        known.set(index, this.addVertex(pointAt(network.points, index), index, corners.has(index)));
      return known.get(index)!;
    };
    // Segments first, so that their sides run as they do.
    for (let patch = patchCount - 1; patch >= 0; patch--) {
      if (!this.holds[patch]) continue;
      const own = indicesOf(patches, patch).map(vertexAt);
      const controls = innerControlsOf(patches, patch);
      const origin = this.originOf(patch);
      if (patch >= triangleCount) this.addSide(own, controls, origin);
      else {
        own.forEach((from, k) => {
          const to = own[(k + 1) % 3];
          if (!sideBetween(from, to)) this.addSide([from, to], controls.slice(2 * k, 2 * k + 2));
        });
        this.addTriangle(own, controls[6], origin);
      }
    }
  }

  originOf(patch: number): Origin {
    const { network, triangleCount } = this.patches;
    const entity = network.faceOfPatch[patch] ?? network.curveOfSegment[patch - triangleCount];
    return { patch, entity, bits: this.bits[patch] };
  }

  height(point: Vector): number {
    return heightOf(this.plane, point);
  }

  /** Whether the hull of some points comes within reach of the plane. */
  comesNear(points: Vector[]): boolean {
    const [least, most] = rangeOf(points.map((point) => this.height(point)));
    return least <= this.reach && most >= -this.reach;
  }

  addSide(ends: Vertex[], controls: Vector[], origin?: Origin): Side {
    const side = { ends, controls, triangles: [], origin };
    for (const end of ends) end.sides.push(side);
    this.sides.add(side);
    return side;
  }

  /** Its sides must be there. */
  addTriangle(corners: Vertex[], middle: Vector, origin: Origin): void {
    const triangle = { corners, middle, origin };
    for (const side of sidesOf(triangle)) side.triangles.push(triangle);
    this.triangles.add(triangle);
  }

  removeTriangle(triangle: Triangle): void {
    for (const { triangles } of sidesOf(triangle)) triangles.splice(triangles.indexOf(triangle), 1);
    this.triangles.delete(triangle);
  }

  removeSide(side: Side): void {
    for (const { sides } of side.ends) sides.splice(sides.indexOf(side), 1);
    this.sides.delete(side);
  }

  /** Divides a side and its triangles at a parameter. The pieces have exactly the shape of the whole. */
  split(side: Side, t: number): Vertex {
    const [from, to] = side.ends;
    const on = (...parameters: number[]): Vector => blossomOfSide(side, parameters);
    const vertex = this.addVertex(on(t, t, t), this.indexCount++, false);
    this.addSide([from, vertex], [on(0, 0, t), on(0, t, t)], side.origin);
    this.addSide([vertex, to], [on(t, t, 1), on(t, 1, 1)], side.origin);
    for (const triangle of [...side.triangles]) {
      const { corners, origin } = triangle;
      const net = netOf(triangle);
      const weightsOf = (one: Vertex): number[] =>
        corners.map((corner) =>
          one === vertex ? (1 - t) * +(corner === from) + t * +(corner === to) : +(corner === one),
        );
      const control = (...three: Vertex[]): Vector => blossomOfNet(net, three.map(weightsOf));
      const apex = corners.find((corner) => !side.ends.includes(corner))!;
      this.removeTriangle(triangle);
      this.addSide([vertex, apex], [control(vertex, vertex, apex), control(vertex, apex, apex)]);
      for (const end of side.ends) {
        const piece = corners.map((corner) => (corner === end ? vertex : corner));
        this.addTriangle(piece, control(...piece), origin);
      }
    }
    this.removeSide(side);
    return vertex;
  }

  private addVertex(point: Vector, index: number, isCorner: boolean): Vertex {
    const vertex = { point, index, isCorner, sides: [] };
    this.vertices.push(vertex);
    return vertex;
  }
}

export function pointAt(points: Float64Array, index: number): Vector {
  return [points[3 * index], points[3 * index + 1], points[3 * index + 2]];
}

export function indicesOf(patches: Patches, patch: number): number[] {
  const corners = patch < patches.triangleCount ? [0, 1, 2] : [0, 1];
  return corners.map((corner) => patchVertex(patches, patch, corner));
}

export function innerControlsOf({ network, triangleCount }: Patches, patch: number): Vector[] {
  if (patch >= triangleCount)
    return [0, 1].map((k) => pointAt(network.segmentControls, 2 * (patch - triangleCount) + k));
  return [0, 1, 2, 3, 4, 5, 6].map((k) => pointAt(network.patchControls, 7 * patch + k));
}

export function sideBetween(from: Vertex, to: Vertex): Side | undefined {
  const [few, other] = from.sides.length <= to.sides.length ? [from, to] : [to, from];
  return few.sides.find(({ ends }) => ends.includes(other));
}

export function otherEnd({ ends }: Side, vertex: Vertex): Vertex {
  return ends[+(ends[0] === vertex)];
}

export function sidesOf({ corners }: Pick<Triangle, 'corners'>): Side[] {
  return corners.map((from, k) => sideBetween(from, corners[(k + 1) % 3])!);
}

/** A side's four control points. */
export function polygonOf({ ends, controls }: Side): Vector[] {
  return [ends[0].point, ...controls, ends[1].point];
}

/** The nine control points around a triangle, in Gmsh's order. */
export function borderOf(corners: Vertex[]): Vector[] {
  const controls = sidesOf({ corners }).flatMap(({ ends, controls }, k) =>
    ends[0] === corners[k] ? controls : controls.toReversed(),
  );
  return [...corners.map(({ point }) => point), ...controls];
}

export function netOf({ corners, middle }: Triangle): Vector[] {
  return [...borderOf(corners), middle];
}

/** The polar form of a cubic: a point of it if the three parameters are equal, or else a piece's control. */
export function blossomOfSide(side: Side, parameters: number[]): Vector {
  const [a, b, c, d] = polygonOf(side);
  const places = parameters.map((t) => [1 - t, t, 0]);
  return blossomOfNet([a, d, a, b, c, a, a, a, a, a], places);
}

/** The same for a triangle, at three sets of barycentric weights. */
export function blossomOfNet(net: Vector[], [p, q, r]: number[][]): Vector {
  const weights = new Array<number>(net.length).fill(0);
  CONTROL_OF_CORNERS.forEach((control, at) => {
    weights[control] += p[Math.floor(at / 9)] * q[Math.floor(at / 3) % 3] * r[at % 3];
  });
  // From a point that counts, so that a coordinate which all those share comes out exact.
  const first = weights.findIndex((weight) => weight > 0);
  return blend([net[first], ...net], [0, ...weights]);
}
