// What remeshing and morphing both start from: a mesh on one model, and the next version of that.
import { gluedNetworkOf, networkOf, type Surrogate } from '../../kernel/surrogate/surrogate.js';
import { BoundaryFacets } from '../../mesh/boundary-facets.js';
import type { Mesh } from '../../mesh/mesh.js';
import { mendedCells, type Cells } from '../../mesh/mixed-cells.js';
import type { BrepTopology } from '../compare/brep-topology.js';
import { compare, refuseIfUnrelated, type Comparison } from '../compare/compare.js';
import { FacetClassification } from './facet-classification.js';
import { placedMesh } from './placed-mesh.js';

export interface Revision {
  cells: Cells;
  boundary: BoundaryFacets;
  comparison: Comparison;
  /** The old model, where the mesh now is. */
  before: BrepTopology;
  /** Facets from all over the boundary. */
  samples: number[];
  notes: string[];
}

/** About this many facets tell whether a mesh is of a model, and a few more for each tag. */
const SAMPLES = 150;
const SAMPLES_A_TAG = 3;

/** A mesh follows a model that was moved, unless it has a far field, within which the model moves. */
export function revisionOf(input: Mesh, from: Surrogate, to: Surrogate): Revision {
  const { cells: mended, notes } = mendedCells(input);
  let cells = mended;
  const [old, fresh] = [from, to].map(
    (surrogate) => (cells.space !== 'surface' && gluedNetworkOf(surrogate)) || networkOf(surrogate),
  );
  const comparison = compare(old, fresh);
  refuseIfUnrelated(comparison);
  const { given, placement } = comparison;
  let boundary = new BoundaryFacets(cells);
  let samples = samplesOf(cells, boundary);
  const hasFarfield = new FacetClassification(given, cells.points, boundary, samples).checkShells();
  if (!placement || hasFarfield)
    return { cells, boundary, comparison, before: given, samples, notes };

  notes.push('the new model lies elsewhere, so the mesh was moved there first');
  cells = mendedCells(placedMesh(placement, cells)).cells;
  boundary = new BoundaryFacets(cells);
  samples = samplesOf(cells, boundary);
  return { cells, boundary, comparison, before: comparison.old, samples, notes };
}

function samplesOf(cells: Cells, { facets }: BoundaryFacets): number[] {
  const stride = Math.ceil(facets.length / SAMPLES);
  const counts = new Map<number, number>();
  return [...facets.keys()].filter((i) => {
    const key = (facets[i].tag ?? 0) + 2 ** 20 * cells.facets.tagOf(facets[i].behind);
    const count = counts.get(key) ?? 0;
    counts.set(key, count + 1);
    return count < SAMPLES_A_TAG || i % stride === 0;
  });
}
