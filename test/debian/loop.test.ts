// `cavitas loop` with SU2 itself.
import { spawn, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { box, mend, type Mesh } from '../../src/index.js';
import { readMeshFile, readSolutionFiles } from '../../src/index.node.js';
import { residualAdjointOf } from '../../src/metric/goal/fixed-point-adjoint.js';
import { flowStateOf } from '../../src/metric/goal/flow-state.js';
import { COMMAND, workplace } from '../support/command.js';
import { expectValid } from '../support/expect-valid.js';
import { nacaMesh } from '../support/flows.js';
import { mapped, pointsOf } from '../support/shapes.js';
import { run } from './programs.js';

const SU2 = process.env.SU2_CFD ?? 'SU2_CFD';

const NUMERICS = `SOLVER= EULER
REF_DIMENSIONALIZATION= FREESTREAM_PRESS_EQ_ONE
NUM_METHOD_GRAD= GREEN_GAUSS
CONV_NUM_METHOD_FLOW= JST
CFL_NUMBER= 10
CFL_ADAPT= YES
CFL_ADAPT_PARAM= ( 0.5, 1.3, 5, 1000 )
LINEAR_SOLVER_PREC= ILU
LINEAR_SOLVER_ERROR= 0.05
ITER= 1000
CONV_RESIDUAL_MINVAL= -8
MESH_FILENAME= start.su2
MARKER_EULER= ( wall )
MARKER_MONITORING= ( wall )
`;
const TRANSONIC = `${NUMERICS}MACH_NUMBER= 0.8\nAOA= 1.25\nMARKER_FAR= ( farfield )\n`;
const LAMINAR_PLATE = `SOLVER= INC_NAVIER_STOKES
INC_DENSITY_INIT= 1
INC_VELOCITY_INIT= ( 1, 0, 0 )
VISCOSITY_MODEL= CONSTANT_VISCOSITY
MU_CONSTANT= 1e-5
NUM_METHOD_GRAD= GREEN_GAUSS
CONV_NUM_METHOD_FLOW= FDS
SLOPE_LIMITER_FLOW= NONE
CFL_NUMBER= 100
LINEAR_SOLVER_ERROR= 0.01
ITER= 2000
CONV_RESIDUAL_MINVAL= -8.5
MESH_FILENAME= start.su2
MARKER_HEATFLUX= ( wall, 0 )
MARKER_MONITORING= ( wall )
MARKER_SYM= ( ahead )
INC_INLET_TYPE= VELOCITY_INLET
MARKER_INLET= ( in, 300, 2, 1, 0, 0 )
SPECIFIED_INLET_PROFILE= YES
INLET_FILENAME= inlet.dat
INC_OUTLET_TYPE= PRESSURE_OUTLET, PRESSURE_OUTLET
MARKER_OUTLET= ( out, 0, top, 0 )
`;

async function su2Case(mesh: Mesh, text: string) {
  const place = await workplace({ 'start.su2': mesh, 'case.cfg': text });
  const wordsFor = (line: string, solver = `"${SU2}"`) =>
    [
      COMMAND,
      'loop',
      'case.cfg',
      '-o',
      'run',
      '--backend',
      'cpu',
      '--json',
      '--solver',
      solver,
    ].concat(line.split(' '));
  return {
    ...place,
    wordsFor,
    loop(line: string, solver?: string) {
      const { status, stdout, stderr } = spawnSync(process.execPath, wordsFor(line, solver), {
        cwd: place.folder,
        encoding: 'utf8',
      });
      return { ...JSON.parse(stdout), exitCode: status, stderr };
    },
  };
}

test('the goal brings a NACA 0012 to the published forces, and the loop goes on where it stopped', async () => {
  const { folder, text, loop, cavitas } = await su2Case(await nacaMesh(), TRANSONIC);
  const first = loop('--goal drag --cells 5000');
  const solvedAt = statSync(first.cycles[1].solution).mtimeMs;
  const { status, cycles, stderr } = loop('--goal drag --cells 5000,10000,10000');
  expect(status).toBe('done');
  expect(cycles.slice(0, 2)).toEqual(first.cycles);
  expect(statSync(cycles[1].solution).mtimeMs).toBe(solvedAt);
  expect(text('case.cfg')).toBe(TRANSONIC);
  // Vassberg and Jameson's estimates are about 0.352 and 225.6 counts.
  const last = cycles[3];
  expect(Math.abs(last.lift / 0.352 - 1)).toBeLessThan(0.04);
  expect(Math.abs(last.drag / 0.02256 - 1)).toBeLessThan(0.03);
  expect(Math.abs(last.cells / 10_000 - 1)).toBeLessThan(0.05);
  expect(last.residual).toBeLessThan(-8);
  expectValid((await readMeshFile(last.mesh)).mesh);
  expect(stderr).toContain(last.drag.toFixed(6));
  expect(text('run/report.html').match(/<img /g)).toHaveLength(8);
  expect(text('run/cycle-2/adjoint.cfg')).toContain('RESTART_SOL= YES');

  // A cycle is an ordinary case, and its restarts can be adapted by hand.
  const cycle = 'run/cycle-2';
  const byHand = cavitas(
    `adapt ${cycle}/mesh.su2 --solution ${cycle}/restart.dat --goal drag --cells 6000 -o next.su2 --json`,
  );
  expect(JSON.parse(byHand.stdout).files).toEqual(['next.su2', 'next.dat', 'next_adj_cd.dat']);

  // SU2's continuous adjoint is the residual's, so the discrete one must come to its shape.
  const continuous = text(`${cycle}/adjoint.cfg`)
    .replace('= DISCRETE_ADJOINT', '= CONTINUOUS_ADJOINT\nCONV_NUM_METHOD_ADJFLOW= JST')
    .replace('= restart_adj.dat', '= continuous.dat')
    .replace(/^RESTART_SOL= YES/m, 'RESTART_SOL= NO');
  writeFileSync(join(folder, cycle, 'continuous.cfg'), continuous);
  run(join(folder, cycle), SU2, 'continuous.cfg');
  const { mesh } = await readMeshFile(cycles[2].mesh);
  const [discrete, reference] = await Promise.all(
    ['restart_adj_cd.dat', 'continuous_cd.dat'].map(async (name) => {
      const paths = [cycles[2].solution, join(folder, cycle, name)];
      return flowStateOf((await readSolutionFiles(mesh, paths)).mesh, {}, []);
    }),
  );
  // Both are singular at the trailing edge and along the wall, each in its own way.
  const nodes = pointsOf(mesh).flatMap(([, y], node) => (Math.abs(y) > 0.1 ? node : []));
  const likenessOf = (values: Float64Array) => {
    const product = (a: Float64Array, b: Float64Array) =>
      nodes.reduce((sum, node) => sum + a[node] * b[node], 0);
    const other = reference.adjoint[0];
    return product(values, other) / Math.sqrt(product(values, values) * product(other, other));
  };
  expect(likenessOf(residualAdjointOf(mesh, discrete)[0])).toBeGreaterThan(0.9);
  expect(likenessOf(discrete.adjoint[0])).toBeLessThan(0.8);
}, 400_000);

test('periodic markers come from the case, and a supersonic wedge gets its exact drag', async () => {
  // A slab between two walls, of which the lower turns the flow by 10°.
  const slope = Math.tan(Math.PI / 18);
  const slab = mapped(box(12, 6, 2), (x, y, z) => {
    const floor = Math.max(0, 1.5 * x - 0.5) * slope;
    return [1.5 * x, 0.25 * z, floor + (1.2 - floor) * y];
  });
  const names = ['in', 'out', 'wall', 'top', 'left', 'right'];
  const mesh = mend({
    ...slab,
    tagNames: names.map((name, k) => ({ dimension: 2, tag: k + 1, name })),
  }).mesh;
  const markers =
    'MARKER_FAR= ( in, out, top )\nMARKER_PERIODIC= ( left, right, 0,0,0, 0,0,0, 0,0.25,0 )';
  const text = `${NUMERICS.replace('5, 1000', '5, 30')}MACH_NUMBER= 2\nREF_AREA= 0.25\n${markers}\n`;
  const { status, cycles } = (await su2Case(mesh, text)).loop('--cells 3000,6000');
  expect(status).toBe('done');
  // The oblique shock raises the pressure 1.7066 times.
  const exact = (0.7066 / (0.7 * 4)) * slope;
  expect(Math.abs(cycles[2].drag / exact - 1)).toBeLessThan(0.01);
  const last = (await readMeshFile(cycles[2].mesh)).mesh;
  expect(mend(last, { periodic: [['left', 'right']] }).mesh.periodic![0].length).toBeGreaterThan(
    200,
  );
}, 200_000);

test('a fixed lift is converged only if SU2 has found its angle', async () => {
  const fixed = `${TRANSONIC}FIXED_CL_MODE= YES\nTARGET_CL= 0.3\nITER_DCL_DALPHA= 10\n`;
  const { status, cycles } = (await su2Case(await nacaMesh(), fixed)).loop('--cells 4000');
  expect([status, cycles[1].lift]).toEqual(['done', expect.closeTo(0.3, 5)]);
  // The lift is about 0.35 at 1.25°.
  expect(Math.abs(cycles[1].angle / 1.07 - 1)).toBeLessThan(0.1);
  const short = fixed.replace('ITER= 1000', 'ITER= 100').replace('DALPHA= 10', 'DALPHA= 500');
  expect((await su2Case(await nacaMesh(), short)).loop('--cells 2000').status).toBe('unmet');
}, 200_000);

test('a laminar plate behind an inlet profile gets the drag of Blasius', async () => {
  const heightAt = (y: number) => (0.2 * Math.expm1(5 * y)) / Math.expm1(5);
  const grid = mapped(box(25, 20), (x, y) => [1.25 * x - 0.25, heightAt(y)]);
  const points = pointsOf(grid);
  const elements = grid.elements.map((block) => ({
    ...block,
    tags: block.tags.map((tag, e) => {
      const isBottom = block.type === 'line' && tag === 3;
      return isBottom && points[block.nodes[2 * e]][0] + points[block.nodes[2 * e + 1]][0] < 0
        ? 5
        : tag;
    }),
  }));
  const names = ['in', 'out', 'wall', 'top', 'ahead'];
  const tagNames = names.map((name, k) => ({ dimension: 1, tag: k + 1, name }));
  const { folder, loop } = await su2Case({ ...grid, elements, tagNames }, LAMINAR_PLATE);
  const rows = points.filter(([x]) => x === -0.25).map(([x, y]) => `${x} ${y} 300 1 1 0\n`);
  const head = `NMARK= 1\nMARKER_TAG= in\nNROW=${rows.length}\nNCOL=6\n`;
  writeFileSync(join(folder, 'inlet.dat'), head + rows.join(''));
  const { status, cycles } = loop('--cells 2000,4000,6000');
  expect(status).toBe('done');
  expect(Math.abs(cycles[3].drag / (1.328 / Math.sqrt(1e5)) - 1)).toBeLessThan(0.05);
}, 200_000);

test('a solver that is missing, fails, diverges or is killed names its log, and loses nothing', async () => {
  const { folder, text, loop, wordsFor } = await su2Case(await nacaMesh(), TRANSONIC);
  const expectFailure = (result: ReturnType<typeof loop>, cause: string, cycle: number) => {
    const log = join('run', `cycle-${cycle}`, 'solver.log');
    expect(result).toMatchObject({ exitCode: 1, error: { code: 'solver-error' } });
    expect(result.error.message).toContain(cause);
    expect(result.error.message).toContain(log);
    expect(existsSync(join(folder, log))).toBe(true);
  };
  const edit = (changed: string) => writeFileSync(join(folder, 'case.cfg'), changed);
  expectFailure(loop('--cells 2000', 'no-such-solver; touch made'), 'was not found', 0);
  expect(existsSync(join(folder, 'made'))).toBe(false);
  edit(TRANSONIC.replace('farfield', 'outer'));
  expectFailure(loop('--cells 2000'), 'farfield', 0);
  edit(TRANSONIC);
  const { cycles } = loop('--cells 2000');
  edit(`${TRANSONIC}TIME_DISCRE_FLOW= EULER_EXPLICIT\n`);
  expectFailure(loop('--cells 2000,4000'), 'diverged', 2);

  edit(TRANSONIC.replace('-8', '-30').replace('ITER= 1000', 'ITER= 100000'));
  // This solver tells its process's number, and then becomes SU2.
  mkdirSync(join(folder, 'my tools'));
  writeFileSync(join(folder, 'my tools', 'su2.sh'), `echo $$ > ../pid\nexec "${SU2}" "$@"\n`);
  for (const [signal, cause] of [
    ['SIGTERM', 'was stopped after'],
    ['SIGKILL', 'was killed by SIGKILL'],
  ]) {
    const child = spawn(process.execPath, wordsFor('--cells 2000,4000', 'sh "my tools/su2.sh"'), {
      cwd: folder,
    });
    const printed = child.stdout.toArray();
    const ended = new Promise((resolve) => child.on('close', resolve));
    const started = Date.now();
    const history = join(folder, 'run', 'cycle-2', 'history.csv');
    const isRunning = () => {
      const stats = statSync(history, { throwIfNoEntry: false });
      return stats && stats.mtimeMs > started && stats.size > 2000;
    };
    await expect.poll(isRunning, { timeout: 60_000 }).toBe(true);
    expect(loop('--cells 2000,4000').error.message).toContain('another loop is running');
    process.kill(Number(readFileSync(join(folder, 'run', 'pid'), 'utf8')), signal);
    expectFailure({ ...JSON.parse((await printed).join('')), exitCode: await ended }, cause, 2);
  }
  expect(text('run/report.html')).toContain('was killed by SIGKILL');

  edit(TRANSONIC.replace('1.25', '2'));
  expect(loop('--cells 2000,4000').error.message).toContain('holds a run that differs in AOA');
  edit(TRANSONIC);
  expect(loop('--cells 3000,4000').error.message).toContain('counts of cells, which begin 2000');
  // As a loop that was killed leaves it.
  writeFileSync(join(folder, 'run', 'loop.lock'), `${text('run/pid').trim()} ${hostname()}\n`);
  const finished = loop('--cells 2000,4000');
  expect(finished.status).toBe('done');
  expect(finished.cycles.slice(0, 2)).toEqual(cycles);
}, 300_000);

test('SU2 goes on with an unsteady run from both time levels of an adapted restart', async () => {
  const stepping = `${TRANSONIC.replace(/^ITER.*/m, 'INNER_ITER= 30')}TIME_DOMAIN= YES
TIME_MARCHING= DUAL_TIME_STEPPING-2ND_ORDER
TIME_STEP= 0.002
OUTPUT_FILES= ( RESTART )
OUTPUT_WRT_FREQ= 1
`;
  const { folder, cavitas } = await su2Case(await nacaMesh(), `${stepping}TIME_ITER= 6\n`);
  run(folder, SU2, 'case.cfg');
  const [window, levels] = [
    [0, 1, 2, 3, 4, 5],
    [4, 5],
  ].map((steps) => steps.map((step) => `restart_0000${step}.dat`));
  const solutions = levels.map((path) => `--solution ${path}`).join(' ');
  const { stdout } = cavitas(
    `adapt start.su2 ${solutions} --field Mach --cells 3000 -o next.su2 --json --snapshots ${window.join(' ')}`,
  );
  expect(JSON.parse(stdout).notes).toContain('the metric follows "Mach" over 6 snapshots');
  const restart = 'TIME_ITER= 8\nRESTART_SOL= YES\nRESTART_ITER= 6\nSOLUTION_FILENAME= next.dat\n';
  writeFileSync(join(folder, 'next.cfg'), stepping.replace('start.su2', 'next.su2') + restart);
  const log = run(folder, SU2, 'next.cfg');
  expect(log).toContain('Exit Success');
  const { mesh } = await readMeshFile(join(folder, 'next.su2'));
  const [before, after] = await Promise.all(
    ['next_00005.dat', 'restart_00006.dat'].map(
      async (name) =>
        (await readSolutionFiles(mesh, [join(folder, name)])).mesh.fields!.Density.values,
    ),
  );
  const change =
    after.reduce((sum, rho, node) => sum + Math.abs(rho - before[node]), 0) / after.length;
  expect(change).toBeLessThan(0.03);
}, 120_000);
