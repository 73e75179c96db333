import type { FoamField, FoamPatch } from './foam-settings.js';

export type ElementType =
  | 'point'
  | 'line'
  | 'triangle'
  | 'quadrilateral'
  | 'tetrahedron'
  | 'pyramid'
  | 'prism'
  | 'hexahedron'
  | 'pentatope';

/**
 * Elements of one type and order.
 *
 * @example
 * const block: ElementBlock = {
 *   type: 'triangle', order: 1, nodes: Uint32Array.of(0, 1, 2), tags: Int32Array.of(1),
 * };
 */
export interface ElementBlock {
  type: ElementType;
  order: number;
  /** From 0; Lagrange points, in Gmsh's order. */
  nodes: Uint32Array;
  tags: Int32Array;
  /** 1 where the element must stay as it is. */
  required?: Uint8Array;
  /**
   * 1 where a line is a ridge, or a point a corner, of the shape. Without it, points are corners
   * and lines are not marked as ridges.
   */
  sharp?: Uint8Array;
}

/**
 * Values at the nodes or on the cells. A symmetric tensor is its lower triangle by rows.
 *
 * @example
 * const sizes: Field = { at: 'nodes', kind: 'scalar', components: 1, values };
 */
export interface Field {
  /** Cells are the blocks of the highest dimension, in their order. */
  at: 'nodes' | 'cells';
  kind: 'scalar' | 'vector' | 'symmetric';
  components: number;
  values: Float64Array;
  /** From an OpenFOAM case: its dimensions and boundary conditions, for writing it to another. */
  foam?: FoamField;
}

/**
 * A mesh as plain data, so that it crosses `postMessage`.
 *
 * @example
 * const mesh: Mesh = {
 *   dimension: 2, coordinates: Float64Array.of(0, 0, 1, 0, 0, 1), elements: [block],
 * };
 */
export interface Mesh {
  /** Coordinates per node. */
  dimension: 2 | 3 | 4;
  coordinates: Float64Array;
  /** Cells, boundary elements, feature edges and corners alike. */
  elements: ElementBlock[];
  /** Carried through adaptation. */
  fields?: Record<string, Field>;
  /**
   * A tag is scoped by its dimension. `condition` is a boundary's kind in the words of the file that
   * it came from, such as CGNS's `BCWallViscous`, OpenFOAM's `symmetryPlane` or FUN3D's `4000`.
   * `foam` is what else an OpenFOAM case says of the patch.
   */
  tagNames?: {
    dimension: number;
    tag: number;
    name: string;
    condition?: string;
    foam?: FoamPatch;
  }[];
  /** Pairs of matched nodes, one array for each periodicity. */
  periodic?: Uint32Array[];
}

/** Nodes with no elements. */
export type Points = Pick<Mesh, 'dimension' | 'coordinates'>;

export const DIMENSION_OF_TYPE: Record<ElementType, number> = {
  point: 0,
  line: 1,
  triangle: 2,
  quadrilateral: 2,
  tetrahedron: 3,
  pyramid: 3,
  prism: 3,
  hexahedron: 3,
  pentatope: 4,
};

export const SIMPLEX_OF_DIMENSION: readonly ElementType[] = [
  'point',
  'line',
  'triangle',
  'tetrahedron',
  'pentatope',
];

export function nodeCount(mesh: Mesh): number {
  return mesh.coordinates.length / mesh.dimension;
}

/** The highest dimension that holds an element, or -1. */
export function cellDimension(mesh: Mesh): number {
  const held = mesh.elements.filter((block) => block.tags.length > 0);
  return Math.max(-1, ...held.map((block) => DIMENSION_OF_TYPE[block.type]));
}

/** The blocks of the highest dimension that hold an element. */
export function cellBlocks(mesh: Mesh): ElementBlock[] {
  const blocks = blocksOfDimension(mesh.elements, cellDimension(mesh));
  return blocks.filter(({ tags }) => tags.length > 0);
}

export function blocksOfDimension(blocks: ElementBlock[], dimension: number): ElementBlock[] {
  return blocks.filter(({ type }) => DIMENSION_OF_TYPE[type] === dimension);
}

export function cellCount(mesh: Mesh): number {
  return cellBlocks(mesh).reduce((sum, { tags }) => sum + tags.length, 0);
}

/** Whether any cell has an order above 1. */
export function isCurved(mesh: Mesh): boolean {
  return cellBlocks(mesh).some(({ order }) => order > 1);
}

// The error class lies below this folder, so its mesh is declared here.
declare module '../core/error.js' {
  interface ErrorDetails {
    mesh?: Mesh;
  }
  interface CavitasError {
    /** For a fault at a place of a surface: the elements there, to be looked at. */
    readonly mesh?: Mesh;
  }
}
