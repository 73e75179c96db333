import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { cutIntoSimplices } from '../../src/mesh/cut-into-simplices.js';
import { CutPatterns } from '../../src/mesh/cutting/patterns.js';
import { mendMesh } from '../../src/mesh/mend/mend.js';
import { cellBlocks, cellCount, nodeCount, type Mesh } from '../../src/mesh/mesh.js';
import { simplicesOfFacet } from '../../src/mesh/mixed-cells.js';
import { expectValid, measureByTag } from '../support/expect-valid.js';
import { block, blockOf, meshOf, rows, rowsOf } from '../support/meshes.js';
import { mixedGrid } from '../support/mixed-grid.js';
import { atNodes, linear } from '../support/parts.js';
import { house, wallLayers } from '../support/refined.js';
import { randomStream } from '../support/shapes.js';

const keyOf = (nodes: number[]) => nodes.toSorted((a, b) => a - b).join();
const seeds = fc.integer({ min: 1, max: 1e6 });
const forSeeds = (numRuns: number, test: (seed: number) => void) =>
  fc.assert(fc.property(seeds, test), { seed: 20, numRuns });

/** Cuts a mesh, and checks that each simplex lies on the nodes of its parent, or on a new one. */
function cut(mesh: Mesh): Mesh {
  const { mesh: result, parentOfCell } = cutIntoSimplices(mesh);
  expectValid(result);
  expect(result.coordinates.subarray(0, mesh.coordinates.length)).toEqual(mesh.coordinates);
  const parents = cellBlocks(mesh).flatMap(rowsOf);
  const strays = rowsOf(cellBlocks(result)[0]).filter((nodes, cell) =>
    nodes.some((node) => node < nodeCount(mesh) && !parents[parentOfCell[cell]].includes(node)),
  );
  expect(strays).toEqual([]);
  return result;
}

describe('cutIntoSimplices', () => {
  it('knows every triangulation of a pyramid, a prism and a cube', () => {
    const types = ['pyramid', 'prism', 'hexahedron'] as const;
    expect(types.map((type) => CutPatterns.of(type).ofMask.flat().length)).toEqual([2, 6, 74]);
  });

  it('keeps the volumes, tags, flags, names and fields of every shape', () => {
    const mesh = mendMesh(house()).mesh;
    blockOf(mesh, 'prism').required = Uint8Array.of(1);
    mesh.tagNames = [{ dimension: 3, tag: 2, name: 'porch' }];
    const values = Float64Array.of(10, 20, 30, 40);
    mesh.fields = { p: { at: 'cells', kind: 'scalar', components: 1, values } };
    const result = cut(mesh);
    const { tags, required } = blockOf(result, 'tetrahedron');
    expect(measureByTag(result)[1]).toBeCloseTo(1, 12);
    expect(measureByTag(result)[2]).toBeCloseTo(0.5, 12);
    expect([...required!]).toEqual([...tags].map((tag) => +(tag === 2)));
    expect([...result.fields!.p.values]).toEqual([...tags].map((tag) => 10 * tag));
    expect(result.tagNames).toEqual(mesh.tagNames);
  });

  it('cuts quadrilaterals through their least nodes where that is sound', () => {
    for (const mesh of [mendMesh(wallLayers()).mesh, mixedGrid([3, 3, 3], { seed: 5 })]) {
      const wanted = rowsOf(blockOf(mesh, 'quadrilateral')).flatMap(simplicesOfFacet).map(keyOf);
      const result = cut(mesh);
      expect(rowsOf(blockOf(result, 'triangle')).map(keyOf)).toEqual(
        expect.arrayContaining(wanted),
      );
      expect(nodeCount(result)).toBe(nodeCount(mesh));
    }
  });

  it.each([
    ['in the plane', '0 0, 2 1, 0 2, 1 1'],
    ['with a straight corner', '0 0, 2 1, 0 2, 1e-14 1'],
    ['on a surface', '0 0 0, 2 1 2, 0 2 0, 1 1 1'],
  ])('takes the other diagonal of a dart %s', (_, points) => {
    const mesh = mendMesh(meshOf(rows(points), block('quadrilateral', [[0, 1, 2, 3]]))).mesh;
    expect(rowsOf(blockOf(cut(mesh), 'triangle')).map(keyOf)).toEqual(['1,2,3', '0,1,3']);
  });

  it('aligns the diagonals through stacks of hexahedra that are thinner than their warp', () => {
    forSeeds(10, (seed) => {
      const place = (i: number, j: number, k: number) => [i, j, 0.1 * i * j + 1e-6 * k];
      const mesh = mixedGrid([3, 3, 20], { seed, place });
      expect(nodeCount(cut(mesh))).toBe(nodeCount(mesh));
    });
  });

  it('cuts shaken grids of prisms and hexahedra', () => {
    forSeeds(40, (seed) => {
      const random = randomStream(seed);
      const place = (...at: number[]) => at.map((x) => x + 0.7 * (random() - 0.5));
      const mesh = mixedGrid([3, 3, 3], { seed, place, isHalved: (i, j) => (i + j) % 3 === 0 });
      expect(cellCount(cut(mesh))).toBeGreaterThanOrEqual(3 * cellCount(mesh));
    });
  });

  it.each([[[1, 1, 1]], [[1, 2, 3]], [[3, 3, 3]]])('cuts periodic sides of %j alike', (counts) => {
    forSeeds(15, (seed) => {
      const isHalved = () => seed % 2 === 0;
      const result = cut(mixedGrid(counts, { seed, isHalved, periodic: [0, 1, 2] }));
      const triangles = rowsOf(blockOf(result, 'triangle'));
      for (const pairs of result.periodic!) {
        const [sources, images] = [0, 1].map((side) => pairs.filter((_, at) => at % 2 === side));
        const on = (side: Uint32Array) =>
          triangles
            .map((nodes) => nodes.map((node) => side.indexOf(node)))
            .filter((places) => !places.includes(-1))
            .map(keyOf);
        expect(on(sources).length).toBeGreaterThan(1);
        expect(on(sources).sort()).toEqual(on(images).sort());
      }
    });
  });

  it('adds a node, with its fields, to a prism whose diagonals must run round it', () => {
    const corner = (k: number, z: number) => [
      Math.cos((2 * Math.PI * k) / 3),
      Math.sin((2 * Math.PI * k) / 3),
      z,
    ];
    const points = [0, 1].flatMap((z) => [0, 1, 2].map((k) => corner(k, z)));
    // A turn of a third takes each side to the next.
    const periodic = [Uint32Array.of(0, 1, 1, 2, 2, 0, 3, 4, 4, 5, 5, 3)];
    const mesh = mendMesh(meshOf(points, block('prism', [[0, 1, 2, 3, 4, 5]]))).mesh;
    const result = cut({ ...mesh, periodic, fields: { u: atNodes(mesh, linear) } });
    expect([nodeCount(result), cellCount(result)]).toEqual([7, 8]);
    expect(result.fields!.u.values[6]).toBeCloseTo(atNodes(result, linear).values[6], 12);
  });

  it('names a tangled cell, and refuses a curved one', () => {
    const bowTie = meshOf(rows('0 0, 3 0, 0 1, 1 1'), block('quadrilateral', [[0, 1, 2, 3]]));
    expect(() => cutIntoSimplices(mendMesh(bowTie).mesh)).toThrow(/quadrilateral 1 .* is tangled/);
    const curved = { ...bowTie, elements: [{ ...bowTie.elements[0], order: 2 }] };
    expect(() => cutIntoSimplices(curved)).toThrow(/has a quadrilateral of order 2/);
  });
});
