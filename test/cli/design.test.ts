import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { generate, writeSurrogate } from '../../src/index.js';
import { workplace } from '../support/command.js';
import { ball, block, COARSE, CUBE, cut, drill, surrogateOf } from '../support/designs.js';
import { expectValid, measureByTag } from '../support/expect-valid.js';
import { expectNear } from '../support/meshed.js';

const DESIGN = `export const parameters = { radius: 0.2 };
export default ({ radius }) => ({
  shape: 'cut',
  of: [
    { shape: 'box', from: [0, 0, 0], to: [1, 1, 1] },
    { shape: 'cylinder', from: [0.5, 0.5, -1], to: [0.5, 0.5, 2], radius, name: 'bore' },
  ],
});`;
const RULES = JSON.stringify({
  version: 1,
  rules: [{ faces: { touches: { faces: 'bore' } }, name: 'ends', tag: 20 }],
});
const QUICK = '--tolerance 0.05 --backend cpu';

test('a design is built, listed, meshed by its attributes, differentiated and moved', async () => {
  const { cavitas, mesh } = await workplace({ 'part.mjs': DESIGN, 'rules.json': RULES });
  expect(cavitas('build part.mjs --set radius=0.25 --unit m -o part.step').stdout).toBe(
    'wrote     part.step: 7 faces\n',
  );
  const listing = cavitas('faces part.step --attributes rules.json').stdout;
  expect(listing).toMatch(
    /^faces +name +kind +area +radius +centre +direction +body +given +touches faces\n/,
  );
  expect(listing).toMatch(/\n7 +bore +cylinder +1\.5708 +0\.25 +0\.5, 0\.5, 0\.5 /);

  expect(
    cavitas(`mesh part.step --attributes rules.json --size 0.25 ${QUICK} -o part.msh`).status,
  ).toBe(0);
  expectNear(measureByTag(await mesh('part.msh'), 3)[20], 2 - Math.PI / 8, 0.02);
  const adapted = cavitas(
    `adapt part.msh --geometry part.step --attributes rules.json ${QUICK} -o next.msh`,
  );
  expect(adapted).toMatchObject({ status: 0, stderr: '' });

  const velocities = cavitas(
    'velocities part.mjs part.msh --set radius=0.25 -o velocities.vtu --json',
  );
  expect(JSON.parse(velocities.stdout)).toMatchObject({
    differencedNodes: 0,
    largestSpeeds: { radius: expect.closeTo(1, 6) },
  });
  const moved = cavitas('morph velocities.vtu --displacement radius --scale -0.05 -o moved.vtu');
  expect(moved.stdout).toMatch(/moved +by up to 0\.05, with the connectivity kept/);
  expectNear(measureByTag(await mesh('moved.vtu'))[1], 1 - 0.04 * Math.PI, 0.02);
});

test("a design's module shares the library's errors with the command", async () => {
  const library = new URL('../../dist/index.js', import.meta.url);
  const { cavitas } = await workplace({
    'part.mjs': `import { readMesh } from '${library}';
      export default () => readMesh(new Uint8Array(0), { name: 'hull.stl' });`,
  });
  const { stdout } = cavitas('build part.mjs -o part.step --json');
  // Any other error is introduced by "its function threw".
  expect(JSON.parse(stdout).error.message).toBe('part.mjs: hull.stl: the file is empty');
});

async function withVersions() {
  const solids = {
    box: CUBE,
    drilled: cut(CUBE, drill(0.5, 0.5, 0.1)),
    tall: block([1, 1, 2]),
    ball: ball(1),
  };
  const { mesh } = await generate(await surrogateOf(CUBE), { ...COARSE, metric: 0.15 });
  const place = await workplace({
    'box.mesh': mesh,
    'rules.json': RULES,
    'bad.json': '{"rules":[{"faces":1,"size":0}]}',
  });
  for (const [name, solid] of Object.entries(solids))
    writeFileSync(
      join(place.folder, `${name}.surrogate`),
      writeSurrogate(await surrogateOf(solid)),
    );
  return place;
}

test('diff, remesh and morph take two versions', async () => {
  const { cavitas, mesh } = await withVersions();
  const { faces } = JSON.parse(cavitas('diff box.surrogate drilled.surrogate --json').stdout);
  expect(['same', 'modified', 'added', 'removed'].map((change) => faces[change].length)).toEqual([
    4, 2, 1, 0,
  ]);
  expect(cavitas('diff box.surrogate drilled.surrogate').stdout).toMatch(
    /^faces +4 same, 2 modified, 1 added, 0 removed\n/,
  );

  const remeshed = cavitas(
    `remesh box.mesh --from box.surrogate --to drilled.surrogate ${QUICK} -o drilled.mesh`,
  );
  expect(remeshed.stdout).toMatch(/kept +\d+ cells, \d+\.\d%.*\n(.*\n)*new tag +7, on face 7/);
  expectValid(await mesh('drilled.mesh'));
  const morphed = cavitas(
    'morph box.mesh --from box.surrogate --to tall.surrogate --backend gpu -o tall.mesh --json',
  );
  expect(JSON.parse(morphed.stdout)).toMatchObject({ backend: 'gpu', replacedCells: 0 });
  expect(JSON.parse(morphed.stdout).traffic.dispatches).toBeGreaterThan(0);
  expectNear(measureByTag(await mesh('tall.mesh'))[1], 2);
});

test('what does not go together gets a message that says so', async () => {
  const { cavitas } = await withVersions();
  expect(cavitas('diff box.surrogate ball.surrogate').stdout).toMatch(
    /note: the models are unrelated/,
  );
  const cases: [string, number, RegExp][] = [
    [
      'remesh box.mesh --from box.surrogate --to ball.surrogate',
      1,
      /ball\.surrogate: the models are unrelated/,
    ],
    ['morph box.mesh --from box.surrogate --to drilled.surrogate', 1, /different topologies/],
    ['morph box.mesh --from box.surrogate', 2, /needs --from and --to, or --displacement/],
    ['mesh box.surrogate --attributes rules.json', 2, /needs a STEP, IGES or BREP file/],
    [
      'mesh box.surrogate --attributes bad.json',
      1,
      /bad\.json: rules\[0\]\.size must be a number above 0, not 0/,
    ],
  ];
  for (const [line, status, message] of cases)
    expect(cavitas(`${line} -o out.mesh`), line).toMatchObject({
      status,
      stderr: expect.stringMatching(message),
    });
});
