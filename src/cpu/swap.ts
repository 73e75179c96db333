import { lengthPenalty, type Rules } from './rules.js';
import type { Scorer } from './scorer.js';
import { NONE } from './topology.js';

const middle = new Float64Array(4);
const offset = new Float64Array(4);

/**
 * The vertex that the shell of `ab` is best joined to, or NONE: the one that most lowers the sum of
 * the cells' distortion and the edges' length penalty. Leaves the shell gathered.
 */
export function scoreSwap(scorer: Scorer, rules: Rules, a: number, b: number): number {
  const { cavity, mesh, vertices: ring, after } = scorer;
  const { records, isPoor } = mesh.vertices;
  const { lengthPenaltyWeight, areaPenaltyWeight, usualDistortion } = rules;
  if (!cavity.gather(a, b) || cavity.isFrozen) return NONE;
  if (cavity.carrier !== NONE && mesh.topology.sizeOf(cavity.carrier) === 2) return NONE;
  cavity.listVertices(a, b, ring);
  if (ring.length > rules.widestShell) return NONE;

  const before = scorer.tallyBefore();
  const cap = Math.max(before.worst, rules.harmlessDistortion);
  let least = before.sum - usualDistortion * before.count - rules.leastGain;
  least += lengthPenaltyWeight * lengthPenalty(mesh.arithmetic.edgeLength(records, a, b));
  least += areaPenaltyWeight * before.areaPenalty;
  if (rules.valenceWeight > 0) least += rules.valenceWeight * valenceGain(scorer, a, b);
  let best = NONE;
  const triesAll = isPoor[a] & isPoor[b] && ring.length > Math.max(3, mesh.dimension);
  const only = triesAll ? NONE : mostCentral(scorer, a);
  for (let i = 0; i < ring.length; i++) {
    const point = ring.items[i];
    if (only !== NONE ? point !== only : cavity.carrier !== NONE && !cavity.admits(point)) continue;
    let cost = lengthPenaltyWeight * lengthPenaltyOfNewEdges(scorer, point);
    const budget = least - cost + (usualDistortion - 1) * 2 * (before.count - 1);
    if (budget < 0 || !scorer.tallyAfter(point, cap, budget)) continue;
    cost += after.sum - usualDistortion * after.count + areaPenaltyWeight * after.areaPenalty;
    if (cost >= least) continue;
    least = cost;
    best = point;
  }
  return best;
}

/** How far a flip lowers the squared excesses: shape alone cannot undo a regular pattern of them. */
export function valenceGain(
  { mesh, vertices: ring }: Pick<Scorer, 'mesh' | 'vertices'>,
  a: number,
  b: number,
): number {
  const excess = (v: number): number => {
    const size = mesh.topology.ballSize[v];
    const freedom = mesh.vertices.freedom[v];
    // Besides its two edges, a curve's vertex has three triangles on each of its one or two sides.
    return freedom === 2 ? size - 6 : freedom === 1 ? size - (size > 6 ? 8 : 5) : 0;
  };
  return 2 * (excess(a) + excess(b) - excess(ring.items[0]) - excess(ring.items[1])) - 4;
}

/** The ring's vertex nearest to its middle makes the shortest edges, and is nearly always best. */
function mostCentral({ cavity, mesh, vertices: ring }: Scorer, a: number): number {
  const { records: r, stride, axes } = mesh.vertices;
  for (let k = 0; k < axes; k++) {
    let sum = 0;
    for (let i = 0; i < ring.length; i++) sum += r[stride * ring.items[i] + k];
    middle[k] = sum * (1 / ring.length);
  }
  let nearest = Infinity;
  let best = NONE;
  for (let i = 0; i < ring.length; i++) {
    for (let k = 0; k < axes; k++) offset[k] = r[stride * ring.items[i] + k] - middle[k];
    const gap = mesh.arithmetic.lengthIn(r, a, offset);
    if (gap >= nearest || (cavity.carrier !== NONE && !cavity.admits(ring.items[i]))) continue;
    nearest = gap;
    best = ring.items[i];
  }
  return best;
}

/** The new edges run from the point to the ring's vertices that share no simplex with it. */
function lengthPenaltyOfNewEdges({ cavity, mesh, vertices: ring }: Scorer, point: number): number {
  const { topology } = mesh;
  const { nodes, width } = topology;
  let known = 0;
  for (let j = 0; j < cavity.simplices.length; j++) {
    const simplex = cavity.simplices.items[j];
    if (!topology.cornerBit(simplex, point)) continue;
    for (let open = ~cavity.corners.items[j] & ((1 << width) - 1); open; open &= open - 1) {
      const vertex = nodes[width * simplex + 31 - Math.clz32(open & -open)];
      for (let i = 0; i < ring.length; i++) known |= +(ring.items[i] === vertex) << i;
    }
  }
  const { edgeLength } = mesh.arithmetic;
  let sum = 0;
  for (let i = 0; i < ring.length; i++) {
    if (!(known & (1 << i)))
      sum += lengthPenalty(edgeLength(mesh.vertices.records, point, ring.items[i]));
  }
  return sum;
}

/** The twin of `swap.wgsl`. */
export function trySwap(scorer: Scorer, rules: Rules, a: number, b: number): boolean {
  const point = scoreSwap(scorer, rules, a, b);
  return point !== NONE && scorer.operator.joinTo(point, 'swaps');
}
