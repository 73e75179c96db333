// Structured meshes of quadrilaterals, prisms and hexahedra, numbered at random.
import { mendMesh } from '../../src/mesh/mend/mend.js';
import type { Mesh } from '../../src/mesh/mesh.js';
import { block, meshOf } from './meshes.js';
import { randomStream } from './shapes.js';

interface GridOptions {
  /** Takes whole numbers to a node's place. */
  place?: (i: number, j: number, k: number) => number[];
  /** With one, the nodes are shuffled. */
  seed?: number;
  /** Whether a column is two prisms, or in 2D two triangles. */
  isHalved?: (i: number, j: number) => boolean;
  /** The axes along which the grid repeats. */
  periodic?: number[];
}

/** Mended. With two counts it has quadrilaterals, and with three hexahedra. */
export function mixedGrid([nx, ny, nz = 0]: number[], options: GridOptions = {}): Mesh {
  const { place = (...at) => at.slice(0, nz ? 3 : 2), seed, isHalved, periodic } = options;
  const places: number[][] = [];
  for (let k = 0; k <= nz; k++)
    for (let j = 0; j <= ny; j++) for (let i = 0; i <= nx; i++) places.push([i, j, k]);
  const random = randomStream(seed ?? 0);
  const keys = places.map((_, node) => (seed === undefined ? node : random()));
  const order = [...keys.keys()].sort((a, b) => keys[a] - keys[b]);
  const numbers: number[] = [];
  order.forEach((old, node) => (numbers[old] = node));
  const nodeAt = (i: number, j: number, k: number) => numbers[i + (nx + 1) * (j + (ny + 1) * k)];
  const [halves, wholes]: number[][][] = [[], []];
  for (const [i, j, k] of places) {
    if (i === nx || j === ny || (nz && k === nz)) continue;
    const [a, b, c, d] = [
      [i, j],
      [i + 1, j],
      [i + 1, j + 1],
      [i, j + 1],
    ];
    for (const base of isHalved?.(i, j)
      ? [
          [a, b, c],
          [a, c, d],
        ]
      : [[a, b, c, d]]) {
      const nodes = (nz ? [k, k + 1] : [0]).flatMap((z) => base.map(([x, y]) => nodeAt(x, y, z)));
      (base.length === 3 ? halves : wholes).push(nodes);
    }
  }
  const mesh = meshOf(
    order.map((old) => place(places[old][0], places[old][1], places[old][2])),
    block(nz ? 'prism' : 'triangle', halves, 1),
    block(nz ? 'hexahedron' : 'quadrilateral', wholes, 2),
  );
  const pairsAlong = (axis: number) =>
    places
      .filter((at) => at[axis] === 0)
      .flatMap((at) => [at, at.with(axis, [nx, ny, nz][axis])])
      .map(([i, j, k]) => nodeAt(i, j, k));
  if (periodic) mesh.periodic = periodic.map((axis) => Uint32Array.from(pairsAlong(axis)));
  return mendMesh(mesh).mesh;
}
