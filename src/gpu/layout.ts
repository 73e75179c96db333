import type { WorkMesh } from '../cpu/work-mesh.js';

/** Sizes and places in words: the twin of `layout-3.wgsl` and `layout-4.wgsl`. */
export interface VertexLayout {
  vertexWords: number;
  nodeWords: number;
  /** Of a proposal in the lists of `cavity.wgsl`. */
  proposalWords: number;
  /** In a `Vertex`, whose high words come first and whose factor starts at the fifth. */
  densityAt: number;
  ballAt: number;
  lowAt: number;
}

const IN_SPACE: VertexLayout = {
  vertexWords: 16,
  nodeWords: 4,
  proposalWords: 6,
  densityAt: 3,
  ballAt: 10,
  lowAt: 12,
};
const IN_SPACE_TIME: VertexLayout = {
  vertexWords: 24,
  nodeWords: 5,
  proposalWords: 12,
  densityAt: 20,
  ballAt: 14,
  lowAt: 16,
};

export function layoutOf({ space }: WorkMesh): VertexLayout {
  return space === 'spacetime' ? IN_SPACE_TIME : IN_SPACE;
}

/** Where each counter of `Tallies` in `bindings.wgsl` starts, in words. */
export const EDGES = 0;

export const PROPOSALS = 4;

export const RESULTS = 8;

export const LOSERS = 9;

export const TALLY_WORDS = 10;
