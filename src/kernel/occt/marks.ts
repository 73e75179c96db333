// The attributes of a model's bodies, faces, edges and vertices, and how they pass to its successors.
import { curveMiddle, curveOf } from './evaluators.js';
import { enumValue, type Occt } from './instance.js';
import type { RepairLimits } from './repairs.js';
import { attempt } from './session.js';
import { ShapeList, type OcctShape } from './topology.js';

export type AttributeValue = string | number | boolean | readonly number[];

/**
 * What a body, a face, an edge or a vertex can be given.
 *
 * @example
 * const inlet: Marks = { name: 'inlet', tag: 10, size: 0.05, attributes: { pressure: 101325 } };
 */
export interface Marks {
  name?: string;
  /** Of its elements. */
  tag?: number;
  /** The longest that edges are to be on it. */
  size?: number;
  /** Layers of thin cells, as in the `wall` recipe. */
  wall?: {
    firstHeight?: number;
    yPlus?: number;
    reynolds?: number;
    reynoldsLength?: number;
    growth?: number;
    layers?: number | 'auto';
  };
  /** Whether its elements are marked as required, so that adaptation leaves them as they are. */
  frozen?: boolean;
  /** Named values of your own. */
  attributes?: Record<string, AttributeValue>;
}

export const KIND_OF_PART = {
  bodies: 'SOLID',
  faces: 'FACE',
  edges: 'EDGE',
  vertices: 'VERTEX',
} as const;
export type PartName = keyof typeof KIND_OF_PART;
export const PART_NAMES = Object.keys(KIND_OF_PART) as PartName[];

/** By number less one, with gaps. */
export type ModelMarks = Record<PartName, (Marks | undefined)[]>;

export function byPart<Value>(valueOf: (part: PartName) => Value): Record<PartName, Value> {
  return Object.fromEntries(PART_NAMES.map((part) => [part, valueOf(part)])) as never;
}

export type PartLists = Record<PartName, ShapeList>;

export function partListsOf(oc: Occt, shape: OcctShape): PartLists {
  return byPart((part) => new ShapeList(oc, shape, KIND_OF_PART[part]));
}

/** The places in `lists` of a shape's entities of one part. */
export function indicesWithin(
  oc: Occt,
  lists: PartLists,
  part: PartName,
  shape: OcctShape,
): number[] {
  return new ShapeList(oc, shape, KIND_OF_PART[part]).shapes.map((one) => lists[part].indexOf(one));
}

/** Where two give the same thing, the later holds. */
export function mergedMarks(all: (Marks | undefined)[]): Marks | undefined {
  const given = all.filter((marks) => marks !== undefined);
  if (given.length < 2) return given[0];
  const named = given.flatMap(({ attributes = {} }) => Object.entries(attributes));
  const attributes = named.length > 0 ? { attributes: Object.fromEntries(named) } : {};
  return Object.assign({}, ...given, attributes);
}

export function hasMoreThanNames(marks: ModelMarks | undefined): boolean {
  const isName = (part: PartName, key: string): boolean =>
    key === 'name' && (part === 'faces' || part === 'bodies');
  return PART_NAMES.some((part) =>
    marks?.[part].some((own) => Object.keys(own ?? {}).some((key) => !isName(part, key))),
  );
}

/**
 * `origins` has the given faces that each healed one came from. Bodies follow their faces. Edges and
 * vertices are found again by their places, on the faces that came from theirs.
 */
export function healedMarks(
  oc: Occt,
  marks: ModelMarks,
  shapes: [OcctShape, OcctShape],
  origins: number[][],
  { tolerance, tiny }: RepairLimits,
): ModelMarks {
  const [before, after] = shapes.map((shape) => partListsOf(oc, shape));
  const within = (lists: PartLists, part: PartName, shape: OcctShape): number[] =>
    indicesWithin(oc, lists, part, shape);
  const bodyOfFace: number[] = [];
  before.bodies.shapes.forEach((body, i) =>
    within(before, 'faces', body).forEach((face) => (bodyOfFace[face] = i)),
  );
  const alongFaces = (part: 'edges' | 'vertices'): (Marks | undefined)[] => {
    const found: (Marks | undefined)[] = [];
    after.faces.shapes.forEach((face, i) => {
      const old = origins[i].flatMap((from) => within(before, part, before.faces.shapes[from]));
      for (const source of old.filter((one) => marks[part][one])) {
        for (const own of within(after, part, face)) {
          const pair = [before[part].shapes[source], after[part].shapes[own]];
          if (coincide(oc, part, pair, tolerance + tiny))
            found[own] = mergedMarks([marks[part][source], found[own]]);
        }
      }
    });
    return found;
  };
  return {
    bodies: after.bodies.shapes.map((body) => {
      const faces = within(after, 'faces', body).flatMap((face) => origins[face]);
      return mergedMarks([...new Set(faces.map((face) => marks.bodies[bodyOfFace[face]]))]);
    }),
    faces: origins.map((sources) =>
      mergedMarks(sources.map((face) => marks.faces[face]).reverse()),
    ),
    edges: alongFaces('edges'),
    vertices: alongFaces('vertices'),
  };
}

/** Two edges do if the middle of either lies on the other. */
function coincide(oc: Occt, part: 'edges' | 'vertices', pair: OcctShape[], reach: number): boolean {
  if (part === 'vertices') return gapBetween(oc, pair[0], pair[1]) <= reach;
  const edges = pair.map((edge) => oc.TopoDS.Edge_1(edge));
  if (edges.some((edge) => oc.BRep_Tool.Degenerated(edge))) return false;
  return edges.some((edge, k) => {
    const middle = new oc.gp_Pnt_3(...curveMiddle(curveOf(oc, edge)));
    return gapBetween(oc, new oc.BRepBuilderAPI_MakeVertex(middle).Shape(), edges[1 - k]) <= reach;
  });
}

/** 0 for a point inside a solid. */
export function gapBetween(oc: Occt, one: OcctShape, other: OcctShape): number {
  const gap = attempt(oc, () => {
    const least = enumValue(oc.Extrema_ExtFlag.Extrema_ExtFlag_MIN);
    const byGradient = enumValue(oc.Extrema_ExtAlgo.Extrema_ExtAlgo_Grad);
    const progress = new oc.Message_ProgressRange_1();
    const search = new oc.BRepExtrema_DistShapeShape_2(one, other, least, byGradient, progress);
    return search.IsDone() ? search.Value() : undefined;
  });
  return gap ?? Infinity;
}
