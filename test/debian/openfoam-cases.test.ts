// Cases that OpenFOAM writes are read, and its solvers restart from those that Cavitas writes.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { adapt, mend, type Field, type Mesh } from '../../src/index.js';
import { readMeshFile, writeMeshFile } from '../../src/index.node.js';
import { cellBlocks, cellCount } from '../../src/mesh/mesh.js';
import { workplace } from '../support/command.js';
import { pointOf } from '../support/expect-valid.js';
import { dictionary, foamFile, putFiles, volField } from '../support/foam-cases.js';
import { rowsOf } from '../support/meshes.js';
import { mixedGrid } from '../support/mixed-grid.js';
import { house } from '../support/refined.js';
import { scratchFolder } from '../support/scratch.js';
import { foam } from './check-mesh.js';

const system = (controls: string) => ({
  'system/controlDict': dictionary(`startFrom startTime; startTime 0; stopAt endTime; deltaT 1;
    endTime 300; writeControl timeStep; writeInterval 300; ${controls}`),
  'system/fvSchemes': dictionary(`ddtSchemes { default steadyState; }
    gradSchemes { default Gauss linear; }
    divSchemes { default bounded Gauss upwind; div((nuEff*dev2(T(grad(U))))) Gauss linear; }
    laplacianSchemes { default Gauss linear corrected; }
    interpolationSchemes { default linear; } snGradSchemes { default corrected; }`),
  'system/fvSolution': dictionary(`solvers {
      p { solver PCG; preconditioner DIC; tolerance 1e-9; relTol 0.01; }
      "(U|k|epsilon)" { solver smoothSolver; smoother symGaussSeidel; tolerance 1e-9; relTol 0.1; } }
    SIMPLE { nNonOrthogonalCorrectors 1; }
    relaxationFactors { fields { p 0.3; } equations { ".*" 0.7; } }`),
});

const ROWS = 16;
const PARABOLA = Array.from({ length: ROWS }, (_, k) => (k + 0.5) / ROWS).map(
  (z) => `(${6 * z * (1 - z)} 0 0)`,
);

/** Flow along x between walls at z = 0 and 1, with a mean speed of 1. It is empty along y. */
const channel = (viscosity: number, model: string, controls: string) => ({
  ...system(controls),
  'system/blockMeshDict': dictionary(`
    vertices ((0 1 0) (4 1 0) (4 1.2 0) (0 1.2 0) (0 1 1) (4 1 1) (4 1.2 1) (0 1.2 1));
    blocks (hex (0 1 2 3 4 5 6 7) (32 1 ${ROWS}) simpleGrading (1 1 1));
    defaultPatch { name sides; type empty; }
    boundary (inlet { type patch; faces ((0 4 7 3)); } outlet { type patch; faces ((1 2 6 5)); }
      floor { type wall; faces ((0 3 2 1)); } roof { type wall; faces ((4 5 6 7)); });`),
  'constant/transportProperties': dictionary(`transportModel Newtonian; nu ${viscosity};`),
  'constant/turbulenceProperties': dictionary(model),
  '0/U': volField(
    'Vector',
    'uniform (0 0 0)',
    `inlet { type fixedValue; value nonuniform List<vector> ${ROWS}(${PARABOLA.join(' ')}); }
     outlet { type inletOutlet; inletValue $internalField; value $internalField; }
     wall { type noSlip; }`,
    '0 1 -1 0 0 0 0',
  ),
  '0/p': volField(
    'Scalar',
    'uniform 0',
    'outlet { type fixedValue; value uniform 0; } ".*" { type zeroGradient; }',
    '0 2 -2 0 0 0 0',
  ),
});

const turbulent = (value: number, onWall: string, dimensions: string, elsewhere = 'zeroGradient') =>
  volField(
    'Scalar',
    `uniform ${value}`,
    `#includeEtc "caseDicts/setConstraintTypes"
     inlet { type fixedValue; value $internalField; }
     outlet { type ${elsewhere}; value $internalField; }
     "(floor|roof)" { type ${onWall}; value $internalField; }`,
    dimensions,
  );

const firstResidual = (log: string) => Number(/for Ux, Initial residual = ([^,]+)/.exec(log)![1]);

function centresOf(mesh: Mesh): number[][] {
  return cellBlocks(mesh)
    .flatMap(rowsOf)
    .map((nodes) => nodes.map((node) => pointOf(mesh, node)))
    .map((points) =>
      points[0].map((_, k) => points.reduce((sum, p) => sum + p[k], 0) / points.length),
    );
}

function expectSound(folder: string): string {
  const log = foam(folder, 'checkMesh', '-allTopology');
  expect(log).toMatch(/Upper triangular ordering OK[^]*Mesh OK/);
  return log;
}

/** Solves, adapts, raises the end time, and solves again. */
async function restart(files: Record<string, string>, flags: string) {
  const { folder, cavitas, mesh } = await workplace();
  const [old, fresh] = ['old', 'new'].map((name) => join(folder, name));
  putFiles(old, files);
  foam(old, 'blockMesh');
  const cold = foam(old, 'simpleFoam');
  const adapted = cavitas(
    `adapt old/case.foam --field U --cells 1500 --max-stretch 2 --hmax 0.15 --simplices --backend cpu -o new/case.foam ${flags}`.trim(),
  );
  expect(adapted.stderr).toBe('');
  expect(adapted.stdout).toMatch(/raise endTime/);
  expect(expectSound(fresh)).toMatch(/2 solution \(non-empty\) directions \(1 0 1\)/);
  const controls = join(fresh, 'system', 'controlDict');
  writeFileSync(controls, readFileSync(controls, 'utf8').replace('endTime 300', 'endTime 600'));
  const warm = foam(fresh, 'simpleFoam');
  expect(warm).toMatch(/Create mesh for time = 300[^]*Time = 600/);
  expect(firstResidual(warm)).toBeLessThan(0.2 * firstResidual(cold));
  return { before: await mesh('old/case.foam'), after: await mesh('new/case.foam') };
}

test('simpleFoam restarts on an adapted channel, and keeps to its exact solution', async () => {
  const { after } = await restart(
    channel(0.1, 'simulationType laminar;', 'writeCompression on;'),
    '',
  );
  const { U, p } = after.fields!;
  expect([after.dimension, U.components, U.foam!.case.time]).toEqual([2, 2, '600']);
  expect(U.foam!.case.layer).toEqual({ axis: 1, levels: [1, 1.2], names: ['sides', 'sides'] });
  const centres = centresOf(after);
  const meanOf = (error: (at: number[], cell: number) => number) =>
    centres.reduce((sum, at, cell) => sum + Math.abs(error(at, cell)), 0) / centres.length;
  expect(meanOf(([, z], cell) => U.values[2 * cell] - 6 * z * (1 - z))).toBeLessThan(0.03);
  expect(meanOf(([x], cell) => p.values[cell] - 1.2 * (4 - x))).toBeLessThan(0.1);
});

test('a turbulent case restarts with its wall functions, from binary files to binary ones', async () => {
  const model = 'simulationType RAS; RAS { RASModel kEpsilon; turbulence on; }';
  const files = {
    ...channel(1e-5, model, 'writeFormat binary;'),
    '0/k': turbulent(0.004, 'kqRWallFunction', '0 2 -2 0 0 0 0'),
    '0/epsilon': turbulent(0.0005, 'epsilonWallFunction', '0 2 -3 0 0 0 0'),
    '0/nut': turbulent(0.003, 'nutkWallFunction', '0 2 -1 0 0 0 0', 'calculated'),
  };
  const { before, after } = await restart(files, '--encoding binary');
  expect(Object.keys(after.fields!)).toEqual(['U', 'epsilon', 'k', 'nut', 'p']);
  expect(after.fields!.nut.foam!.conditions.roof.parts[0]).toMatch(/nutkWallFunction/);
  const fastest = ({ fields }: Mesh) => Math.max(...fields!.U.values);
  expect(fastest(after) / fastest(before)).toBeCloseTo(1, 1);
});

test.each(['text', 'binary'] as const)(
  'OpenFOAM rewrites every shape and field from %s',
  async (encoding) => {
    const mesh = mend(house()).mesh;
    const counting = (kind: Field['kind'], components: number): Field => {
      const values = Float64Array.from({ length: 4 * components }, (_, k) => k + 1 / 3);
      return { at: 'cells', kind, components, values };
    };
    const fields = {
      R: counting('symmetric', 6),
      T: counting('scalar', 1),
      U: counting('vector', 3),
    };
    const folder = scratchFolder();
    const path = join(folder, 'case.foam');
    await writeMeshFile(path, { ...mesh, fields }, { encoding });
    expect(expectSound(folder)).toMatch(/hexahedra: +1\s+prisms: +1\s+wedges: +0\s+pyramids: +1/);
    const written = (await readMeshFile(path)).mesh;

    const other = encoding === 'text' ? 'binary' : 'ascii';
    foam(folder, 'foamDictionary', 'system/controlDict', '-entry', 'writeFormat', '-set', other);
    foam(folder, 'foamFormatConvert');
    expect(readFileSync(join(folder, '0', 'R'), 'latin1')).toMatch(new RegExp(`format +${other}`));
    foam(folder, 'postProcess', '-func', 'components(R)');
    foam(folder, 'postProcess', '-func', 'writeCellVolumes');
    const read = (await readMeshFile(path)).mesh;
    expect([read.coordinates, read.elements]).toEqual([written.coordinates, written.elements]);
    const { R, Ryy, Rxz, U, V } = read.fields!;
    expect([R.values, U.values]).toEqual([written.fields!.R.values, written.fields!.U.values]);
    expect([Ryy.values[0], Rxz.values[0]]).toEqual([R.values[2], R.values[3]]);
    expect([...V.values.slice(2)]).toEqual([expect.closeTo(0.5), expect.closeTo(1)]);
  },
);

test('the cyclic sides of a sector that touches its axis still match once it is adapted', async () => {
  const folder = scratchFolder();
  const path = putFiles(folder, {
    ...system(''),
    'system/blockMeshDict': dictionary(`
      vertices ((2 3 0) (3 3 0) (3 4 0) (2 4 0) (2 3 1) (3 3 1) (3 4 1) (2 4 1));
      blocks (hex (0 1 2 3 4 5 6 7) rotor (3 3 3) simpleGrading (1 1 1));
      defaultPatch { name walls; type wall; }
      rotation { type cyclic; transform rotational; rotationAxis (0 0 1); rotationCentre (2 3 0); }
      boundary (a { $rotation; neighbourPatch b; faces ((0 1 5 4)); }
        b { $rotation; neighbourPatch a; faces ((0 4 7 3)); });`),
  });
  foam(folder, 'blockMesh');
  const { mesh } = await readMeshFile(path);
  expect(mesh.periodic!.map(({ length }) => length / 2)).toEqual([16]);
  const metric = (x: number, y: number, z: number) => 0.1 + 0.2 * z + 0.05 * (x - y + 1);
  const adapted = await adapt(mesh, { metric, simplices: true, backend: 'cpu' });
  expect((await writeMeshFile(path, adapted.mesh)).notes).toEqual([]);
  const log = expectSound(folder);
  expect(log).toMatch(/Coupled point location match \(average \S+\) OK/);
  expect(log).toMatch(new RegExp(`rotor +${cellCount(adapted.mesh)} `));
  const boundary = readFileSync(join(folder, 'constant', 'polyMesh', 'boundary'), 'utf8');
  const [x, y] = /rotationCentre +\((.*)\)/.exec(boundary)![1].split(' ').map(Number);
  expect([x, y]).toEqual([expect.closeTo(2, 9), expect.closeTo(3, 9)]);
});

test('a mesh that repeats along three axes gets six cyclic patches that match', async () => {
  const folder = scratchFolder();
  const grid = mixedGrid([3, 4, 3], { seed: 2, periodic: [0, 1, 2], isHalved: (i) => i === 1 });
  await writeMeshFile(join(folder, 'case.foam'), mend(grid, { simplices: true }).mesh);
  const log = expectSound(folder);
  expect(log).toMatch(/boundary patches: +6/);
  expect(log).toMatch(/Coupled point location match \(average 0\) OK/);
});

test('polyhedra and decomposed results are refused, with what to do', async () => {
  const folder = scratchFolder();
  const path = putFiles(folder, {
    ...channel(0.1, 'simulationType laminar;', ''),
    'system/decomposeParDict': dictionary(
      'numberOfSubdomains 2; method simple; coeffs { n (2 1 1); }',
    ),
  });
  foam(folder, 'blockMesh');
  foam(folder, 'decomposePar');
  expect(cellCount((await readMeshFile(path)).mesh)).toBe(32 * ROWS);
  await expect(readMeshFile(join(folder, 'processor1', 'a.foam'))).rejects.toThrow(
    /reconstructPar/,
  );
  putFiles(folder, { 'processor0/5/p': foamFile('volScalarField', '') });
  await expect(readMeshFile(path)).rejects.toThrow(/decomposed. Run "reconstructPar -latestTime"/);

  const dual = scratchFolder();
  await writeMeshFile(join(dual, 'a.foam'), mend(mixedGrid([3, 3, 3]), { simplices: true }).mesh);
  foam(dual, 'polyDualMesh', '60', '-overwrite');
  await expect(readMeshFile(join(dual, 'a.foam'))).rejects.toThrow(
    /cell \d+: it is a general polyhedron/,
  );
});
