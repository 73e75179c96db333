import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readSurrogate } from '../../src/kernel/surrogate/surrogate-file.js';
import { networkOf } from '../../src/kernel/surrogate/surrogate.js';
import { box } from '../../src/mesh/box.js';
import { workplace } from '../support/command.js';
import { brepOf, cubeCylinder } from '../support/modeller.js';
import { measureNetwork } from '../support/network-checks.js';

async function withLooseFaces() {
  const loose = await brepOf((make) => make.group(...make.looseFaces(cubeCylinder(make))));
  return workplace({
    'loose.brep': Buffer.from(loose).toString(),
    'old.step': 'as it was',
    'cut.step': 'ISO-10303-21;\nHEADER;',
  });
}

const volumeIn = (folder: string, name: string) =>
  measureNetwork(networkOf(readSurrogate(readFileSync(join(folder, name))))).volume;

test('heal says what it did, and its output is sound', async () => {
  const { cavitas } = await withLooseFaces();
  const first = cavitas('heal loose.brep -o part.step --unit in');
  expect(first).toMatchObject({ status: 0, stderr: '' });
  expect(first.stdout).toMatch(
    /^wrote +part\.step: 1 solid, 7 faces\n.*volume 0\.80365, in in\nfound +30 free edges.*\nchanged +sewed 7 faces, ending 30 free edges\nremains +nothing\n/,
  );

  const second = cavitas('heal part.step -o part.igs --json');
  expect(JSON.parse(second.stdout)).toMatchObject({
    unit: 'in',
    found: [],
    changes: [],
    solids: 1,
    files: ['part.igs'],
  });
});

test('surrogate saves CAD, and exports what was saved as a P3 mesh', async () => {
  const { cavitas, folder, mesh } = await withLooseFaces();
  const report = JSON.parse(
    cavitas('surrogate loose.brep -o part.surrogate --unit mm --json').stdout,
  );
  expect(report).toMatchObject({ unit: 'mm', curves: 15, unresolved: 0, healing: { solids: 1 } });
  expect(report.error).toBeLessThan(2e-6);
  expect(report.notes).toEqual([expect.stringMatching(/^loose\.brep: healing sewed 7 faces/)]);
  expect(volumeIn(folder, 'part.surrogate')).toBeCloseTo(1 - Math.PI / 16, 6);

  expect(cavitas('surrogate part.surrogate -o part.mesh').status).toBe(0);
  const triangles = (await mesh('part.mesh')).elements.find(({ type }) => type === 'triangle');
  expect(triangles).toMatchObject({ order: 3, tags: { length: report.patches } });
});

test("surrogate takes a mesh's boundary", async () => {
  const { cavitas, folder } = await workplace({ 'cube.mesh': box(2, 2, 2) });
  expect(cavitas('surrogate cube.mesh -o cube.surrogate').stdout).toMatch(
    /6 faces, 12 curves, 8 corners/,
  );
  expect(volumeIn(folder, 'cube.surrogate')).toBeCloseTo(1, 12);
});

test('a failure names its cause, and leaves the old output', async () => {
  const { cavitas, text } = await withLooseFaces();
  expect(cavitas('heal cut.step -o old.step')).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringMatching(/^cavitas: cut\.step, line 2: the file is cut off/),
  });
  expect(text('old.step')).toBe('as it was');
  expect(cavitas('heal loose.brep -o part.obj').stderr).toMatch(/part\.obj: name it \.step/);
  expect(cavitas('surrogate absent.step -o part.surrogate').stderr).toMatch(
    /absent\.step cannot be read/,
  );
  expect(cavitas('heal loose.brep -o part.step --unit furlong').status).toBe(2);
});
