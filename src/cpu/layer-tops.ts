// The facets where simplices meet layers. They are frozen, and ask for sizes that go on from the layers'.
import { clamp } from '../math/numbers.js';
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

/** The metric that the facets at a vertex ask for. Returns false if it has none. */
export function metricOnLayers(mesh: WorkMesh, vertex: number, out: Float64Array): boolean {
  const { topology, vertices, dimension, space } = mesh;
  const { pool, ballStart, ballSize, roles, tags, nodes, width } = topology;
  let [facets, tagSum] = [0, 0];
  setIsotropic(out, 0);
  for (let i = ballStart[vertex], end = i + ballSize[vertex]; i < end; i++) {
    if (!isOnLayers(roles[pool[i]])) continue;
    facets++;
    tagSum += tags[pool[i]];
    for (let k = 0, at = width * pool[i]; k < dimension; k++) {
      const [a, b] = [nodes[at + k], nodes[at + ((k + 1) % dimension)]];
      between(vertices.records, STRIDE * a, STRIDE * b, edge);
      addOuter(out, (dimension - 1) / dimension, edge);
    }
  }
  if (facets === 0) return false;
  spectrum.decompose(out);
  const { values } = spectrum;
  const narrowest = Math.sqrt(values.toSorted()[4 - dimension] / facets);
  // A simplex has a third, or half, of the measure of a layer's cell that is as high.
  const next = dimension * 2 ** (tagSum / facets / TAGS_PER_OCTAVE);
  const height = clamp(next, narrowest / MOST_STRETCH[dimension], narrowest);
  values.set(values.map((value) => 1 / Math.max(value / facets, height ** 2)));
  spectrum.compose(out);
  if (space === 'plane') out.set([0, 0, 1], 3);
  return true;
}
