// The commands that carry a solver's files to another mesh.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { box, mend, type Mesh } from '../../src/index.js';
import { readFieldsFile, writeFieldsFile } from '../../src/index.node.js';
import { workplace } from '../support/command.js';
import { withFields } from '../support/fields.js';
import { withFlow } from '../support/flows.js';
import { pointsOf } from '../support/shapes.js';

const names = ['in', 'out', 'low', 'high'];
const SQUARE = {
  ...box(12, 12),
  tagNames: names.map((name, k) => ({ dimension: 1, tag: k + 1, name })),
};
const flowAt = (time: number) =>
  withFlow(
    SQUARE,
    (x) => time + x,
    (_, y) => [y * y, 0],
    () => 1,
  );
const ADJOINT = withFields(SQUARE, {
  Adjoint_Density: (x) => x,
  Adjoint_Momentum: (_, y) => [y, 0],
  Adjoint_Energy: () => 0,
  Sensitivity: () => [0, 0],
});

async function withRestarts(
  restarts: Record<string, Mesh>,
  files: Record<string, Mesh | string> = {},
) {
  const place = await workplace({ 'in.su2': SQUARE, ...files });
  for (const [name, mesh] of Object.entries(restarts))
    await writeFieldsFile(join(place.folder, name), mesh);
  return {
    ...place,
    fields: async (name: string) => (await readFieldsFile(join(place.folder, name))).fields,
    report: (line: string) => JSON.parse(place.cavitas(`${line} --json`).stdout),
  };
}

test.each(['--adjoint flow_adj_cl.dat', '--goal lift', '--goal lift --adjoint flow_adj.dat'])(
  'with %s the flow and the adjoint go to a file each',
  async (flags) => {
    const { report, fields } = await withRestarts({
      'flow.dat': flowAt(1),
      'flow_adj_cl.dat': ADJOINT,
    });
    const { files, status } = report(
      `adapt in.su2 --solution flow.dat ${flags} --cells 500 --max-stretch 5 -o next.su2`,
    );
    expect([status, ...files]).toEqual(['converged', 'next.su2', 'next.dat', 'next_adj_cl.dat']);
    expect(Object.keys(await fields('next.dat'))).toEqual(['Density', 'Momentum', 'Energy']);
    expect(Object.keys(await fields('next_adj_cl.dat'))).toEqual(Object.keys(ADJOINT.fields!));
    expect(
      report(`metric in.su2 --solution flow.dat ${flags} --complexity 100 -o m.sol`).complexity,
    ).toBeCloseTo(100, 0);
  },
);

test('every time level is carried over, under its own step', async () => {
  const { report, fields, mesh } = await withRestarts({
    'r_00019.dat': flowAt(1),
    'r_00020.dat': flowAt(2),
  });
  const { files, notes } = report(
    'adapt in.su2 --solution r_00019.dat --solution r_00020.dat --field Mach --cells 500 -o next.su2',
  );
  expect(files).toEqual(['next.su2', 'next.dat', 'next_00019.dat', 'next_00020.dat']);
  expect(notes).toEqual(['the metric follows "Mach" over 2 snapshots']);
  const points = pointsOf(await mesh('next.su2'));
  for (const [name, time] of [
    ['next_00019.dat', 1],
    ['next_00020.dat', 2],
  ] as const)
    expect([...(await fields(name)).Density.values]).toEqual(
      points.map(([x]) => expect.closeTo(time + x, 12)),
    );
});

test('snapshots whose fields take their files’ names go by the first', async () => {
  const [a, b] = [0.3, 0.7].map((at) => withFields(SQUARE, { u: (x) => Math.tanh(10 * (x - at)) }));
  const { report } = await withRestarts({ 'a.sol': a, 'b.sol': b });
  const { notes, files } = report(
    'adapt in.su2 --field a --cells 500 --snapshots a.sol b.sol -o next.su2',
  );
  expect([notes, files]).toEqual([['the metric follows "a" over 2 snapshots'], ['next.su2']]);
});

test.each([
  [
    'adapt in.su2 --solution r_00019.dat --solution r_00020.dat --size 1 -o r.su2',
    'over the input r_00019.dat',
  ],
  [
    'adapt in.su2 --solution r_flow.dat --goal drag --cells 99 -o r.su2',
    'over the input r_adj_cd.dat',
  ],
  [
    'adapt in.su2 --solution r_flow.dat --goal lift --cells 99 -o n.su2',
    'there is no r_flow_adj_cl.dat',
  ],
  [
    'adapt in.su2 --solution r_flow.dat --goal lift --adjoint r_adj_cd.dat --cells 99 -o n.su2',
    'not the adjoint of the lift',
  ],
  ['adapt in.su2 --adjoint r_adj_cd.dat --cells 99 -o n.su2', 'no field "Density"'],
  ['adapt in.su2 --size 1 --viscosity 1 -o n.su2', '--viscosity applies to --adjoint'],
  ['adapt in.su2 --size 1 --periodic in,low -o n.su2 --periodic in,top', 'no boundary named "top"'],
  ['transfer in.su2 in.su2 -o n.sol', 'no fields to transfer'],
  ['loop case.cfg --cells 99 -o mine', 'mine has a cycle-0 that no loop has recorded'],
  ['loop case.cfg --cells 99 -o later', 'needs a later Cavitas'],
  ['loop case.cfg --cells 99 -o run --goal drag', 'MARKER_MONITORING names none'],
  ['loop case.cfg --cells 99 -o run --goal drag --field Mach', 'either a --field or a --goal'],
])('%s is refused', async (line, message) => {
  const restarts = {
    'r_00019.dat': flowAt(1),
    'r_00020.dat': flowAt(2),
    'r_flow.dat': flowAt(1),
    'r_adj_cd.dat': ADJOINT,
  };
  const { folder, report } = await withRestarts(restarts, {
    'case.cfg': 'SOLVER= EULER\nMESH_FILENAME= in\n',
  });
  for (const name of ['mine/cycle-0', 'later']) mkdirSync(join(folder, name), { recursive: true });
  writeFileSync(join(folder, 'later', 'loop.json'), '{ "version": 2 }');
  expect(report(line).error.message).toContain(message);
  expect(existsSync(join(folder, 'mine', 'cycle-0'))).toBe(true);
});

test('transfer, distance and periodic markers go through files', async () => {
  const { report, fields, mesh } = await withRestarts(
    { 'flow.dat': flowAt(1) },
    { 'other.su2': box(5, 7) },
  );
  report('transfer in.su2 other.su2 --solution flow.dat --conservative -o other.dat');
  const points = pointsOf(await mesh('other.su2'));
  expect([...(await fields('other.dat')).Density.values]).toEqual(
    points.map(([x]) => expect.closeTo(1 + x, 12)),
  );
  expect(report('distance in.su2 --wall low,high -o d.solb').largestDistance).toBeCloseTo(0.5, 12);
  expect((await fields('d.solb')).d.values).toHaveLength(13 * 13);
  report('convert in.su2 out.msh --periodic low,high');
  expect(mend(await mesh('out.msh')).mesh.periodic![0]).toHaveLength(26);
});

test('a run that format version 1 recorded is taken up, with no solver left to run', async () => {
  const config = 'SOLVER= EULER\nMESH_FILENAME= in.su2\nMARKER_MONITORING= ( low )\n';
  const { folder, report, text } = await withRestarts({}, { 'case.cfg': config });
  mkdirSync(join(folder, 'run', 'cycle-1'), { recursive: true });
  writeFileSync(join(folder, 'run', 'cycle-1', 'mesh.su2'), text('in.su2'));
  await writeFieldsFile(join(folder, 'run', 'cycle-1', 'restart.dat'), flowAt(1));
  const solved = { cells: 288, vertices: 169, lift: 0.5, drag: 0.02, moment: 0, residual: -8 };
  const cycle = { ...solved, converged: true, iterations: 50, notes: [], seconds: 1 };
  const record = {
    version: 1,
    meshDigest: createHash('sha256').update(text('in.su2')).digest('hex'),
    config: { SOLVER: 'EULER', MESH_FILENAME: 'in.su2', MARKER_MONITORING: 'low' },
    settings: { goal: 'drag', maxStretch: 10_000, gradation: 1.5 },
    cells: [288, 1000],
    cycles: [
      { ...cycle, cycle: 0 },
      { ...cycle, cycle: 1, adapted: 'converged' },
    ],
  };
  writeFileSync(join(folder, 'run', 'loop.json'), JSON.stringify(record));
  const line = 'loop case.cfg -o run --cells 288';
  expect(report(`${line} --goal drag`)).toMatchObject({ status: 'done', cycles: record.cycles });
  expect(text('run/report.html')).toContain('Every cycle has run');
  expect(report(line).error.message).toContain('differs in its goal');
});
