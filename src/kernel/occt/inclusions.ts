import { CavitasError } from '../../core/error.js';
import type { JobContext } from '../../core/job-context.js';
import type { Vector } from '../../math/vector.js';
import { polygonOutline, type SolidDescription } from './construction.js';
import type { CadFace, CadModel } from './model.js';
import type { BuildCadOptions } from './options.js';
import { withOcct } from './session.js';
import { boxOf } from './sizes.js';
import { SolidBuilder } from './solid-builder.js';
import { compoundOf, facesOf, itemsOf, ShapeList, shapeListOf } from './topology.js';
import type { OcctShape } from './topology.js';

export const WALL_NAMES = ['xmin', 'xmax', 'ymin', 'ymax', 'zmin', 'zmax'];

/**
 * A box from the origin, as the body `matrix`, and then what lies within it of each solid. The bodies
 * share their faces, which are named for the walls or else `interface`.
 */
export async function boxWithInclusions(
  context: JobContext,
  [x, y, z]: readonly number[],
  inclusions: { solid: SolidDescription; name: string }[],
  options: Pick<BuildCadOptions, 'unit' | 'wasmUrl'>,
): Promise<CadModel> {
  const facts = { name: 'The packing', unit: options.unit, wasmUrl: options.wasmUrl?.toString() };

  await context.step('load', 0);
  return withOcct({ ...facts, doing: 'building it' }, async (oc) => {
    await context.step('build', 0);
    const maker = new SolidBuilder(oc, Math.hypot(x, y, z));
    const floor: Vector[] = [
      [0, 0, 0],
      [x, 0, 0],
      [x, y, 0],
      [0, y, 0],
    ];
    const box = maker.solid({ base: polygonOutline(floor), along: [0, 0, z] })!;
    const solids = inclusions.map(({ solid }) => maker.solid(solid)!);
    const tool = new oc.BRepAlgoAPI_BuilderAlgo_1();
    tool.SetArguments(shapeListOf(oc, [box, ...solids]));
    tool.SetUseOBB(true);
    tool.Build(new oc.Message_ProgressRange_1());
    const piecesOf = (whole: OcctShape): OcctShape[] =>
      tool.Modified(whole).Size() > 0 ? itemsOf(oc, tool.Modified(whole)) : [whole];

    const inBox = new ShapeList(oc, compoundOf(oc, piecesOf(box)), 'SOLID');
    const places = solids.map((solid) => piecesOf(solid).map((piece) => inBox.indexOf(piece)));
    const kept = places.map((own) => own.filter((k) => k >= 0));
    const taken = new Set(kept.flat());
    const matrix = inBox.shapes.filter((_, k) => !taken.has(k));
    if (matrix.length !== 1 || kept.some(({ length }) => length !== 1)) {
      const message = 'OpenCascade could not cut the particles out of the box. Try another seed.';
      throw new CavitasError('invalid-geometry', message);
    }
    const bodies = [...matrix, ...kept.map(([k]) => inBox.shapes[k])];

    const shape = compoundOf(oc, bodies);
    const list = new ShapeList(oc, shape, 'FACE');
    const faces: CadFace[] = list.shapes.map(() => ({ name: 'interface' }));
    for (const wall of facesOf(oc, box)) {
      const [low, high] = boxOf(oc, wall);
      const sides = high.map((value, k) => value - low[k]);
      const axis = sides.indexOf(Math.min(...sides));
      const name = WALL_NAMES[2 * axis + +(low[axis] > 0)];
      for (const piece of piecesOf(wall)) faces[list.indexOf(piece)] = { name };
    }
    bodies.forEach((body, k) => {
      const bodyName = inclusions[k - 1]?.name ?? 'matrix';
      for (const face of facesOf(oc, body)) Object.assign(faces[list.indexOf(face)], { bodyName });
    });
    await context.step('build', 1);
    return maker.model(shape, faces, facts);
  });
}
