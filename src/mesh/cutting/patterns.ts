// Every way to cut a cell into simplices on its own corners, found on the reference cell.
import { orientation3 } from '../../math/predicates.js';
import type { ElementType } from '../mesh.js';
import { digitLists, SHAPES } from '../shapes.js';

const REFERENCE_CORNERS: Partial<Record<ElementType, string>> = {
  pyramid: '000 200 220 020 111',
  prism: '000 100 010 001 101 011',
  hexahedron: '000 100 110 010 001 101 111 011',
};

/**
 * The patterns of one type of cell. Bit `k` of a mask is set where quadrilateral `k` has the
 * diagonal from its second corner to its fourth.
 */
export class CutPatterns {
  private static readonly ofType = new Map<ElementType, CutPatterns>();

  readonly quadrilaterals: number[][];
  /** For each mask, the triangles of the cell's faces. A solid's point outward. */
  readonly triangles: number[][][];
  /** For each mask, the corners of the simplices of each pattern, shortest first. Some have none. */
  readonly ofMask: Uint8Array[][];
  /** Every set of diagonals to flip, smallest first. */
  readonly flips: number[];

  private constructor(type: ElementType) {
    const { faces } = SHAPES[type];
    this.quadrilaterals = faces.filter((face) => face.length === 4);
    const masks = Array.from({ length: 1 << this.quadrilaterals.length }, (_, mask) => mask);
    this.triangles = masks.map((mask) =>
      faces.flatMap((face) => {
        if (face.length === 3) return [face];
        const [a, b, c, d] = face;
        const isFlipped = (mask >> this.quadrilaterals.indexOf(face)) & 1;
        return isFlipped
          ? [
              [b, c, d],
              [b, d, a],
            ]
          : [
              [a, b, c],
              [a, c, d],
            ];
      }),
    );
    const points = Float64Array.from(digitLists(REFERENCE_CORNERS[type] ?? '').flat());
    this.ofMask = this.triangles.map((triangles) =>
      (type === 'quadrilateral' ? [triangles.flat()] : fillings(points, triangles, 6))
        .map((pattern) => Uint8Array.from(pattern))
        .sort((a, b) => a.length - b.length),
    );
    const bitCount = (mask: number): number => mask.toString(2).replaceAll('0', '').length;
    this.flips = masks.sort((a, b) => bitCount(a) - bitCount(b));
  }

  static of(type: ElementType): CutPatterns {
    if (!this.ofType.has(type)) this.ofType.set(type, new CutPatterns(type));
    return this.ofType.get(type)!;
  }
}

/** Every set of at most `most` positive tetrahedra whose boundary is the `front`. */
function fillings(points: Float64Array, front: number[][], most: number): number[][] {
  if (front.length === 0) return [[]];
  if (front.length > 4 * most) return [];
  const [a, b, c] = front[0];
  const found: number[][] = [];
  for (let d = 0; 3 * d < points.length; d++) {
    if (!(orientation3(points, 3 * a, 3 * c, 3 * b, 3 * d) > 0)) continue;
    const rest = front.slice(1);
    for (const [p, q] of [
      [a, b],
      [b, c],
      [c, a],
    ]) {
      const met = rest.findIndex((face) => hasSide(face, q, p) && face.includes(d));
      if (met >= 0) rest.splice(met, 1);
      else rest.push([p, q, d]);
    }
    for (const others of fillings(points, rest, most - 1)) found.push([a, c, b, d, ...others]);
  }
  return found;
}

function hasSide(triangle: number[], from: number, to: number): boolean {
  return triangle.some((corner, k) => corner === from && triangle[(k + 1) % 3] === to);
}
