import { sumOf } from '../../math/numbers.js';
import { concatenate } from '../../mesh/blocks.js';
import { CornerTable } from '../../mesh/corner-table.js';
import { DIMENSION_OF_TYPE, nodeCount, type ElementType, type Mesh } from '../../mesh/mesh.js';
import { SHAPES } from '../../mesh/shapes.js';
import { templateOf, type Template } from './templates.js';

/** The nodes of a template that lie within one corner, edge or face of its element, or within its body. */
interface LatticeGroup {
  /** Round a face, in order. */
  corners: number[];
  isBody: boolean;
  nodes: number[];
}

/** The edges and faces that have nodes within them, in the order of their runs of numbers. */
export const ENTITY_TYPES = ['line', 'triangle', 'quadrilateral'] as const;

/** Edges or faces of one type that other parts of a mesh may have too. */
export interface Entities {
  /** Round each, in order. */
  nodes: Uint32Array;
  /** The order in which the corners' values are summed. It fixes the rounding, so every part must keep it. */
  ranks: Uint8Array;
}

/** How many nodes lie within an entity of each type. */
export function runLengthsOf(levels: number): number[] {
  const inner = 2 ** levels - 1;
  return [inner, (inner * (inner - 1)) / 2, inner * inner];
}

/** The edges or faces of an element that have `size` corners. */
export function entitiesOf(type: ElementType, size: number): number[][] {
  return [...SHAPES[type].edges, ...SHAPES[type].faces].filter(({ length }) => length === size);
}

type GroupedTemplate = Template & { groups: LatticeGroup[]; bodyNodes: number };

/**
 * Numbers the nodes of a refined mesh. Each edge, face and cell of the coarse mesh owns a run of
 * numbers, and a node's place in it follows from where the node lies. So any element can be split
 * by itself, and agrees with its neighbours with no search among the new nodes.
 */
export class Lattice {
  /** Of all but the bodies' own nodes. */
  readonly sharedCount: number;
  private readonly levels: number;
  /** Pieces along an edge. */
  private readonly steps: number;
  /** By the number of corners, from 2. */
  private readonly runs: { table: CornerTable; first: number; length: number }[] = [];
  private readonly templates = new Map<ElementType, GroupedTemplate>();

  /** The `shared` entities, one list for each type, take the first runs of their types. */
  constructor(
    mesh: Mesh,
    levels: number,
    readonly shared: Entities[] = [],
  ) {
    this.levels = levels;
    this.steps = 2 ** levels;
    let first = nodeCount(mesh);
    runLengthsOf(levels).forEach((length, k) => {
      const partsOf = (type: ElementType): number[][] =>
        length > 0 ? entitiesOf(type, k + 2) : [];
      const given = shared[k]?.nodes ?? [];
      const most = sumOf(mesh.elements, ({ type, tags }) => partsOf(type).length * tags.length);
      const table = new CornerTable(most + given.length / (k + 2));
      const { mirror } = SHAPES[ENTITY_TYPES[k]];
      for (let at = 0; at < given.length; at += k + 2) table.add(given, at, mirror);
      for (const { type, nodes } of mesh.elements) {
        const parts = partsOf(type);
        for (let at = 0; at < nodes.length; at += SHAPES[type].corners)
          for (const part of parts) table.add(nodes, at, part);
      }
      this.runs[k + 2] = { table, first, length };
      first += table.count * length;
    });
    this.sharedCount = first;
  }

  /** The nodes at some vertices, and after them all those within the shared entities. */
  sharedNodes(vertices: Uint32Array): Uint32Array {
    const within = this.shared.map(({ nodes }, k) => {
      const { first, length } = this.runs[k + 2];
      return new Uint32Array((length * nodes.length) / (k + 2)).map((_, place) => first + place);
    });
    return concatenate([vertices, ...within]);
  }

  templateFor(type: ElementType): GroupedTemplate {
    if (!this.templates.has(type)) {
      const template = templateOf(type, this.levels);
      const groups = groupsOf(type, template);
      const bodyNodes = groups.find(({ isBody }) => isBody)?.nodes.length ?? 0;
      this.templates.set(type, { ...template, groups, bodyNodes });
    }
    return this.templates.get(type)!;
  }

  /** Fills `out` with the numbers of a template's nodes. Returns false if the mesh has no such element. */
  number(type: ElementType, vertices: Uint32Array, firstInBody: number, out: Uint32Array): boolean {
    const { groups, weights } = this.templateFor(type);
    for (const { corners, isBody, nodes } of groups) {
      if (isBody || corners.length === 1) {
        for (let k = 0; k < nodes.length; k++)
          out[nodes[k]] = isBody ? firstInBody + k : vertices[corners[0]];
        continue;
      }
      const { table, first, length } = this.runs[corners.length];
      const owner = table.find(vertices, 0, corners);
      if (owner < 0) return false;
      // Seen from the lowest vertex, with its lower neighbour first, as every element sees it.
      const size = corners.length;
      let origin = 0;
      for (let k = 1; k < size; k++)
        if (vertices[corners[k]] < vertices[corners[origin]]) origin = k;
      const [after, before] = [corners[(origin + 1) % size], corners[(origin + size - 1) % size]];
      const [low, high] = vertices[after] < vertices[before] ? [after, before] : [before, after];
      for (const node of nodes) {
        const opposite = size === 4 ? weights[node][corners[(origin + 2) % 4]] : 0;
        const i = this.steps * (weights[node][low] + opposite) - 1;
        const j = this.steps * (weights[node][high] + opposite) - 1;
        const place =
          size === 2 ? i : size === 3 ? ((i + j) * (i + j + 1)) / 2 + j : (this.steps - 1) * i + j;
        out[node] = first + length * owner + place;
      }
    }
    return true;
  }
}

function groupsOf(type: ElementType, { weights }: Template): LatticeGroup[] {
  const { corners: count, edges, faces } = SHAPES[type];
  const all = Array.from({ length: count }, (_, k) => k);
  const groups = [...all.map((k) => [k]), ...edges, ...faces, all].map((corners): LatticeGroup => ({
    corners,
    isBody: corners === all && DIMENSION_OF_TYPE[type] === 3,
    nodes: [],
  }));
  weights.forEach((own, node) => {
    const spans = ({ corners }: LatticeGroup): boolean =>
      own.every((weight, k) => weight === 0 || corners.includes(k));
    groups.find(spans)!.nodes.push(node);
  });
  return groups.filter(({ nodes }) => nodes.length > 0);
}
