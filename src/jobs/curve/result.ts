import { CavitasError } from '../../core/error.js';
import { counted } from '../../core/words.js';
import type { CurvedInput } from '../../engine/curved-input.js';
import { certifyCells, summarise } from '../../engine/measure/certify.js';
import type { Curving } from '../../engine/measure/report.js';
import { ShapeGauge } from '../../engine/measure/shape-gauge.js';
import type { CurvedResult, Problem } from '../../engine/problem.js';
import { unload } from '../../engine/unload.js';
import type { GeometryProjector } from '../../kernel/project/geometry-projector.js';
import type { BoundaryLocator } from '../../kernel/project/input-boundary.js';
import { LISTED, REVERSED } from '../../mesh/features/skeleton.js';
import { DIMENSION_OF_TYPE, type Mesh } from '../../mesh/mesh.js';
import { withPoints } from '../../mesh/simplices.js';
import type { BendResult } from './bend.js';
import type { CurvedMesh } from './curved-mesh.js';
import { DeviationGauge } from './deviation.js';
import { transferCurvedFields } from './fields.js';

/** The plain form of a curved mesh, without fields. `input` gives its points and tag names. */
function unloadCurved(mesh: CurvedMesh, input: Mesh): Mesh {
  const { work, points, order, periodic } = mesh;
  const { roles } = work.topology;
  const straight = unload(work, input);
  const elements = straight.elements.map((held) => {
    if (held.type === 'point') return held;
    const block = mesh.blocks[DIMENSION_OF_TYPE[held.type]];
    const { element, simplices } = block;
    const turned = element.nodesOf([1, 0, 2, 3].slice(0, element.dimension + 1));
    const nodes = new Uint32Array(element.count * held.tags.length);
    let at = 0;
    simplices.forEach((simplex, e) => {
      for (let k = 0; k < element.count && roles[simplex] & LISTED; k++)
        nodes[at++] = block.nodes[element.count * e + (roles[simplex] & REVERSED ? turned[k] : k)];
    });
    return { ...held, order, nodes };
  });
  const { coordinates } = withPoints(input, points);
  const pairs = input.periodic && { periodic: periodic.lists };
  return { ...straight, coordinates, elements, ...pairs };
}

/** Certifies the result once more, as `check` would, and measures it against the geometry. */
export async function curvedResultOf(
  problem: Problem | CurvedInput,
  bent: BendResult,
  projector: GeometryProjector,
  input: BoundaryLocator | null,
  hasSameCells: boolean = false,
): Promise<CurvedResult> {
  const { mesh, outOfTolerance, tangled, repairs, isStraightened } = bent;
  const result = unloadCurved(mesh, problem.mesh);
  if ('whole' in problem && problem.whole.fields)
    result.fields = transferCurvedFields(problem, mesh, hasSameCells);
  const { work, order, points, cells, patchIds } = mesh;
  const jacobians = summarise(await certifyCells(problem.context, result, false));
  if (jacobians.invalid.length > 0) {
    const message = `cell ${jacobians.invalid[0] + 1} is too flat to be given nodes of order ${order}.`;
    throw new CavitasError('invalid-mesh', message);
  }
  const gauge = new DeviationGauge(projector);
  const shape = new ShapeGauge(work.patches, input);
  projector.reach = Infinity;
  const walls = mesh.blocks[work.space === 'plane' ? 1 : 2];
  let [curvedFacets, straightenedFacets, exactFacets] = [0, 0, 0];
  for (const block of mesh.blocks.slice(1, work.space === 'plane' ? 2 : 3)) {
    block.simplices.forEach((simplex, e) => {
      const patch = work.topology.patchIds[simplex];
      if (!projector.bends(patch)) return;
      const nodes = mesh.nodesOf(block, e);
      gauge.add(block.element, points, nodes, patch);
      shape.add(block.element, points, 3, nodes, patch);
      exactFacets += +projector.isExact;
      if (block !== walls) return;
      curvedFacets++;
      straightenedFacets += +nodes.some((node) => isStraightened[node]);
    });
  }
  const isOff = (node: number): boolean =>
    isStraightened[node] === 1 && projector.bends(patchIds[node]);
  const straightened = isStraightened.includes(1)
    ? Array.from(cells.simplices.keys()).filter((cell) => mesh.nodesOf(cells, cell).some(isOff))
    : [];
  const notes: string[] = [];
  if (order > 2 && curvedFacets > 0 && exactFacets === 0)
    notes.push(
      'the nodes lie on a cubic surrogate and not on CAD, so accuracy stops at fourth order',
    );
  if (outOfTolerance > 0)
    notes.push(
      `${counted(outOfTolerance, 'boundary element')} could not be brought near the tolerance`,
    );
  if (repairs > 0)
    notes.push(`${counted(repairs, 'cavity operation')} made room for the curvature`);
  if (straightened.length > 0) {
    const first = straightened.slice(0, 10).map((cell) => cell + 1);
    const rest = straightened.length > first.length ? ' and others' : '';
    notes.push(
      `${counted(straightened.length, 'cell')} had to be drawn back from the geometry to stay valid: ${first.join(', ')}${rest}`,
    );
  }
  const curving: Curving = {
    order,
    geometry: projector.exact ? 'cad' : 'surrogate',
    deviation: gauge.read(),
    jacobians,
    tangled,
    repairs,
    curvedFacets,
    straightenedFacets,
    straightened,
  };
  // That was measured on the CAD itself, where there is one.
  const shapeReadings = { ...shape.readings, fromGeometry: curving.deviation.largest };
  return { mesh: result, curving, shapeReadings, notes };
}
