import { parseNumber, wants } from '../../../core/schema.js';

/** A plane on which one coordinate is constant. In 2D it is a line. */
export interface Plane {
  axis: number;
  position: number;
  /** 1 if the greater coordinates are kept, and -1 if the lesser. */
  side: number;
}

export const PLANE = wants<string>(
  'x, y or z, or a form such as -y or y=0.5',
  (value) => typeof value === 'string' && planeNamed(value) !== undefined,
  { noun: 'plane', parse: String },
);

export function planeNamed(text: string): Plane | undefined {
  const [, sign, letter, typed = '0'] = /^([+-]?)([xyz])(?:=(.*))?$/.exec(text) ?? [];
  const position = parseNumber(typed) + 0;
  if (!letter || !Number.isFinite(position)) return undefined;
  return { axis: 'xyz'.indexOf(letter), position, side: sign === '-' ? -1 : 1 };
}

export function planeName({ axis, position }: Plane): string {
  return `the symmetry plane ${'xyz'[axis]} = ${position}`;
}

/** Positive on the side that is kept. */
export function heightOf(plane: Plane, points: ArrayLike<number>, at: number = 0): number {
  return plane.side * (points[at + plane.axis] - plane.position);
}

/** The box around a box and its mirror image. */
export function withMirrorImage(box: Float64Array, { axis, position }: Plane): Float64Array {
  const reach = Math.max(position - box[axis], box[3 + axis] - position);
  return box.with(axis, position - reach).with(3 + axis, position + reach);
}
