import { expect, test } from 'vitest';
import {
  CavitasError,
  generate,
  type GenerateOptions,
  type Mesh,
  type Surrogate,
} from '../../../src/index.js';
import { simplices } from '../../support/expect-valid.js';
import { brick, circle, polyline, rectangle, shell, together } from '../../support/meshed.js';
import { block, meshOf } from '../../support/meshes.js';
import { sampled } from '../../support/modeller.js';
import { mapped, pointsOf, sphere } from '../../support/shapes.js';

const cube = shell([0, 0, 0], [1, 1, 1]);

async function faultOf(geometry: Mesh | Surrogate | null, options: GenerateOptions = {}) {
  const error = await generate(geometry, { backend: 'cpu', ...options }).catch((error) => error);
  expect(error).toBeInstanceOf(CavitasError);
  const { code, message, mesh } = error as CavitasError;
  return {
    code,
    message,
    mesh,
    place: /\((-?\d[^)]*)\)/.exec(message)?.[1].split(',').map(Number),
  };
}

test('a hole is named, placed and shown, also beside a sound body or in a far field', async () => {
  const whole = shell([0, 0, 0], [1, 1, 1], [4, 4, 4]);
  const points = pointsOf(whole);
  const isInHole = (node: number) =>
    points[node][2] === 1 && points[node][0] <= 0.25 && points[node][1] <= 0.25;
  const open = meshOf(
    points,
    block(
      'triangle',
      simplices(whole, 3)
        .map(({ nodes }) => nodes)
        .filter((nodes) => !nodes.every(isInHole)),
      7,
    ),
  );
  open.tagNames = [{ dimension: 2, tag: 7, name: 'lid' }];
  const cases: [Mesh, GenerateOptions][] = [
    [open, {}],
    [open, { farfield: 'box' }],
    [together(open, shell([2, 0, 0], [3, 1, 1])), {}],
  ];
  for (const [geometry, options] of cases) {
    const { code, message, mesh, place } = await faultOf(geometry, options);
    expect(code).toBe('invalid-geometry');
    expect(message).toMatch(/open at .* face 7/);
    expect(Math.hypot(place![0] - 0.125, place![1] - 0.125, place![2] - 1)).toBeLessThan(0.2);
    expect(pointsOf(mesh!).every(([x, y, z]) => x < 0.75 && y < 0.75 && z > 0.5)).toBe(true);
  }
  expect((await faultOf(open)).message).toContain('("lid")');
});

test('an open cavity is not filled in silence', async () => {
  const inner = shell([0.3, 0.3, 0.3], [0.7, 0.7, 0.7]);
  const open = meshOf(
    pointsOf(inner),
    block(
      'triangle',
      simplices(inner, 3)
        .map(({ nodes }) => nodes)
        .slice(1),
      2,
    ),
  );
  expect((await faultOf(together(cube, open))).message).toMatch(/open at .* face 2/);
});

test('CAD with a face missing is open', async () => {
  const { surrogate } = await sampled((make) =>
    make.group(...make.faces(make.box([1, 1, 1])).slice(1)),
  );
  const { message, place } = await faultOf(surrogate);
  expect(message).toMatch(/open at .* face \d, face \d, face \d and face \d/);
  expect(place![0]).toBe(0);
});

test('surfaces that cross are placed on the crossing', async () => {
  const flat = await faultOf(together(cube, shell([0.5, 0.5, 0.5], [1.5, 1.6, 1.7])));
  expect(flat.message).toMatch(/crosses or touches itself/);
  expect(flat.place!.every((x) => x > 0.3 && x < 1.2)).toBe(true);
  const round = await faultOf(
    together(
      sphere(4),
      mapped(sphere(4), (x, y, z) => [x + 1, y, z]),
    ),
  );
  expect(Math.abs(round.place![0] - 0.5)).toBeLessThan(0.4);
  expect(simplices(round.mesh!, 3).length).toBeLessThan(500);
  expect((await faultOf(together(cube, shell([1, 1, 1], [2, 2, 2])))).place).toEqual([1, 1, 1]);
});

test('curves that are open or cross are placed', async () => {
  expect(
    await faultOf(
      polyline(
        [
          [0, 0],
          [1, 0],
          [1, 1],
          [0, 1],
        ],
        false,
      ),
    ),
  ).toMatchObject({ message: expect.stringMatching(/open at \(0, [01], 0\).* curve 1/) });
  expect(
    (await faultOf(together(rectangle([0, 0], [1, 1]), circle(0.3, 12, [1, 0.5], 2)))).message,
  ).toMatch(/crosses .* curve [12] and curve [12]/);
});

test('what is embedded must be inside, and what is kept must not cross', async () => {
  expect(
    (
      await faultOf(cube, {
        embed: [
          polyline(
            [
              [2, 0, 0],
              [3, 1, 1],
            ],
            false,
          ),
        ],
      })
    ).message,
  ).toMatch(/outside the region/);
  expect((await faultOf(cube, { keep: brick([0.5, 0.4, 0.3], [1.5, 0.6, 0.7]) })).message).toMatch(
    /crosses/,
  );
});

test.each<[GenerateOptions, RegExp]>([
  [{ gapLayers: 0 }, /gapLayers must be/],
  [{ surface: true, farfield: 'box' }, /does not go with/],
  [{ farfield: 'cone' as 'box' }, /one of box, sphere, not "cone"/],
  [{ farfield: { shape: 'sphere', size: 0.2 } }, /size must be a number above 0.5, not 0.2/],
  [{ farfield: { shape: 'box', bounds: [0, 0, 2, 2] } }, /6 numbers/],
  [{ farfield: { shape: 'box', bounds: [-1, -1, 0, 2, 2, 2] } }, /room around the bodies/],
  [{ freeze: [4] }, /no boundary element has the tag 4/],
  [{ order: 5 }, /from 1 to 4/],
  [{ keep: cube, order: 2 }, /order must be 1/],
])('%j is refused', async (options, message) => {
  expect(await faultOf(cube, options)).toMatchObject({
    code: 'invalid-option',
    message: expect.stringMatching(message),
  });
});

test('cells are no geometry, and a job can be cancelled while it fills', async () => {
  expect((await faultOf(brick([0, 0, 0], [1, 1, 1]))).message).toMatch(/has cells already/);
  expect((await faultOf(null)).message).toMatch(/no geometry/);
  const controller = new AbortController();
  expect(
    (await faultOf(cube, { signal: controller.signal, onProgress: () => controller.abort() })).code,
  ).toBe('aborted');
});
