// Wavefront's OBJ: faces, lines and points in groups.
import { CavitasError } from '../../core/error.js';
import { cellDimension, type Mesh } from '../../mesh/mesh.js';
import type { Encoded, Layout, MeshCodec } from '../format.js';
import { NumberWriter } from '../number-writer.js';
import { coordinatesIn3d } from '../reductions.js';
import { labelsOf, partsOf } from '../surface/parts.js';
import { readObj } from './read.js';

export const objCodec: MeshCodec = { read: readObj, write: writeObj };

const KEYWORD_OF_DIMENSION = ['p ', 'l ', 'f '];

function writeObj(mesh: Mesh, { encoding }: Layout): Encoded {
  if (encoding === 'binary') throw new CavitasError('invalid-option', 'OBJ files are always text');
  const notes: string[] = [];
  const points = coordinatesIn3d(mesh, 'OBJ');
  const parts = partsOf(mesh, 'OBJ', [0, 1, 2], notes);
  const labels = labelsOf(parts, mesh, notes);

  // The nodes inside a solid, or inside an element of high order, go with what was left out.
  const isWhole = cellDimension(mesh) < 3 && mesh.elements.every(({ order }) => order === 1);
  const numbers = new Uint32Array(points.length / 3).fill(isWhole ? 1 : 0);
  for (const { corners } of parts.flatMap(({ runs }) => runs))
    for (const v of corners) numbers[v] = 1;
  const out = new NumberWriter();
  for (let v = 0, count = 0; v < numbers.length; v++) {
    if (!numbers[v]) continue;
    numbers[v] = ++count;
    out.sink.ascii('v ');
    out.point(points, 3, v);
  }
  parts.forEach(({ dimension, runs }, part) => {
    out.line(`g ${labels[part]}`);
    for (const { size, corners } of runs) {
      for (let at = 0; at < corners.length; at += size) {
        out.sink.ascii(KEYWORD_OF_DIMENSION[dimension]);
        for (let k = 0; k < size; k++) out.integer(numbers[corners[at + k]], k === size - 1);
      }
    }
  });
  return { chunks: out.sink.chunks(), sideFiles: [], notes };
}
