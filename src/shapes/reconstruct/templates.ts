// The shapes that a section may be recognised as.
import type { Pair } from '../../math/vector.js';

export interface SectionTemplate {
  /** Whether its height may differ from its width. */
  stretches: boolean;
  /** Whether it has a web, as a share of its width, and flanges, as a share of its height. */
  isThin?: boolean;
  isRound?: boolean;
  /** Anticlockwise, within the square from −1 to 1. */
  corners(web: number, flange: number): Pair[];
}

const ROUND = Array.from({ length: 32 }, (_, k): Pair => [
  Math.cos((k * Math.PI) / 16),
  Math.sin((k * Math.PI) / 16),
]);

/** From the coordinates of a polygon whose sides run along x and y in turn. */
function stepped(...values: number[]): Pair[] {
  return values.map((value, k) => (k % 2 ? [values[k - 1], value] : [value, values.at(k - 1)!]));
}

function thin(corners: SectionTemplate['corners']): SectionTemplate {
  return { stretches: true, isThin: true, corners };
}

const SECTIONS = {
  circle: { stretches: false, isRound: true, corners: () => ROUND },
  ellipse: { stretches: true, isRound: true, corners: () => ROUND },
  rectangle: { stretches: true, corners: () => stepped(1, 1, -1, -1) },
  triangle: {
    stretches: true,
    corners: (): Pair[] => [
      [1, -1],
      [0, 1],
      [-1, -1],
    ],
  },
  I: thin((w, f) =>
    stepped(1, 2 * f - 1, w, 1 - 2 * f, 1, 1, -1, 1 - 2 * f, -w, 2 * f - 1, -1, -1),
  ),
  T: thin((w, f) => stepped(w, 1 - 2 * f, 1, 1, -1, 1 - 2 * f, -w, -1)),
  L: thin((w, f) => stepped(1, 2 * f - 1, 2 * w - 1, 1, -1, -1)),
  channel: thin((w, f) => stepped(1, 2 * f - 1, 2 * w - 1, 1 - 2 * f, 1, 1, -1, -1)),
  cross: thin((w, f) => stepped(w, -f, 1, f, w, 1, -w, f, -1, -f, -w, -1)),
} satisfies Record<string, SectionTemplate>;

export type TemplateName = keyof typeof SECTIONS;
export const TEMPLATES: Record<TemplateName, SectionTemplate> = SECTIONS;
export const TEMPLATE_NAMES = Object.keys(TEMPLATES) as TemplateName[];
