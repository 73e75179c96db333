import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { box, mend, type Mesh } from '../../src/index.js';
import { measuresOf } from '../../src/mesh/element-measures.js';
import { cellBlocks } from '../../src/mesh/mesh.js';
import { cross, dot, minus } from '../support/expect-curved.js';
import { expectValid, measureByTag } from '../support/expect-valid.js';
import { block, blockOf, rowsOf } from '../support/meshes.js';
import { mixedGrid } from '../support/mixed-grid.js';
import { mapped, pointsOf, sphere } from '../support/shapes.js';

const grid = (seed?: number) =>
  mixedGrid([3, 2], { seed, isHalved: (i) => i === 1, periodic: [0] });
const measures = (mesh: Mesh) => cellBlocks(mesh).flatMap((cells) => [...measuresOf(mesh, cells)]);

describe('mend with extrude', () => {
  it('makes a layer that needs no mending, with a cell over each cell', () => {
    const thicknesses = fc.double({ min: 1e-6, max: 1e3, noNaN: true });
    const property = fc.property(fc.nat(1e6), thicknesses, (seed, extrude) => {
      const { mesh } = mend(grid(seed), { extrude });
      expect(mend(mesh)).toEqual({ mesh, notes: [] });
      const areas = measures(mesh).map((volume) => expect.closeTo(volume / extrude, 9));
      expect(measures(grid(seed))).toEqual(areas);
      const { mesh: cut } = mend(grid(seed), { extrude, simplices: true });
      expectValid(cut);
      expect(measureByTag(cut, 3)[3] / extrude).toBeCloseTo(10, 9);
    });
    fc.assert(property, { seed: 20, numRuns: 25 });
  });

  it('carries names, flags and periodic pairs, and gives the sides names of their own', () => {
    const planar = grid();
    blockOf(planar, 'line').required = new Uint8Array(10).fill(1);
    planar.elements.push(block('point', [[0]], 7));
    planar.tagNames = [{ dimension: 1, tag: 3, name: 'front' }];
    const { mesh, notes } = mend(planar, { extrude: 2 });
    expect(mesh.tagNames).toEqual([
      { dimension: 2, tag: 3, name: 'front' },
      { dimension: 2, tag: 8, name: 'front_2' },
      { dimension: 2, tag: 9, name: 'back' },
    ]);
    expect(notes).toEqual(['the name "front" is taken, so that side is "front_2"']);
    const { tags, required } = blockOf(mesh, 'quadrilateral');
    expect([...required!]).toEqual([...tags].map((tag) => +(tag === 3)));
    expect(blockOf(mesh, 'line')).toEqual({
      ...block('line', [[0, 12]], 7),
      sharp: Uint8Array.of(1),
    });
    expect([...mesh.periodic![0]]).toEqual([0, 3, 4, 7, 8, 11, 12, 15, 16, 19, 20, 23]);
  });

  it('turns every facet outward', () => {
    const { mesh } = mend(grid(4), { extrude: 2, simplices: true });
    const points = pointsOf(mesh);
    for (const nodes of rowsOf(blockOf(mesh, 'triangle'))) {
      const [a, b, c] = nodes.map((node) => minus(points[node], [1.5, 1, 1]));
      expect(dot(a, cross(b, c))).toBeGreaterThan(0);
    }
  });

  it('gives vectors and tensors their third dimension', () => {
    const planar = grid();
    const filled = (count: number) => Float64Array.from({ length: count }, (_, k) => k + 1);
    planar.fields = {
      u: { at: 'nodes', kind: 'vector', components: 2, values: filled(24) },
      stress: { at: 'cells', kind: 'symmetric', components: 3, values: filled(24) },
    };
    const { u, stress } = mend(planar, { extrude: true }).mesh.fields!;
    expect([...u.values.subarray(33, 39)]).toEqual([23, 24, 0, 1, 2, 0]);
    expect([...stress.values.subarray(42)]).toEqual([22, 23, 24, 0, 0, 0]);
  });

  it('scales the default thickness with the mesh, and starts from its own z', () => {
    const { mesh, notes } = mend(
      mapped(box(1, 1), (x, y) => [300 * x, 400 * y, 7]),
      { extrude: true },
    );
    expect(pointsOf(mesh).map(([, , z]) => z)).toEqual([7, 7, 7, 7, 12, 12, 12, 12]);
    expect(notes).toEqual(['extruded by 5']);
  });

  it.each([
    [box(1, 1, 1), true, /cells of dimension 3/],
    [sphere(2), true, /surface in space/],
    [box(1, 1), 0, /extrude must be a thickness above 0, not 0/],
    [mapped(box(1, 1), (x, y) => [x, y, 1]), 1e-20, /too thin/],
  ])('refuses what cannot be extruded (%#)', (mesh, extrude, message) => {
    expect(() => mend(mesh, { extrude })).toThrow(message);
  });
});
