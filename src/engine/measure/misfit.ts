// Why a mesh's edges are not of unit length, and where.
import { NONE } from '../../cpu/topology.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import { IntList } from '../../math/int-list.js';
import { isHeld, isOnLayers } from '../../mesh/features/skeleton.js';

export const CAUSES = {
  frozen: 'frozen or required elements, and their neighbours, cannot change',
  layers: 'the layers beside them keep their heights',
  features: 'the geometry has features closer together than the metric asks',
  abrupt: 'the metric changes faster than its own sizes',
  wall: 'splitting them on the curved boundary would flatten a cell or turn it over',
  stuck: 'no operation there leaves tolerable cells',
};
export type Cause = keyof typeof CAUSES;

/** The edges that one cause accounts for, and the worst of them. */
export interface Misfit {
  cause: Cause;
  count: number;
  length: number;
  point: number[];
}

/** An edge whose ends disagree on its length by this ratio fits no single size. */
const ABRUPT = 1.6;
/** In the metric. A gap this narrow holds no tolerable cell. */
const NARROW = 0.5;

/** Of the edges outside the unit range: those too long and those too short, by cause. */
export function misfitsOf(mesh: WorkMesh): Misfit[] {
  const { vertices, topology, arithmetic, dimension } = mesh;
  const { records, freedom, axes } = vertices;
  // 1 for layers, and 2 for anything else.
  const holds = new Uint8Array(vertices.count);
  for (let s = 0; s < topology.simplexSlots; s++) {
    if (!isHeld(topology.roles[s])) continue;
    for (const v of topology.cornersOf(s)) holds[v] |= isOnLayers(topology.roles[s]) ? 1 : 2;
  }
  const [edge, point] = [new Float64Array(axes), new Float64Array(axes)];
  const isOnCurvedWall = (a: number, b: number): boolean =>
    topology.ballOf(a).some((simplex) => {
      const patch = topology.patchIds[simplex];
      return patch !== NONE && mesh.patches.isCurved[patch] && topology.cornerBit(simplex, b);
    });
  /** Whether another part of the boundary leaves the edge no room. */
  const facesBoundary = (a: number, b: number): boolean =>
    [...topology.ballOf(a), ...topology.ballOf(b)]
      .flatMap((simplex) => topology.cornersOf(simplex))
      .filter((other) => other !== a && other !== b && freedom[other] < dimension)
      .some((other) =>
        [0, 0.5, 1].some((share) => {
          vertices.readOffset(a, other, point);
          for (let k = 0; k < axes; k++) point[k] -= share * edge[k];
          return arithmetic.lengthIn(records, other, point) < NARROW;
        }),
      );
  const causeOf = (a: number, b: number, length: number): Cause => {
    if (holds[a] || holds[b]) return (holds[a] | holds[b]) > 1 ? 'frozen' : 'layers';
    const ratio = arithmetic.lengthIn(records, a, edge) / arithmetic.lengthIn(records, b, edge);
    const isOnBoundary = freedom[a] < dimension && freedom[b] < dimension;
    if (length < 1 && isOnBoundary) return 'features';
    if (ratio > ABRUPT || ratio < 1 / ABRUPT) return 'abrupt';
    if (length > 1 && isOnBoundary && facesBoundary(a, b)) return 'features';
    return length > 1 && isOnCurvedWall(a, b) ? 'wall' : 'stuck';
  };

  const misfits = new Map<string, Misfit>();
  const ends = new IntList();
  for (let a = 0; a < vertices.count; a++) {
    mesh.neighboursOf(a, ends);
    for (const b of ends.view()) {
      const length = b > a ? mesh.simd.edgeLength(a, b) : 1;
      if (length >= Math.SQRT1_2 && length <= Math.SQRT2) continue;
      vertices.readOffset(a, b, edge);
      const cause = causeOf(a, b, length);
      const key = `${cause} ${length > 1}`;
      if (!misfits.has(key)) misfits.set(key, { cause, count: 0, length: 1, point: [] });
      const misfit = misfits.get(key)!;
      misfit.count++;
      if (Math.abs(Math.log(length)) <= Math.abs(Math.log(misfit.length))) continue;
      vertices.readPoint(a, point);
      Object.assign(misfit, { length, point: Array.from(point, (x, k) => x + edge[k] / 2) });
    }
  }
  return [...misfits.values()];
}
