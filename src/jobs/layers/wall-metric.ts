// What a metric asks of a wall under layers: its sizes along the wall, at any height of the stack.
import { facetNormal } from '../../cpu/heights.js';
import { IntList } from '../../math/int-list.js';
import { intersect } from '../../math/metric-algebra.js';
import { clamp } from '../../math/numbers.js';
import { PACKED, Spectrum } from '../../math/symmetric.js';
import { distance, dot } from '../../math/vector.js';
import type { Stacks } from './stacks.js';

/** Shares of a column's layers. Heights grow, so these are spread by their logarithms, and most lie high. */
const SAMPLED_LEVELS = [0, 0.35, 0.6, 0.8, 0.92, 1];
/** A direction within this sine, 20°, of a wall's normal is across the layers: the heights answer for it. */
const ACROSS = 0.35;
/** Layers that fan out are longer than their wall. It is refined for that by at most this much. */
const MOST_FANNING = 3;
/**
 * A wall's size costs a whole stack, but an error counts only for the height that has it. So a size that
 * bounds one is eased by this power of that height's share. A corner would otherwise take most of the cells.
 */
const ERROR_POWER = 0.2;

/** Fills a tensor for a node of a column, or for a vertex of the wall. */
export type LevelSampler = (vertex: number, level: number, out: Float64Array) => void;
export type WallSampler = (vertex: number, out: Float64Array) => void;

export function alongWall(stacks: Stacks, sample: LevelSampler, isOfError: boolean): WallSampler {
  const { wall } = stacks;
  const tensor = new Float64Array(PACKED);
  const spectrum = new Spectrum();
  const ring = new IntList();

  function dropAcross(normals: Float64Array[]): void {
    spectrum.decompose(tensor);
    const { values, vectors } = spectrum;
    const own = [0, 1, 2].filter(
      (k) => wall.space !== 'plane' || Math.abs(vectors[3 * k + 2]) < 0.5,
    );
    const [finest, next] = own.sort((a, b) => values[b] - values[a]);
    const cosine = Math.max(
      ...normals.map((normal) => Math.abs(dot(vectors, 3 * finest, normal, 0))),
    );
    const share = Math.max(0, 1 - ACROSS / Math.sqrt(Math.max(0, 1 - cosine ** 2)));
    values[finest] = Math.max(values[next], share ** 2 * values[finest]);
    spectrum.compose(tensor);
  }

  function fanningAt(vertex: number, level: number): number {
    const lengthAt = (other: number, k: number): number =>
      distance(
        stacks.points,
        stacks.at(vertex, k),
        stacks.points,
        stacks.at(other, Math.min(k, stacks.counts[other])),
      );
    let logs = 0;
    for (const other of ring.view()) logs += Math.log(lengthAt(other, level) / lengthAt(other, 0));
    return clamp(Math.exp(logs / ring.length), 1, MOST_FANNING);
  }

  return (vertex, out) => {
    const normals = stacks.facets(vertex).map((facet) => {
      const normal = new Float64Array(3);
      facetNormal(wall, facet, normal);
      return normal;
    });
    wall.neighboursOf(vertex, ring);
    const count = stacks.counts[vertex];
    const heightAt = (level: number): number =>
      distance(stacks.points, stacks.at(vertex, 0), stacks.points, stacks.at(vertex, level));
    for (const level of new Set(SAMPLED_LEVELS.map((share) => Math.round(share * count)))) {
      sample(vertex, level, tensor);
      dropAcross(normals);
      const share = isOfError && count > 0 ? heightAt(level || 1) / heightAt(count) : 1;
      const scale = (share ** ERROR_POWER * fanningAt(vertex, level)) ** 2;
      for (let k = 0; k < (wall.space === 'plane' ? 3 : PACKED); k++) tensor[k] *= scale;
      if (level === 0) out.set(tensor);
      else intersect(out, tensor);
    }
  };
}
