// Brings given edges and triangles, whose vertices a surface has, into that surface.
import { NONE } from '../../../cpu/topology.js';
import type { SurfaceEditor } from './surface-editor.js';

const MOST_STEPS = 5000;
/** A curve between an edge's ends is its own, unless it is this many times longer. */
const LONGEST_ARC = 1.25;
/** A vertex within this share of an edge's length from it would leave a thin triangle. */
const BESIDE = 0.2;

/** The vertices between two others along a curve, if those lie close together on one. */
function arcBetween(editor: SurfaceEditor, a: number, b: number): number[] | undefined {
  const onward = (from: number): number[] =>
    editor.neighboursOf(from).filter((to) => editor.edgeOn(from, to) !== NONE);
  const follow = (first: number): number[] | undefined => {
    const arc: number[] = [];
    let left = LONGEST_ARC * editor.length(a, b);
    for (let [from, at] = [a, first]; (left -= editor.length(from, at)) > 0;) {
      if (at === b) return arc;
      if (!editor.isLoose(at)) break;
      arc.push(at);
      [from, at] = [at, onward(at).find((next) => next !== from)!];
    }
    return undefined;
  };
  return onward(a).map(follow).find(Boolean);
}

export function straightenArc(editor: SurfaceEditor, a: number, b: number): boolean {
  for (let left = arcBetween(editor, a, b) ?? []; left.length > 0;) {
    const stuck = left.filter((vertex) => !editor.dissolve(vertex));
    const around = (): number[] => stuck.flatMap((vertex) => editor.neighboursOf(vertex));
    if (stuck.length === left.length && !editor.clearOne(around())) return false;
    left = stuck;
  }
  return true;
}

/** Flips away what crosses an edge that runs over the face of a patch. */
export function traceEdge(editor: SurfaceEditor, a: number, b: number, patch: number): boolean {
  const normal = editor.normalAt(a, patch).map((value, k) => value + editor.normalAt(b, patch)[k]);
  const isBeside = (vertex: number): boolean =>
    Math.abs(editor.shadow([a, b, vertex], normal)) < 2 * BESIDE * editor.length(a, b) ** 2;
  for (let step = 0; step < MOST_STEPS; step++) {
    if (editor.surface.topology.holderOf(a, b) !== NONE) return true;
    const crossed = crossedBy(editor, a, b, normal, patch);
    if (editor.clearOne(crossed.flat().filter(isBeside))) continue;
    const turn = step % Math.max(1, crossed.length);
    const rotated = [...crossed.slice(turn), ...crossed.slice(0, turn)];
    if (!rotated.some(([u, v]) => editor.flip(u, v, false))) return false;
  }
  return false;
}

/** Its edges must be there. Returns the surface's triangle, or NONE. */
export function traceTriangle(editor: SurfaceEditor, [a, b, c]: number[], patch: number): number {
  const { topology, patches } = editor.surface;
  const normal = editor.normalAt(a, patch);
  const apexOf = (simplex: number): number =>
    topology.cornersOf(simplex).find((v) => v !== a && v !== b)!;
  const liesInside = (simplex: number): boolean =>
    patches.entityOfPatch[topology.patchIds[simplex]] === patches.entityOfPatch[patch] &&
    topology.cornerBit(simplex, b) > 0 &&
    editor.shadow([a, b, apexOf(simplex)], normal) * editor.shadow([a, b, c], normal) > 0;
  while (
    topology.holderOf(a, b, c) === NONE &&
    editor.clearOne(topology.ballOf(a).filter(liesInside).map(apexOf))
  );
  return topology.holderOf(a, b, c);
}

/** The edges in the way from one vertex to another, each with its right end first. */
function crossedBy(
  editor: SurfaceEditor,
  a: number,
  b: number,
  normal: Float64Array,
  patch: number,
): number[][] {
  const { topology, patches } = editor.surface;
  const isLeft = (vertex: number): boolean => editor.shadow([a, b, vertex], normal) > 0;
  const crossed: number[][] = [];
  for (let triangle of topology.ballOf(a)) {
    if (patches.entityOfPatch[topology.patchIds[triangle]] !== patches.entityOfPatch[patch])
      continue;
    const corners = topology.cornersOf(triangle);
    let [right, left] = [1, 2].map((turn) => corners[(corners.indexOf(a) + turn) % 3]);
    if (isLeft(right) || !isLeft(left)) continue;
    while (right !== b && left !== b && crossed.length < MOST_STEPS) {
      crossed.push([right, left]);
      if (editor.edgeOn(right, left) !== NONE) break;
      triangle = topology.holderOf(right, left, left, triangle);
      const apex = topology.cornersOf(triangle).find((v) => v !== right && v !== left)!;
      if (isLeft(apex)) left = apex;
      else right = apex;
    }
    break;
  }
  return crossed;
}
