// The times to certify and to curve a hundred thousand tetrahedra.
import { curve } from 'cavitas';
import { certifyCells } from '../../dist/engine/measure/certify.js';
import { COMPUTE_OPTIONS, ComputeContext } from '../../dist/gpu/compute-context.js';
import { JacobianTables } from '../../dist/cpu/jacobian-tables.js';
import { certifyOnDevice } from '../../dist/gpu/certify.js';
import { fixed, whole } from '../report.mjs';
import { elementsOf } from './elements.mjs';
import { cubeCylinder, ON_CPU } from './inputs.mjs';

/** Gives the cube-cylinder just over 100,000 cells. */
const SIZE = 0.0405;
const RUNS = 3;

/** Bends every cell, since the host passes over straight ones at once. */
function warped(mesh) {
  const { coordinates: xyz } = mesh;
  const next = (at) => at - (at % 3) + ((at + 1) % 3);
  return { ...mesh, coordinates: xyz.map((x, at) => x + 0.04 * Math.sin(12 * xyz[next(at)])) };
}

async function percentOnDevice(context, mesh) {
  const { points, nodes, element } = elementsOf(mesh, 'tetrahedron');
  const cells = { points, nodes, axes: 3, isSurface: false };
  const scaled = await context.run(
    (session) => certifyOnDevice(session, cells, JacobianTables.of(element)),
    () => null,
  );
  return scaled
    ? (100 * scaled.filter((value) => !Number.isNaN(value)).length) / scaled.length
    : undefined;
}

export async function certifying({ gmsh, jobs }) {
  const { mesh: straight, geometry } = await cubeCylinder(SIZE);
  const rows = [];
  for (const order of [2, 3]) {
    const mesh = warped((await curve(straight, { order, geometry, ...ON_CPU })).mesh);
    const theirs = [];
    for (let run = 0; run < RUNS; run++) theirs.push(await gmsh.analyse(mesh));
    for (const job of jobs) {
      await ComputeContext.using(COMPUTE_OPTIONS, job, async (context) => {
        const times = [];
        for (let run = 0; run < RUNS; run++) {
          const started = performance.now();
          await certifyCells(context, mesh, false);
          times.push((performance.now() - started) / 1000);
        }
        const onDevice = await percentOnDevice(context, mesh);
        rows.push({
          order,
          backend: job.backend,
          cells: theirs[0].scaled.length,
          times,
          onDevice,
          gmsh: Math.min(...theirs.map(({ seconds }) => seconds)),
        });
      });
    }
  }
  const columns = {
    order: (row) => whole(row.order),
    backend: (row) => row.backend,
    cells: (row) => whole(row.cells),
    'first s': (row) => fixed(row.times[0], 2),
    'best s': (row) => fixed(Math.min(...row.times), 2),
    '% decided in WGSL': (row) => fixed(row.onDevice, 1),
    "Gmsh's best s": (row) => fixed(row.gmsh, 2),
    'Gmsh / best': (row) => fixed(row.gmsh / Math.min(...row.times), 1),
  };
  return {
    title: `the cube-cylinder with every cell bent, ${RUNS} times. Reading files is left out on both sides`,
    rows,
    columns,
  };
}

export async function curving({ jobs }) {
  const { mesh, geometry } = await cubeCylinder(SIZE);
  const rows = [];
  for (const order of [2, 3])
    for (const job of jobs) rows.push((await curve(mesh, { order, geometry, ...job })).report);
  const columns = {
    order: (row) => whole(row.order),
    backend: (row) => row.backend,
    cells: (row) => whole(row.cells),
    nodes: (row) => whole(row.vertices),
    straightened: (row) => whole(row.straightenedFacets),
    seconds: (row) => fixed(row.seconds, 1),
  };
  return { title: `the cube-cylinder at size ${SIZE}, on its CAD`, rows, columns };
}
