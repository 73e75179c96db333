import { elementName, vertexNames } from '../../core/words.js';
import { isPositive3, orientation2, orientation3, orientation4 } from '../../math/predicates.js';
import type { CellFacets } from '../cell-facets.js';
import { CurvedCells } from '../curved-cells.js';
import { Lagrange } from '../lagrange.js';
import { DIMENSION_OF_TYPE, type ElementBlock, type Mesh } from '../mesh.js';
import { isSimplex, nodesOfPart, nodesPerElement, SHAPES } from '../shapes.js';
import { pointsInSpace } from '../simplices.js';
import type { Faults } from './faults.js';

/** Whether cells fill their space, as those of a planar mesh saved in 3D do. */
export function areSolid({ dimension, coordinates }: Mesh, cells: ElementBlock[]): boolean {
  const own = DIMENSION_OF_TYPE[cells[0].type];
  if (own === dimension) return true;
  if (own !== 2 || dimension !== 3) return false;
  const z = coordinates[3 * cells[0].nodes[0] + 2];
  return cells.every(({ nodes }) => nodes.every((v) => coordinates[3 * v + 2] === z));
}

/**
 * Flags the solid cells that are inside out, judged by their corners. Flat cells are faults. The
 * corners of a thin curved simplex can turn the other way from the cell, so its own map decides.
 */
export function findInverted(
  mesh: Mesh,
  block: ElementBlock,
  isSolid: boolean,
  faults: Faults,
): Uint8Array {
  const { type } = block;
  const size = nodesPerElement(type, block.order);
  const measure = isSolid ? signedMeasure : unsignedMeasure;
  const hasExactMeasure = isSimplex(type);
  const inverted = new Uint8Array(block.tags.length);
  const dimension = DIMENSION_OF_TYPE[type];
  const curved =
    isSolid && hasExactMeasure && block.order > 1 && dimension < 4
      ? new CurvedCells(Lagrange.of(dimension, block.order), pointsInSpace(mesh), block.nodes)
      : null;
  const first = isSolid && block.order === 1 ? leadingPositives(mesh, block) : 0;
  for (let cell = first; cell < inverted.length; cell++) {
    const isWhole = hasExactMeasure || !repeatsCorner(block, cell * size);
    const ofCorners = isWhole ? measure(mesh.coordinates, mesh.dimension, block, cell * size) : 0;
    const value = (curved && signOf(curved, cell, ofCorners)) || ofCorners;
    if (value < 0) inverted[cell] = 1;
    else if (!(value > 0)) reportFlat(block, cell, cell * size, faults);
  }
  return inverted;
}

/** How many linear triangles or tetrahedra are positive before one is not: in most meshes, all. */
function leadingPositives({ coordinates, dimension: n }: Mesh, block: ElementBlock): number {
  const { type, nodes } = block;
  let at = 0;
  if (type === 'triangle') {
    for (; at < nodes.length; at += 3) {
      if (!(orientation2(coordinates, n * nodes[at], n * nodes[at + 1], n * nodes[at + 2]) > 0))
        break;
    }
    return at / 3;
  }
  for (; type === 'tetrahedron' && at < nodes.length; at += 4) {
    if (
      !isPositive3(
        coordinates,
        n * nodes[at],
        n * nodes[at + 1],
        n * nodes[at + 2],
        n * nodes[at + 3],
      )
    )
      break;
  }
  return at / 4;
}

/** The sign that a cell's Jacobian has at every corner, if that is not the sign of `guess`; or 0. */
function signOf(curved: CurvedCells, cell: number, guess: number): number {
  const { tangents, element } = curved;
  const [a, b] = tangents;
  let sign = 0;
  for (let corner = 0; corner <= element.dimension; corner++) {
    curved.evaluate(cell, element.weightsOf(corner));
    const own = Math.sign(element.dimension === 3 ? curved.measure() : a[0] * b[1] - a[1] * b[0]);
    if (own === Math.sign(guess) || (corner > 0 && own !== sign)) return 0;
    sign = own;
  }
  return sign;
}

function reportFlat(block: ElementBlock, cell: number, first: number, faults: Faults): void {
  faults.add(() => {
    const { type, nodes } = block;
    const corners = vertexNames(nodes.subarray(first, first + SHAPES[type].corners));
    const lack = ['length', 'area', 'volume', 'volume'][DIMENSION_OF_TYPE[type] - 1];
    const cause = repeatsCorner(block, first) ? 'it names a vertex twice' : `it has no ${lack}`;
    return `${elementName(block, cell)} (${corners}) is flat: ${cause}`;
  });
}

function repeatsCorner({ type, nodes }: ElementBlock, first: number): boolean {
  for (let i = first + 1; i < first + SHAPES[type].corners; i++) {
    for (let j = first; j < i; j++) if (nodes[i] === nodes[j]) return true;
  }
  return false;
}

/** Of a cell that fills its space, by its corners: d! times its measure in d dimensions. */
export function signedMeasure(
  xyz: Float64Array,
  n: number,
  block: ElementBlock,
  first: number,
): number {
  const { type, nodes } = block;
  const a = n * nodes[first];
  const b = n * nodes[first + 1];
  const c = n * nodes[first + 2];
  if (type === 'triangle') return orientation2(xyz, a, b, c);
  const d = n * nodes[first + 3];
  if (type === 'tetrahedron') return orientation3(xyz, a, b, c, d);
  if (type === 'pentatope') return orientation4(xyz, a, b, c, d, n * nodes[first + 4]);
  if (type === 'quadrilateral') return orientation2(xyz, a, b, c) + orientation2(xyz, a, c, d);
  // Both diagonals of each quadrilateral count, which gives a warped face its true volume.
  let volume = 0;
  for (const face of SHAPES[type].facets) {
    for (let k = 0; k < face.length; k++) {
      const p = n * nodes[first + face[k]];
      const q = n * nodes[first + face[(k + 1) % face.length]];
      const r = n * nodes[first + face[(k + 2) % face.length]];
      volume += orientation3(xyz, a, p, q, r) / (face.length === 3 ? 3 : 2);
    }
  }
  return volume;
}

const projected = new Float64Array(16);
const projectedBlock: ElementBlock = {
  type: 'triangle',
  order: 1,
  nodes: Uint32Array.of(0, 1, 2, 3),
  tags: new Int32Array(1),
};

/** Positive unless a cell of a curve or a surface is flat in every projection along the axes. */
function unsignedMeasure(xyz: Float64Array, n: number, block: ElementBlock, first: number): number {
  const { type, nodes } = block;
  const own = DIMENSION_OF_TYPE[type];
  const { corners } = SHAPES[type];
  projectedBlock.type = type;
  for (let axes = 1; axes < 1 << n; axes++) {
    let kept = 0;
    for (let axis = 0; axis < n; axis++) {
      if (!(axes & (1 << axis))) continue;
      for (let k = 0; k < corners; k++) projected[4 * k + kept] = xyz[n * nodes[first + k] + axis];
      kept++;
    }
    if (kept !== own) continue;
    const value =
      own === 1 ? projected[4] - projected[0] : signedMeasure(projected, 4, projectedBlock, 0);
    if (value !== 0) return Math.abs(value);
  }
  return 0;
}

/** A copy of the block with the flagged elements turned inside out. */
export function flip(block: ElementBlock, flags: Uint8Array): ElementBlock {
  if (!flags.includes(1)) return block;
  const mirror = nodesOfPart(block.type, block.order, block.type, SHAPES[block.type].mirror);
  const size = mirror.length;
  const nodes = block.nodes.slice();
  for (let element = 0; element < flags.length; element++) {
    if (!flags[element]) continue;
    for (let k = 0; k < size; k++) {
      nodes[element * size + k] = block.nodes[element * size + mirror[k]];
    }
  }
  return { ...block, nodes };
}

/**
 * Flags the cells of a surface that face against the majority of their manifold piece. Each tag's
 * patch is finished before the next is entered, so that a one-sided piece turns over only between
 * tags, where it may.
 */
export function findReversed(facets: CellFacets, faults: Faults): Uint8Array {
  const { next, side, cellCount } = facets;
  const reversed = new Uint8Array(cellCount);
  const seen = new Uint8Array(cellCount);
  const queue = new Uint32Array(cellCount);
  const tagBorders: number[] = [];
  let head = 0;
  let tail = 0;

  function cross(slot: number): void {
    const from = facets.cellOf(slot);
    const to = facets.cellOf(next[slot]);
    const wanted = reversed[from] ^ side[slot] ^ side[next[slot]] ^ 1;
    if (!seen[to]) {
      seen[to] = 1;
      reversed[to] = wanted;
      queue[tail++] = to;
    } else if (reversed[to] !== wanted && from < to && facets.tagOf(from) === facets.tagOf(to)) {
      faults.add(
        () =>
          `${facets.nameOf(from)} and ${facets.nameOf(to)} cannot be oriented alike: the surface is one-sided`,
      );
    }
  }

  function spread(cell: number): void {
    const run = facets.runOfCell(cell);
    const first = run.firstSlot + (cell - run.firstCell) * run.facets.length;
    for (let slot = first; slot < first + run.facets.length; slot++) {
      if (next[slot] === slot || next[next[slot]] !== slot) continue;
      if (facets.tagOf(facets.cellOf(next[slot])) === facets.tagOf(cell)) cross(slot);
      else tagBorders.push(slot);
    }
  }

  for (let seed = 0; seed < cellCount; seed++) {
    if (seen[seed]) continue;
    const start = tail;
    seen[seed] = 1;
    queue[tail++] = seed;
    while (head < tail || tagBorders.length) {
      if (head < tail) spread(queue[head++]);
      else cross(tagBorders.pop() as number);
    }
    let against = 0;
    for (let at = start; at < tail; at++) against += reversed[queue[at]];
    if (2 * against > tail - start) for (let at = start; at < tail; at++) reversed[queue[at]] ^= 1;
  }
  return reversed;
}
