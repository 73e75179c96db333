import {
  addScaled,
  between,
  copy,
  cosineBetween,
  cross,
  distance,
  dot,
  normalise,
} from '../../math/vector.js';
import { incidence, itemsAt } from '../adjacency.js';
import type { Facets } from './polygons.js';
import { cutSides, endsOf, facingSide, type Skeleton } from './skeleton.js';

/** A chord's sag cannot tilt a triangle that is higher than this share of its length. */
const THIN = 0.3;
/** Triangles that tilt at random are not as level as this with a neighbour, but those of a flat are. */
const COPLANAR = 1e-4;
/** Enough triangles to cross a layer stretched 1e4 to 1, and to end a walk round a thin rod. */
const LONGEST_SECTION = 400;

const along = new Float64Array(3);
const spoke = new Float64Array(3);
const middle = new Float64Array(3);
const reached = [new Float64Array(3), new Float64Array(3)];

/**
 * Marks the sharp sides that are no ridges. Where a curved wall is meshed with triangles thinner
 * than their own sag, as an adapted mesh is, their normals point anywhere. Such a kink lies between
 * two thin triangles and vanishes when seen from further off, as a plate's rim does not; and unlike
 * a gear's teeth, it bends or breaks off along its length.
 */
export function noisyCreases(
  facets: Facets,
  isSharp: (t: number, other: number) => boolean,
  featureCosine: number,
): Uint8Array {
  const { points, triangles, across, normals } = facets;
  const isCoplanar = (t: number, other: number): boolean =>
    other >= 0 && distance(normals, 3 * t, normals, 3 * other) < COPLANAR;
  const isInPolygon = (t: number): boolean =>
    [3 * t, 3 * t + 1, 3 * t + 2].some(
      (side) => isCoplanar(t, across[side]) && !isOneTriangle(facets, side),
    );
  const isOnFeature = new Uint8Array(points.length / 3);
  const doubtful: { side: number; ends: number[]; height: number }[] = [];
  const sharp = sharpSides(across, isSharp);
  const isNoise = new Uint8Array(across.length);
  if (sharp.length === 0) return isNoise;
  for (const side of cutSides(across))
    for (const end of endsOf(triangles, side)) isOnFeature[end] = 1;
  for (const side of sharp) {
    const [t, other] = [Math.floor(side / 3), across[side]];
    const ends = endsOf(triangles, side);
    const shapes = [t, other].map((one) => shapeOf(facets, one));
    const isThin = shapes.every(({ height, length }) => height < THIN * length);
    const isDrawn = isThin && (isInPolygon(t) || isInPolygon(other));
    if (isThin && !isDrawn && vanishes(facets, [t, other], shapes, featureCosine)) {
      doubtful.push({ side, ends, height: Math.min(shapes[0].height, shapes[1].height) });
    } else for (const end of ends) isOnFeature[end] = 1;
  }

  const kinkEnds = Uint32Array.from(doubtful.flatMap(({ ends }) => ends));
  const kinksAt = incidence(kinkEnds, 2, isOnFeature.length);
  doubtful.forEach(({ side, ends, height }, kink) => {
    const goesOnStraight = (end: number, k: number): boolean => {
      between(points, 3 * ends[1 - k], 3 * end, along);
      return itemsAt(kinksAt, end).some((next) => {
        const [a, b] = doubtful[next].ends;
        between(points, 3 * end, 3 * (a + b - end), spoke);
        const turn = Math.acos(Math.min(1, cosineBetween(along, spoke)));
        // A chord that turns so little sags by under a sixteenth of the height.
        return next !== kink && (turn * Math.sqrt(dot(along, 0, along, 0))) / 2 < height / 4;
      });
    };
    isNoise[side] = Number(!ends.every((end, k) => isOnFeature[end] || goesOnStraight(end, k)));
  });
  return isNoise;
}

/** Of the two sides at an edge, the first. */
function sharpSides(across: Int32Array, isSharp: (t: number, other: number) => boolean): number[] {
  const sides: number[] = [];
  for (let side = 0; side < across.length; side++) {
    if (3 * across[side] > side && isSharp((side / 3) | 0, across[side])) sides.push(side);
  }
  return sides;
}

/** Whether the two triangles at a side make one together, and so are level on any surface. */
function isOneTriangle({ points, triangles, across }: Facets, side: number): boolean {
  const nodes = triangles.nodes.items;
  return endsOf(triangles, side).some((end) => {
    between(points, 3 * nodes[side], 3 * end, along);
    between(points, 3 * end, 3 * nodes[facingSide(triangles, side, across[side])], spoke);
    return cosineBetween(along, spoke) > Math.cos(COPLANAR);
  });
}

interface TriangleShape {
  /** The ends of the longest side. */
  base: [number, number];
  length: number;
  height: number;
}

function shapeOf({ points, triangles }: Skeleton, t: number): TriangleShape {
  const at = (corner: number): number => 3 * triangles.node(t, corner);
  const lengths = [0, 1, 2].map((k) => distance(points, at(k + 1), points, at(k + 2)));
  const length = Math.max(...lengths);
  const apex = lengths.indexOf(length);
  between(points, at(apex + 1), at(apex + 2), along);
  between(points, at(apex + 1), at(apex), spoke);
  cross(along, spoke, spoke);
  return { base: [at(apex + 1), at(apex + 2)], length, height: normalise(spoke) / length };
}

/** Whether the surface's section across two thin triangles is smooth at the scale of their length. */
function vanishes(
  { points, triangles, across }: Facets,
  pair: number[],
  shapes: TriangleShape[],
  featureCosine: number,
): boolean {
  const { base, length } = shapes[shapes[0].length > shapes[1].length ? 0 : 1];
  const side = 3 * pair[0] + across.subarray(3 * pair[0]).indexOf(pair[1]);
  between(points, base[0], base[1], along);
  middle.fill(0);
  for (const k of [1, 2]) addScaled(middle, 0, 0.5, points, 3 * triangles.node(pair[0], side + k));
  const heightOf = (v: number): number => {
    copy(points, 3 * v, spoke, 0);
    addScaled(spoke, 0, -1, middle, 0);
    return dot(spoke, 0, along, 0);
  };

  for (let way = 0; way < 2; way++) {
    let [previous, t] = [pair[1 - way], pair[way]];
    for (let step = 0; ; step++) {
      // The face ends before the kink can be told from noise.
      if (t < 0) return true;
      const crosses = (k: number): boolean =>
        across[3 * t + k] !== previous &&
        heightOf(triangles.node(t, k + 1)) > 0 !== heightOf(triangles.node(t, k + 2)) > 0;
      const exit = [0, 1, 2].find(crosses);
      if (exit === undefined || step === LONGEST_SECTION) return false;
      const [a, b] = [triangles.node(t, exit + 1), triangles.node(t, exit + 2)];
      const share = heightOf(a) / (heightOf(a) - heightOf(b));
      reached[way].fill(0);
      addScaled(reached[way], 0, 1 - share, points, 3 * a);
      addScaled(reached[way], 0, share, points, 3 * b);
      addScaled(reached[way], 0, -1, middle, 0);
      if (dot(reached[way], 0, reached[way], 0) > (THIN * length) ** 2) break;
      [previous, t] = [t, across[3 * t + exit]];
    }
  }
  return -cosineBetween(reached[0], reached[1]) >= featureCosine;
}
