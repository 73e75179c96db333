// Flags that have two names, and errors that name a flag as it was typed.
import { expect, test } from 'vitest';
import { box } from '../../src/mesh/box.js';
import { workplace } from '../support/command.js';
import { withFields } from '../support/fields.js';
import { sphere } from '../support/shapes.js';

const SQUARE = withFields(box(8, 8), { u: (x) => x, v: (_, y) => y });

async function outputsOf(mesh, command, ...choices) {
  const { cavitas, text } = await workplace({ 'a.vtu': mesh });
  return choices.map((flags) => {
    const { status, stderr } = cavitas(`${command} a.vtu -o b.msh --backend cpu ${flags}`);
    expect(status, stderr).toBe(0);
    return text('b.msh');
  });
}

test.each(['--level-set u', '--front u --across 0.02 --along 0.2'])(
  'with %s, --iso and --level are one flag',
  async (contour) => {
    const choices = ['--iso 0.3', '--level 0.3', '--level 0.6'].map((one) => `${contour} ${one}`);
    const [iso, level, other] = await outputsOf(SQUARE, 'adapt', ...choices);
    expect(iso).toBe(level);
    expect(iso).not.toBe(other);
  },
);

test('given together, --iso is for the level set and --level for the front', async () => {
  const { cavitas } = await workplace({ 'a.vtu': SQUARE });
  const both = 'adapt a.vtu -o b.msh --json --iso 0.3 --level 0.6 --level-set u';
  const { stdout } = cavitas(`${both} --front v --across 0.02 --along 0.2`);
  expect(JSON.parse(stdout).regions[0].measure).toBeCloseTo(0.3, 9);
  expect(cavitas(both)).toMatchObject({ status: 2, stderr: expect.stringMatching(/one flag/) });
});

test('with --order, --tolerance means --deviation', async () => {
  const choices = ['--tolerance 0.01', '--deviation 0.01', '--deviation 0.001'];
  const [old, named, finer] = await outputsOf(
    sphere(2),
    'mesh',
    ...choices.map((flag) => `--surface --size 2 --order 2 ${flag}`),
  );
  expect(old).toBe(named);
  expect(finer).not.toBe(named);
});

test.each([
  'worker --redis nonsense',
  'worker --cluster nonsense',
  'adapt a.vtu -o b.msh --size 1 --parts 2 --redis nonsense',
  'adapt a.vtu -o b.msh --size 1 --parts 2 --cluster nonsense',
])('"%s" takes its word as the address of Redis', async (line) => {
  const { status, stderr } = (await workplace({ 'a.vtu': SQUARE })).cavitas(line);
  expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringMatching(/redis:\/\//) });
});

test.each([
  ['adapt a.vtu -o b.msh --size 1 --hmin 2 --hmax 1', '--hmin must be at most --hmax'],
  ['mesh a.vtu -o b.msh --surface --gap-layers 2', /--gap-layers applies .* with --surface/],
  ['adapt a.vtu -o b.msh --size 1 --max-elements 1000.5', 'a whole number above 0'],
  ['adapt a.vtu -o b.msh --size 1 --clustr x', 'Did you mean --cluster?'],
  ['pack -o b.msh', 'give --spheres or --cylinders'],
])('"%s" is refused in the words of its flags', async (line, message) => {
  const { status, stderr } = (await workplace({ 'a.vtu': SQUARE })).cavitas(line);
  expect(status).toBe(2);
  expect(stderr).toMatch(message);
});

test.each(['--iso', '--level'])('an empty side of a level set names %s', async (flag) => {
  const { cavitas } = await workplace({ 'a.vtu': SQUARE });
  const { stderr } = cavitas(`adapt a.vtu -o b.msh --level-set u ${flag} 9`);
  expect(stderr).toContain(`give ${flag} between those`);
});
