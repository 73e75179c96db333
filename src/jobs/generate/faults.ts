// Errors about a surface, which say where the trouble is and bring the elements there.
import { CavitasError } from '../../core/error.js';
import { STRIDE } from '../../cpu/vertices.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import { entityAt } from '../../kernel/surrogate/patches.js';
import { addScaled } from '../../math/vector.js';
import { SIMPLEX_OF_DIMENSION, type Mesh } from '../../mesh/mesh.js';

const MOST_NAMED = 6;
const MOST_SHOWN = 400;

/** `describe` is given the faces of the simplices, and the middle of the first of them or of `at`. */
export function faultOn(
  work: WorkMesh,
  simplices: number[],
  describe: (faces: string, place: string) => string,
  at: number[] = work.topology.cornersOf(simplices[0]),
): CavitasError {
  const { topology, vertices, patches } = work;
  const names = new Set(
    simplices.map((simplex) => {
      const { tag, name } = entityAt(patches, patches.entityOfPatch[topology.patchIds[simplex]]);
      return `${topology.sizeOf(simplex) === 3 ? 'face' : 'curve'} ${tag}${name ? ` ("${name}")` : ''}`;
    }),
  );
  // A ridge found on facets has no tag that its user could look for.
  if (names.size > 1) names.delete('curve 0');
  const named = [...names].slice(0, MOST_NAMED);
  const last = names.size > named.length ? `${names.size - named.length} more` : named.pop()!;
  const faces = named.length > 0 ? `${named.join(', ')} and ${last}` : last;
  const middle = new Float64Array(3);
  for (const vertex of at) addScaled(middle, 0, 1 / at.length, vertices.records, STRIDE * vertex);
  const place = `(${Array.from(middle, (x) => Number(x.toPrecision(6))).join(', ')})`;
  const mesh = excerpt(work, [...new Set(simplices)].slice(0, MOST_SHOWN));
  return new CavitasError('invalid-geometry', describe(faces, place), { mesh });
}

function excerpt(work: WorkMesh, simplices: number[]): Mesh {
  const used = [...new Set(simplices.flatMap((simplex) => work.topology.cornersOf(simplex)))];
  const places = new Map(used.map((vertex, place) => [vertex, place]));
  const elements = [1, 2].map((dimension) => {
    const own = simplices.filter((simplex) => work.topology.sizeOf(simplex) === dimension + 1);
    return {
      type: SIMPLEX_OF_DIMENSION[dimension],
      order: 1,
      nodes: Uint32Array.from(
        own.flatMap((simplex) => work.topology.cornersOf(simplex)),
        (v) => places.get(v)!,
      ),
      tags: Int32Array.from(own, (simplex) => work.topology.tags[simplex]),
    };
  });
  const { records } = work.vertices;
  return {
    dimension: 3,
    coordinates: Float64Array.from(
      used.flatMap((v) => [...records.subarray(STRIDE * v, STRIDE * v + 3)]),
    ),
    elements: elements.filter(({ tags }) => tags.length > 0),
  };
}

export function crossingFault(work: WorkMesh, simplices: number[], at?: number[]): CavitasError {
  const describe = (faces: string, place: string): string =>
    `the boundary crosses or touches itself near ${place}, on ${faces}. Mend the model there.`;
  return faultOn(work, simplices, describe, at);
}
