import { product, transpose } from '../../math/dense.js';
import { cross3, dot3, norm, subtract, type Vector } from '../../math/vector.js';
import type { Mesh } from '../../mesh/mesh.js';
import { digitLists } from '../../mesh/shapes.js';
import type { GmshWriter } from './gmsh-writer.js';
import type { Entity, GmshModel } from './model.js';

/** One link for each periodicity, between the first entities on its two sides. */
export function writePeriodic(out: GmshWriter, mesh: Mesh, model: GmshModel): void {
  const links = (mesh.periodic ?? []).flatMap((pairs, index) => {
    if (!pairs.length) return [];
    const [image, source] = [2 * index, 2 * index + 1].map(
      (side) => model.entities.find((entity) => entity.side === side) as Entity,
    );
    return [{ image, source, pairs, affine: rigidMap(mesh, pairs) }];
  });
  if (!links.length) return;

  out.section('Periodic', [], () => {
    // Version 2 keeps this section in text, even in a binary file.
    if (out.version === 2.2) out.binary = null;
    out.integers(links.length);
    for (const { image, source, pairs, affine } of links) {
      out.word(image.dimension);
      out.word(image.tag);
      out.word(source.tag, true);
      if (out.version === 4.1) out.integer(affine.length, !affine.length);
      else if (affine.length) out.sink.ascii('Affine ');
      affine.forEach((entry, k) => out.real(entry, k === affine.length - 1));
      out.integers(pairs.length / 2);
      pairs.forEach((node, at) => out.integer(node + 1, at % 2 === 1));
    }
  });
}

/** As a part of the mesh's extent. Periodic nodes often agree to only 8 digits or so. */
const TOLERANCE = 1e-6;
const IDENTITY = digitLists('100 010 001') as Vector[];

/**
 * The 4 by 4 matrix, by rows, of the translation or rotation that takes the second node of each pair
 * to the first. Empty if there is none.
 */
function rigidMap({ coordinates, dimension }: Mesh, pairs: Uint32Array): number[] {
  const [images, sources] = [0, 1].map((side) =>
    Array.from({ length: pairs.length / 2 }, (_, pair): Vector => {
      const at = dimension * pairs[2 * pair + side];
      return [coordinates[at], coordinates[at + 1], dimension > 2 ? coordinates[at + 2] : 0];
    }),
  );
  const fromImage = images.map((point) => subtract(point, images[0]));
  const fromSource = sources.map((point) => subtract(point, sources[0]));
  const far = placeOfLongest(fromSource);
  const slack = TOLERANCE * Math.hypot(...fromSource[far], ...subtract(images[0], sources[0]));
  const fits = (rows: Vector[]): boolean =>
    fromSource.every((offset, pair) =>
      fromImage[pair].every((x, axis) => Math.abs(dot3(rows[axis], offset) - x) <= slack),
    );

  const rotation = [IDENTITY, rotationBetween(fromSource, fromImage, far)].find(fits);
  if (!rotation) return [];
  const rows = rotation.flatMap((row, axis) => [...row, images[0][axis] - dot3(row, sources[0])]);
  return [...rows, 0, 0, 0, 1];
}

function placeOfLongest(vectors: Vector[]): number {
  const squares = vectors.map((vector) => dot3(vector, vector));
  return squares.reduce((best, square, k) => (square > squares[best] ? k : best), 0);
}

/** Takes a frame on the widest triangle of `from` to that on its match in `to`. */
function rotationBetween(from: Vector[], to: Vector[], far: number): Vector[] {
  const normals = from.map((offset) => cross3(from[far], offset));
  const wide = placeOfLongest(normals);
  // The points of a straight side in 2D leave the axis open, and there it is z.
  const isStraight = Math.hypot(...normals[wide]) <= TOLERANCE * dot3(from[far], from[far]);
  const [before, after] = [from, to].map((offsets) => {
    const normal = cross3(offsets[far], isStraight ? [0, 0, 1] : offsets[wide]);
    const frame = [offsets[far], normal, cross3(offsets[far], normal)];
    return frame.map((axis) => axis.map((x) => x / (norm(axis) || 1)));
  });
  return product(transpose(after), before) as Vector[];
}
