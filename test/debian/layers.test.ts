// Real solvers on meshes with layers.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { buildCad, buildSurrogate } from '../../src/cad.js';
import { adapt, generate, type Mesh } from '../../src/index.js';
import { readMeshFile, writeMeshFile } from '../../src/index.node.js';
import { section } from '../support/designs.js';
import { nacaOutline } from '../support/flows.js';
import { expectLayered, facetsOf, layersOn } from '../support/layered.js';
import { expectNear } from '../support/meshed.js';
import { scratchFolder } from '../support/scratch.js';
import { sphere } from '../support/shapes.js';
import { checkMesh } from './check-mesh.js';
import { run } from './programs.js';

const backend = 'cpu';

async function expectFitForOpenFoam(mesh: Mesh) {
  const figures = await checkMesh(mesh);
  expect(figures).toMatchObject({ negativeVolumes: 0, wronglyOrientedFaces: 0 });
  expect(figures.facesPast70).toBeLessThan(0.01 * figures.innerFaces);
}

test('OpenFOAM takes the layers round a ball, grown and adapted', async () => {
  const grown = await generate(sphere(6), {
    metric: layersOn([1], 20, 1e-4),
    farfield: 'sphere',
    backend,
  });
  await expectFitForOpenFoam(grown.mesh);
  const metric = (x: number, y: number, z: number) => 0.08 + 0.3 * Math.hypot(x - 1, y, z);
  await expectFitForOpenFoam(
    (await adapt(grown.mesh, { metric, adaptLayers: true, backend })).mesh,
  );
});

test('OpenFOAM takes the layers round half a wing with a sharp trailing edge', async () => {
  const wing = { shape: 'extrusion', outline: section(0.12, -1), along: [0, 0, 2] } as const;
  const { surrogate } = await buildSurrogate(await buildCad(wing));
  const options = {
    farfield: { shape: 'box', size: 3, symmetry: 'z' },
    tolerance: 0.05,
    backend,
  } as const;
  const plain = (await generate(surrogate, options)).mesh;
  const named = new Set(
    plain.tagNames!.filter(({ dimension }) => dimension === 2).map(({ tag }) => tag),
  );
  const walls = [...new Set(facetsOf(plain).map(({ tag }) => tag))].filter(
    (tag) => !named.has(tag),
  );
  const { mesh, report } = await generate(surrogate, {
    ...options,
    metric: layersOn(walls, 22, 5e-6, 1.3),
  });
  expect(report).toMatchObject({ status: 'converged', layers: { most: 22 } });
  expectLayered(mesh);
  await expectFitForOpenFoam(mesh);
});

const CASE = `SOLVER= RANS
KIND_TURB_MODEL= SA
MACH_NUMBER= 0.5
AOA= 2.0
REYNOLDS_NUMBER= 3E6
REF_DIMENSIONALIZATION= FREESTREAM_PRESS_EQ_ONE
MARKER_HEATFLUX= ( wall, 0.0 )
MARKER_MONITORING= ( wall )
MARKER_FAR= ( farfield )
NUM_METHOD_GRAD= GREEN_GAUSS
CONV_NUM_METHOD_FLOW= ROE
MUSCL_FLOW= YES
SLOPE_LIMITER_FLOW= VENKATAKRISHNAN_WANG
CONV_NUM_METHOD_TURB= SCALAR_UPWIND
MUSCL_TURB= NO
CFL_NUMBER= 10
CFL_ADAPT= YES
CFL_ADAPT_PARAM= ( 0.5, 1.2, 5, 150 )
LINEAR_SOLVER_PREC= ILU
LINEAR_SOLVER_ERROR= 0.05
ITER= 900
CONV_FIELD= REL_RMS_DENSITY
CONV_RESIDUAL_MINVAL= -5.2
MESH_FILENAME= flow.su2
OUTPUT_FILES= ( PARAVIEW )
VOLUME_FILENAME= flow
HISTORY_OUTPUT= ( ITER, RMS_RES, AERO_COEFF )
`;

async function solve(mesh: Mesh) {
  const folder = scratchFolder();
  await writeMeshFile(join(folder, 'flow.su2'), { ...mesh, fields: undefined });
  writeFileSync(join(folder, 'flow.cfg'), CASE);
  run(folder, process.env.SU2_CFD ?? 'SU2_CFD', 'flow.cfg');
  const [names, ...rows] = readFileSync(join(folder, 'history.csv'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  const columnOf = (name: string) =>
    rows.map((row) => Number(row[names.findIndex((one) => one.includes(`"${name}"`))]));
  const residuals = columnOf('rms[Rho]');
  const { fields } = (await readMeshFile(join(folder, 'flow.vtu'))).mesh;
  return {
    orders: residuals[0] - residuals.at(-1)!,
    lift: columnOf('CL').at(-1)!,
    fields: { Mach: fields!.Mach },
  };
}

test('SU2 converges on grown layers round a NACA 0012, and again on adapted ones', async () => {
  const wall = {
    from: 'wall',
    tags: ['wall'],
    layers: 'auto',
    yPlus: 1,
    reynolds: 3e6,
    growth: 1.3,
  } as const;
  const grown = await generate(nacaOutline(), {
    metric: [0.02, wall],
    farfield: { shape: 'sphere', size: 50 },
    backend,
  });
  const first = await solve(grown.mesh);
  const metric = { from: 'solution', field: 'Mach', cells: 14_000 } as const;
  const adapted = await adapt(
    { ...grown.mesh, fields: first.fields },
    { metric, adaptLayers: true, backend },
  );
  expect([grown, adapted].map(({ report }) => report.status)).toEqual(['converged', 'converged']);
  for (const { orders, lift } of [first, await solve(adapted.mesh)]) {
    expect(orders).toBeGreaterThan(5);
    // Thin-aerofoil theory, with Prandtl and Glauert's factor. Thickness adds about what viscosity takes.
    expectNear(lift, (2 * Math.PI * ((2 * Math.PI) / 180)) / Math.sqrt(1 - 0.5 ** 2), 0.08);
  }
});
