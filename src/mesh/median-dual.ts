import { addScaled, copy, cross, dot, UP } from '../math/vector.js';
import { sumOf } from '../math/numbers.js';
import { CornerTable } from './corner-table.js';
import { nodeVolumesOf } from './element-measures.js';
import { cellBlocks, cellDimension, type Mesh } from './mesh.js';
import { nodesPerElement, SHAPES } from './shapes.js';
import { pointsInSpace } from './simplices.js';

/** The control volumes of a solver that keeps its values at the nodes. */
export interface MedianDual {
  /** The two ends of each edge. */
  ends: Uint32Array;
  /** x, y, z of the area of the face that each edge crosses, pointing to its second end. */
  areas: Float64Array;
  volumes: Float64Array;
}

/** Of a planar or solid mesh of any cells, however they turn. */
export function medianDualOf(mesh: Mesh): MedianDual {
  const blocks = cellBlocks(mesh);
  const points = pointsInSpace(mesh);
  const isSolid = cellDimension(mesh) === 3;
  const room = sumOf(blocks, ({ type, tags }) => SHAPES[type].edges.length * tags.length);
  const table = new CornerTable(room);
  const areas = new Float64Array(3 * room);
  const [toCell, toFace, along, piece] = [0, 1, 2, 3].map(() => new Float64Array(3));
  for (const block of blocks) {
    const { nodes } = block;
    const { corners, edges, faces } = SHAPES[block.type];
    const size = nodesPerElement(block.type, block.order);
    const all = Array.from({ length: corners }, (_, k) => k);
    const facesAt = edges.map((edge) => faces.filter((one) => edge.every((k) => one.includes(k))));
    block.tags.forEach((_, cell) => {
      const first = size * cell;
      const fromMiddle = (edge: number[], part: number[], out: Float64Array): void => {
        out.fill(0);
        for (const k of part) addScaled(out, 0, 1 / part.length, points, 3 * nodes[first + k]);
        for (const k of edge) addScaled(out, 0, -0.5, points, 3 * nodes[first + k]);
      };
      edges.forEach((edge, e) => {
        const at = 3 * table.add(nodes, first, edge);
        const [a, b] = [nodes[first + edge[0]], nodes[first + edge[1]]];
        copy(points, 3 * Math.max(a, b), along, 0);
        addScaled(along, 0, -1, points, 3 * Math.min(a, b));
        fromMiddle(edge, all, toCell);
        for (const face of facesAt[e]) {
          if (isSolid) fromMiddle(edge, face, toFace);
          cross(toCell, isSolid ? toFace : UP, piece);
          addScaled(areas, at, Math.sign(dot(piece, 0, along, 0)) / (isSolid ? 2 : 1), piece, 0);
        }
      });
    });
  }
  const ends = new Uint32Array(2 * table.count);
  for (let edge = 0; edge < table.count; edge++)
    table.cornersOf(edge, ends.subarray(2 * edge, 2 * edge + 2));
  return { ends, areas: areas.slice(0, 3 * table.count), volumes: nodeVolumesOf(mesh) };
}
