import { sumOf } from '../../math/numbers.js';
import type { Vector } from '../../math/vector.js';
import { enumValue, type Occt } from './instance.js';
import { attempt } from './session.js';
import { boxOf, sizeOf, volumeOf } from './sizes.js';
import { compoundOf, facesOf, imagesUnder, ShapeList, shapeListOf } from './topology.js';
import type { OcctShape, ShapeKind } from './topology.js';

/** Faces nearer than this share of the smallest body's size are meant to touch. */
const TOUCHING = 1e-6;

/** Bodies that have been cut by one another, so that they share faces where they meet. */
export interface Glued {
  /** Each face once, pointing out of its `body`. */
  shape: OcctShape;
  faces: { face: OcctShape; body: number; beyond: number }[];
  /** What a face or an edge of the model has become. */
  piecesOf(part: OcctShape): OcctShape[];
}

/**
 * Nothing if no bodies meet, or OpenCascade cannot glue them. Where two overlap, the shared volume
 * belongs to the smaller one.
 */
export function glue(oc: Occt, bodies: { body: number; shape: OcctShape }[]): Glued | undefined {
  const shapes = bodies.map(({ shape }) => shape);
  const reach = TOUCHING * Math.min(...shapes.map((shape) => sizeOf(oc, shape)));
  const boxes = shapes.map((shape) => boxOf(oc, shape));
  const mayMeet = ([low, high]: Vector[], [from, to]: Vector[]): boolean =>
    low.every((_, k) => low[k] <= to[k] + reach && from[k] <= high[k] + reach);
  if (!boxes.some((box, i) => boxes.slice(0, i).some((other) => mayMeet(box, other))))
    return undefined;
  return attempt(oc, () => {
    const list = shapeListOf(oc, shapes);
    const fuse = new oc.BRepAlgoAPI_BuilderAlgo_1();
    fuse.SetArguments(list);
    fuse.SetNonDestructive(true);
    fuse.SetFuzzyValue(reach);
    fuse.SetUseOBB(true);
    fuse.Build(new oc.Message_ProgressRange_1());
    if (!fuse.IsDone()) return undefined;
    const piecesOf = (part: OcctShape): OcctShape[] => imagesUnder(oc, fuse, part);
    const result = fuse.Shape();
    const faces = sidedFaces(oc, result, bodies, piecesOf);
    const whole = compoundOf(oc, shapes);
    const isChanged = (kind: ShapeKind): boolean =>
      new ShapeList(oc, whole, kind).shapes.some((part) => fuse.Modified(part).Size() > 0);
    const vertexCount = (shape: OcctShape): number =>
      new ShapeList(oc, shape, 'VERTEX').shapes.length;
    const sharesVertices = sumOf(shapes, vertexCount) > vertexCount(result);
    if (!isChanged('FACE') && !sharesVertices && faces.every(({ beyond }) => beyond === 0))
      return undefined;
    const shapesOfFaces = faces.map(({ face }) => face);
    return { shape: compoundOf(oc, shapesOfFaces), faces, piecesOf };
  });
}

function sidedFaces(
  oc: Occt,
  result: OcctShape,
  bodies: { body: number; shape: OcctShape }[],
  piecesOf: Glued['piecesOf'],
): Glued['faces'] {
  const solids = new ShapeList(oc, result, 'SOLID');
  const owners: number[] = [];
  const bySize = bodies
    .filter(({ body }) => body > 0)
    .map((entry) => ({ ...entry, volume: volumeOf(oc, entry.shape) }))
    .sort((one, other) => other.volume - one.volume);
  for (const { body, shape } of bySize)
    for (const piece of piecesOf(shape)) owners[solids.indexOf(piece)] = body;

  const all = new ShapeList(oc, result, 'FACE');
  const uses = all.shapes.map((): { face: OcctShape; body: number }[] => []);
  solids.shapes.forEach((solid, i) => {
    for (const face of facesOf(oc, solid)) uses[all.indexOf(face)].push({ face, body: owners[i] });
  });
  const loose = bodies.flatMap(({ body, shape }) =>
    body > 0 ? [] : facesOf(oc, shape).flatMap(piecesOf),
  );
  const sheets = new Set(loose.map((piece) => all.indexOf(piece)));
  const { TopAbs_FORWARD, TopAbs_INTERNAL } = oc.TopAbs_Orientation;
  return uses.flatMap((sides, i) => {
    const [{ face, body } = { face: all.shapes[i], body: 0 }, other] = sides.sort(
      (one, two) => one.body - two.body,
    );
    if (face.Orientation_1() === TopAbs_INTERNAL)
      return [{ face: face.Oriented(enumValue(TopAbs_FORWARD)), body, beyond: body }];
    const beyond = other?.body ?? 0;
    return body > 0 && body === beyond && !sheets.has(i) ? [] : [{ face, body, beyond }];
  });
}
