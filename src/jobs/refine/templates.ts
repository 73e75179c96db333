// How each kind of element is split, worked out once on a reference element.
import { sumOf } from '../../math/numbers.js';
import { orientation3 } from '../../math/predicates.js';
import { distance } from '../../math/vector.js';
import type { ElementType } from '../../mesh/mesh.js';
import { digitLists, SHAPES } from '../../mesh/shapes.js';

export interface Template {
  /** For each node, its weights on the corners. They are exact, being sums of powers of a half. */
  weights: number[][];
  /** The nodes of the pieces, by their type. */
  pieces: Map<ElementType, number[]>;
}

interface Element {
  type: ElementType;
  corners: number[][];
}

/** Even orders of a tetrahedron's corners. Each is split along the line from its edge 01 to its edge 23. */
const TETRAHEDRON_TURNS = digitLists('0123 0231 0312');

/** The pieces that hold no corner. Each of their corners is the mean of some of the whole's. */
const MIDDLES: Partial<Record<ElementType, [ElementType, string][]>> = {
  triangle: [['triangle', '12 20 01']],
  tetrahedron: ['02 03', '03 13', '13 12', '12 02'].map((side) => ['tetrahedron', `01 23 ${side}`]),
  prism: [
    ['prism', '12 20 01 1254 0352 0143'],
    ['prism', '1254 0352 0143 45 53 34'],
  ],
  pyramid: [
    ['pyramid', '04 34 24 14 0123'],
    ...['01 04 14', '12 14 24', '23 24 34', '30 34 04'].map((side): [ElementType, string] => [
      'tetrahedron',
      `${side} 0123`,
    ]),
  ],
};

/** Shapes that tell a new tetrahedron's shortest diagonal and its sense. Sommerville's splits into eight like itself. */
const REFERENCES: Partial<Record<ElementType, number[][]>> = {
  tetrahedron: [
    [0, 0, 0],
    [2, 0, 0],
    [1, 1, 1],
    [1, -1, 1],
  ],
  pyramid: digitLists('000 200 220 020 111'),
};

export function templateOf(type: ElementType, levels: number): Template {
  const { corners: count } = SHAPES[type];
  const corners = Array.from({ length: count }, (_, k) =>
    Array.from({ length: count }, (_, j) => +(j === k)),
  );
  let elements: Element[] = [{ type, corners }];
  for (let level = 0; level < levels && type !== 'point'; level++)
    elements = elements.flatMap(halved).map((element) => tidied(element, REFERENCES[type]));

  const template: Template = { weights: [], pieces: new Map() };
  const nodeOfKey = new Map<string, number>();
  for (const element of elements) {
    if (!template.pieces.has(element.type)) template.pieces.set(element.type, []);
    for (const weights of element.corners) {
      const key = weights.join();
      if (!nodeOfKey.has(key)) nodeOfKey.set(key, template.weights.push(weights) - 1);
      template.pieces.get(element.type)!.push(nodeOfKey.get(key)!);
    }
  }
  return template;
}

/** At each corner a copy of half the size, and what those leave in the middle. */
function halved({ type, corners }: Element): Element[] {
  const { edges, faces } = SHAPES[type];
  const all = [...corners.keys()];
  const spans = [...all.map((k) => [k]), ...edges, ...faces, all];
  const mean = (some: number[]): number[] =>
    corners[0].map((_, j) => sumOf(some, (k) => corners[k][j]) / some.length);
  const copies = all.map((corner) => ({
    type,
    corners: all.map((k) => mean(spans.find((span) => span.includes(corner) && span.includes(k))!)),
  }));
  const middles = (MIDDLES[type] ?? []).map(([own, text]) => ({
    type: own,
    corners: digitLists(text).map(mean),
  }));
  return [...copies, ...middles];
}

function tidied(element: Element, reference: number[][] = []): Element {
  if (element.type !== 'tetrahedron') return element;
  const placeOf = (weights: number[]): number[] =>
    [0, 1, 2].map((axis) => sumOf(weights, (weight, k) => weight * reference[k][axis]));
  const points = Float64Array.from(element.corners.flatMap(placeOf));
  const [a, b, c, d] = bestTurn(points, [0, 1, 2, 3]);
  const order = orientation3(points, 0, 3, 6, 9) > 0 ? [a, b, c, d] : [b, a, c, d];
  return { ...element, corners: order.map((k) => element.corners[k]) };
}

const [near, far] = [new Float64Array(3), new Float64Array(3)];

/** The turn of a tetrahedron whose inner diagonal is shortest, which keeps its pieces in shape. */
export function bestTurn(points: Float64Array, corners: ArrayLike<number>): number[] {
  let [best, shortest] = [TETRAHEDRON_TURNS[0], Infinity];
  for (const turn of TETRAHEDRON_TURNS) {
    for (let axis = 0; axis < 3; axis++) {
      near[axis] = points[3 * corners[turn[0]] + axis] + points[3 * corners[turn[1]] + axis];
      far[axis] = points[3 * corners[turn[2]] + axis] + points[3 * corners[turn[3]] + axis];
    }
    const length = distance(near, 0, far, 0);
    if (length < shortest) [best, shortest] = [turn, length];
  }
  return best;
}
