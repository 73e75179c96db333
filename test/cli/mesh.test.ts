import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { workplace } from '../support/command.js';
import { expectValid, measureByTag, simplices } from '../support/expect-valid.js';
import { brick, expectHeld, expectNear, polyline, shell } from '../support/meshed.js';
import { block, meshOf } from '../support/meshes.js';
import { pointsOf } from '../support/shapes.js';

const cube = shell([0, 0, 0], [1, 1, 1]);

test('an STL file becomes tetrahedra, with no options', async () => {
  const { cavitas, mesh } = await workplace({ 'cube.STL': cube });
  const { status, stdout } = cavitas('mesh cube.STL -o cube.msh');
  expect(status).toBe(0);
  expect(stdout).toMatch(/region {4}1.*: \d+ cells, measuring 1\n/);
  expectValid(await mesh('cube.msh'));
});

test('a far field, kept cells and an embedded curve go together', async () => {
  const keep = brick([2, 0, 0], [3, 1, 1], [2, 2, 2]);
  const { cavitas, mesh } = await workplace({
    'cube.obj': cube,
    'keep.mesh': keep,
    'wire.mesh': polyline(
      [
        [0, 2, 0],
        [3, 2, 1],
      ],
      false,
      3,
    ),
  });
  const { stdout } = cavitas(
    'mesh cube.obj -o out.mesh --farfield-bounds -2,-2,-2,5,4,3 --keep keep.mesh --embed wire.mesh --size 0.5 --hmax 2 --json',
  );
  expect(JSON.parse(stdout).regions).toMatchObject([{ name: 'fluid' }]);
  const result = await mesh('out.mesh');
  expectValid(result);
  expectHeld(result, keep, 4);
  expectNear(measureByTag(result)[1], 210 - 1);
});

test('a half model keeps the side that is asked for', async () => {
  const { cavitas, mesh } = await workplace({ 'cube.obj': cube });
  cavitas('mesh cube.obj -o out.su2 --farfield-bounds -2,-2,-2,3,3,3 --symmetry -y=0.5 --size 0.5');
  const result = await mesh('out.su2');
  expectValid(result);
  const { tag } = result.tagNames!.find(({ name }) => name === 'symmetry')!;
  expectNear(measureByTag(result, 3)[tag], 25 - 1);
  expect(Math.max(...pointsOf(result).map(([, y]) => y))).toBe(0.5);
});

test('an open surface leaves no mesh, and a file that shows the place', async () => {
  const open = meshOf(
    pointsOf(cube),
    block(
      'triangle',
      simplices(cube, 3)
        .map(({ nodes }) => nodes)
        .slice(1),
    ),
  );
  const { cavitas, mesh, folder } = await workplace({ 'open.stl': open });
  const { status, stderr } = cavitas('mesh open.stl -o out.mesh.gz');
  expect(status).toBe(1);
  expect(stderr).toMatch(/open\.stl: the boundary is open at \(.*\n.*out\.fault\.vtk/);
  expect(simplices(await mesh('out.fault.vtk'), 3).length).toBeGreaterThan(2);
  expect(existsSync(join(folder, 'out.mesh.gz'))).toBe(false);
  expect(cavitas('mesh open.stl -o out.mesh --surface').status).toBe(0);
  for (const flags of [
    '--farfield cone',
    '--farfield-size 3',
    '--symmetry y',
    '--farfield --symmetry w',
    '--gap-layers 1.5',
    '--first-height 1',
  ])
    expect(cavitas(`mesh open.stl -o out.mesh ${flags}`).status).toBe(2);
  expect(cavitas('mesh -o out.mesh').status).toBe(2);
});
