import { counted } from '../../core/words.js';
import { concatenate } from '../../mesh/blocks.js';
import type { Mesh } from '../../mesh/mesh.js';
import type { Encoded, Layout } from '../format.js';
import { NumberWriter } from '../number-writer.js';
import { triangulate } from '../polygon.js';
import { coordinatesIn3d } from '../reductions.js';
import { labelsOf, partsOf, type SurfacePart } from '../surface/parts.js';
import { writeBinary } from './binary.js';
import { unitNormal } from './facets.js';

/** Readers take a normal as a 32-bit float, or not at all. */
const NORMAL_SCALE = 1e7;

/** Text unless asked otherwise, since binary has no tags and only 32 bits. */
export function writeStl(mesh: Mesh, { encoding }: Layout): Encoded {
  const notes: string[] = [];
  const points = coordinatesIn3d(mesh, 'STL');
  const parts = partsOf(mesh, 'STL', [2], notes);
  const solids = parts.map((part) => trianglesOf(part, points));
  const blocks = mesh.elements.filter(({ type }) => type === 'quadrilateral');
  const quadrilaterals = blocks.reduce((sum, { tags }) => sum + tags.length, 0);
  if (quadrilaterals) notes.push(`cut ${counted(quadrilaterals, 'quadrilateral')} into triangles`);
  if (encoding !== 'binary') {
    const chunks = writeText(points, solids, labelsOf(parts, mesh, notes));
    return { chunks, sideFiles: [], notes };
  }
  if (parts.some(({ tag }) => tag !== 1))
    notes.push('left out the tags, which only text STL holds');
  if (mesh.tagNames?.length)
    notes.push(`left out the names of ${counted(mesh.tagNames.length, 'tag')}`);
  return { chunks: [writeBinary(points, concatenate(solids), notes)], sideFiles: [], notes };
}

function trianglesOf({ runs }: SurfacePart, points: Float64Array): Uint32Array {
  return concatenate(
    runs.map(({ size, corners }) => {
      if (size === 3) return corners;
      const halves = new Uint32Array(1.5 * corners.length);
      for (let at = 0; at < corners.length; at += 4) {
        const own = corners.subarray(at, at + 4);
        const triangles = triangulate(points, own).flatMap((places) => places.map((k) => own[k]));
        halves.set(triangles, 1.5 * at);
      }
      return halves;
    }),
  );
}

function writeText(points: Float64Array, solids: Uint32Array[], labels: string[]): Uint8Array[] {
  const { text, starts, ends } = vertexLines(points, solids);
  const out = new NumberWriter();
  const { sink } = out;
  const [opening, loop, closing] = ['facet normal ', 'outer loop\n', 'endloop\nendfacet\n'].map(
    (words) => new TextEncoder().encode(words),
  );
  const normal = new Float64Array(3);
  solids.forEach((corners, solid) => {
    out.line(`solid ${labels[solid]}`);
    for (let at = 0; at < corners.length; at += 3) {
      unitNormal(points, corners, at, normal);
      sink.raw(opening);
      for (let k = 0; k < 3; k++) {
        out.real(Math.round(normal[k] * NORMAL_SCALE) / NORMAL_SCALE + 0, k === 2);
      }
      sink.raw(loop);
      for (let k = at; k < at + 3; k++)
        sink.raw(text.subarray(starts[corners[k]], ends[corners[k]]));
      sink.raw(closing);
    }
    out.line(`endsolid ${labels[solid]}`);
  });
  return sink.chunks();
}

/** A vertex is in about six triangles, so its line is printed once and then copied. */
function vertexLines(
  points: Float64Array,
  solids: Uint32Array[],
): { text: Uint8Array; starts: Uint32Array; ends: Uint32Array } {
  const out = new NumberWriter();
  const { sink } = out;
  const starts = new Uint32Array(points.length / 3);
  const ends = new Uint32Array(points.length / 3);
  for (const corners of solids) {
    for (const v of corners) {
      if (ends[v]) continue;
      starts[v] = sink.length;
      sink.ascii('vertex ');
      out.point(points, 3, v);
      ends[v] = sink.length;
    }
  }
  return { text: concatenate(sink.chunks()), starts, ends };
}
