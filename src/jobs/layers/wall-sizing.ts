// The sizes of a wall under given layers.
import { metricOfFacets } from '../../cpu/layer-tops.js';
import { onTrueWalls, type Adaptation } from '../../engine/adaptation.js';
import { algebraFor } from '../../math/metric-algebra.js';
import { graderFor } from '../../metric/grading/grader.js';
import { Sizing } from '../../metric/grading/sizing.js';
import { intersectionOf } from '../../metric/resolve.js';
import type { MetricSource } from '../../metric/source.js';
import { nearestColumn, type Share } from './given-columns.js';
import type { Stacks } from './stacks.js';
import { byVertex, wallMetric } from './wall-metric.js';

/** The job's metric along the wall, with what its curvature asks for. `hostCells` has an input cell at each of the input's nodes. */
export function wallSizing(
  { problem, metric, wallMap, sizing, grading }: Adaptation,
  stacks: Stacks,
  shares: Share[][],
  hostCells: Int32Array,
): Sizing {
  const { wall } = stacks;
  for (let v = 0; v < wall.vertices.count; v++) wall.vertices.hostCells[v] = v;
  wall.vertices.graded = null;
  const hostCellOf = (vertex: number, level: number): number => {
    const column = nearestColumn(shares[vertex]);
    return hostCells[column[Math.min(level, column.length - 1)]];
  };
  const sources = metric.sources.map((source) => {
    const { recipe, origin } = source;
    if (recipe?.from === 'implied') return ownSizes(stacks, shares, recipe.scale ?? 1);
    const isOfError = recipe?.from === 'solution' && origin.kind === 'field';
    return wallMetric(stacks, onTrueWalls(source, problem, wallMap), isOfError, hostCellOf);
  });
  // A stack bends with its wall, so its edges may be long however thin it is. The tolerance may yet be loosened.
  const own = Object.assign(Object.create(grading), { layerChord: undefined });
  const onWall = new Sizing(wall, intersectionOf(sources, 3), sizing.bounds, graderFor(own));
  onWall.regrade();
  return onWall;
}

/** Those of the wall's facets as they are now. The layers' own cells are too thin to tell them. */
function ownSizes(stacks: Stacks, shares: Share[][], scale: number): MetricSource {
  const { PACKED, logarithm, exponential } = algebraFor(3);
  const logarithms = new Map(
    stacks.vertices().map((v) => {
      const tensor = new Float64Array(PACKED);
      metricOfFacets(stacks.wall, stacks.facets(v), Infinity, tensor);
      for (let k = 0; k < (stacks.size === 2 ? 3 : PACKED); k++) tensor[k] /= scale ** 2;
      logarithm(tensor);
      return [shares[v][0].column[0], tensor];
    }),
  );
  return byVertex((vertex, out) => {
    out.fill(0);
    for (const { column, weight } of shares[vertex])
      logarithms.get(column[0])!.forEach((entry, k) => (out[k] += weight * entry));
    exponential(out);
  });
}
