import { CavitasError } from '../../../core/error.js';
import { clamp } from '../../../math/numbers.js';
import { addScaled, between, copy, distance, dot, normalise } from '../../../math/vector.js';
import { incidence } from '../../../mesh/adjacency.js';
import { flagged } from '../../../mesh/blocks.js';
import { findMeshFeatures, type Features } from '../../../mesh/features/features.js';
import { skeletonOf, type SimplexList } from '../../../mesh/features/skeleton.js';
import { mendMesh } from '../../../mesh/mend/mend.js';
import type { Mesh } from '../../../mesh/mesh.js';
import { cutIntoSimplices } from '../../../mesh/cut-into-simplices.js';
import { isMixed, simplicesOf } from '../../../mesh/simplices.js';
import type { Network, NetworkEntity } from '../network.js';
import { patchesOf, patchVertex, type Patches } from '../patches.js';
import { BendLimits } from './bend-limits.js';
import { crossedPatches, overrunPatches } from './crossed-patches.js';
import { easeLeaningPatches } from './leaning-patches.js';
import { fanNormals } from './normals.js';

/** An edge this much longer than the next, which bends this much harder, takes none of that bend. */
const ABRUPT = 2;

/** An arc leaves its chord at half its turn. No edge does so by more than this share of the feature angle. */
const STEEPEST = 0.55;

/** The network of a mesh's own boundary. */
export function networkFromMesh(input: Mesh, featureAngle?: number): Network {
  const whole = mendMesh(input);
  const { mesh, neighbours } = isMixed(whole.mesh)
    ? mendMesh(cutIntoSimplices(whole.mesh).mesh)
    : whole;
  const simplices = simplicesOf(mesh);
  if (!neighbours) throw new CavitasError('unsupported', 'the mesh has no linear cells.');
  const skeleton = skeletonOf(simplices, neighbours);
  return patchesFromFeatures(findMeshFeatures(simplices, skeleton, featureAngle)).network;
}

/** Says whether the edge between two vertices is left as it is. */
type IsStraight = (a: number, b: number) => boolean;

/**
 * Curves every triangle and edge through its own vertices, and keeps their numbers. Those that would
 * pass through another stay straight.
 */
export function patchesFromFeatures(features: Features): Patches {
  const curvePatches = patchCurver(features);
  const straight = new Set<number>();
  const keyOf = (a: number, b: number): number =>
    Math.min(a, b) * features.isCorner.length + Math.max(a, b);
  const isStraight: IsStraight = (a, b) => straight.size > 0 && straight.has(keyOf(a, b));
  for (;;) {
    const segmentControls = curveSegments(features, isStraight);
    const patchControls = curvePatches(segmentControls, isStraight);
    const network = networkWith(features, segmentControls, patchControls);
    const [patches, before] = [patchesOf(network), straight.size];
    for (const patch of [...crossedPatches(patches), ...overrunPatches(patches)]) {
      const size = patch < patches.triangleCount ? 3 : 2;
      const vertexAt = (k: number): number => patchVertex(patches, patch, k % size);
      for (let k = 0; k < size; k++) straight.add(keyOf(vertexAt(k), vertexAt(k + 1)));
    }
    if (straight.size === before) return patches;
  }
}

/** The features' simplices as patches with these controls. */
export function networkWith(
  features: Features,
  segmentControls: Float64Array,
  patchControls: Float64Array,
): Network {
  const { points, triangles, edges, faceOfTriangle, curveOfEdge, isCorner } = features;
  const entities = (list: SimplexList, entityOf: Uint32Array, count: number): NetworkEntity[] => {
    const tags = new Int32Array(count);
    entityOf.forEach((entity, simplex) => (tags[entity] = list.tags.items[simplex]));
    return Array.from(tags, (tag) => ({ tag, tolerance: 0 }));
  };
  const faces = entities(triangles, faceOfTriangle, features.faceCount);
  return {
    points,
    patchVertices: triangles.nodeArray(),
    patchControls,
    faceOfPatch: faceOfTriangle,
    segmentVertices: edges.nodeArray(),
    segmentControls,
    curveOfSegment: curveOfEdge,
    corners: flagged(isCorner),
    faces: faces.map((face) => ({ ...face, body: 0 })),
    curves: entities(edges, curveOfEdge, features.curveCount),
  };
}

const chord = new Float64Array(3);
const tangent = new Float64Array(3);

/** Puts the control point beside `from` along `tangent`, as far out as makes a circular arc. */
function placeControl(
  points: Float64Array,
  leastCosine: number,
  from: number,
  to: number,
  out: Float64Array,
  at: number,
): void {
  between(points, 3 * from, 3 * to, chord);
  const length = normalise(chord);
  copy(points, 3 * from, out, at);
  const cosine = normalise(tangent) > 0 ? dot(tangent, 0, chord, 0) : 0;
  // A tangent far from its chord is a bad estimate, and would make a loop.
  if (cosine < 0.5) return addScaled(out, at, length / 3, chord, 0);
  if (cosine < leastCosine) {
    addScaled(tangent, 0, -cosine, chord, 0);
    normalise(tangent);
    const sine = Math.sqrt(1 - leastCosine * leastCosine);
    for (let k = 0; k < 3; k++) tangent[k] = leastCosine * chord[k] + sine * tangent[k];
  }
  addScaled(out, at, (2 * length) / (3 + 3 * Math.max(cosine, leastCosine)), tangent, 0);
}

/** Of the angle between an edge and its tangent. */
function leastCosineOf({ featureCosine }: Features): number {
  return Math.cos(STEEPEST * Math.acos(featureCosine));
}

function curveSegments(features: Features, isStraight: IsStraight): Float64Array {
  const { points, edges, next, previous } = features;
  const directions = new Float64Array(3 * edges.count);
  const lengths = new Float64Array(edges.count).map((_, edge) => {
    between(points, 3 * edges.node(edge, 0), 3 * edges.node(edge, 1), chord);
    copy(chord, 0, directions, 3 * edge);
    return normalise(directions, 3 * edge);
  });
  const turn = (a: number, b: number): number =>
    a < 0 || b < 0 ? 0 : distance(directions, 3 * a, directions, 3 * b);
  const bend = (a: number, b: number): number =>
    turn(a, b) && turn(a, b) / (lengths[a] + lengths[b]);
  /** Of the turn between two edges, what the bend at its far end gives the long one, if that is less. */
  const shareOfLong = (far: number, long: number, short: number, beyond: number): number => {
    const isAbrupt =
      lengths[long] > ABRUPT * lengths[short] &&
      (lengths[long] > ABRUPT ** (beyond < 0 ? 2 : 4) * lengths[short] ||
        bend(short, beyond) > ABRUPT * bend(long, short));
    if (!isAbrupt) return Infinity;
    const isFarAbrupt = far >= 0 && lengths[long] > ABRUPT ** 2 * lengths[far];
    return isFarAbrupt ? 0 : (bend(far, long) * lengths[long]) / turn(long, short) || 0;
  };
  /** Between two edges: the tangent of the circle through their three vertices. */
  const tangentBetween = (a: number, b: number): void => {
    const onCircle = lengths[a] / (lengths[a] + lengths[b]);
    const mostOfA = shareOfLong(previous[a], a, b, next[b]);
    const mostOfB = shareOfLong(next[b], b, a, previous[a]);
    const share = Math.max(Math.min(onCircle, mostOfA), 1 - mostOfB);
    tangent.fill(0);
    addScaled(tangent, 0, 1 - share, directions, 3 * a);
    addScaled(tangent, 0, share, directions, 3 * b);
    normalise(tangent);
  };
  const tangentAt = (edge: number, end: number): boolean => {
    const [a, b] = end ? [edge, next[edge]] : [previous[edge], edge];
    if (a >= 0 && b >= 0) tangentBetween(a, b);
    return a >= 0 && b >= 0;
  };

  const leastCosine = leastCosineOf(features);
  const controls = new Float64Array(6 * edges.count);
  for (let edge = 0; edge < edges.count; edge++) {
    for (let end = 0; end < 2; end++) {
      if (!tangentAt(edge, end)) {
        // At a corner, mirror the tangent of the other end, as on a circle.
        if (!tangentAt(edge, 1 - end)) copy(directions, 3 * edge, tangent, 0);
        const along = dot(tangent, 0, directions, 3 * edge);
        for (let k = 0; k < 3; k++) tangent[k] = 2 * along * directions[3 * edge + k] - tangent[k];
      }
      if (end) for (let k = 0; k < 3; k++) tangent[k] = -tangent[k];
      if (isStraight(edges.node(edge, 0), edges.node(edge, 1))) tangent.fill(0);
      const at = 6 * edge + 3 * end;
      placeControl(
        points,
        leastCosine,
        edges.node(edge, end),
        edges.node(edge, end + 1),
        controls,
        at,
      );
    }
  }
  return controls;
}

/** Gives the function that finds the patches' controls, from those of the segments at their borders. */
function patchCurver(
  features: Features,
): (segmentControls: Float64Array, isStraight: IsStraight) => Float64Array {
  const { points, triangles, edges, across, fanOfCorner, faceOfTriangle, isCorner } = features;
  if (triangles.count === 0) return () => new Float64Array(0);
  const { start, items } = incidence(edges.nodeArray(), 2, points.length / 3);
  const nodes = triangles.nodes.items;
  const { normals, isFlat } = fanNormals(features);
  const isTip = (corner: number): boolean =>
    isCorner[nodes[corner]] === 1 && start[nodes[corner]] === start[nodes[corner] + 1];
  const hasNoNormal = (corner: number): boolean =>
    isFlat[faceOfTriangle[Math.floor(corner / 3)]] === 1 || isTip(corner);
  const limits = features.areAllFlat ? null : new BendLimits(features);
  limits?.restrain(normals, hasNoNormal);
  const leastCosine = leastCosineOf(features);

  /** Leaves the tangent at one corner of a triangle toward another. */
  const findTangent = (from: number, to: number): void => {
    between(points, 3 * nodes[from], 3 * nodes[to], tangent);
    if (!limits || hasNoNormal(from)) return;
    const normal = 3 * fanOfCorner[from];
    const rise = dot(tangent, 0, normals, normal);
    const agreed = hasNoNormal(to) ? Infinity : limits.mostRiseOfNeedle(from, to, normals);
    const most = Math.min(limits.mostRise(from, to), agreed);
    addScaled(tangent, 0, -clamp(rise, -most, most), normals, normal);
  };

  return (segmentControls, isStraight) => {
    const controls = new Float64Array(21 * triangles.count);
    const curveSide = (t: number, corner: number, toward: number, at: number): void => {
      const from = nodes[3 * t + corner];
      const to = nodes[3 * t + toward];
      if (across[3 * t + 3 - corner - toward] < 0) {
        let i = start[from];
        while (edges.cornerOf(items[i], to) < 0) i++;
        copy(segmentControls, 6 * items[i] + 3 * edges.cornerOf(items[i], from), controls, at);
        return;
      }
      if (isStraight(from, to)) tangent.fill(0);
      else findTangent(3 * t + corner, 3 * t + toward);
      placeControl(points, leastCosine, from, to, controls, at);
    };
    const placeMiddle = (t: number): void => {
      // The middle control makes the patch exact for quadratics. A cone's sag fades more slowly.
      const lift = isTip(3 * t) || isTip(3 * t + 1) || isTip(3 * t + 2) ? 3 : 1.5;
      for (let axis = 0; axis < 3; axis++) {
        const origin = points[3 * nodes[3 * t] + axis];
        let ofSides = 0;
        let centre = 0;
        for (let k = 0; k < 6; k++) ofSides += (controls[21 * t + 3 * k + axis] - origin) / 6;
        for (let k = 1; k < 3; k++) centre += (points[3 * nodes[3 * t + k] + axis] - origin) / 3;
        controls[21 * t + 18 + axis] = origin + centre + lift * (ofSides - centre);
      }
    };
    for (let t = 0; t < triangles.count; t++) {
      for (let k = 0; k < 3; k++) {
        curveSide(t, k, (k + 1) % 3, 21 * t + 6 * k);
        curveSide(t, (k + 1) % 3, k, 21 * t + 6 * k + 3);
      }
      placeMiddle(t);
    }
    const curved = flagged(
      new Uint8Array(triangles.count).map((_, t) => 1 - isFlat[faceOfTriangle[t]]),
    );
    easeLeaningPatches(features, normals, controls, curved, placeMiddle);
    return controls;
  };
}
