// Makes models from primitives and from other models, and passes names and marks on.
import { CavitasError } from '../../core/error.js';
import { millimetresIn, type LengthUnit } from '../../core/units.js';
import type { Vector } from '../../math/vector.js';
import { enumValue, type Occt } from './instance.js';
import { byPart, KIND_OF_PART, mergedMarks, partListsOf, type PartName } from './marks.js';
import { cadModelOf, contentsOf } from './model.js';
import type { CadFace, CadModel, ModelContents } from './model.js';
import { extentOf, shapeOfPrimitive, type Primitive } from './primitives.js';
import { restoreShape, storeShape, withOcct } from './session.js';
import { magnificationFor, needsMagnifying, scaled } from './sizes.js';
import { compoundOf, facesOf, imagesUnder, ShapeList, shapeListOf } from './topology.js';
import type { OcctShape, ShapeMaker } from './topology.js';

export type Heading = Pick<ModelContents, 'name' | 'unit' | 'wasmUrl'>;

export type Operation =
  | { kind: 'cut' | 'fuse' | 'intersect' | 'group' }
  | { kind: 'fillet' | 'chamfer'; size: number; edges: number[] }
  | { kind: 'place'; rotation: Vector[]; translation: Vector };

/** An entity of an operand, by their places from 0. */
export interface Source {
  operand: number;
  index: number;
}

const NOUNS: Partial<Record<Operation['kind'], string>> = {
  fuse: 'a union',
  intersect: 'an intersection',
  place: 'a move',
};

export function makePrimitive(primitive: Primitive, heading: Heading): Promise<CadModel> {
  const size = extentOf(primitive);
  const factor = needsMagnifying(size) ? magnificationFor(size) : 1;
  return withOcct({ ...heading, doing: `making a ${primitive.shape}` }, (oc) => {
    const shape = shapeOfPrimitive(oc, primitive, factor);
    const faces = facesOf(oc, shape).map(() => ({}));
    return cadModelOf({ ...heading, faces, scale: 1 / factor, shape: storeShape(oc, shape) });
  });
}

/** `sources` has, for each new face, the faces that it is a piece of: none for a new surface. */
export function operate(
  operation: Operation,
  models: CadModel[],
  heading: Heading,
): Promise<{ model: CadModel; sources: Source[][] }> {
  const operands = models.map(contentsOf);
  const ratioOf = (unit?: LengthUnit): number =>
    unit && heading.unit ? millimetresIn(unit) / millimetresIn(heading.unit) : 1;
  const scales = operands.map(({ scale, unit }) => scale * ratioOf(unit));
  const [scale] = scales;
  const noun = NOUNS[operation.kind] ?? `a ${operation.kind}`;
  return withOcct({ ...heading, doing: `making ${noun}` }, (oc) => {
    const shapes = operands.map(({ shape }, i) =>
      scaled(oc, restoreShape(oc, shape), scales[i] / scale),
    );
    const { shape, imagesOf } = perform(oc, operation, shapes, scale, heading.name);
    const lists = partListsOf(oc, shape);
    if (lists.faces.shapes.length === 0)
      throw new CavitasError('invalid-geometry', `${heading.name}: ${noun} leaves nothing.`);
    const sourcesOf = (part: PartName): Source[][] => {
      const sources = lists[part].shapes.map((): Source[] => []);
      shapes.forEach((whole, operand) =>
        new ShapeList(oc, whole, KIND_OF_PART[part]).shapes.forEach((own, index) => {
          for (const image of imagesOf(own))
            sources[lists[part].indexOf(image)]?.push({ operand, index });
        }),
      );
      return sources;
    };
    const sources = byPart((part) => (part === 'bodies' ? [] : sourcesOf(part)));
    const namesOf = ({ operand, index }: Source): CadFace => operands[operand].faces[index];
    const faces = sources.faces.map((own): CadFace =>
      Object.assign({}, ...own.map(namesOf).reverse()),
    );

    // A body inherits from those that gave it faces. What is cut away passes on only its faces.
    const bodyOfFace = shapes.map((whole) => bodiesOfFaces(oc, whole));
    sources.bodies = lists.bodies.shapes.map((body) => {
      const own = facesOf(oc, body).map((face) => lists.faces.indexOf(face));
      const givers = own
        .flatMap((face) => sources.faces[face])
        .filter(({ operand }) => operation.kind !== 'cut' || operand === 0)
        .sort((one, other) => one.operand - other.operand);
      const bodyName = givers.map((giver) => namesOf(giver).bodyName).find(Boolean);
      for (const face of own)
        faces[face] = {
          ...(faces[face].name && { name: faces[face].name }),
          ...(bodyName && { bodyName }),
        };
      return givers.map(({ operand, index }) => ({ operand, index: bodyOfFace[operand][index] }));
    });
    const marks = byPart((part) => {
      const marksOf = ({ operand, index }: Source) => operands[operand].marks?.[part][index];
      return sources[part].map((own) => mergedMarks(own.map(marksOf).reverse()));
    });
    const model = cadModelOf({ ...heading, faces, marks, scale, shape: storeShape(oc, shape) });
    return { model, sources: sources.faces };
  });
}

function bodiesOfFaces(oc: Occt, shape: OcctShape): number[] {
  const faces = new ShapeList(oc, shape, 'FACE');
  const bodies: number[] = [];
  new ShapeList(oc, shape, 'SOLID').shapes.forEach((body, i) => {
    for (const face of facesOf(oc, body)) bodies[faces.indexOf(face)] = i;
  });
  return bodies;
}

function perform(
  oc: Occt,
  operation: Operation,
  shapes: OcctShape[],
  scale: number,
  name: string,
): { shape: OcctShape; imagesOf(part: OcctShape): OcctShape[] } {
  if (operation.kind === 'group')
    return { shape: compoundOf(oc, shapes), imagesOf: (part) => [part] };
  const maker = makerOf(oc, operation, shapes, scale);
  const failure = `${name}: OpenCascade cannot make its ${operation.kind}.`;
  if (!maker.IsDone()) throw new CavitasError('invalid-geometry', failure);
  return { shape: maker.Shape(), imagesOf: (part) => imagesUnder(oc, maker, part) };
}

function makerOf(
  oc: Occt,
  operation: Operation,
  [first, ...others]: OcctShape[],
  scale: number,
): ShapeMaker {
  const progress = new oc.Message_ProgressRange_1();
  if (operation.kind === 'place') {
    const motion = new oc.gp_Trsf_1();
    const rows = operation.rotation.flatMap((row, k) => [...row, operation.translation[k] / scale]);
    motion.SetValues(...(rows as Parameters<typeof motion.SetValues>));
    return new oc.BRepBuilderAPI_Transform_2(first, motion, true);
  }
  if ('edges' in operation) {
    const maker =
      operation.kind === 'fillet'
        ? new oc.BRepFilletAPI_MakeFillet(first, enumValue(oc.ChFi3d_FilletShape.ChFi3d_Rational))
        : new oc.BRepFilletAPI_MakeChamfer(first);
    const { shapes: edges } = new ShapeList(oc, first, 'EDGE');
    for (const edge of operation.edges)
      maker.Add_2(operation.size / scale, oc.TopoDS.Edge_1(edges[edge]));
    maker.Build(progress);
    return maker;
  }
  const booleans = { cut: 'Cut', fuse: 'Fuse', intersect: 'Common' } as const;
  const maker = new oc[`BRepAlgoAPI_${booleans[operation.kind as 'cut']}_1`]();
  const [objects, tools] = [[first], others].map((members) => shapeListOf(oc, members));
  maker.SetArguments(objects);
  maker.SetTools(tools);
  maker.Build(progress);
  return maker;
}
