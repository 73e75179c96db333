import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readSurrogate, writeSurrogate } from '../../src/kernel/surrogate/surrogate-file.js';
import { surrogateToMesh } from '../../src/kernel/surrogate/surrogate-mesh.js';
import { gluedNetworkOf, networkOf, surrogateOf } from '../../src/kernel/surrogate/surrogate.js';
import {
  evaluatePatch,
  inspectNetwork,
  measureNetwork,
  vectorAt,
} from '../support/network-checks.js';

/** A cube of 1 inch less a cylinder, as version 1 saved it. It must open in every release. */
const STORED = new Uint8Array(
  readFileSync(new URL('fixtures/version-1.surrogate', import.meta.url)),
);
const open = (bytes: Uint8Array) => readSurrogate(bytes, { name: 'part.surrogate' });

test('a file of version 1 opens', () => {
  const surrogate = open(STORED);
  const network = networkOf(surrogate);
  expect(surrogate.unit).toBe('in');
  expect(surrogate.error).toBeGreaterThan(0);
  expect(inspectNetwork(network)).toEqual({ faults: [], openSides: 0 });
  expect(measureNetwork(network).volume).toBeCloseTo(1 - Math.PI / 16, 4);
  expect([network.faces.length, network.curves.length, network.corners.length]).toEqual([
    7, 15, 10,
  ]);
  expect([network.faces[0].name, network.bodyNames]).toEqual(['Düse', ['block']]);
});

test('a file of version 2 opens, with its glued bodies', () => {
  const surrogate = open(readFileSync(new URL('fixtures/version-2.surrogate', import.meta.url)));
  const glued = gluedNetworkOf(surrogate)!;
  expect(measureNetwork(networkOf(surrogate)).volume).toBeCloseTo(5, 9);
  expect([networkOf(surrogate).faces.length, glued.faces.length]).toEqual([12, 12]);
  expect(glued.faces.filter(({ beyond }) => beyond)).toMatchObject([{ body: 1, beyond: 2 }]);
  expect(open(writeSurrogate(surrogate))).toEqual(surrogate);
});

test('saving, cloning and opening at any offset change nothing', () => {
  const surrogate = open(STORED);
  const bytes = writeSurrogate(structuredClone(surrogate));
  expect(open(Uint8Array.of(0, ...bytes).subarray(1))).toEqual(surrogate);
});

test('a unit converts the coordinates and the error', () => {
  const surrogate = readSurrogate(STORED, { unit: 'mm' });
  expect(measureNetwork(networkOf(surrogate)).volume / 25.4 ** 3).toBeCloseTo(1 - Math.PI / 16, 4);
  expect(surrogate).toMatchObject({ unit: 'mm', error: 25.4 * open(STORED).error });
});

test('any cut, and any changed bit, is an error that names the file', () => {
  const property = fc.property(fc.nat(STORED.length - 1), fc.nat(7), (at, bit) => {
    expect(() => open(STORED.subarray(0, at))).toThrow(/^part\.surrogate: /);
    expect(() => open(STORED.with(at, STORED[at] ^ (1 << bit)))).toThrow(/^part\.surrogate: /);
  });
  fc.assert(property, { seed: 5, numRuns: 300 });
  expect(() => open(STORED.subarray(0, 500))).toThrow(`cut off at byte 500 of ${STORED.length}`);
});

test('a newer file says so', () => {
  expect(() => open(STORED.with(8, 3))).toThrow(/has version 3, and this release reads up to 2/);
});

test('a file with a good checksum and bad contents is refused', () => {
  const network = networkOf(open(STORED));
  const saved = (change: object) => writeSurrogate(surrogateOf({ ...network, ...change }));
  expect(() => open(saved({ patchVertices: network.patchVertices.with(4, 9999) }))).toThrow(
    /entry 4 of patchVertices is 9999/,
  );
  expect(() => open(saved({ points: network.points.with(2, NaN) }))).toThrow(
    /entry 2 of points is NaN/,
  );
  expect(() =>
    open(saved({ segmentVertices: network.segmentVertices.with(1, network.segmentVertices[0]) })),
  ).toThrow(/repeats a vertex/);
  expect(() => open(saved({ faces: [{ tag: 'one' }] }))).toThrow(/header/);
});

test('something else is not taken for a surrogate', () => {
  expect(() => writeSurrogate({} as never)).toThrow(/not a Surrogate/);
});

test("the P3 mesh has shared Lagrange points in Gmsh's order, with tags and names", () => {
  const surrogate = open(STORED);
  const network = networkOf(surrogate);
  const { coordinates, elements, tagNames } = surrogateToMesh(surrogate);
  const [triangles, lines, corners] = elements;
  const thirds = [
    [0, 0],
    [3, 0],
    [0, 3],
    [1, 0],
    [2, 0],
    [2, 1],
    [1, 2],
    [0, 2],
    [0, 1],
    [1, 1],
  ];
  triangles.nodes.forEach((node, i) => {
    const [s, t] = thirds[i % 10];
    const { point } = evaluatePatch(network, Math.floor(i / 10), s / 3, t / 3);
    expect(vectorAt(coordinates, node)).toEqual(point.map((x) => expect.closeTo(x, 13)));
  });
  const patches = triangles.tags.length;
  expect(coordinates.length / 3).toBe(network.points.length / 3 + 2 * 1.5 * patches + patches);
  for (let i = 0; i < lines.nodes.length; i += 4) {
    const [start, , near, far] = [...lines.nodes.subarray(i, i + 4)].map((node) =>
      vectorAt(coordinates, node),
    );
    const reach = (point: number[]) => Math.hypot(...point.map((x, k) => x - start[k]));
    expect(reach(near)).toBeLessThan(reach(far));
  }
  expect([triangles, lines, corners].map(({ tags }) => new Set(tags).size)).toEqual([7, 15, 10]);
  expect(tagNames).toEqual([{ dimension: 2, tag: 1, name: 'Düse' }]);
});
