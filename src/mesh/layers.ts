// Parts a mixed mesh into its simplices and the layers that stay as they are, and joins them again.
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
} from './blocks.js';
import { mendMesh, newTag, type Mended } from './mend/mend.js';
import { cellDimension, DIMENSION_OF_TYPE, nodeCount, SIMPLEX_OF_DIMENSION } from './mesh.js';
import type { ElementBlock, Mesh } from './mesh.js';
import { isSimplex, nodesPerElement, SHAPES } from './shapes.js';

/** What is set aside, on the nodes of the whole mesh. */
export interface Layers {
  mesh: Mesh;
  /** Marks what the core was given to hold its border still: it goes when they are joined. */
  tag: number;
  /** The nodes that both have, in the order of the core's points with that tag. */
  shared: Uint32Array;
}

export function isMixed({ elements }: Mesh): boolean {
  return elements.some(({ type, tags }) => tags.length > 0 && !isSimplex(type));
}

/** Of a mended, mixed mesh. */
export function peelLayers(whole: Mesh): { core: Mended; layers: Layers } {
  const dimension = cellDimension(whole);
  const simplices = whole.elements.find(({ type }) => type === SIMPLEX_OF_DIMENSION[dimension]);
  if (!simplices) {
    const cells = whole.elements.filter(({ type }) => DIMENSION_OF_TYPE[type] === dimension);
    const held = cells.map(({ type }) => plural(type)).join(' and ');
    const message = `only ${dimension > 2 ? 'tetrahedra' : 'triangles'} are adapted, and the mesh has none, only ${held}.`;
    throw new CavitasError('unsupported', message);
  }
  if (whole.elements.some(({ order }) => order > 1)) {
    throw new CavitasError('unsupported', 'a mixed mesh must have linear elements.');
  }
  const isCell = ({ type }: ElementBlock): boolean => DIMENSION_OF_TYPE[type] === dimension;
  const others = whole.elements.filter((block) => block !== simplices && isCell(block));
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
  for (const block of whole.elements.filter((block) => !isCell(block))) {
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
    inner.push({
      type: SIMPLEX_OF_DIMENSION[k],
      order: 1,
      nodes: Uint32Array.from(nodes),
      tags,
      required,
    });
  });

  const part = (elements: ElementBlock[]): Mesh => {
    const rows = whole.elements
      .filter(isCell)
      .flatMap((block) => Array.from(block.tags, () => +elements.includes(block)));
    const cells = flagged(Uint8Array.from(rows));
    return mapFields({ ...whole, elements }, 'cells', (field) =>
      gatherRows(field.values, field.components, cells),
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
    const { required, ...rest } = selectElements(
      block,
      flagged(Uint8Array.from(block.tags, (one) => +(one !== tag))),
    );
    return required?.includes(1) ? { ...rest, required } : rest;
  });
  const joined: Mesh = {
    ...core,
    coordinates: concatenate([
      core.coordinates,
      gatherRows(layers.coordinates, layers.dimension, own),
    ]),
    elements: [
      ...kept,
      ...layers.elements.map((block) => ({
        ...structuredClone(block),
        nodes: renumber(block.nodes),
      })),
    ],
  };
  if (core.fields) {
    const entries = Object.entries(core.fields).map(([name, field]) => {
      const { values, components } = layers.fields![name];
      const rest = field.at === 'nodes' ? gatherRows(values, components, own) : values;
      return [name, { ...field, values: concatenate([field.values, rest]) }];
    });
    joined.fields = Object.fromEntries(entries);
  }
  // Pairs of shared nodes are the core's, and are there already.
  const pairs = (layers.periodic ?? []).map((list) =>
    renumber(
      list.filter(
        (node, at) =>
          (isOwn[node] || isOwn[list[at ^ 1]]) &&
          newOfOld[node] >= 0 &&
          newOfOld[list[at ^ 1]] >= 0,
      ),
    ),
  );
  if (layers.periodic)
    joined.periodic = pairs.map((list, k) => concatenate([core.periodic![k], list]));
  return mergeBlocks(joined);
}
