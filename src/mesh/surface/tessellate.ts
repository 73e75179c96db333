import { sumOf } from '../../math/numbers.js';
import { nodeCount, type ElementBlock, type Mesh } from '../mesh.js';
import { lineWeights, stencilOf } from './stencil.js';
import type { FaceSet } from './visible-faces.js';

/** Faces as flat triangles. Those of linear faces share their vertices. */
export interface Tessellation {
  indices: Uint32Array;
  /** For each triangle, the number of its face, counted through all sets. */
  faces: Uint32Array;
  /** For each triangle, bit k is set if its side from corner k to the next is an element's edge. */
  borders: Uint8Array;
  /** Carries values from the nodes to the vertices, filling out rows of `width` with zeros. */
  interpolate(values: ArrayLike<number>, components: number, width?: number): Float64Array;
}

/** `divisions` is the number of pieces along each edge of a curved face. */
export function tessellate(mesh: Mesh, sets: FaceSet[], divisions: number): Tessellation {
  const stencils = sets.map(({ type, order }) => stencilOf(type, order, divisions));
  const count = sumOf(sets, (set, k) => set.cells.length * stencils[k].borders.length);
  const indices = new Uint32Array(3 * count);
  const faces = new Uint32Array(count);
  const borders = new Uint8Array(count);

  const vertexOfNode = new Int32Array(nodeCount(mesh)).fill(-1);
  // Each vertex is a weighted sum of a run of some set's nodes.
  const runs: number[][] = [];
  const starts: number[] = [];
  const shares: number[][] = [];
  const WHOLE = [1];
  const addVertex = (nodes: number[], start: number, weights: number[]): number => {
    runs.push(nodes);
    starts.push(start);
    return shares.push(weights) - 1;
  };

  let [triangle, face] = [0, 0];
  sets.forEach(({ nodes }, k) => {
    const stencil = stencils[k];
    for (let first = 0; first < nodes.length; first += stencil.weights[0].length, face++) {
      const vertices = stencil.nodeOfPoint.map((place, point) => {
        if (place < 0) return addVertex(nodes, first, stencil.weights[point]);
        const node = nodes[first + place];
        if (vertexOfNode[node] < 0) vertexOfNode[node] = addVertex(nodes, first + place, WHOLE);
        return vertexOfNode[node];
      });
      for (let piece = 0; piece < stencil.triangles.length; piece++, triangle++) {
        for (let c = 0; c < 3; c++)
          indices[3 * triangle + c] = vertices[stencil.triangles[piece][c]];
        faces[triangle] = face;
        borders[triangle] = stencil.borders[piece];
      }
    }
  });

  function interpolate(
    values: ArrayLike<number>,
    components: number,
    width = components,
  ): Float64Array {
    const result = new Float64Array(width * shares.length);
    shares.forEach((weights, v) => {
      for (let n = 0; n < weights.length; n++) {
        const row = components * runs[v][starts[v] + n];
        for (let c = 0; c < components; c++) result[width * v + c] += weights[n] * values[row + c];
      }
    });
    return result;
  }
  return { indices, faces, borders, interpolate };
}

/** Lines as straight pieces: x, y, z of both ends of each, and the tag of its line. */
export function tessellateLines(
  { coordinates, dimension }: Mesh,
  blocks: ElementBlock[],
  divisions: number,
): { ends: Float64Array; tags: Int32Array } {
  const ends: number[] = [];
  const pieceTags: number[] = [];
  for (const { order, nodes, tags } of blocks) {
    const points = lineWeights(order, order === 1 ? 1 : divisions);
    tags.forEach((tag, line) => {
      const places = points.map((weights) =>
        [0, 1, 2].map((axis) => {
          if (axis >= dimension) return 0;
          const at = (k: number): number => dimension * nodes[(order + 1) * line + k] + axis;
          return weights.reduce((sum, weight, k) => sum + weight * coordinates[at(k)], 0);
        }),
      );
      for (let piece = 1; piece < places.length; piece++) {
        ends.push(...places[piece - 1], ...places[piece]);
        pieceTags.push(tag);
      }
    });
  }
  return { ends: Float64Array.from(ends), tags: Int32Array.from(pieceTags) };
}
