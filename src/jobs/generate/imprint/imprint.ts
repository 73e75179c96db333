import { runsFrom } from '../../../cpu/corner-lists.js';
import { NONE } from '../../../cpu/topology.js';
import type { WorkMesh } from '../../../cpu/work-mesh.js';
import { FROZEN, KEPT_BEFORE, KEPT_BEHIND, REQUIRED } from '../../../mesh/features/skeleton.js';
import { edgesOf } from '../../../mesh/shapes.js';
import { faultOn } from '../faults.js';
import type { ContactFinder } from './contacts.js';
import { Placer } from './place.js';
import { SurfaceEditor } from './surface-editor.js';
import { straightenArc, traceEdge, traceTriangle } from './trace.js';

/** An edge or a triangle that is to join the surface. */
export interface Imprint {
  corners: number[];
  patch: number;
  bits: number;
}

/**
 * Remeshes a surface where a part lies on it, so that it has the part's own vertices, edges and
 * triangles there. Returns the rest of the part.
 */
export function imprint(
  surface: WorkMesh,
  given: Imprint[],
  finder: Pick<ContactFinder, 'ofVertices' | 'patchUnder'>,
): Imprint[] {
  const { topology, patches } = surface;
  const editor = new SurfaceEditor(surface);
  const contacts = finder.ofVertices(given.map(({ corners }) => corners));
  const describe = (faces: string, place: string): string =>
    `the given mesh lies on ${faces} near ${place}, but cannot be fitted in there. Where it touches, it must follow the edges of the faces.`;
  const misfit = (near: number[], simplices = near.flatMap((v) => topology.ballOf(v))): Error =>
    faultOn(surface, simplices, describe, near);

  const frozen = new Set(given.flatMap(({ corners, bits }) => (bits & FROZEN ? corners : [])));
  const standIns = new Map<number, number>();
  const placer = new Placer(editor);
  // Curves first, since they bound the faces.
  const sorted = [...contacts].sort(([, one], [, other]) => other.patch - one.patch);
  for (const [vertex, contact] of sorted) {
    let placed = placer.place(vertex, contact);
    if (placed === NONE) throw misfit([vertex], [placer.lastSimplex]);
    if (placed !== vertex && frozen.has(vertex)) placed = replace(editor, placed, vertex);
    standIns.set(vertex, placed);
    editor.fixed.add(placed);
  }

  const pieces = given.map((piece) => {
    const isTouching = piece.corners.every((vertex) => contacts.has(vertex));
    const under = isTouching ? finder.patchUnder(piece.corners) : NONE;
    const corners = piece.corners.map((vertex) => standIns.get(vertex) ?? vertex);
    return { ...piece, under, corners };
  });
  const sides = pieces.flatMap(({ corners, under }) =>
    under === NONE ? [] : edgesOf(corners).map(([a, b]) => ({ a, b, under })),
  );
  for (const { a, b } of sides) if (!straightenArc(editor, a, b)) throw misfit([a, b]);
  for (const { a, b, under } of sides) {
    const isThere =
      under < patches.triangleCount ? traceEdge(editor, a, b, under) : editor.edgeOn(a, b) !== NONE;
    if (!isThere) throw misfit([a, b]);
    editor.spare(a, b);
  }

  return pieces.filter(({ corners, patch, bits, under }) => {
    const [a, b] = corners;
    let existing = corners.length === 2 ? editor.edgeOn(a, b) : NONE;
    if (corners.length === 3 && under !== NONE) {
      existing = traceTriangle(editor, corners, under);
      if (existing === NONE) throw misfit(corners);
    }
    if (existing === NONE && under !== NONE) patches.supports[patch] = under;
    if (existing === NONE) return true;
    const keptSide = bits & (KEPT_BEHIND | KEPT_BEFORE);
    const isTurned = keptSide !== 0 && !runsFrom(topology, existing, a, b);
    topology.roles[existing] |=
      (bits & (FROZEN | REQUIRED)) | (isTurned ? keptSide ^ (KEPT_BEHIND | KEPT_BEFORE) : keptSide);
    return false;
  });
}

/** A frozen vertex keeps its own number and place. */
function replace({ operator, surface }: SurfaceEditor, old: number, vertex: number): number {
  const { freedom } = surface.vertices;
  operator.cavity.gather(old);
  operator.cavity.join(vertex, operator.made);
  freedom[vertex] = Math.min(freedom[vertex], freedom[old]);
  return vertex;
}
