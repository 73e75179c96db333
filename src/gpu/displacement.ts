import {
  CLUSTER,
  DEPTH,
  FACET,
  FACET_NUMBERS,
  NEXT,
  OPEN_WITHIN,
  SHUT_BEYOND,
  type BoundaryDisplacement,
} from '../cpu/displacement.js';
import { addScaled } from '../math/vector.js';
import { Program } from './program.js';
import type { Session } from './session.js';

const [CLUSTERS, FACETS, ITEMS] = [1, 2, 3];
const POINTS_A_BATCH = 1 << 21;
/** Of one point's walk through the clusters. */
const MOST_OPERATIONS = 2 ** 20;
/**
 * Cells this near to a wall, for their distance from the middle and their shift, may be thinner
 * than f32 can keep apart.
 */
const TOO_NEAR = 1e-4;

/** The shifts of some points, with NaN for those that the device leaves to the host. */
export async function displaceOnDevice(
  session: Session,
  displacement: BoundaryDisplacement,
  points: Float64Array,
): Promise<Float64Array> {
  const facetCount = displacement.facets.length / FACET_NUMBERS;
  const program = new Program(session, ['displacement'], 'displace', MOST_OPERATIONS, {
    ARE_EDGES: +displacement.areEdges,
    OPEN_WITHIN,
    SHUT_BEYOND,
    MOST_OPERATIONS,
    // The root's, one for each halving, and one that the leaves write to.
    LEVELS: Math.ceil(Math.log2(facetCount)) + 2,
  });
  const { origin, size } = frameOf(displacement);
  const [clusters, facets] = packed(displacement, origin, size);
  const items = new Float32Array(4 * Math.min(points.length / 3, POINTS_A_BATCH));
  const bound = {
    [CLUSTERS]: program.buffer('clusters', clusters),
    [FACETS]: program.buffer('facets', facets),
    [ITEMS]: program.buffer('points', items.length),
  };
  const shifts = new Float64Array(points.length);
  for (let first = 0; first < points.length / 3; first += POINTS_A_BATCH) {
    const count = Math.min(POINTS_A_BATCH, points.length / 3 - first);
    for (let i = 0; i < count; i++)
      for (let k = 0; k < 3; k++)
        items[4 * i + k] = (points[3 * (first + i) + k] - origin[k]) / size;
    session.guarded(() => session.write(bound[ITEMS], 0, items.subarray(0, 4 * count)));
    program.run(count, bound);
    const found = await program.floatsOf(bound[ITEMS], 4 * count);
    for (let i = 0; i < count; i++) {
      let extent = 0;
      for (let at = 4 * i; at < 4 * i + 3; at++)
        extent += Math.abs(items[at]) + Math.abs(found[at]);
      const scale = found[4 * i + 3] > TOO_NEAR * extent ? size : NaN;
      addScaled(shifts, 3 * (first + i), scale, found, 4 * i);
    }
  }
  program.dispose();
  return shifts;
}

/** About the middle of the facets by their count: f32 is finest there, where they are. */
function frameOf({ facets, clusters }: BoundaryDisplacement): {
  origin: Float64Array;
  size: number;
} {
  const origin = new Float64Array(3);
  for (let at = 0; at < facets.length; at += FACET_NUMBERS)
    addScaled(origin, 0, FACET_NUMBERS / facets.length, facets, at);
  return { origin, size: clusters[3] };
}

function packed(
  displacement: BoundaryDisplacement,
  origin: Float64Array,
  size: number,
): Float32Array[] {
  const clusters = Float32Array.from(displacement.clusters, (value, at) => {
    const place = at % CLUSTER;
    const power = place === NEXT - 1 && !displacement.areEdges ? 2 : 1;
    return (value - (origin[place] ?? 0)) / size ** power;
  });
  const words = new Int32Array(clusters.buffer);
  for (let at = 0; at < words.length; at += CLUSTER)
    for (const place of [NEXT, DEPTH, FACET]) words[at + place] = displacement.clusters[at + place];
  const facets = Float32Array.from(displacement.facets, (value, at) => {
    const isCorner = at % FACET_NUMBERS < FACET_NUMBERS / 2;
    return (value - (isCorner ? (origin[at % 4] ?? 0) : 0)) / size;
  });
  return [clusters, facets];
}
