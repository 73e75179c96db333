import { enumValue, type Occt } from './instance.js';
import { attempt } from './session.js';
import { boxOf, facesOf, groupOf, itemsOf, ShapeList, sizeOf, volumeOf } from './topology.js';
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

/** Nothing if no bodies meet, or OpenCascade cannot glue them. Where two overlap, the smaller has the room. */
export function glue(oc: Occt, bodies: { body: number; shape: OcctShape }[]): Glued | undefined {
  const reach = TOUCHING * Math.min(...bodies.map(({ shape }) => sizeOf(oc, shape)));
  const boxes = bodies.map(({ shape }) => boxOf(oc, shape));
  const mayMeet = boxes.some(([low, high], i) =>
    boxes
      .slice(0, i)
      .some(([from, to]) =>
        low.every((_, k) => low[k] <= to[k] + reach && from[k] <= high[k] + reach),
      ),
  );
  if (!mayMeet) return undefined;
  return attempt(oc, () => {
    const list = new oc.TopTools_ListOfShape_1();
    for (const { shape } of bodies) list.Append_1(shape);
    const fuse = new oc.BRepAlgoAPI_BuilderAlgo_1();
    fuse.SetArguments(list);
    fuse.SetNonDestructive(true);
    fuse.SetFuzzyValue(reach);
    fuse.SetUseOBB(true);
    fuse.Build(new oc.Message_ProgressRange_1());
    if (!fuse.IsDone()) return undefined;
    const piecesOf = (part: OcctShape): OcctShape[] => {
      const pieces = itemsOf(oc, fuse.Modified(part));
      return pieces.length > 0 ? pieces : [part];
    };
    const result = fuse.Shape();
    const faces = sidedFaces(oc, result, bodies, piecesOf);
    const whole = groupOf(
      oc,
      'Compound',
      bodies.map(({ shape }) => shape),
    );
    const isChanged = (kind: ShapeKind): boolean =>
      new ShapeList(oc, whole, kind).shapes.some((part) => fuse.Modified(part).Size() > 0);
    const sharesVertices =
      bodies.reduce((sum, { shape }) => sum + new ShapeList(oc, shape, 'VERTEX').shapes.length, 0) >
      new ShapeList(oc, result, 'VERTEX').shapes.length;
    if (!isChanged('FACE') && !sharesVertices && faces.every(({ beyond }) => beyond === 0))
      return undefined;
    return {
      shape: groupOf(
        oc,
        'Compound',
        faces.map(({ face }) => face),
      ),
      faces,
      piecesOf,
    };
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
  const sheets = new Set(
    bodies
      .flatMap(({ body, shape }) => (body > 0 ? [] : facesOf(oc, shape).flatMap(piecesOf)))
      .map((piece) => all.indexOf(piece)),
  );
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
