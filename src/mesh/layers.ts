// Splits a mixed mesh into its simplices and its fixed layers, and joins them again.
import { CavitasError } from '../core/error.js';
import { plural } from '../core/words.js';
import { incidence } from './adjacency.js';
import {
  concatenate,
  flagged,
  gatherRows,
  mapFields,
  mergeBlocks,
  selectElements,
  simplexBlock,
} from './blocks.js';
import { mendMesh, newTag, type Mended } from './mend/mend.js';
import { cellBlocks, cellDimension, nodeCount, SIMPLEX_OF_DIMENSION } from './mesh.js';
import type { ElementBlock, Mesh } from './mesh.js';
import { isSimplex, nodesPerElement, SHAPES } from './shapes.js';

/** What is set aside, on the nodes of the whole mesh. */
export interface Layers {
  mesh: Mesh;
  /** Marks what the core was given to freeze its border: it goes when they are joined. */
  tag: number;
  /** The nodes that both have, in the order of the core's points with that tag. */
  shared: Uint32Array;
}

/** Of a mended, mixed mesh. */
export function peelLayers(whole: Mesh): { core: Mended; layers: Layers } {
  const dimension = cellDimension(whole);
  const cells = cellBlocks(whole);
  const simplices = cells.find(({ type }) => type === SIMPLEX_OF_DIMENSION[dimension]);
  if (!simplices) {
    const held = cells.map(({ type }) => plural(type)).join(' and ');
    const message = `only ${dimension > 2 ? 'tetrahedra' : 'triangles'} are adapted, and the mesh has none, only ${held}. With simplices (--simplices) they are cut into those.`;
    throw new CavitasError('unsupported', message);
  }
  if (whole.elements.some(({ order }) => order > 1)) {
    throw new CavitasError('unsupported', 'a mixed mesh must have linear elements.');
  }
  const others = cells.filter((block) => block !== simplices);
  const isLayered = new Uint8Array(nodeCount(whole));
  for (const { nodes } of others) for (const node of nodes) isLayered[node] = 1;
  const inCore = coreTest(simplices, dimension + 1, isLayered.length);

  const tag = newTag(whole);
  const held = [1, 2].map(() => new Map<string, number[]>());
  const hold = (nodes: number[]): void => {
    if (nodes.length < 2 || nodes.length > dimension || !inCore(nodes)) return;
    held[nodes.length - 2].set([...nodes].sort((a, b) => a - b).join(), nodes);
  };
  for (const { type, nodes } of others) {
    for (let at = 0; at < nodes.length; at += SHAPES[type].corners) {
      for (const facet of SHAPES[type].facets) hold(facet.map((corner) => nodes[at + corner]));
    }
  }
  const [inner, outer]: ElementBlock[][] = [[simplices], [...others]];
  for (const block of whole.elements.filter((block) => !cells.includes(block))) {
    const size = nodesPerElement(block.type, 1);
    const isInner = Uint8Array.from(block.tags, (_, e) => {
      const nodes = [...block.nodes.subarray(size * e, size * (e + 1))];
      const isHeld = nodes.every((node) => isLayered[node]);
      if (isHeld) hold(nodes);
      return +(!isHeld && isSimplex(block.type) && inCore(nodes));
    });
    inner.push(selectElements(block, flagged(isInner)));
    outer.push(selectElements(block, flagged(isInner.map((is) => 1 - is))));
  }
  for (const { nodes } of outer) for (const node of nodes) isLayered[node] = 1;
  const shared = flagged(isLayered).filter((node) => inCore([node]));
  [[...shared], ...held.map((list) => [...list.values()].flat())].forEach((nodes, k) => {
    const tags = new Int32Array(nodes.length / (k + 1)).fill(tag);
    const required = new Uint8Array(tags.length).fill(1);
    inner.push({ ...simplexBlock(k, nodes, tags), required });
  });

  const part = (elements: ElementBlock[]): Mesh => {
    const isInPart = cells.flatMap((block) =>
      Array.from(block.tags, () => +elements.includes(block)),
    );
    const rows = flagged(Uint8Array.from(isInPart));
    return mapFields({ ...whole, elements }, 'cells', (field) =>
      gatherRows(field.values, field.components, rows),
    );
  };
  return { core: mendMesh(part(inner)), layers: { mesh: part(outer), tag, shared } };
}

/** Whether some nodes all belong to one of the simplices. */
function coreTest(
  { nodes }: ElementBlock,
  size: number,
  count: number,
): (some: number[]) => boolean {
  const { start, items } = incidence(nodes, size, count);
  return (some) => {
    for (let i = start[some[0]]; i < start[some[0] + 1]; i++) {
      const corners = nodes.subarray(size * items[i], size * (items[i] + 1));
      if (some.every((node) => corners.includes(node))) return true;
    }
    return false;
  };
}

/** The layers' own nodes follow the core's. */
export function joinLayers(core: Mesh, { mesh: layers, tag, shared }: Layers): Mesh {
  const newOfOld = new Int32Array(nodeCount(layers)).fill(-1);
  const points = core.elements.find(({ type }) => type === 'point');
  points?.nodes
    .filter((_, e) => points.tags[e] === tag)
    .forEach((node, k) => (newOfOld[shared[k]] = node));
  const isOwn = new Uint8Array(newOfOld.length);
  for (const { nodes } of layers.elements)
    for (const node of nodes) isOwn[node] = +(newOfOld[node] < 0);
  const own = flagged(isOwn);
  own.forEach((old, k) => (newOfOld[old] = nodeCount(core) + k));
  const renumber = (nodes: Uint32Array): Uint32Array => nodes.map((node) => newOfOld[node]);

  const kept = core.elements.map((block) => {
    const isKept = Uint8Array.from(block.tags, (one) => +(one !== tag));
    const { required, ...rest } = selectElements(block, flagged(isKept));
    return required?.includes(1) ? { ...rest, required } : rest;
  });
  const added = layers.elements.map((block) => ({
    ...structuredClone(block),
    nodes: renumber(block.nodes),
  }));
  const ownPoints = gatherRows(layers.coordinates, layers.dimension, own);
  const coordinates = concatenate([core.coordinates, ownPoints]);
  const joined: Mesh = { ...core, coordinates, elements: [...kept, ...added] };
  if (core.fields) {
    const entries = Object.entries(core.fields).map(([name, field]) => {
      const { values, components } = layers.fields![name];
      const rest = field.at === 'nodes' ? gatherRows(values, components, own) : values;
      return [name, { ...field, values: concatenate([field.values, rest]) }];
    });
    joined.fields = Object.fromEntries(entries);
  }
  // Pairs of shared nodes are the core's, and are there already.
  const isNewPair = (a: number, b: number): boolean =>
    (isOwn[a] > 0 || isOwn[b] > 0) && newOfOld[a] >= 0 && newOfOld[b] >= 0;
  if (layers.periodic) {
    joined.periodic = layers.periodic.map((list, k) => {
      const pairs = list.filter((node, at) => isNewPair(node, list[at ^ 1]));
      return concatenate([core.periodic![k], renumber(pairs)]);
    });
  }
  return mergeBlocks(joined);
}
