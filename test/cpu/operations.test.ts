// Each scored operation by itself, judged from the plain meshes before and after it.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { attempt } from '../../src/cpu/edge-work.js';
import { COLLAPSE, DONE, SPLIT, SWAP } from '../../src/cpu/layout.js';
import { box } from '../../src/mesh/box.js';
import type { Mesh } from '../../src/mesh/mesh.js';
import { engineFor } from '../support/engine.js';
import { expectValid, measureByTag, pointOf, simplices } from '../support/expect-valid.js';
import { range, ring } from '../support/faceted.js';
import { block, meshOf } from '../support/meshes.js';
import { mapped, pointsOf, pointsOnTag, randomStream, withRegions } from '../support/shapes.js';

type Engine = ReturnType<typeof engineFor>;
type Attempt = (engine: Engine, a: number, b: number) => boolean;

const onEdge =
  (work: number): Attempt =>
  ({ operator, stages }, a, b) =>
    attempt(operator, work, stages.explore, a, b) === DONE;

const ATTEMPTS = {
  split: onEdge(SPLIT),
  collapse: onEdge(COLLAPSE),
  swap: onEdge(SWAP),
  smooth: ({ work, stages }, a) => work.simdFor(stages.explore).move(a, work.vertices.count) > 0,
} satisfies Record<string, Attempt>;

/** The side x = 0, whose facets are required. */
const FROZEN_TAG = 1;
const STEPS = 20;

/** A box of two regions, shaken too little to invert a cell. Every side stays flat. */
function randomBox(divisions: number[], random: () => number): Mesh {
  const regular = withRegions(box(...divisions), (x) => (x < 2 / 3 ? 1 : 2));
  const mesh = mapped(regular, (...point) =>
    point.map((x, axis) => {
      const isOnSide = x === 0 || x === 1 || (axis === 0 && x === 2 / 3);
      return isOnSide ? x : x + (0.3 * (random() - 0.5)) / divisions[axis];
    }),
  );
  const [facets, cells] = mesh.elements;
  const required = Uint8Array.from(facets.tags, (tag) => +(tag === FROZEN_TAG));
  return { ...mesh, elements: [{ ...facets, required }, cells] };
}

const cellsOf = (mesh: Mesh) => simplices(mesh, mesh.dimension + 1).map(({ nodes }) => nodes);
const distance = (p: number[], q: number[]) => Math.hypot(...p.map((x, axis) => x - q[axis]));

// Vertices are renumbered after each operation, so these go by coordinates.
const keyOf = (mesh: Mesh, node: number) => String(pointOf(mesh, node));

function pointsOnlyIn(mesh: Mesh, other: Mesh): number[][] {
  const keys = new Set(pointsOf(other).map(String));
  return pointsOf(mesh).filter((point) => !keys.has(String(point)));
}

const shellOf = (mesh: Mesh, ends: number[][]) =>
  cellsOf(mesh).filter((cell) =>
    ends.every((end) => cell.some((node) => pointOf(mesh, node).every((x, k) => x === end[k]))),
  );

function elementsOf(mesh: Mesh, size: number, onlyTag?: number): string[] {
  const keys = pointsOf(mesh).map(String);
  return simplices(mesh, size)
    .filter(({ tag }) => tag === (onlyTag ?? tag))
    .map(({ nodes, tag }) => `${tag}: ${nodes.map((node) => keys[node]).toSorted()}`)
    .toSorted();
}

function expectInvariants(before: Mesh, after: Mesh, isDone: boolean) {
  const { dimension } = before;
  for (const size of [dimension, dimension + 1]) {
    if (!isDone) expect(elementsOf(after, size)).toEqual(elementsOf(before, size));
    else {
      const [found, wanted] = [after, before].map((mesh) => measureByTag(mesh, size));
      expect(Object.keys(found)).toEqual(Object.keys(wanted));
      for (const tag in wanted) expect(found[tag]).toBeCloseTo(wanted[tag], 12);
    }
  }
  if (!isDone) return;
  for (const side of range(2 * dimension)) {
    const heights = pointsOnTag(after, dimension, side + 1).map((point) => point[side >> 1]);
    expect(new Set(heights)).toEqual(new Set([side & 1]));
  }
  expect(elementsOf(after, dimension, FROZEN_TAG)).toEqual(
    elementsOf(before, dimension, FROZEN_TAG),
  );
  expectValid(after);
}

interface Change {
  before: Mesh;
  after: Mesh;
  /** Of the edge that was worked on. */
  ends: number[][];
  /** The cells that had that edge. */
  shell: number[][];
  addedCells: number;
}

/** Tries an operation on random edges of random meshes, and shows `judge` each change it makes. */
function forEachChange(
  divisions: number[],
  size: number,
  attempt: Attempt,
  judge: (change: Change) => void,
) {
  const counts = { done: 0, refused: 0 };
  const property = fc.property(fc.noBias(fc.nat()), (seed) => {
    const random = randomStream(seed);
    const take = <T>(items: T[]) => items.splice(Math.floor(random() * items.length), 1)[0];
    const engine = engineFor(randomBox(divisions, random), size);
    let before = engine.result();
    for (let step = 0; step < STEPS; step++) {
      const cell = take(cellsOf(before));
      const edge = [take(cell), take(cell)];
      const isDone = attempt(engine, edge[0], edge[1]);
      const after = engine.result();
      counts[isDone ? 'done' : 'refused']++;
      expectInvariants(before, after, isDone);
      if (isDone) {
        const ends = edge.map((node) => pointOf(before, node));
        const addedCells = cellsOf(after).length - cellsOf(before).length;
        judge({ before, after, ends, shell: shellOf(before, ends), addedCells });
      }
      before = after;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 6, endOnFailure: true });
  expect(counts.done).toBeGreaterThan(5);
  expect(counts.refused).toBeGreaterThan(5);
}

describe.each([
  ['triangles', [6, 4]],
  ['tetrahedra', [3, 2, 2]],
])('among %s, keeping measures, tags and frozen facets', (_, divisions) => {
  test('a split puts one vertex in the middle of the edge, and halves each cell on it', () => {
    forEachChange(divisions, 0.2, ATTEMPTS.split, ({ before, after, ends, shell, addedCells }) => {
      const added = pointsOnlyIn(after, before);
      expect([added.length, pointsOnlyIn(before, after).length]).toEqual([1, 0]);
      for (const end of ends) {
        expect(distance(added[0], end)).toBeCloseTo(distance(ends[0], ends[1]) / 2, 12);
        expect(shellOf(after, [added[0], end])).toHaveLength(shell.length);
      }
      expect(addedCells).toBe(shell.length);
    });
  });

  test('a collapse removes one end of the edge, and the cells on it', () => {
    forEachChange(divisions, 1, ATTEMPTS.collapse, ({ before, after, ends, shell, addedCells }) => {
      const removed = pointsOnlyIn(before, after);
      expect([removed.length, pointsOnlyIn(after, before).length]).toEqual([1, 0]);
      expect(ends).toContainEqual(removed[0]);
      expect(addedCells).toBe(-shell.length);
    });
  });

  test('a swap removes the edge, and keeps every vertex', () => {
    forEachChange(divisions, 0.3, ATTEMPTS.swap, ({ before, after, ends, shell, addedCells }) => {
      expect([...pointsOnlyIn(before, after), ...pointsOnlyIn(after, before)]).toEqual([]);
      expect(shellOf(after, ends)).toEqual([]);
      // The polygon around an edge in space has two triangles fewer than corners.
      const corners = new Set(shell.flat()).size - 2;
      const joined = before.dimension === 2 ? 1 : corners - 2;
      expect(shell.length + addedCells).toBe(2 * joined);
    });
  });

  test('smoothing moves one vertex by less than half the size, and keeps its cells', () => {
    const size = 0.3;
    forEachChange(divisions, size, ATTEMPTS.smooth, ({ before, after, ends, addedCells }) => {
      const arrived = pointsOnlyIn(after, before);
      expect(pointsOnlyIn(before, after)).toEqual([ends[0]]);
      expect([arrived.length, addedCells]).toEqual([1, 0]);
      expect(distance(arrived[0], ends[0])).toBeLessThan(size / 2);
      expect(linkOf(after, arrived[0])).toEqual(linkOf(before, ends[0]));
    });
  });
});

/** The facets opposite a vertex. */
function linkOf(mesh: Mesh, point: number[]): string[] {
  return shellOf(mesh, [point])
    .map((cell) => cell.map((node) => keyOf(mesh, node)).filter((key) => key !== String(point)))
    .map((keys) => String(keys.toSorted()))
    .toSorted();
}

test('where the size varies linearly, a split leaves two edges of one length in the metric', () => {
  const property = fc.property(fc.integer({ min: 1, max: 100 }), (hundredths) => {
    const sizeAt = (x: number) => 0.002 + (hundredths / 1000) * x;
    const input = box(1, 1);
    const { operator, result } = engineFor(input, sizeAt);
    operator.cavity.gather(0, 1);
    operator.propose(0, 1);
    expect(operator.split(0, 1)).toBe(true);
    const mesh = result();
    const [[x]] = pointsOnlyIn(mesh, input);
    // The integral of 1 / size is proportional to the logarithm of the ratio of the sizes.
    expect(Math.log(sizeAt(x) / sizeAt(0))).toBeCloseTo(Math.log(sizeAt(1) / sizeAt(x)), 10);
    expectValid(mesh);
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});

test('smoothing brings a vertex to the middle of a hexagon that is regular in the metric', () => {
  const offset = fc.integer({ min: -50, max: 50 }).map((k) => k / 100);
  const stretches = fc.integer({ min: 1, max: 1000 });
  const property = fc.property(offset, offset, stretches, (x, y, stretch) => {
    const fan = range(6).map((k) => [k, (k + 1) % 6, 6]);
    const points = [...ring(6), [x, y]].map((point) => [stretch * point[0], point[1]]);
    const input = meshOf(points, block('triangle', fan));
    const engine = engineFor(input, () => [stretch ** -2, 0, 1]);
    for (let sweep = 0; sweep < 20; sweep++) ATTEMPTS.smooth(engine, 6);
    const mesh = engine.result();
    const radii = pointsOf(mesh).map((point) => Math.hypot(point[0] / stretch, point[1]));
    expect(Math.min(...radii)).toBeLessThan(0.01);
    expectValid(mesh);
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});
