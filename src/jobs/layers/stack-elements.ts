// The elements that stacks stand for.
import { runsFrom } from '../../cpu/corner-lists.js';
import { NONE } from '../../cpu/topology.js';
import { IntList } from '../../math/int-list.js';
import { LISTED, REQUIRED, REVERSED, SHARP } from '../../mesh/features/skeleton.js';
import { SIMPLEX_OF_DIMENSION, type ElementBlock, type ElementType } from '../../mesh/mesh.js';
import { sidesAt } from './sides.js';
import type { Stacks } from './stacks.js';

export interface StackNumbering {
  /** Of a column's node. A level above its top gives that. */
  nodeAt(vertex: number, level: number): number;
  /** Whether a column is one of the input's that must stay. The sides between such are the input's too. */
  isLocked(vertex: number): boolean;
  /** The tag of a stack's cells, and the input's cells that they take their values from. */
  originOf(facet: number): { region: number; cells?: number[] };
}

/** A block, with the input's cell that each of its own takes its values from, or NONE. */
export interface SourcedBlock {
  block: ElementBlock;
  sources: Int32Array;
}

/** The stacks' cells, the wall's elements, and the elements of the sides that the rim slides on. */
export function elementsOf(stacks: Stacks, numbering: StackNumbering): SourcedBlock[] {
  const { wall, core, tops, counts } = stacks;
  const { nodeAt, isLocked, originOf } = numbering;
  const blocks = new BlockLists();
  const depthOf = (corners: number[]): number => Math.max(...corners.map((v) => counts[v]));
  const addStrip = (a: number, b: number, tag: number, cells?: number[]): void => {
    for (let k = 0; k < depthOf([a, b]); k++) {
      const nodes = [...new Set([nodeAt(a, k), nodeAt(b, k), nodeAt(b, k + 1), nodeAt(a, k + 1)])];
      blocks.add(
        nodes.length === 4 ? 'quadrilateral' : 'triangle',
        nodes,
        tag,
        0,
        sourceAt(cells, k),
      );
    }
  };
  for (const facet of stacks.facets()) {
    const corners = stacks.cornersOf(facet);
    const { region, cells } = originOf(facet);
    if (corners.length === 2) addStrip(corners[0], corners[1], region, cells);
    for (let k = 0; corners.length === 3 && k < depthOf(corners); k++) {
      const [low, high] = [k, k + 1].map((level) => corners.map((v) => nodeAt(v, level)));
      blocks.add(...solidBetween(low, high), region, 0, sourceAt(cells, k));
    }
  }
  for (let simplex = 0; simplex < wall.topology.simplexSlots; simplex++) {
    const [corners, role] = [wall.topology.cornersOf(simplex), wall.topology.roles[simplex]];
    if (corners.length === 0) continue;
    const nodes = corners.map((v) => nodeAt(v, 0));
    if (role & REVERSED) [nodes[0], nodes[1]] = [nodes[1], nodes[0]];
    const type = SIMPLEX_OF_DIMENSION[nodes.length - 1];
    if (role & LISTED) blocks.add(type, nodes, wall.topology.tags[simplex], role);
    if (corners.length === stacks.size || corners.every(isLocked)) continue;
    const [a, b] = corners;
    for (const side of listedSides(stacks, [a, b])) {
      const isReversed = (core.topology.roles[side] & REVERSED) > 0;
      const runsOn = runsFrom(core.topology, side, tops[a], tops[b]) !== isReversed;
      addStrip(runsOn ? a : b, runsOn ? b : a, core.topology.tags[side]);
    }
  }
  for (const v of stacks.vertices().filter((vertex) => !isLocked(vertex))) {
    for (const side of listedSides(stacks, [v])) {
      const role = core.topology.roles[side];
      const leaves = (core.topology.cornersOf(side)[0] === tops[v]) !== (role & REVERSED) > 0;
      for (let k = 0; k < counts[v]; k++) {
        const nodes = [nodeAt(v, k), nodeAt(v, k + 1)];
        blocks.add('line', leaves ? nodes : nodes.reverse(), core.topology.tags[side], role);
      }
    }
  }
  return blocks.finish();
}

/** The core's listed simplices that have the tops of some columns, and one vertex more. */
export function listedSides({ core, tops }: Stacks, columns: number[]): number[] {
  const { topology } = core;
  return sidesAt(
    core,
    columns.map((v) => tops[v]),
  ).filter((side) => topology.roles[side] & LISTED && topology.sizeOf(side) === columns.length + 1);
}

function sourceAt(cells: number[] | undefined, level: number): number {
  return cells?.[Math.min(level, cells.length - 1)] ?? NONE;
}

/** Between two triangles that may share corners. */
function solidBetween(low: number[], high: number[]): [ElementType, number[]] {
  const rising = [0, 1, 2].filter((k) => low[k] !== high[k]);
  if (rising.length === 3) return ['prism', [...low, ...high]];
  if (rising.length === 1) return ['tetrahedron', [...low, high[rising[0]]]];
  const apex = 3 - rising[0] - rising[1];
  const [a, b] = [(apex + 1) % 3, (apex + 2) % 3];
  return ['pyramid', [low[a], high[a], high[b], low[b], low[apex]]];
}

class BlockLists {
  private readonly lists = new Map<
    ElementType,
    Record<'nodes' | 'tags' | 'roles' | 'sources', IntList>
  >();

  add(
    type: ElementType,
    nodes: number[],
    tag: number,
    role: number = 0,
    source: number = NONE,
  ): void {
    if (!this.lists.has(type))
      this.lists.set(type, {
        nodes: new IntList(),
        tags: new IntList(),
        roles: new IntList(),
        sources: new IntList(),
      });
    const list = this.lists.get(type)!;
    for (const node of nodes) list.nodes.push(node);
    list.tags.push(tag);
    list.roles.push(role);
    list.sources.push(source);
  }

  finish(): SourcedBlock[] {
    return [...this.lists].map(([type, { nodes, tags, roles, sources }]) => {
      const [required, sharp] = [REQUIRED, SHARP].map((bit) =>
        Uint8Array.from(roles.view(), (role) => +((role & bit) > 0)),
      );
      const block = {
        type,
        order: 1,
        nodes: new Uint32Array(nodes.view()),
        tags: tags.view().slice(),
        ...(required.includes(1) && { required }),
        ...(sharp.includes(1) && { sharp }),
      };
      return { block, sources: sources.view() };
    });
  }
}
