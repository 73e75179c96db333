import type { WorkMesh } from '../cpu/work-mesh.js';
import { LISTED, REQUIRED, REVERSED, SHARP } from '../mesh/features/skeleton.js';
import { SIMPLEX_OF_DIMENSION, type ElementBlock, type Field, type Mesh } from '../mesh/mesh.js';

/**
 * The plain form of a work mesh, with the points and tag names of its input. It has unused vertices
 * unless the work mesh has just been renumbered.
 */
export function unload(work: WorkMesh, input: Mesh): Mesh {
  const { dimension } = input;
  const { count, records, stride } = work.vertices;
  const coordinates = new Float64Array(dimension * count);
  for (let v = 0; v < count; v++) {
    for (let k = 0; k < dimension; k++) coordinates[dimension * v + k] = records[stride * v + k];
  }
  const elements: ElementBlock[] = [];
  const points = input.elements.find((block) => block.type === 'point' && block.tags.length > 0);
  if (points) elements.push({ ...structuredClone(points), nodes: work.pinned.slice() });
  const { topology } = work;
  const listedSizes = new Uint8Array(topology.simplexSlots);
  const counts = new Int32Array(topology.width + 1);
  for (let s = 0; s < listedSizes.length; s++)
    counts[(listedSizes[s] = topology.roles[s] & LISTED ? topology.sizeOf(s) : 0)]++;
  for (let size = 2; size <= topology.width; size++) {
    if (counts[size] > 0) elements.push(blockOf(work, listedSizes, size, counts[size]));
  }
  const mesh: Mesh = { dimension, coordinates, elements };
  if (input.tagNames) mesh.tagNames = structuredClone(input.tagNames);
  if (work.periodicity) mesh.periodic = work.periodicity.lists();
  return mesh;
}

export function metricOf({ vertices, space }: WorkMesh): Field {
  const { PACKED } = vertices.algebra;
  const components = space === 'plane' ? 3 : PACKED;
  const values = new Float64Array(components * vertices.count);
  const tensor = new Float64Array(PACKED);
  for (let v = 0; v < vertices.count; v++) {
    vertices.readMetric(v, tensor);
    for (let k = 0; k < components; k++) values[components * v + k] = tensor[k];
  }
  return { at: 'nodes', kind: 'symmetric', components, values };
}

function blockOf(
  { topology }: WorkMesh,
  listedSizes: Uint8Array,
  size: number,
  count: number,
): ElementBlock {
  const { roles, width } = topology;
  const nodes = new Uint32Array(size * count);
  const tags = new Int32Array(count);
  const block: ElementBlock = { type: SIMPLEX_OF_DIMENSION[size - 1], order: 1, nodes, tags };
  for (let s = 0, e = 0; e < count; s++) {
    if (listedSizes[s] !== size) continue;
    for (let k = 0; k < size; k++) nodes[size * e + k] = topology.nodes[width * s + k];
    if (roles[s] & REVERSED) nodes.subarray(size * e, size * e + 2).reverse();
    if (roles[s] & REQUIRED) (block.required ??= new Uint8Array(count))[e] = 1;
    if (roles[s] & SHARP) (block.sharp ??= new Uint8Array(count))[e] = 1;
    tags[e++] = topology.tags[s];
  }
  return block;
}
