import fc from 'fast-check';
import { expect, test } from 'vitest';
import { facetNeighbours, facetRings, incidence } from '../../src/mesh/adjacency.js';

const VERTICES = 8;

/** Few vertices, so that facets are often shared by two cells or more. */
const soups = (size: number) =>
  fc.array(fc.uniqueArray(fc.nat(VERTICES - 1), { minLength: size, maxLength: size }), {
    maxLength: 30,
    size: 'max',
  });

test.each([2, 3, 4, 5])('neighbours of simplices with %i corners match a search', (size) => {
  fc.assert(
    fc.property(soups(size), (cells) => {
      const expected = cells.flatMap((cell, own) =>
        cell.map((_, k) => {
          const facet = cell.toSpliced(k, 1);
          const others = [...cells.keys()].filter(
            (other) => other !== own && facet.every((v) => cells[other].includes(v)),
          );
          return others.length > 1 ? -2 : (others[0] ?? -1);
        }),
      );
      expect([...facetNeighbours(Uint32Array.from(cells.flat()), size, VERTICES)]).toEqual(
        expected,
      );
    }),
    { seed: 2 },
  );
});

test.each([2, 3, 4, 5])('two simplices with %i corners are paired if oriented alike', (size) => {
  const isOdd = (cell: number[]) =>
    cell.flatMap((v, k) => cell.slice(k).filter((later) => later < v)).length % 2 === 1;
  const shuffles = (from: number) =>
    fc.shuffledSubarray(
      [...Array(size).keys()].map((k) => from + k),
      { minLength: size },
    );
  fc.assert(
    fc.property(shuffles(0), shuffles(1), (one, other) => {
      // In ascending order, they are oriented alike if they have an even count of corners.
      const areAlike = (isOdd(one) !== isOdd(other)) === (size % 2 === 1);
      const { arePaired } = facetRings(Uint32Array.of(...one, ...other), size, size + 1);
      expect(arePaired).toBe(areAlike);
    }),
    { seed: 4 },
  );
});

test('three triangles at one edge are not paired', () => {
  expect(facetRings(Uint32Array.of(0, 1, 2, 1, 0, 3, 1, 0, 4), 3, 5).arePaired).toBe(false);
});

test('incidence lists the simplices at each vertex, in order', () => {
  fc.assert(
    fc.property(soups(3), (cells) => {
      const { start, items } = incidence(Uint32Array.from(cells.flat()), 3, VERTICES);
      for (let v = 0; v < VERTICES; v++) {
        const expected = [...cells.keys()].filter((cell) => cells[cell].includes(v));
        expect([...items.subarray(start[v], start[v + 1])]).toEqual(expected);
      }
    }),
    { seed: 3 },
  );
});

test('a fan of 200,000 triangles round one vertex is matched', () => {
  const count = 200_000;
  const nodes = new Uint32Array(3 * count);
  for (let k = 0; k < count; k++) nodes.set([0, 1 + k, 1 + ((k + 1) % count)], 3 * k);
  const neighbours = facetNeighbours(nodes, 3, count + 1);
  const across = (at: number) => [-1, 1, count - 1][at % 3];
  const expected = (at: number) => (at % 3 ? (Math.floor(at / 3) + across(at)) % count : -1);
  expect(neighbours.findIndex((cell, at) => cell !== expected(at))).toBe(-1);
});
