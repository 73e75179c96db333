import { CavitasError } from '../../core/error.js';
import { counted } from '../../core/words.js';
import type { Comparison } from '../compare/compare.js';
import type { Matching } from '../compare/matching.js';

const NOUNS = { faces: 'face', edges: 'edge', vertices: 'vertex' } as const;

/** A mesh can keep its connectivity only where every face, edge and vertex has just one successor. */
export function refuseOtherTopology(comparison: Comparison): void {
  const difference = differenceOf(comparison);
  if (!difference) return;
  throw new CavitasError(
    'invalid-geometry',
    `the models have different topologies (${difference}), so no mesh can be morphed from one to the other. Use remesh.`,
  );
}

function differenceOf(comparison: Comparison): string | null {
  const { old, fresh, faces, edges, vertices } = comparison;
  for (const part of ['faces', 'edges', 'vertices'] as const) {
    if (!comparison[part].isOneToOne) return describe(comparison[part], NOUNS[part]);
  }
  const areAlike = (own: number[], theirs: number[], { freshOfOld }: Matching): boolean =>
    own
      .map((one) => freshOfOld[one][0])
      .sort()
      .join() === theirs.toSorted().join();
  const rejoined = edges.matches.find((match) => {
    const [edge, partner] = [old.edges[match.old], fresh.edges[match.fresh]];
    return (
      !areAlike(edge.faces, partner.faces, faces) || !areAlike(edge.ends, partner.ends, vertices)
    );
  });
  return rejoined ? `edge ${old.edges[rejoined.old].number} has other neighbours` : null;
}

function describe({ added, removed }: Matching, noun: string): string {
  const changes = [
    ...(added.length > 0 ? [`${counted(added.length, noun)} added`] : []),
    ...(removed.length > 0 ? [`${counted(removed.length, noun)} removed`] : []),
  ];
  return changes.join(', ') || `${noun === 'edge' ? 'an' : 'a'} ${noun} was split or merged`;
}
