import { STRIDE } from '../../../cpu/vertices.js';
import { between, distance, dot } from '../../../math/vector.js';
import { middleOfVertices } from '../faults.js';
import type { Contact } from './contacts.js';
import type { SurfaceEditor } from './surface-editor.js';

/** Puts vertices that lie on a surface's faces and curves into its mesh. */
export class Placer {
  /** Where the last vertex was found to lie. */
  lastSimplex = 0;
  /** A simplex of each entity where the last search ended. It may have gone since. */
  private readonly starts = new Map<number, number>();

  constructor(private readonly editor: SurfaceEditor) {}

  /** Returns the vertex, or one of the surface's that lies in its place; or -1 if there is no room. */
  place(vertex: number, { patch, reach }: Contact): number {
    const { editor } = this;
    const { topology } = editor.surface;
    const { cavity } = editor.operator;
    for (;;) {
      const { simplex, weights } = this.locate(vertex, patch);
      const corners = topology.cornersOf(simplex);
      const existing = corners.find((corner) => editor.length(corner, vertex) <= reach);
      if (existing !== undefined) return existing;
      const furthest = weights.indexOf(Math.min(...weights));
      const side = corners.length === 2 ? corners : corners.toSpliced(furthest, 1);
      cavity.gather(side[0], side[1]);
      if (corners.length === 3) {
        const isInner = cavity.simplices.length === 2 && topology.isCell(cavity.carrier);
        const ofSide = isInner ? editor.shapeWith(vertex) : -1;
        cavity.gatherCell(simplex);
        if (ofSide > editor.shapeWith(vertex)) cavity.gather(side[0], side[1]);
      }
      if (editor.join(vertex)) break;
      const around = side.flatMap((end) => editor.neighboursOf(end));
      around.sort((a, b) => editor.length(a, vertex) - editor.length(b, vertex));
      if (!editor.clearOne(around)) return -1;
    }
    editor.tidyAround(vertex);
    return vertex;
  }

  /** The simplex of a patch's entity that holds a vertex, or else the one that misses it least. */
  private locate(vertex: number, patch: number): { simplex: number; weights: number[] } {
    const { topology, patches, vertices } = this.editor.surface;
    const entity = patches.entityOfPatch[patch];
    const belongs = (simplex: number): boolean =>
      topology.sizeOf(simplex) > 0 && patches.entityOfPatch[topology.patchIds[simplex]] === entity;
    let start = this.starts.get(entity) ?? 0;
    if (!belongs(start)) for (start = 0; !belongs(start); start++);
    const normal = patch < patches.triangleCount ? this.editor.normalAt(vertex, patch) : null;
    const middle = new Float64Array(3);
    const candidate = (simplex: number): { simplex: number; gap: number } => {
      middleOfVertices(this.editor.surface, topology.cornersOf(simplex), middle);
      return { simplex, gap: distance(middle, 0, vertices.records, STRIDE * vertex) };
    };
    const seen = new Set([start]);
    let best = { simplex: start, weights: [-Infinity] };
    for (const open = [candidate(start)]; open.length > 0 && Math.min(...best.weights) < -1e-9;) {
      const nearest = open.reduce((least, { gap }, i) => (gap < open[least].gap ? i : least), 0);
      const [{ simplex, gap }] = open.splice(nearest, 1);
      const corners = topology.cornersOf(simplex);
      // The far side of a curved face casts a shadow too.
      const isNear = corners.some((a) => corners.some((b) => this.editor.length(a, b) > gap));
      const weights = isNear ? this.weightsIn(corners, vertex, normal) : [-Infinity];
      if (Math.min(...weights) > Math.min(...best.weights)) best = { simplex, weights };
      for (const next of corners.flatMap((corner) => topology.ballOf(corner))) {
        if (!seen.has(next) && belongs(next)) open.push(candidate(next));
        seen.add(next);
      }
    }
    this.starts.set(entity, (this.lastSimplex = best.simplex));
    return best;
  }

  private weightsIn(corners: number[], vertex: number, normal: Float64Array | null): number[] {
    const { editor } = this;
    if (normal) {
      const whole = editor.shadow(corners, normal);
      return corners.map((_, k) =>
        whole > 0 ? editor.shadow(corners.with(k, vertex), normal) / whole : -Infinity,
      );
    }
    const [chord, offset] = [corners[1], vertex].map((end) => {
      const way = new Float64Array(3);
      between(editor.surface.vertices.records, STRIDE * corners[0], STRIDE * end, way);
      return way;
    });
    const share = dot(offset, 0, chord, 0) / dot(chord, 0, chord, 0);
    return [1 - share, share];
  }
}
