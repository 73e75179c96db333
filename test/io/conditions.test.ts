import { expect, test } from 'vitest';
import { adapt, mend } from '../../src/index.js';
import { conditionIn } from '../../src/io/conditions.js';
import { box } from '../../src/mesh/box.js';

test.each([
  ['BCWallViscousIsothermal', 'BCWallViscousIsothermal', 'wall', '4000'],
  ['BCWallInviscid', 'BCWallInviscid', 'wall', '3000'],
  ['BCSymmetryPlane', 'BCSymmetryPlane', 'symmetryPlane', undefined],
  ['BCFarfield', 'BCFarfield', 'patch', '5000'],
  ['BCInflow', 'BCInflow', undefined, undefined],
  ['wall', 'BCWall', 'wall', '4000'],
  ['symmetry', 'BCSymmetryPlane', 'symmetry', undefined],
  ['patch', undefined, 'patch', undefined],
  ['empty', undefined, 'empty', undefined],
  ['3000', 'BCWallInviscid', 'wall', '3000'],
  ['6662', 'BCSymmetryPlane', 'symmetryPlane', '6662'],
  ['5050', 'BCFarfield', 'patch', '5050'],
  ['-1', undefined, undefined, '-1'],
  [undefined, undefined, undefined, undefined],
])('%s is %s in CGNS, %s in OpenFOAM and %s in a .mapbc', (condition, ...terms) => {
  const formats = ['cgns', 'foam', 'mapbc'] as const;
  expect(formats.map((format) => conditionIn(format, condition))).toEqual(terms);
});

test('mending and adapting keep a condition', async () => {
  const tagNames = [{ dimension: 1, tag: 1, name: 'floor', condition: 'BCWall' }];
  const mesh = { ...box(2, 2), tagNames };
  expect((await mend(mesh)).mesh.tagNames).toEqual(tagNames);
  for (const parts of [1, 2]) {
    const adapted = await adapt(mesh, { metric: 0.05, backend: 'cpu', parts });
    expect(adapted.mesh.tagNames).toEqual(tagNames);
  }
});
