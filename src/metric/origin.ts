import type { Network } from '../kernel/surrogate/network.js';
import type { Background } from '../mesh/background.js';
import type { Field } from '../mesh/mesh.js';
import type { MetricFunction, MetricRecipe } from './metric.js';
import { metricSource, type MetricSource } from './source.js';

/** Layers that grow from a wall. */
export interface WallLaw {
  kind: 'wall';
  firstHeight: number;
  growth: number;
  size: number;
  /** Whether the cells are curved, and bend with their layer. */
  followsWalls: boolean;
}

/** A band about a front, with each patch's normal and how far it travels along that. */
export interface FrontLaw {
  kind: 'front';
  across: number;
  along: number;
  width: number;
  growth: number;
  size: number;
  normals: Float64Array;
  travels: Float64Array;
}

/** Sizes across sharp trailing edges, which start from each patch's width times `widening`. */
export interface TrailingLaw {
  kind: 'trailing';
  widths: Float64Array;
  widening: number;
  growth: number;
  size: number;
}

export type Law = WallLaw | FrontLaw | TrailingLaw;

/** What a source is made of, as plain data but for a function. A part makes its own from that. */
export type Origin =
  | { kind: 'size'; size: number }
  | { kind: 'function'; metric: MetricFunction }
  | { kind: 'field'; field: Field; rowOfNode: Uint32Array | null }
  | { kind: 'distance'; network: Network; patchIds: Uint32Array; law: Law };

export interface Resolved extends MetricSource {
  origin: Origin;
  share?: Share;
  /** What it was worked out from. */
  recipe?: MetricRecipe;
}

/** A solution's metric that was asked for by a count of cells, which the whole metric must keep. */
export interface Share {
  cells: number;
  /** Makes it ask for about so many by itself. */
  aimAt(cells: number): Promise<void>;
}

export function resolved(
  metric: number | MetricFunction | Field,
  background: Background,
): Resolved {
  const source = metricSource(metric, background);
  const withOrigin = (origin: Origin): Resolved => Object.assign(source, { origin });
  if (typeof metric === 'number') return withOrigin({ kind: 'size', size: metric });
  if (typeof metric === 'function') return withOrigin({ kind: 'function', metric });
  return withOrigin({ kind: 'field', field: metric, rowOfNode: background.oldNodeOfNew });
}
