// What a job says of its layers.
import { counted, figure, placeName } from '../../core/words.js';
import type { LayerReport } from '../../engine/measure/report.js';
import { isMet } from '../../engine/measure/status.js';
import { DisjointSets } from '../../math/disjoint-sets.js';
import { greatestBy, leastBy, medianOf, sumOf } from '../../math/numbers.js';
import { addScaled } from '../../math/vector.js';
import { LISTED } from '../../mesh/features/skeleton.js';
import type { Mesh } from '../../mesh/mesh.js';
import { namesOfTags } from '../../mesh/tags.js';
import { ENDINGS, type Growth } from './grow.js';
import { thicknessOf, type Heights } from './heights.js';
import type { Stacks } from './stacks.js';
import { edgesOfWall } from './wall-schedule.js';
import { wallName } from './walls.js';

export interface Account {
  layers: Omit<LayerReport, 'seconds'>;
  notes: string[];
  /** Why the layers are not what was asked for. */
  faults: string[];
}

const MOST_SHORTFALLS = 20;
/** Of the layers asked for on a wall. With fewer the job is not converged. */
const LEAST_SHARE = 0.5;
/** Of the thickness or the first height asked for. */
const SHRUNK = 0.9;
/** A last layer that is this many times wider than high leaves a jump in size. */
const ABRUPT = 30;

/** A facet's layers are those that all its corners have. */
function layersOn(stacks: Stacks, facet: number): number {
  return Math.min(...stacks.cornersOf(facet).map((v) => stacks.counts[v]));
}

interface Wall {
  tag: number;
  name?: string;
  facets: number[];
  vertices: number[];
}

function wallsOf(stacks: Stacks, named: Mesh): Wall[] {
  const { tags, roles } = stacks.wall.topology;
  const names = namesOfTags(named, stacks.size - 1);
  const groups = new Map<number | string, number[]>();
  for (const facet of stacks
    .facets()
    .filter((one) => roles[one] & LISTED)
    .sort((a, b) => tags[a] - tags[b])) {
    const key = names.get(tags[facet]) ?? tags[facet];
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(facet);
  }
  return [...groups].map(([key, facets]) => ({
    tag: tags[facets[0]],
    ...(typeof key === 'string' && { name: key }),
    facets,
    vertices: [...new Set(facets.flatMap((facet) => stacks.cornersOf(facet)))],
  }));
}

function countsOn(
  stacks: Stacks,
  facets: number[],
): Pick<LayerReport, 'facets' | 'least' | 'mean' | 'most'> {
  const counts = Int32Array.from(facets, (facet) => layersOn(stacks, facet)).sort();
  return {
    facets: facets.length,
    least: counts[0],
    mean: sumOf(counts, Number) / counts.length,
    most: counts.at(-1)!,
  };
}

function figuresOf(stacks: Stacks, walls: Wall[]): Account['layers'] {
  return {
    cells: sumOf(stacks.facets(), (facet) => stacks.depthOf(facet)),
    ...countsOn(
      stacks,
      walls.flatMap(({ facets }) => facets),
    ),
    walls: walls.map(({ facets, vertices, ...wall }) => ({
      ...wall,
      ...countsOn(stacks, facets),
      firstHeight: medianOf(
        vertices.filter((v) => stacks.counts[v] > 0).map((v) => stacks.heightOf(v, 1)),
      ),
    })),
    shortfalls: [],
  };
}

/** A wall that has mostly not got what was asked for. */
function faultOf(
  stacks: Stacks,
  { laws, asked }: Heights,
  { tag, name, vertices }: Wall,
): string[] {
  const share = sumOf(vertices, (v) => stacks.counts[v]) / sumOf(vertices, (v) => asked[v]);
  const first = medianOf(
    vertices
      .filter((v) => stacks.counts[v] > 0)
      .map((v) => stacks.heightOf(v, 1) / laws[v].firstHeight),
  );
  const wall = wallName(name, tag);
  if (share < LEAST_SHARE)
    return [`only ${figure(100 * share, 2)}% of the layers asked for fit on ${wall}`];
  if (first > SHRUNK) return [];
  return [
    `the first layer on ${wall} has ${figure(100 * first, 2)}% of the height asked for, since its facets are too narrow for that`,
  ];
}

export function accountOfGrowth(
  stacks: Stacks,
  growth: Growth,
  heights: Heights,
  named: Mesh,
): Account {
  const { laws } = heights;
  const walls = wallsOf(stacks, named);
  const figures = figuresOf(stacks, walls);
  const shortfalls = shortfallsOf(stacks, growth);
  const notes: string[] = [];
  const ofAll = (count: number): string =>
    `${count} of the ${counted(figures.facets, 'wall facet')}`;
  if (shortfalls.length > 0) {
    const { layers, point, cause } = leastBy(shortfalls, (one) => one.layers);
    const where = `${ofAll(sumOf(shortfalls, (one) => one.facets))}, in ${counted(shortfalls.length, 'place')}`;
    notes.push(
      `fewer layers fit on ${where}. The fewest are ${layers}, at ${placeName(point, stacks.size)}, where ${cause}`,
    );
  }
  const numbered = stacks.vertices().filter((v) => laws[v].layers !== 'auto');
  const shareOf = (v: number): number =>
    growth.thicknesses[v] / thicknessOf(laws[v], stacks.counts[v]);
  const shrunk = stacks.vertices().filter((v) => shareOf(v) < SHRUNK);
  if (shrunk.length > 0) {
    const most = leastBy(shrunk, shareOf);
    notes.push(
      `the outer layers were made lower at ${counted(shrunk.length, 'wall vertex')}, for lack of room or of width: down to ${figure(100 * shareOf(most), 2)}% of their thickness, at ${placeName(stacks.nodeOf(most, 0), stacks.size)}`,
    );
  }
  const aspect = medianOf(
    numbered
      .filter((v) => stacks.counts[v] > 0)
      .map((v) => heights.widths[v] / stacks.heightOf(v, stacks.counts[v])),
  );
  if (aspect > ABRUPT)
    notes.push(
      `the last layer is about ${figure(aspect, 2)} times as wide as high, so the cells beyond it are much larger. More layers, or auto, would close that gap`,
    );
  const faults = walls.flatMap((wall) => faultOf(stacks, heights, wall));
  return {
    layers: { ...figures, shortfalls: shortfalls.slice(0, MOST_SHORTFALLS) },
    notes,
    faults,
  };
}

/** The connected patches of facets that have a column which ended early, the largest first. */
function shortfallsOf(stacks: Stacks, { endings }: Growth): LayerReport['shortfalls'] {
  const endedOn = (facet: number): number[] => stacks.cornersOf(facet).filter((v) => endings[v]);
  const short = stacks.facets().filter((facet) => endedOn(facet).length > 0);
  const sets = new DisjointSets(stacks.counts.length);
  for (const corners of short.map((facet) => stacks.cornersOf(facet)))
    for (const v of corners) sets.join(corners[0], v);
  const patches = new Map<number, number[]>();
  for (const facet of short) {
    const root = sets.find(endedOn(facet)[0]);
    if (!patches.has(root)) patches.set(root, []);
    patches.get(root)!.push(facet);
  }
  return [...patches.values()]
    .sort((one, other) => other.length - one.length)
    .map((facets) => {
      const lowest = leastBy(facets.flatMap(endedOn), (v) => stacks.counts[v]);
      const point = [...stacks.nodeOf(lowest, 0).subarray(0, stacks.size)];
      const cause = ENDINGS[endings[lowest]!];
      return { facets: facets.length, layers: stacks.counts[lowest], point, cause };
    });
}

export function accountOfAdapting(stacks: Stacks, named: Mesh): Account {
  const edges = edgesOfWall(stacks.wall);
  const units = edges.filter(({ length }) => length >= Math.SQRT1_2 && length <= Math.SQRT2);
  const longest = greatestBy(edges, ({ length }) => length);
  const wallEdges = { unit: (100 * units.length) / edges.length, lmax: longest.length };
  const middle = new Float64Array(3);
  for (const v of [longest.a, longest.b]) addScaled(middle, 0, 0.5, stacks.points, stacks.at(v, 0));
  const fault = `the layers do not meet the metric along the wall: ${wallEdges.unit.toFixed(1)}% of its edges have unit length, and the longest has ${figure(wallEdges.lmax)}, at ${placeName(middle, stacks.size)}`;
  return {
    layers: { ...figuresOf(stacks, wallsOf(stacks, named)), wallEdges },
    notes: [],
    faults: isMet(wallEdges) ? [] : [fault],
  };
}
