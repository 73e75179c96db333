import { expect, test } from 'vitest';
import { box } from '../../src/mesh/box.js';
import { workplace } from '../support/command.js';
import { SQUARE_MESH } from '../support/medit.js';

test.each(['cpu', 'gpu'])('check on the %s gives the figures of a known mesh', async (backend) => {
  const { cavitas } = await workplace({ 'a.mesh': box(2, 2) });
  const { status, stdout } = cavitas(`check a.mesh --size 0.6 --backend ${backend} --json`);
  expect(status).toBe(0);
  const near = (value: number) => expect.closeTo(value, 5);
  expect(JSON.parse(stdout)).toMatchObject({
    valid: true,
    backend,
    vertices: 9,
    cells: 8,
    conformity: {
      edges: 16,
      unit: 100,
      lmin: near(0.5 / 0.6),
      lmax: near(Math.SQRT1_2 / 0.6),
      qmin: near(Math.sqrt(3) / 2),
    },
  });
});

test('check draws both histograms', async () => {
  const { stdout } = (await workplace({ 'a.mesh': box(2, 2) })).cavitas('check a.mesh --size 0.5');
  const [, lengths, qualities] = stdout.split('\n\n');
  expect(lengths).toMatch(/^Edge length in the metric\n[^]* 12 +75\.0% +#{40}\n/);
  expect(qualities).toMatch(/^Cell quality[^]* 8 +100\.0% +#{40}\n/);
});

test("check prints a finite-volume solver's figures", async () => {
  const { stdout } = (await workplace({ 'a.mesh': box(2, 2) })).cavitas('check a.mesh');
  expect(stdout).toMatch(/^faces .* worst 26\.6°; 0 of 8 inner faces \(0%\) are past 70°$/m);
  expect(stdout).toMatch(/^marker +4: first height 0\.5 to 0\.5, median 0\.5$/m);
});

test('an invalid mesh exits 1, and the report lists its faults', async () => {
  const { cavitas } = await workplace({ 'a.mesh': SQUARE_MESH.replace('0.0 1.25', '1.0 0.1') });
  const { status, stdout, stderr } = cavitas('check a.mesh --json');
  expect(status).toBe(1);
  const faults = [expect.stringContaining('tangled')];
  expect(JSON.parse(stdout)).toMatchObject({ valid: false, faults, conformity: null });
  expect(stderr).toMatch(/^cavitas: a.mesh: triangle 1 and triangle 2 are tangled.*\n$/);
});
