import { CavitasError } from '../../core/error.js';
import { IntList } from '../../math/int-list.js';
import { incidence, type Incidence } from '../adjacency.js';
import { simplexBlock } from '../blocks.js';
import type { ElementBlock } from '../mesh.js';
import type { Simplices } from '../simplices.js';

/** The input lists the element, so the output does. Others only mark a feature. */
export const LISTED = 1;
/** The input marks it as required, so the output does. */
export const REQUIRED = 2;
/** It must stay as it is: it is required, or its tag is frozen. */
export const FROZEN = 4;
/** The input marks the edge as a ridge, so the output does. */
export const SHARP = 8;
/** It was turned over to face the way that the CAD does, and is turned back in the output. */
export const REVERSED = 16;
/** The facet has an image on another boundary, and changes only together with that. */
export const PERIODIC = 32;
/** While a new mesh is made: cells that are kept lie behind the facet, or before it. */
export const KEPT_BEHIND = 64;
export const KEPT_BEFORE = 128;
/** The facet is where the simplices meet layers, and is on no geometry. No cell lies between kept ones, so these are free for that. */
export const ON_LAYERS = KEPT_BEHIND | KEPT_BEFORE;

export function isOnLayers(role: number): boolean {
  return (role & ON_LAYERS) === ON_LAYERS;
}

/** Frozen for the whole job. A periodic facet is frozen only until it changes with its image. */
export function isHeld(role: number): boolean {
  return (role & (FROZEN | PERIODIC)) === FROZEN;
}

/** Simplices of one size with their tags and roles, which can be searched and added to. */
export class SimplexList {
  readonly size: number;
  readonly nodes = new IntList();
  readonly tags = new IntList();
  readonly roles = new IntList();
  private readonly listedAt: Incidence;

  constructor(block: ElementBlock, size: number, vertexCount: number, frozen: Set<number>) {
    this.size = size;
    this.listedAt = incidence(block.nodes, size, vertexCount);
    const { length } = block.tags;
    for (const [list, count] of [
      [this.nodes, size * length],
      [this.tags, length],
      [this.roles, length],
    ] as const) {
      list.reserve(count);
      list.length = count;
    }
    this.nodes.items.set(block.nodes);
    this.tags.items.set(block.tags);
    this.roles.items.fill(LISTED, 0, length);
    if (!block.required && !block.sharp && frozen.size === 0) return;
    for (let e = 0; e < length; e++)
      this.roles.items[e] = roleOf(block, e) | (frozen.has(block.tags[e]) ? FROZEN : 0);
  }

  get count(): number {
    return this.tags.length;
  }

  /** Adds an unlisted simplex, unless the input lists it. */
  include(nodes: ArrayLike<number>): void {
    if (this.indexOf(nodes) >= 0) return;
    for (let k = 0; k < this.size; k++) this.nodes.push(nodes[k]);
    this.tags.push(0);
    this.roles.push(0);
  }

  /** Among those that the input lists; or -1. */
  indexOf(nodes: ArrayLike<number>): number {
    const { start, items } = this.listedAt;
    for (let i = start[nodes[0]]; i < start[nodes[0] + 1]; i++) {
      let shared = 1;
      while (shared < this.size && this.cornerOf(items[i], nodes[shared]) >= 0) shared++;
      if (shared === this.size) return items[i];
    }
    return -1;
  }

  node(simplex: number, corner: number): number {
    return this.nodes.items[this.size * simplex + (corner % this.size)];
  }

  cornerOf(simplex: number, vertex: number): number {
    const { size, nodes } = this;
    for (let k = 0; k < size; k++) if (nodes.items[size * simplex + k] === vertex) return k;
    return -1;
  }

  reverse(simplex: number): void {
    const { items } = this.nodes;
    const at = this.size * simplex;
    [items[at], items[at + 1]] = [items[at + 1], items[at]];
  }

  /** Whether two neighbours can trade vertices without a tag or a role changing its extent. */
  areAlike(a: number, b: number): boolean {
    const { tags, roles } = this;
    return tags.items[a] === tags.items[b] && roles.items[a] === roles.items[b];
  }

  /** Turns it over, and notes that. */
  reverseForNow(simplex: number): void {
    this.reverse(simplex);
    this.roles.items[simplex] |= REVERSED;
  }

  nodeArray(): Uint32Array {
    return new Uint32Array(this.nodes.view());
  }
}

/** A side is named by the place of the corner opposite it. */
export function endsOf(triangles: SimplexList, side: number): [number, number] {
  const { items } = triangles.nodes;
  return [items[nextCorner(side)], items[previousCorner(side)]];
}

/** The corners of triangles count through them all. A side starts at the next from its own. */
export function nextCorner(corner: number): number {
  return corner % 3 === 2 ? corner - 2 : corner + 1;
}

export function previousCorner(corner: number): number {
  return corner % 3 === 0 ? corner + 2 : corner - 1;
}

/** The side of the triangle `other` that lies along `side`. */
export function facingSide(triangles: SimplexList, side: number, other: number): number {
  const { items } = triangles.nodes;
  const a = items[nextCorner(side)];
  const b = items[previousCorner(side)];
  let facing = 3 * other;
  while (items[facing] === a || items[facing] === b) facing++;
  return facing;
}

/** The sides that have no triangle across them. */
export function cutSides(across: Int32Array): number[] {
  const sides: number[] = [];
  for (let side = 0; side < across.length; side++) if (across[side] < 0) sides.push(side);
  return sides;
}

export function roleOf(block: ElementBlock, element: number): number {
  const required = block.required?.[element] ? REQUIRED | FROZEN : 0;
  return LISTED | required | (block.sharp?.[element] ? SHARP : 0);
}

/** The triangles and edges that give a mesh its shape. A planar mesh has only edges. */
export interface Skeleton {
  points: Float64Array;
  triangles: SimplexList;
  edges: SimplexList;
}

/** The listed boundary, and the interfaces between regions. Ridges are found later. */
export function skeletonOf(
  mesh: Simplices,
  neighbours: Int32Array,
  frozenTags: readonly number[] = [],
): Skeleton {
  const { blocks, points, space } = mesh;
  const vertexCount = points.length / 3;
  const frozen = new Set(frozenTags);
  const none = simplexBlock(2, [], []);
  const triangles = new SimplexList(space === 'plane' ? none : blocks[2], 3, vertexCount, frozen);
  const edges = new SimplexList(blocks[1], 2, vertexCount, space === 'solid' ? new Set() : frozen);
  assertFreezable(frozenTags, space === 'solid' ? [triangles] : [triangles, edges]);
  if (space !== 'surface')
    includeInterfaces(mesh, neighbours, space === 'plane' ? edges : triangles);
  return { points, triangles, edges };
}

export function assertFreezable(frozenTags: readonly number[], lists: SimplexList[]): void {
  const unknown = frozenTags.find((tag) => !lists.some(({ tags }) => tags.view().includes(tag)));
  if (unknown === undefined) return;
  const message = `no boundary element has the tag ${unknown}, so it cannot be frozen.`;
  throw new CavitasError('invalid-option', message);
}

/** Adds the facets between regions. */
export function includeInterfaces(
  { blocks, dimension }: Simplices,
  neighbours: Int32Array,
  facets: SimplexList,
): void {
  const { nodes, tags } = blocks[dimension];
  if (areAllEqual(tags)) return;
  const size = dimension + 1;
  const facet = new Int32Array(dimension);
  for (let at = 0; at < neighbours.length; at++) {
    const cell = Math.floor(at / size);
    if (neighbours[at] < 0 || tags[neighbours[at]] <= tags[cell]) continue;
    for (let k = 0; k < dimension; k++) facet[k] = nodes[size * cell + ((at + 1 + k) % size)];
    facets.include(facet);
  }
}

function areAllEqual(tags: Int32Array): boolean {
  for (let at = 1; at < tags.length; at++) if (tags[at] !== tags[0]) return false;
  return true;
}
