// The sizes of a wall under given layers.
import { metricOfFacets } from '../../cpu/layer-tops.js';
import type { Adaptation } from '../../engine/adaptation.js';
import { algebraFor } from '../../math/metric-algebra.js';
import { graderFor } from '../../metric/grading/grader.js';
import { Sizing } from '../../metric/grading/sizing.js';
import type { Origin, Resolved } from '../../metric/origin.js';
import { intersectionOf } from '../../metric/resolve.js';
import type { MetricSource } from '../../metric/source.js';
import type { Share } from './given-columns.js';
import type { Stacks } from './stacks.js';
import { alongWall, type LevelSampler, type WallSampler } from './wall-metric.js';

/** A metric's sources along the wall, with what its curvature asks for. `shares` has each vertex's place among the input's columns. */
export function wallSizing(
  { sizing, grading }: Adaptation,
  given: Resolved[],
  stacks: Stacks,
  shares: Share[][],
): Sizing {
  const { wall } = stacks;
  // A vertex of the wall stands for its own cell of the background.
  for (let v = 0; v < wall.vertices.count; v++) wall.vertices.hostCells[v] = v;
  wall.vertices.graded = null;
  const sources = given.map((source): MetricSource => {
    const atNode = samplerOf(source, stacks, shares);
    const atPoint: MetricSource['atPoint'] = (_, vertex, out) => {
      atNode(vertex, out);
      return vertex;
    };
    return { varies: true, atNode, atPoint };
  });
  // A stack bends with its wall, so its edges may be long however thin it is. The tolerance may yet be loosened.
  const own = Object.assign(Object.create(grading), { layerChord: undefined });
  const onWall = new Sizing(wall, intersectionOf(sources, 3), sizing.bounds, graderFor(own));
  onWall.regrade();
  return onWall;
}

function samplerOf(source: Resolved, stacks: Stacks, shares: Share[][]): WallSampler {
  const { recipe, origin } = source;
  if (origin.kind !== 'field')
    return alongWall(
      stacks,
      (v, level, out) => source.atPoint(stacks.nodeOf(v, level), 0, out),
      false,
    );
  const atNodes: LevelSampler = (v, level, out) => source.atNode(shares[v][0].column[level], out);
  const atGiven =
    recipe?.from === 'implied'
      ? ownSizes(stacks, recipe.scale ?? 1)
      : alongWall(stacks, atNodes, recipe?.from === 'solution' || recipe?.from === 'goal');
  return betweenColumns(source, stacks, shares, atGiven);
}

/** Those of the wall's facets. The layers' own cells are too thin to tell them. */
function ownSizes(stacks: Stacks, scale: number): WallSampler {
  return (vertex, out) => {
    metricOfFacets(stacks.wall, stacks.facets(vertex), Infinity, out);
    for (let k = 0; k < (stacks.size === 2 ? 3 : out.length); k++) out[k] /= scale ** 2;
  };
}

/** Interpolates what the input's columns ask for. Those are sampled whenever the source has changed, which it does only before the wall. */
function betweenColumns(
  source: Resolved,
  stacks: Stacks,
  shares: Share[][],
  atGiven: WallSampler,
): WallSampler {
  const { PACKED, logarithm, exponential } = algebraFor(3);
  const logarithms = new Map<number, Float64Array>();
  let sampled: Origin | undefined;
  return (vertex, out) => {
    for (const v of sampled === source.origin ? [] : stacks.vertices()) {
      const tensor = new Float64Array(PACKED);
      atGiven(v, tensor);
      logarithm(tensor);
      logarithms.set(shares[v][0].column.at(-1)!, tensor);
    }
    sampled = source.origin;
    out.fill(0);
    for (const { column, weight } of shares[vertex])
      logarithms.get(column.at(-1)!)!.forEach((entry, k) => (out[k] += weight * entry));
    exponential(out);
  };
}
