// `check` gives the figures that OpenFOAM's `checkMesh` does.
import { expect, test } from 'vitest';
import { check, mend, type Mesh } from '../../src/index.js';
import { flip } from '../../src/mesh/mend/orient.js';
import { mixedGrid } from '../support/mixed-grid.js';
import { house, wallLayers } from '../support/refined.js';
import { randomStream } from '../support/shapes.js';
import { checkMesh } from './check-mesh.js';

function shakenGrid(counts: number[], amount: number, squash = 1): Mesh {
  const random = randomStream(7);
  const place = (...at: number[]) =>
    at.slice(0, counts.length).map((x, k) => (x + amount * (random() - 0.5)) * (k ? 1 : squash));
  return mixedGrid(counts, { seed: 3, place, isHalved: (i, j) => (i + 2 * j) % 3 === 0 });
}

/** Hexahedra and prisms on a saddle, 1e5 times as wide as high, and far from the origin. */
const warpedLayers = () =>
  mixedGrid([4, 4, 6], {
    place: (i, j, k) => [100 + i + 0.03 * j * j, j, 50 + 0.02 * i * j + 1e-5 * 2 ** k],
    isHalved: (i) => i > 1,
  });

async function expectSameFigures(ours: Mesh, solid: Mesh) {
  const { finiteVolume, cells } = await check(ours, { backend: 'cpu' });
  const { innerFaces, invertedFaces, nonOrthogonality, skewness, volumeRatio } = finiteVolume!;
  const theirs = await checkMesh(solid);
  const near = (value: number) => expect.closeTo(value, 5 - Math.log10(1 + value));
  expect({ ...theirs, log: '' }).toEqual({
    cells,
    innerFaces,
    negativeVolumes: 0,
    wronglyOrientedFaces: invertedFaces,
    facesPast70: nonOrthogonality.severe,
    largestNonOrthogonality: near(nonOrthogonality.largest),
    meanNonOrthogonality: near(nonOrthogonality.mean),
    largestSkewness: near(skewness.largest),
    facesPastSkewness4: skewness.severe,
    largestVolumeRatio: near(volumeRatio.largest),
    log: '',
  });
  return theirs;
}

test.each([
  ['every shape', () => mend(house()).mesh],
  ['prisms stretched 1e6 to 1', () => mend(wallLayers()).mesh],
  ['thin warped layers', warpedLayers],
  ['a shaken grid', () => shakenGrid([5, 4, 3], 0.6)],
  ['its tetrahedra', () => mend(shakenGrid([5, 4, 3], 0.6), { simplices: true }).mesh],
])('checkMesh agrees on %s', async (_, make) => {
  const mesh = make();
  await expectSameFigures(mesh, mesh);
});

test('checkMesh counts the same faces past 70 degrees in a squashed grid', async () => {
  const mesh = shakenGrid([5, 4, 3], 0.6, 0.05);
  expect((await expectSameFigures(mesh, mesh)).facesPast70).toBeGreaterThan(10);
});

test('checkMesh counts the same skew faces where layers zigzag', async () => {
  const place = (i: number, j: number, k: number) => [i + 20 * (k % 2), j, k + 0.01 * i * j];
  const mesh = mixedGrid([3, 3, 3], { place });
  expect((await expectSameFigures(mesh, mesh)).facesPastSkewness4).toBeGreaterThan(0);
});

test('checkMesh counts the same wrongly oriented faces at a dart', async () => {
  const place = (i: number, j: number, k: number) => (i * j === 1 ? [0.1, 0.12, k] : [i, j, k]);
  const mesh = mixedGrid([2, 2, 2], { place });
  expect((await expectSameFigures(mesh, mesh)).wronglyOrientedFaces).toBeGreaterThan(0);
});

test("an extruded mesh has its markers as patches, and the planar mesh's figures", async () => {
  const planar = shakenGrid([8, 6], 0.4);
  planar.tagNames = [{ dimension: 1, tag: 3, name: 'wall' }];
  const { mesh } = mend(planar, { extrude: true });
  const { log } = await expectSameFigures(planar, mesh);
  expect(log).toMatch(/Mesh has 2 geometric/);
  for (const patch of [/ wall +28 /, / front +64 /, / back +64 /]) expect(log).toMatch(patch);
  expect(log).not.toMatch(/defaultFaces/);
  expect(log).toMatch(/Mesh OK/);
});

test('checkMesh is shown cells that are inside out', async () => {
  const mesh = shakenGrid([3, 3, 3], 0.2);
  const elements = mesh.elements.map((block) =>
    flip(block, new Uint8Array(block.tags.length).fill(1)),
  );
  const { negativeVolumes, wronglyOrientedFaces, cells } = await checkMesh({ ...mesh, elements });
  expect(negativeVolumes).toBe(cells);
  expect(wronglyOrientedFaces).toBeGreaterThan(cells);
});
