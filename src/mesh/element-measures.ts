import { factorial } from '../math/bernstein.js';
import { orientation3 } from '../math/predicates.js';
import { between, cross, distance, normalise } from '../math/vector.js';
import { CurvedCells } from './curved-cells.js';
import { Lagrange } from './lagrange.js';
import { signedMeasure } from './mend/orient.js';
import { cellBlocks, DIMENSION_OF_TYPE, nodeCount, type ElementBlock, type Mesh } from './mesh.js';
import { isSimplex, nodesPerElement, SHAPES } from './shapes.js';
import { pointsInSpace } from './simplices.js';

const diagonal = new Float64Array(3);
const otherDiagonal = new Float64Array(3);

/**
 * The length, area or volume of each cell of a block, whichever way it turns. Triangles and
 * tetrahedra of any order count with their curved shapes, and other cells with their corners.
 */
export function measuresOf(mesh: Mesh, block: ElementBlock): Float64Array {
  const { type, order, nodes, tags } = block;
  const dimension = DIMENSION_OF_TYPE[type];
  if (order === 1 && type === 'triangle' && mesh.dimension === 2) return planarAreas(mesh, block);
  if (order === 1 && type === 'tetrahedron') return tetrahedronVolumes(mesh, block);
  const points = pointsInSpace(mesh);
  if (order > 1 && isSimplex(type) && (dimension === 2 || dimension === 3)) {
    return new CurvedCells(Lagrange.of(dimension, order), points, nodes).volumes().map(Math.abs);
  }
  const stride = Math.max(3, mesh.dimension);
  const size = nodesPerElement(type, order);
  const last = SHAPES[type].corners - 1;
  const scale = 1 / factorial(dimension);
  const measures = new Float64Array(tags.length);
  for (let cell = 0, first = 0; dimension > 0 && cell < tags.length; cell++, first += size) {
    if (dimension > 2) {
      measures[cell] = scale * Math.abs(signedMeasure(points, stride, block, first));
    } else if (dimension === 2) {
      // A triangle is a quadrilateral whose last two corners are one.
      between(points, stride * nodes[first], stride * nodes[first + 2], diagonal);
      between(points, stride * nodes[first + 1], stride * nodes[first + last], otherDiagonal);
      cross(diagonal, otherDiagonal, diagonal);
      measures[cell] = scale * normalise(diagonal);
    } else {
      measures[cell] = distance(points, stride * nodes[first], points, stride * nodes[first + 1]);
    }
  }
  return measures;
}

/** Each node's equal shares of its cells. */
export function nodeVolumesOf(mesh: Mesh): Float64Array {
  const volumes = new Float64Array(nodeCount(mesh));
  for (const block of cellBlocks(mesh)) {
    const measures = measuresOf(mesh, block);
    const size = block.nodes.length / measures.length;
    block.nodes.forEach((node, at) => (volumes[node] += measures[Math.floor(at / size)] / size));
  }
  return volumes;
}

function planarAreas({ coordinates: xy }: Mesh, { nodes, tags }: ElementBlock): Float64Array {
  const areas = new Float64Array(tags.length);
  for (let cell = 0; cell < areas.length; cell++) {
    const a = 2 * nodes[3 * cell];
    const b = 2 * nodes[3 * cell + 1];
    const c = 2 * nodes[3 * cell + 2];
    const doubled =
      (xy[c] - xy[a]) * (xy[c + 1] - xy[b + 1]) - (xy[c + 1] - xy[a + 1]) * (xy[c] - xy[b]);
    areas[cell] = Math.abs(doubled) / 2;
  }
  return areas;
}

function tetrahedronVolumes(
  { coordinates, dimension: n }: Mesh,
  { nodes, tags }: ElementBlock,
): Float64Array {
  const volumes = new Float64Array(tags.length);
  for (let cell = 0, at = 0; cell < volumes.length; cell++, at += 4) {
    const signed = orientation3(
      coordinates,
      n * nodes[at],
      n * nodes[at + 1],
      n * nodes[at + 2],
      n * nodes[at + 3],
    );
    volumes[cell] = (1 / 6) * Math.abs(signed);
  }
  return volumes;
}
