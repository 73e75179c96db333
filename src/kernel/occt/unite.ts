import type { JobContext } from '../../core/job-context.js';
import type { SolidDescription } from './construction.js';
import type { Occt } from './instance.js';
import { measureModel } from './measures.js';
import type { CadFace, CadModel } from './model.js';
import type { BuildCadOptions } from './options.js';
import { attempt, withOcct } from './session.js';
import { volumeOf } from './sizes.js';
import { SolidBuilder } from './solid-builder.js';
import { compoundOf, itemsOf, ShapeList, shapeListOf, usesOf, type OcctShape } from './topology.js';

export interface United {
  model: CadModel;
  solids: number;
  area: number;
  volume: number;
}

/** Faces this near, at the size that shapes are held at, are taken to coincide. Each is tried in turn. */
const FUZZES = [0, 1e-4, 1e-3];
/** OpenCascade's quick volumes are this far out on splines. */
const VOLUME_SLACK = 0.02;

/**
 * The union of some solids, if OpenCascade makes a valid one of no more than `mostSolids` pieces.
 * `size` is about their diagonal, and faces with no name of their own get `faceName`.
 */
export async function unite(
  context: JobContext,
  solids: SolidDescription[],
  wanted: { name: string; size: number; mostSolids: number; faceName?: string; bodyName?: string },
  options: BuildCadOptions,
): Promise<United | undefined> {
  const { name, size, mostSolids, faceName, bodyName } = wanted;

  const facts = { name, unit: options.unit, wasmUrl: options.wasmUrl?.toString() };

  await context.step('load', 0);
  return withOcct({ ...facts, doing: 'building it' }, async (oc) => {
    const maker = new SolidBuilder(oc, size);
    const shapes: OcctShape[] = [];
    for (const solid of solids) {
      await context.step('build', shapes.length / solids.length / 2);
      const shape = attempt(oc, () => maker.solid(solid));
      if (!shape) return undefined;
      shapes.push(shape);
    }
    for (const fuzz of shapes.length > 1 ? FUZZES : [0]) {
      await context.step('build', 0.5);
      const fused = attempt(oc, () => fuse(oc, shapes, fuzz));
      const count =
        fused && isSound(oc, fused.shape, shapes) && usesOf(oc, fused.shape, 'SOLID').length;
      if (!fused || !count || count > mostSolids) continue;
      const list = new ShapeList(oc, fused.shape, 'FACE');
      const faces: CadFace[] = list.shapes.map(() => ({
        ...(faceName && { name: faceName }),
        ...(bodyName && { bodyName }),
      }));
      for (const { face, name } of maker.named)
        for (const piece of fused.piecesOf(face))
          Object.assign(faces[list.indexOf(piece)] ?? {}, { name });
      const { area, volume } = measureModel(oc, fused.shape);
      await context.step('build', 1);
      return {
        model: maker.model(fused.shape, faces, facts),
        solids: count,
        area: area / maker.magnification ** 2,
        volume: volume / maker.magnification ** 3,
      };
    }
    return undefined;
  });
}

function fuse(
  oc: Occt,
  [first, ...others]: OcctShape[],
  fuzz: number,
): { shape: OcctShape; piecesOf(face: OcctShape): OcctShape[] } | undefined {
  if (others.length === 0) return { shape: compoundOf(oc, [first]), piecesOf: (face) => [face] };
  const tool = new oc.BRepAlgoAPI_Fuse_1();
  tool.SetArguments(shapeListOf(oc, [first]));
  tool.SetTools(shapeListOf(oc, others));
  tool.SetNonDestructive(true);
  tool.SetFuzzyValue(fuzz);
  tool.SetUseOBB(true);
  tool.Build(new oc.Message_ProgressRange_1());
  if (!tool.IsDone()) return undefined;
  return { shape: tool.Shape(), piecesOf: (face) => [face, ...itemsOf(oc, tool.Modified(face))] };
}

/** A union that has failed may still be valid, with parts left out. */
function isSound(oc: Occt, shape: OcctShape, parts: OcctShape[]): boolean {
  const volumes = parts.map((part) => volumeOf(oc, part));
  const volume = volumeOf(oc, shape);
  const isPlausible =
    volume > (1 - VOLUME_SLACK) * Math.max(...volumes) &&
    volume < (1 + VOLUME_SLACK) * volumes.reduce((sum, one) => sum + one);
  return (
    isPlausible && !!attempt(oc, () => new oc.BRepCheck_Analyzer(shape, true, false).IsValid_2())
  );
}
