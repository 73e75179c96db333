// Errors about a surface, which say where the trouble is and bring the elements there.
import { CavitasError } from '../../core/error.js';
import { figure } from '../../core/words.js';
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
  const { topology, patches } = work;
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
  const place = `(${Array.from(middleOfVertices(work, at), (x) => figure(x, 6)).join(', ')})`;
  const mesh = excerpt(work, [...new Set(simplices)].slice(0, MOST_SHOWN));
  return new CavitasError('invalid-geometry', describe(faces, place), { mesh });
}

export function middleOfVertices(
  { vertices }: WorkMesh,
  some: number[],
  middle: Float64Array = new Float64Array(3),
): Float64Array {
  middle.fill(0);
  for (const v of some) addScaled(middle, 0, 1 / some.length, vertices.records, STRIDE * v);
  return middle;
}

function excerpt({ topology, vertices }: WorkMesh, simplices: number[]): Mesh {
  const nodesOf = (some: number[]): number[] => some.flatMap((one) => topology.cornersOf(one));
  const used = [...new Set(nodesOf(simplices))];
  const places = new Map(used.map((vertex, place) => [vertex, place]));
  const elements = [1, 2].flatMap((dimension) => {
    const own = simplices.filter((simplex) => topology.sizeOf(simplex) === dimension + 1);
    const nodes = Uint32Array.from(nodesOf(own), (v) => places.get(v)!);
    const tags = Int32Array.from(own, (simplex) => topology.tags[simplex]);
    return own.length > 0 ? { type: SIMPLEX_OF_DIMENSION[dimension], order: 1, nodes, tags } : [];
  });
  const points = used.flatMap((v) => [...vertices.records.subarray(STRIDE * v, STRIDE * v + 3)]);
  return { dimension: 3, coordinates: Float64Array.from(points), elements };
}

export function crossingFault(work: WorkMesh, simplices: number[], at?: number[]): CavitasError {
  const describe = (faces: string, place: string): string =>
    `the boundary crosses or touches itself near ${place}, on ${faces}. Mend the model there.`;
  return faultOn(work, simplices, describe, at);
}
