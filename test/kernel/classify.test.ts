import { expect, test } from 'vitest';
import { prepare } from '../../src/engine/problem.js';
import { ComputeContext } from '../../src/gpu/compute-context.js';
import { surrogateOfMesh, type Mesh } from '../../src/index.js';
import { entityAt } from '../../src/kernel/surrogate/patches.js';
import { mendMesh } from '../../src/mesh/mend/mend.js';
import { block, meshOf } from '../support/meshes.js';
import { pointsOf } from '../support/shapes.js';

function classified(mesh: Mesh, shape: Mesh) {
  const options = { geometry: surrogateOfMesh(shape), backend: 'cpu' } as const;
  return ComputeContext.using({}, {}, async (context) => {
    context.expectCells(1);
    return (await prepare(context, mesh, options, mendMesh(mesh))).classify();
  });
}

/** Quadrilaterals between rows of points at y = 0 and y = 1, as triangles with a tag for each. */
function strips(profile: number[][], tags: number[]) {
  const points = profile.flatMap(([x, z]) => [0, 1].map((y) => [x, y, z]));
  const pair = (k: number) => [
    [2 * k, 2 * k + 2, 2 * k + 3],
    [2 * k, 2 * k + 3, 2 * k + 1],
  ];
  return meshOf(points, ...tags.map((tag, k) => block('triangle', pair(k), tag)));
}

test('a narrow face keeps its triangles beside one that is a million times as wide', async () => {
  const mesh = strips(
    [
      [-1e4, 0],
      [-1, 0],
      [0, 0.1],
      [2e-4, 0.1],
    ],
    [1, 2, 3],
  );
  const { patches, patchOfTriangle, features } = await classified(mesh, mesh);
  const tags = [...patchOfTriangle].map(
    (patch) => entityAt(patches, patches.entityOfPatch[patch]).tag,
  );
  expect(tags).toEqual([...features.triangles.tags.view()]);
});

test('an edge that runs close beside a thin trailing edge is not taken for it', async () => {
  const wedge = strips(
    [
      [-1, 0.1],
      [0, 0],
      [-1, -0.1],
    ],
    [1, 2],
  );
  const near = [
    [-1e-3, 0.25, 1e-4],
    [-1e-3, 0.75, 1e-4],
  ];
  const points = [...pointsOf(wedge), ...near, [0, 0.5, 0]];
  const upper = [
    [0, 2, 6],
    [2, 8, 6],
    [6, 8, 7],
    [8, 3, 7],
    [7, 3, 1],
    [0, 6, 7],
    [0, 7, 1],
  ];
  const lower = [
    [2, 4, 8],
    [8, 4, 5],
    [8, 5, 3],
  ];
  // The cap spans both faces, so they count as one, with the trailing edge as its crease.
  const mesh = meshOf(points, block('triangle', [...upper, ...lower, [0, 4, 2]], 1));
  const { edges } = (await classified(mesh, wedge)).features;
  const ends = [...edges.nodes.view()];
  const features = ends.flatMap((v, at) => (at % 2 ? [] : [v, ends[at + 1]].sort().join()));
  expect(features).toEqual(expect.arrayContaining(['2,8', '3,8']));
  expect(features).not.toContain('6,7');
});
