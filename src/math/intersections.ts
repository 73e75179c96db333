// Exact tests of whether edges and triangles meet. Points are offsets into `xyz`.
import { orient2d } from 'robust-predicates';
import { orientation3 } from './predicates.js';

const AXIS_PAIRS = [
  [0, 1],
  [1, 2],
  [2, 0],
];

/** Whether two edges or triangles have a point in common besides the face of their shared vertices. */
export function simplicesMeet(xyz: Float64Array, first: number[], second: number[]): boolean {
  const shared = first.filter((point) => second.includes(point));
  const [own, theirs] = [first, second].map((all) =>
    all.filter((point) => !shared.includes(point)),
  );
  if (own.length === 0 || theirs.length === 0) return own.length === theirs.length;
  if (shared.length === 2) return isFolded(xyz, shared, own[0], theirs[0]);
  const reaches = (points: number[], other: number[]): boolean =>
    points.length === 3
      ? points.some((point, k) => edgeMeets(xyz, point, points[(k + 1) % 3], other))
      : edgeMeets(xyz, points[0], points[points.length - 1], other);
  return reaches(own, second) || reaches(theirs, first);
}

/** The sign of a triangle's area as seen along one axis. */
function turn(xyz: Float64Array, [i, j]: number[], a: number, b: number, c: number): number {
  return Math.sign(
    orient2d(xyz[a + i], xyz[a + j], xyz[b + i], xyz[b + j], xyz[c + i], xyz[c + j]),
  );
}

function isFolded(xyz: Float64Array, [a, b]: number[], c: number, d: number): boolean {
  if (orientation3(xyz, a, b, c, d) !== 0) return false;
  return AXIS_PAIRS.some((axes) => turn(xyz, axes, a, b, c) * turn(xyz, axes, a, b, d) > 0);
}

/** `p` and `q` may be one point. */
function edgeMeets(xyz: Float64Array, p: number, q: number, [a, b, c]: number[]): boolean {
  if (c === undefined)
    return orientation3(xyz, p, q, a, b) === 0 && coplanarEdgesMeet(xyz, p, q, a, b);
  const [first, second] = [p, q].map((end) => Math.sign(orientation3(xyz, a, b, c, end)));
  if (first * second > 0) return false;
  const sides = [
    [a, b],
    [b, c],
    [c, a],
  ];
  if (first !== 0 || second !== 0) {
    const signs = sides.map(([u, v]) => Math.sign(orientation3(xyz, p, q, u, v)));
    return !(signs.includes(1) && signs.includes(-1));
  }
  const axes = AXIS_PAIRS.find((pair) => turn(xyz, pair, a, b, c) !== 0) ?? AXIS_PAIRS[0];
  const isInside = sides.every(([u, v]) => turn(xyz, axes, u, v, p) === turn(xyz, axes, a, b, c));
  return isInside || sides.some(([u, v]) => coplanarEdgesMeet(xyz, p, q, u, v));
}

/** Coplanar edges meet if their projections do along every axis. */
function coplanarEdgesMeet(xyz: Float64Array, p: number, q: number, a: number, b: number): boolean {
  const overlaps = (k: number): boolean =>
    Math.min(xyz[p + k], xyz[q + k]) <= Math.max(xyz[a + k], xyz[b + k]) &&
    Math.min(xyz[a + k], xyz[b + k]) <= Math.max(xyz[p + k], xyz[q + k]);
  return AXIS_PAIRS.every(
    (axes) =>
      overlaps(axes[0]) &&
      turn(xyz, axes, p, q, a) * turn(xyz, axes, p, q, b) <= 0 &&
      turn(xyz, axes, a, b, p) * turn(xyz, axes, a, b, q) <= 0,
  );
}
