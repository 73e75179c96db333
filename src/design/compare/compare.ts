import { CavitasError } from '../../core/error.js';
import type { Network } from '../../kernel/surrogate/network.js';
import { BrepTopology } from './brep-topology.js';
import { findPlacement } from './find-placement.js';
import { matchEdges, matchVertices } from './match-edges.js';
import { matchFaces } from './match-faces.js';
import type { Matching } from './matching.js';
import { placedNetwork, type Placement } from './motion.js';

/** Two versions of a model, and what in one stands for what in the other. */
export interface Comparison {
  /** Where it was given. */
  given: BrepTopology;
  /** The same, moved into the new model's frame. */
  old: BrepTopology;
  fresh: BrepTopology;
  placement: Placement | null;
  faces: Matching;
  edges: Matching;
  vertices: Matching;
  likeness: number;
}

/** Under this likeness, one model is no version of the other. */
const RELATED = 0.5;

export function compare(from: Network, to: Network): Comparison {
  const [given, fresh] = [from, to].map((network) => new BrepTopology(network));
  const placement = findPlacement(given, fresh);
  const old = placement ? new BrepTopology(placedNetwork(placement, from)) : given;
  const { faces, likeness } = matchFaces(old, fresh);
  const edges = matchEdges(old, fresh, faces);
  const vertices = matchVertices(old, fresh, faces, edges);
  return { given, old, fresh, placement, faces, edges, vertices, likeness };
}

/** In words; or null for two versions of one model. */
export function whyUnrelated({ likeness }: Comparison): string | null {
  if (likeness >= RELATED) return null;
  return `the models are unrelated: their faces neither lie on each other nor are connected alike (likeness ${likeness.toFixed(2)})`;
}

export function refuseIfUnrelated(comparison: Comparison): void {
  const reason = whyUnrelated(comparison);
  if (reason) throw new CavitasError('invalid-geometry', `${reason}. Mesh the new one anew.`);
}
