import { CavitasError } from '../../core/error.js';
import type { CadModel } from '../../kernel/occt/model.js';
import type { Primitive } from '../../kernel/occt/primitives.js';
import { transpose } from '../../math/dense.js';
import { radians } from '../../math/numbers.js';
import {
  cross3,
  distance3,
  dot3,
  norm,
  plusScaled,
  scale,
  subtract,
  unit,
  ZERO,
  type Vector,
} from '../../math/vector.js';
import { checkRules, checkSelector, type Rule, type Selector } from '../attributes/rules.js';
import { COORDINATE_AXES, turned, type Placement } from '../compare/motion.js';
import { isModel } from '../versions.js';
import * as is from '../../core/schema.js';

/** What any shape can have. They apply in this order. */
interface Finish {
  /** Of its faces. */
  name?: string;
  /** Attributes for what it has now, which follow their entities through all that is done to it. */
  rules?: readonly Rule[];
  /** Anticlockwise about the axis, which runs through `about` or the origin. */
  turn?: { axis: Readonly<Vector>; degrees: number; about?: Readonly<Vector> };
  move?: Readonly<Vector>;
}

/**
 * A model as plain data: primitives, and what is done to them. `cut` takes the others from the
 * first, and `group` leaves its members apart.
 *
 * @example
 * const plate: Solid = {
 *   shape: 'cut',
 *   of: [
 *     { shape: 'box', from: [0, 0, 0], to: [4, 3, 1] },
 *     { shape: 'cylinder', from: [2, 1, -1], to: [2, 1, 2], radius: 0.5, name: 'bore' },
 *   ],
 * };
 */
export type Solid = Finish &
  (
    | Primitive
    | { shape: 'cut' | 'fuse' | 'intersect' | 'group'; of: readonly Solid[] }
    | { shape: 'fillet' | 'chamfer'; of: Solid; edges: Selector; size: number }
    | { shape: 'model'; model: CadModel }
  );

/**
 * A model as a function of its parameters. It may also get the model from another CAD system.
 *
 * @example
 * const ball: Design<{ r: number }> = ({ r }) => ({ shape: 'sphere', radius: r });
 */
export type Design<Parameters = Record<string, number>> = (
  parameters: Parameters,
) => Solid | CadModel | Promise<Solid | CadModel>;

const ENDS = { from: is.THREE_NUMBERS, to: is.THREE_NUMBERS };
/** A spline's equations are solved as a full matrix. */
const MOST_POINTS = 1000;
const OUTLINE: is.Check = (value, path) => {
  is.listOf(is.THREE_NUMBERS, 3)(value, path);
  if ((value as unknown[]).length > MOST_POINTS) is.refuse(path, `has over ${MOST_POINTS} points`);
};
const SMOOTH = is.optional(is.FLAG);
const MEMBERS = { of: is.listOf(checkSolid, 2) };
const BLEND = { of: checkSolid, edges: checkSelector, size: is.LENGTH };

const FIELDS: Record<Solid['shape'], Record<string, is.Check>> = {
  box: ENDS,
  sphere: { centre: is.optional(is.THREE_NUMBERS), radius: is.LENGTH },
  cylinder: { ...ENDS, radius: is.LENGTH },
  cone: {
    ...ENDS,
    radii: is.wants(
      'two radii, of which one may be 0',
      (radii) => is.isNumbers(radii, 2) && Math.min(...radii) >= 0 && Math.max(...radii) > 0,
    ),
  },
  torus: {
    centre: is.optional(is.THREE_NUMBERS),
    axis: is.optional(is.DIRECTION),
    radii: is.wants(
      "the ring's radius, and the tube's smaller one",
      (radii) => is.isNumbers(radii, 2) && radii[0] > radii[1] && radii[1] > 0,
    ),
  },
  sheet: { outline: OUTLINE, smooth: SMOOTH },
  extrusion: { outline: OUTLINE, smooth: SMOOTH, along: is.DIRECTION },
  loft: { outlines: is.listOf(OUTLINE, 2), smooth: SMOOTH },
  cut: MEMBERS,
  fuse: MEMBERS,
  intersect: MEMBERS,
  group: { of: is.listOf(checkSolid) },
  fillet: BLEND,
  chamfer: BLEND,
  model: { model: is.wants('a CadModel', isModel) },
};

const FINISH = is.allOptional({
  name: is.TEXT,
  rules: checkRules,
  turn: is.record({
    axis: is.DIRECTION,
    degrees: is.wants('a number', Number.isFinite),
    about: is.optional(is.THREE_NUMBERS),
  }),
  move: is.THREE_NUMBERS,
});

function checkSolid(value: unknown, path: string): void {
  is.wants('a shape, such as { shape: "sphere", radius: 1 }', is.isRecord)(value, path);
  const solid = value as Solid;
  const shape = is.wants(`one of ${Object.keys(FIELDS).join(', ')}`, (name) =>
    Object.hasOwn(FIELDS, name as string),
  );
  shape(solid.shape, `${path}.shape`);
  is.record({ shape, ...FIELDS[solid.shape], ...FINISH })(solid, path);
  const fault = faultOf(solid);
  if (fault) is.refuse(path, fault);
}

function faultOf(solid: Solid): string | false {
  if (solid.shape === 'box') return solid.from.some((x, k) => x === solid.to[k]) && 'is flat';
  if ('from' in solid) return distance3([...solid.from], [...solid.to]) === 0 && 'has no length';
  const outlines = (
    'outlines' in solid ? solid.outlines : 'outline' in solid ? [solid.outline] : []
  ) as Vector[][];
  if (outlines.some((own) => own.some((point, i) => i > 0 && distance3(point, own[i - 1]) === 0)))
    return 'has an outline that repeats a point';
  if (solid.shape === 'loft')
    return (
      solid.outlines.some(({ length }) => !solid.smooth && length !== solid.outlines[0].length) &&
      'has outlines with different numbers of corners'
    );
  if (!('outline' in solid)) return false;
  const [first, ...rest] = solid.outline as Vector[];
  const normal = polygonAreaVector(solid.outline as Vector[]);
  const size = Math.max(...rest.map((point) => distance3(point, first)));
  if (norm(normal) <= 1e-12 * size ** 2) return 'has an outline with no area';
  if (rest.some((point) => Math.abs(dot3(subtract(point, first), unit(normal))) > 1e-9 * size))
    return 'has an outline that is not in one plane';
  return (
    'along' in solid && Math.abs(dot3(unit([...solid.along]), unit(normal))) < 1e-9 && 'is flat'
  );
}

/** Twice the area of a polygon, along its normal. */
export function polygonAreaVector([first, ...rest]: Vector[]): Vector {
  let sum = ZERO;
  for (let i = 1; i < rest.length; i++)
    sum = plusScaled(sum, 1, cross3(subtract(rest[i - 1], first), subtract(rest[i], first)));
  return sum;
}

export function checkedSolid(value: Solid | CadModel): Solid {
  const solid = isModel(value) ? ({ shape: 'model', model: value } as const) : value;
  checkSolid(solid, 'the solid');
  return solid;
}

export async function solidAt(
  design: Design,
  parameters: Record<string, number>,
  name: string = 'The design',
): Promise<Solid> {
  try {
    return checkedSolid(await design({ ...parameters }));
  } catch (cause) {
    if (cause instanceof CavitasError && cause.code === 'aborted') throw cause;
    const reason = cause instanceof CavitasError ? cause.message : `its function threw ${cause}`;
    throw new CavitasError('invalid-geometry', `${name}: ${reason}`, { cause });
  }
}

/** What `turn` and `move` come to; null without either. */
export function solidPlacement({ turn, move }: Solid): Placement | null {
  if (!turn && !move) return null;
  const { axis = [0, 0, 1], degrees = 0, about = ZERO } = turn ?? {};
  const [way, angle] = [unit([...axis]), radians(degrees)];
  const images = COORDINATE_AXES.map((basis, k) => {
    const across = plusScaled(scale(basis, Math.cos(angle)), Math.sin(angle), cross3(way, basis));
    return plusScaled(across, (1 - Math.cos(angle)) * way[k], way);
  });
  const placement = { rotation: transpose(images), translation: ZERO } as Placement;
  const translation = subtract([...about], turned(placement, [...about]));
  return { ...placement, translation: plusScaled(translation, 1, [...(move ?? ZERO)]) };
}
