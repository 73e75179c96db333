import { STRIDE } from '../../cpu/vertices.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import { GeometryProjector } from '../../kernel/project/geometry-projector.js';
import { Curvature, smallestSize } from '../../kernel/surrogate/curvature.js';
import { boxDiagonal, distance } from '../../math/vector.js';
import { CurvedMesh } from './curved-mesh.js';
import { DeviationGauge } from './deviation.js';
import { placeOnGeometry } from './place.js';
import type { Repairer } from './repair.js';

const MOST_ROUNDS = 4;
/** Edges are up to √2 long in the metric, so even a straight mesh strays twice its tolerance. */
const LEEWAY = 2;

/**
 * Splits the walls' elements that stray far past the tolerance. Their sizes came from derivatives
 * at a point, which say too little about a very large element. Returns how many still stray.
 */
export async function refineStrays(
  work: WorkMesh,
  exact: GeometryProjector,
  order: number,
  tolerance: number,
  repairer: Repairer,
  pause: () => Promise<void>,
): Promise<number> {
  // The patches alone are several times quicker to project on.
  const projector = new GeometryProjector(exact.patches);
  const { patches, onPatches } = projector;
  const gauge = new DeviationGauge(projector);
  const curvature = new Curvature();
  const isChecked = new Set<string>();
  for (let round = 0; ; round++) {
    const mesh = new CurvedMesh(work, order);
    const walls = mesh.blocks[2];
    const { records } = work.vertices;
    placeOnGeometry(mesh, projector);
    const strays = Array.from(walls.simplices).filter((simplex, e) => {
      const patch = work.topology.patchIds[simplex];
      const nodes = mesh.nodesOf(walls, e);
      const key = nodes.subarray(0, 3).join();
      if (!projector.bends(patch) || isChecked.has(key)) return false;
      const entity = patches.entityOfPatch[patch];
      const longest = Math.max(
        ...[0, 1, 2].map((k) =>
          distance(records, STRIDE * nodes[k], records, STRIDE * nodes[(k + 1) % 3]),
        ),
      );
      onPatches.evaluate(patch, 1 / 3, 1 / 3);
      curvature.ofSurface(onPatches.jet);
      const radius = Math.min(1 / curvature.greater, boxDiagonal(patches.boxes, 6 * entity));
      const allowed = Math.max(LEEWAY * tolerance * radius, exact.error);
      const isStray =
        longest > 4 * smallestSize(patches, entity, { tolerance }) &&
        gauge.add(walls.element, mesh.points, nodes, patch) > allowed;
      if (!isStray) isChecked.add(key);
      return isStray;
    });
    if (round === MOST_ROUNDS || repairer.refine(strays) === 0) return strays.length;
    await pause();
  }
}
