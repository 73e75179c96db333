import { Projector } from '../kernel/project/projector.js';
import type { Patches } from '../kernel/surrogate/patches.js';
import { D_U, D_V } from '../math/bezier.js';
import { copy, cross, normalise } from '../math/vector.js';
import type { Flats } from '../mesh/features/flats.js';
import { GUIDE, HESSIAN_FACTOR, STEP, STRIDE } from './layout.js';
import type { Scratch } from './scratch.js';
import type { Vertices } from './vertices.js';

interface Caller {
  patches: Patches;
  flats: Flats | null;
  vertices: Vertices;
  scratch: Scratch;
}

/** What a mesh's WebAssembly routines ask of its geometry, as they move a vertex on that. */
export function geometryCallsOf(mesh: Caller): WebAssembly.ModuleImports {
  const projector = new Projector(mesh.patches);
  const [point, guide] = [new Float64Array(3), new Float64Array(3)];
  return {
    /** Gives the model the normal of the vertex's curved face, or the tangent of its curve. */
    findGuide(vertex: number, start: number): void {
      copy(mesh.vertices.records, STRIDE * vertex, point, 0);
      const patch = projector.approach(point, start);
      projector.evaluate(patch, projector.u, projector.v);
      copy(projector.jet, D_U, guide, 0);
      copy(projector.jet, D_V, point, 0);
      if (patch < mesh.patches.triangleCount) cross(guide, point, guide);
      normalise(guide);
      copy(guide, 0, mesh.scratch.model, GUIDE);
    },
    /** Puts a vertex on a patch's face or curve. Returns false if it lay beyond that. */
    snap(vertex: number, patch: number): boolean {
      copy(mesh.vertices.records, STRIDE * vertex, point, 0);
      projector.snap(point, patch);
      copy(point, 0, mesh.vertices.records, STRIDE * vertex);
      return !projector.isBeyond;
    },
    /** Turns the model's step, in the space of its Hessian's factor, into the nearest along a flat. */
    confineStep(flat: number): void {
      const { model } = mesh.scratch;
      mesh.flats!.nearestStep(flat, model.subarray(HESSIAN_FACTOR), model.subarray(STEP, STEP + 4));
    },
  };
}
