// The facets where simplices meet layers. They are frozen, and ask for sizes that go on from the layers'.
import { clamp, sumOf } from '../math/numbers.js';
import { addOuter, setIsotropic, Spectrum } from '../math/symmetric.js';
import { between } from '../math/vector.js';
import { isOnLayers } from '../mesh/features/skeleton.js';
import { STRIDE } from './vertices.js';
import type { WorkMesh } from './work-mesh.js';

/** Such a facet is not listed, so its tag is free to hold a height. That takes it to devices, threads and parts. */
const TAGS_PER_OCTAVE = 16;
/** By dimension. Flatter simplices have faces that are far from orthogonal, which a finite-volume solver minds more than a jump. */
const MOST_STRETCH = [0, 0, 6, 2.5];

const spectrum = new Spectrum();
const edge = new Float64Array(3);

export function tagOfHeight(height: number): number {
  return Math.round(TAGS_PER_OCTAVE * Math.log2(height));
}

/** The metric that the tops at a vertex ask for. Returns false if it has none. */
export function metricOnLayers(mesh: WorkMesh, vertex: number, out: Float64Array): boolean {
  const { topology, dimension } = mesh;
  const tops = topology.ballOf(vertex).filter((simplex) => isOnLayers(topology.roles[simplex]));
  if (tops.length === 0) return false;
  const tag = sumOf(tops, (top) => topology.tags[top]) / tops.length;
  // A simplex has a third, or half, of the measure of a layer's cell that is as high.
  metricOfFacets(mesh, tops, dimension * 2 ** (tag / TAGS_PER_OCTAVE), out);
  return true;
}

/** The sizes that some facets have, and across them as near to a height as their width allows. */
export function metricOfFacets(
  { topology, vertices, space }: WorkMesh,
  facets: number[],
  wanted: number,
  out: Float64Array,
): void {
  const size = topology.sizeOf(facets[0]);
  setIsotropic(out, 0);
  for (const corners of facets.map((facet) => topology.cornersOf(facet))) {
    corners.forEach((a, k) => {
      between(vertices.records, STRIDE * a, STRIDE * corners[(k + 1) % size], edge);
      addOuter(out, (size - 1) / size / facets.length, edge);
    });
  }
  spectrum.decompose(out);
  const { values } = spectrum;
  const narrowest = Math.sqrt(values.toSorted()[4 - size]);
  const height = clamp(wanted, narrowest / MOST_STRETCH[size], narrowest);
  values.set(values.map((value) => 1 / Math.max(value, height ** 2)));
  spectrum.compose(out);
  if (space === 'plane') out.set([0, 0, 1], 3);
}
