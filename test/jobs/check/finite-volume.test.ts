import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { box, check, mend, type Mesh } from '../../../src/index.js';
import { curvedRing } from '../../support/curved-shapes.js';
import { block, meshOf, rows } from '../../support/meshes.js';
import { mixedGrid } from '../../support/mixed-grid.js';
import { wallLayers } from '../../support/refined.js';
import { ASKEW, mapped, randomStream, sphere, times } from '../../support/shapes.js';

const figuresOf = async (mesh: Mesh) => (await check(mesh, { backend: 'cpu' })).finiteVolume!;
const near = (value: number) => expect.closeTo(value, 7);

describe("check's finite-volume figures", () => {
  it.each([[[3, 2]], [[3, 2, 2]]])('gives the angle of a sheared grid of %j', async (counts) => {
    const shear = Math.tan((75 * Math.PI) / 180);
    const place = (i: number, j: number, k: number) =>
      [i + shear * j, j, k].slice(0, counts.length);
    const { innerFaces, nonOrthogonality, volumeRatio } = await figuresOf(
      mixedGrid(counts, { place }),
    );
    const [sheared, level] = counts.length === 2 ? [7, 0] : [14, 6];
    const cosine = (sheared * Math.cos(Math.atan(shear)) + level) / (sheared + level);
    expect(innerFaces).toBe(sheared + level);
    expect(nonOrthogonality).toEqual({
      largest: near(75),
      mean: near((180 * Math.acos(cosine)) / Math.PI),
      severe: sheared,
      severePercent: near((100 * sheared) / innerFaces),
    });
    expect(volumeRatio).toEqual({ largest: near(1), mean: near(1) });
  });

  it('gives the growth and the first height of layers, with an unused vertex or none', async () => {
    const mesh = meshOf(
      rows('0 0, 1 0, 1 0.1, 0 0.1, 1 0.4, 0 0.4'),
      block('quadrilateral', rows('0 1 2 3, 3 2 4 5')),
      block('line', [[0, 1]], 4),
    );
    mesh.tagNames = [{ dimension: 1, tag: 4, name: 'wall' }];
    const figures = await figuresOf(mesh);
    expect(figures.volumeRatio.largest).toBeCloseTo(3, 12);
    expect(figures.skewness).toEqual({ largest: near(0), severe: 0 });
    expect(figures.firstHeights).toEqual([
      { tag: 4, name: 'wall', facets: 1, least: near(0.1), median: near(0.1), most: near(0.1) },
      { tag: 5, facets: 5, least: near(0.3), median: near(1), most: near(1) },
    ]);
    const coordinates = Float64Array.of(9, 9, ...mesh.coordinates);
    const elements = mesh.elements.map((one) => ({ ...one, nodes: one.nodes.map((v) => v + 1) }));
    expect(await figuresOf({ ...mesh, coordinates, elements })).toEqual(figures);
  });

  it('measures heights along the normal, for prisms and for tetrahedra', async () => {
    for (const simplices of [false, true]) {
      const [wall] = (await figuresOf(mend(wallLayers(), { simplices }).mesh)).firstHeights;
      expect(wall).toMatchObject({ tag: 5, facets: 32 });
      expect(wall.median / 1e-6).toBeCloseTo(Math.cos(Math.PI / 32), 7);
    }
  });

  it('does not depend on numbering, scale or direction', async () => {
    const property = fc.asyncProperty(fc.nat(1e6), async (seed) => {
      const gridOf = (numbering?: number) => {
        const random = randomStream(seed);
        const shifts = Array.from({ length: 81 }, () => 0.4 * random());
        const place = (...at: number[]) =>
          at.map((x, k) => x + shifts[k + 3 * at[0] + 9 * at[1] + 27 * at[2]]);
        return mixedGrid([2, 2, 2], { seed: numbering, place, isHalved: (i) => i === 0 });
      };
      const moved = mapped(gridOf(seed), (...point) => times(ASKEW, point).map((x) => 1e3 * x));
      const [plain, other] = [await figuresOf(gridOf()), await figuresOf(moved)];
      expect(other.nonOrthogonality.mean).toBeCloseTo(plain.nonOrthogonality.mean, 8);
      expect(other.skewness.largest).toBeCloseTo(plain.skewness.largest, 8);
      expect(other.volumeRatio.largest).toBeCloseTo(plain.volumeRatio.largest, 8);
      expect(other.firstHeights[0].median).toBeCloseTo(1e3 * plain.firstHeights[0].median, 6);
    });
    await fc.assert(property, { seed: 20, numRuns: 10 });
  });

  it('has plain numbers for one cell, and none for a surface, curved cells or space-time', async () => {
    expect(await figuresOf(mixedGrid([1, 1, 1]))).toMatchObject({
      innerFaces: 0,
      nonOrthogonality: { largest: 0, mean: 0, severePercent: 0 },
      volumeRatio: { largest: 1, mean: 1 },
    });
    for (const mesh of [sphere(2), await curvedRing(2, 2, 2), box(1, 1, 1, 1)])
      expect(await figuresOf(mesh)).toBeUndefined();
  });
});
