// Nodes in layers that are thinner than their own sag. A node's neighbours along such a layer lie many
// layers off its tangent, so a stencil of straight offsets cannot see how thin the layer is.
import { orthogonalise, setSphere } from '../math/axes.js';
import { addScaled, axisLength, cross, dot, dotOf, normalise } from '../math/vector.js';
import { type Nodes } from '../mesh/nodes.js';
import { UNIT_VOLUME } from '../mesh/simplices.js';
import { hessianStride } from './hessian.js';

/** Cells that fill less than this share of their edges' spread are in a bent layer. */
const LEAST_FILL = 0.7;
/** An uneven mesh has a few such nodes by chance. Layers show as this share of the nodes, with this fill. */
const [LEAST_SHARE, PLAIN_FILL] = [0.01, 0.25];
/** Such a layer's spread is at least this flat, if its wall turns by under 40° at a node. */
const FLAT = 3;

/** Keeping the layers' heights may take this many cells, or this many times those that the scale asks for. */
const [MOST_CELLS, MOST_GROWTH] = [500_000, 8];

const spokes = [0, 1, 2].map(() => new Float64Array(3));
const normal = new Float64Array(3);

export interface BentNode {
  node: number;
  /** The number of the spread's shortest axis. */
  across: number;
  /** The cells' true thickness, as a share of that axis. */
  fill: number;
}

/** `spreads` are those of `edgeSpreads`. */
export function bentNodes(nodes: Nodes, spreads: Float64Array): BentNode[] {
  const { space, curved, dimension: n } = nodes.mesh;
  if (curved || (space !== 'plane' && space !== 'solid')) return [];
  const { balls, volumes } = nodes;
  const lengths = new Float64Array(n);
  const bent: BentNode[] = [];
  for (let node = 0; node < nodes.count; node++) {
    const cellCount = balls.start[node + 1] - balls.start[node];
    let fill = 0;
    for (let i = balls.start[node]; i < balls.start[node + 1]; i++)
      fill += volumes[balls.items[i]] / (cellCount * UNIT_VOLUME[n]);
    // Each unit simplex adds (n + 1) / 2 to the square of each axis.
    const unit = Math.sqrt((cellCount * (n + 1)) / 2);
    for (let k = 0; k < n; k++)
      fill /= lengths[k] = axisLength(n, spreads, n * (n * node + k)) / unit;
    if (!(fill < LEAST_FILL)) continue;
    const [shortest, next] = lengths.slice().sort();
    if (next > FLAT * shortest) bent.push({ node, across: lengths.indexOf(shortest), fill });
  }
  const plain = bent.filter(({ fill }) => fill < PLAIN_FILL);
  return plain.length < LEAST_SHARE * nodes.count ? [] : bent;
}

/**
 * A straight edge stays in its layer only if it is short, so keeping the heights at a `scale` takes
 * more cells. Where that is too many, this gives the factors that thicken the thinnest layers, by node.
 */
export function affordableThickening(
  nodes: Nodes,
  bent: BentNode[],
  scale: number,
  notes: string[],
): Map<number, number> {
  const n = nodes.mesh.dimension;
  const growthAbove = (least: number): number => {
    const piecesOf = ({ fill }: BentNode): number =>
      ((2 * scale) / Math.max(fill, least)) ** ((n - 1) / 2);
    return 1 + bent.reduce((sum, one) => sum + Math.max(0, piecesOf(one) - 1), 0) / nodes.count;
  };
  const most = Math.max(MOST_GROWTH, (MOST_CELLS * scale ** n) / nodes.volumes.length);
  const thinnest = bent.reduce((least, { fill }) => Math.min(least, fill), 1);
  const growth = growthAbove(thinnest);
  const cost = `keeping the heights of layers thinner than their own sag takes about ${Number(growth.toPrecision(2))} times the cells`;
  if (growth <= most) {
    if (growth > 2) notes.push(cost);
    return new Map();
  }
  let least = thinnest;
  while (growthAbove(least) > most) least *= 1.1;
  const ratio = Number((least / thinnest).toPrecision(2));
  notes.push(
    `${cost}, so they are up to ${ratio} times as high. A wall metric (--wall) sets their height`,
  );
  return new Map(bent.map(({ node, fill }) => [node, Math.max(1, Math.min(least, 1) / fill)]));
}

/**
 * Gives those nodes' spreads their layers' true normals and thickness. On a wall the edges lie to one
 * side, and a normal that is off by an angle e cuts the size along the wall to its height over e.
 */
export function thinBentSpreads(nodes: Nodes, bent: BentNode[], spreads: Float64Array): void {
  const n = nodes.mesh.dimension;
  for (const { node, across, fill } of bent) {
    const axes = spreads.subarray(n * n * node, n * n * (node + 1));
    const thickness = fill * axisLength(n, axes, n * across);
    const own = layerNormal(nodes, node, axes.subarray(n * across));
    for (let at = 0; at < n * n; at += n) {
      const along = dotOf(n, axes, at, own, 0);
      for (let k = 0; k < n; k++)
        axes[at + k] = at === n * across ? thickness * own[k] : axes[at + k] - along * own[k];
    }
    orthogonalise(n, axes);
  }
}

/** The mean of the cells' largest facets' normals, the nearer weighing more, which is exact on a circle. */
function layerNormal(nodes: Nodes, node: number, rough: Float64Array): Float64Array {
  const n = nodes.mesh.dimension;
  const [sum, largest, opposite] = [0, 1, 2].map(() => new Float64Array(3));
  eachCorner(nodes, node, (_, lengths, angle) => {
    largest.fill(0);
    opposite.fill(0);
    for (let k = 0; k < n; k++) {
      cross(spokes[(k + 1) % 3], spokes[(k + 2) % 3], normal);
      const area = lengths.with(k, 1).reduce((product, length) => product * length);
      addScaled(opposite, 0, area, normal, 0);
      if (area ** 2 * dot(normal, 0, normal, 0) > dot(largest, 0, largest, 0))
        for (let j = 0; j < 3; j++) largest[j] = area * normal[j];
    }
    if (dot(opposite, 0, opposite, 0) > dot(largest, 0, largest, 0)) largest.set(opposite);
    normalise(largest);
    const sign = Math.sign(dotOf(n, largest, 0, rough, 0));
    addScaled(sum, 0, (sign * angle) / Math.max(...lengths), largest, 0);
  });
  normalise(sum);
  return sum;
}

/**
 * Replaces those nodes' Hessians by the gradient of the recovered gradient. Each cell has the true
 * slope across its layer, however the layer bends.
 */
export function recoverBentHessians(
  nodes: Nodes,
  bent: BentNode[],
  values: Float64Array,
  hessians: Float64Array,
): void {
  const n = nodes.mesh.dimension;
  const slopes = new Map<number, Float64Array>();
  const { start, items } = nodes.rings;
  for (const { node } of bent) {
    for (const near of [node, ...items.subarray(start[node], start[node + 1])]) {
      if (slopes.has(near)) continue;
      const slope = meanGradient(nodes, near, (other) => values[other]);
      slopes.set(near, slope);
    }
  }
  const hessian = new Float64Array(n * n);
  for (const { node } of bent) {
    const rows = Array.from({ length: n }, (_, k) =>
      meanGradient(nodes, node, (other) => slopes.get(other)![k]),
    );
    for (let j = 0; j < n; j++)
      for (let k = 0; k < n; k++) hessian[n * j + k] = (rows[j][k] + rows[k][j]) / 2;
    const out = hessians.subarray(hessianStride(n) * node);
    setSphere(n, out, 1);
    orthogonalise(n, hessian, out);
    for (let k = 0; k < n; k++) out[n * n + k] = axisLength(n, hessian, n * k);
  }
}

/** Over a node's cells, by their angles there: by volume, the way that a layer was cut would tilt it. */
function meanGradient(nodes: Nodes, node: number, valueAt: (node: number) => number): Float64Array {
  const gradient = new Float64Array(3);
  let total = 0;
  eachCorner(nodes, node, (ends, lengths, angle) => {
    cross(spokes[0], spokes[1], normal);
    const determinant = dot(normal, 0, spokes[2], 0);
    ends.forEach((end, k) => {
      const slope = (valueAt(end) - valueAt(node)) / lengths[k];
      cross(spokes[(k + 1) % 3], spokes[(k + 2) % 3], normal);
      addScaled(gradient, 0, (angle * slope) / determinant || 0, normal, 0);
    });
    total += angle;
  });
  return gradient.map((sum) => sum / total);
}

/** For each of a node's cells, leaves the unit vectors toward its other nodes in `spokes`. */
function eachCorner(
  nodes: Nodes,
  node: number,
  visit: (ends: Uint32Array, lengths: number[], angle: number) => void,
): void {
  const { balls, cells } = nodes;
  const n = nodes.mesh.dimension;
  // In the plane the third spoke is the plane's normal.
  spokes[2].set([0, 0, 1]);
  for (const cell of balls.items.subarray(balls.start[node], balls.start[node + 1])) {
    const ends = cells.subarray((n + 1) * cell, (n + 1) * (cell + 1)).filter((end) => end !== node);
    const lengths = Array.from(ends, (end, k) => {
      nodes.localOffset(node, node, end, spokes[k]);
      return normalise(spokes[k]);
    });
    cross(spokes[0], spokes[1], normal);
    let cosines = 1;
    for (let k = 0; k < 3; k++) cosines += dot(spokes[k], 0, spokes[(k + 1) % 3], 0);
    // Half the solid angle, by Van Oosterom and Strackee.
    visit(ends, lengths, Math.atan2(Math.abs(dot(normal, 0, spokes[2], 0)), cosines));
  }
}
