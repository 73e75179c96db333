// Small jobs that between them reach every shader. Each throws if its result is wrong.
import { ok } from 'node:assert';
import { readFileSync } from 'node:fs';
import { morph } from '../../dist/cad.js';
import {
  adapt,
  benchmarkKernels,
  box,
  buildMetric,
  check,
  curve,
  type AdaptOptions,
  type BackendOptions,
  type Field,
  type JobReport,
  type Mesh,
  type Metric,
} from '../../dist/index.js';

type Job = (device: GPUDevice) => Promise<void>;
type Formula = (...point: number[]) => number[];

function valuesOf({ coordinates, dimension }: Mesh, formula: Formula): Float64Array {
  const values: number[] = [];
  for (let at = 0; at < coordinates.length; at += dimension)
    values.push(...formula(...coordinates.subarray(at, at + dimension)));
  return Float64Array.from(values);
}

function fieldOf(mesh: Mesh, formula: Formula): Field {
  const components = formula(0, 0, 0, 0).length;
  const kind = components > 1 ? 'vector' : 'scalar';
  return { at: 'nodes', kind, components, values: valuesOf(mesh, formula) };
}

function mapped(mesh: Mesh, formula: Formula): Mesh {
  const dimension = formula(...Array(mesh.dimension).fill(0)).length as Mesh['dimension'];
  return { ...mesh, dimension, coordinates: valuesOf(mesh, formula) };
}

const polar: Formula = (r, turn, ...rest) => [
  (1 + r) * Math.cos(turn),
  (1 + r) * Math.sin(turn),
  ...rest,
];

const MESHES: Record<string, { mesh: Mesh; size: number }> = {
  'the plane': { mesh: mapped(box(6, 6), polar), size: 0.1 },
  'a surface': { mesh: mapped(box(6, 6), (u, v) => [Math.cos(u), Math.sin(u), v]), size: 0.1 },
  'a flat solid': { mesh: box(4, 4, 4), size: 0.2 },
  'a curved solid': { mesh: mapped(box(4, 6, 4), polar), size: 0.2 },
  '4D': { mesh: box(2, 2, 2, 2), size: 0.5 },
};

function largestGap(found: Float64Array, wanted: Float64Array): number {
  return Math.max(...found.map((value, at) => Math.abs(value - wanted[at])));
}

function expectOnDevice({ backend, notes }: JobReport): void {
  ok(backend === 'gpu', `it ran on the CPU. ${notes.join('; ')}`);
}

function adapting(mesh: Mesh, options: AdaptOptions): Job {
  return async (device) => {
    const adapted = await adapt(mesh, { ...options, backend: 'gpu', device });
    expectOnDevice(adapted.report);
    const report = await check(adapted.mesh, { backend: 'gpu', device });
    expectOnDevice(report);
    ok(report.valid, report.faults.join('; '));
  };
}

function buildingMetric(mesh: Mesh, metric: Metric): Job {
  return async (device) => {
    const build = (options: BackendOptions): ReturnType<typeof buildMetric> =>
      buildMetric(mesh, metric, { gradation: 1.5, ...options });
    const found = await build({ backend: 'gpu', device });
    const { values } = (await build({ backend: 'cpu' })).metric;
    expectOnDevice(found.report);
    const gap = largestGap(found.metric.values, values) / Math.max(...values);
    // Gradation lets a size be 2% off, which is 4% of a tensor.
    ok(gap < 0.05, `a tensor is off by ${gap} of the largest`);
  };
}

function buildingGoal(mesh: Mesh): Job {
  const scalar = fieldOf(mesh, (...point) => [Math.hypot(1, ...point) ** 3]);
  const vector = fieldOf(mesh, (...point) => point.slice(0, mesh.dimension).map(Math.sin));
  const flow = { Density: scalar, Momentum: vector, Energy: scalar };
  const adjoint = Object.entries(flow).map(([name, field]) => [`Adjoint_${name}`, field]);
  const fields = { ...flow, ...Object.fromEntries(adjoint) };
  return buildingMetric({ ...mesh, fields }, { from: 'goal', complexity: 1000, viscosity: 0.01 });
}

function jobsOn(name: string, mesh: Mesh, size: number): Record<string, Job> {
  const sizeAt = (x: number): number => size * (1 + Math.sin(4 * x) / 3);
  const fields = { u: fieldOf(mesh, (...point) => [Math.hypot(1, ...point) ** 3]) };
  const jobs: Record<string, Job> = {
    [`adapt ${name} to a size`]: adapting(mesh, { metric: size }),
    [`adapt ${name} to a field`]: adapting(
      { ...mesh, fields },
      { metric: fieldOf(mesh, (x) => [sizeAt(x)]) },
    ),
    [`adapt ${name} to a function`]: adapting(mesh, { metric: sizeAt }),
    [`adapt ${name} with gradation`]: adapting(mesh, { metric: sizeAt, gradation: 1.2 }),
    [`build a metric for ${name}`]: buildingMetric({ ...mesh, fields }, [
      { from: 'solution', field: 'u', complexity: 1000 },
      { from: 'implied' },
    ]),
  };
  if (mesh.dimension === 4) return jobs;
  jobs[`curve ${name}`] = async (device) => {
    const curved = await curve(mesh, { order: 3, backend: 'cpu' });
    const [found, wanted] = [
      await check(curved.mesh, { backend: 'gpu', device }),
      await check(curved.mesh, { backend: 'cpu' }),
    ];
    expectOnDevice(found);
    const gap = Math.abs(found.jacobians!.least - wanted.jacobians!.least);
    ok(gap < 0.015, `the least scaled Jacobian is off by ${gap}`);
  };
  return jobs;
}

function morphing(mesh: Mesh): Job {
  const displacement = fieldOf(mesh, (x, y) =>
    [0.1 * Math.sin(3 * y), 0.1 * x * x, 0].slice(0, mesh.dimension),
  );
  return async (device) => {
    const found = await morph(mesh, { displacement, backend: 'gpu', device });
    const { coordinates } = (await morph(mesh, { displacement, backend: 'cpu' })).mesh;
    expectOnDevice(found.report);
    const gap = largestGap(found.mesh.coordinates, coordinates);
    ok(gap < 1e-4, `a node is off by ${gap}`);
  };
}

async function benchmarking(device: GPUDevice): Promise<void> {
  const { kernels } = await benchmarkKernels({ seconds: 0.1, device });
  const wrong = kernels.filter(({ agrees }) => !agrees).map(({ name }) => name);
  ok(wrong.length === 0, `these disagree with the host: ${wrong.join(', ')}`);
}

/** The pipelines of `demo/src/viewer/gpu-painter.ts`, which itself needs a page. */
async function compilingViewer(device: GPUDevice): Promise<void> {
  const code = readFileSync('demo/src/viewer/mesh.wgsl', 'utf8');
  const module = device.createShaderModule({ code });
  for (const kind of ['Face', 'Curve']) {
    device.createRenderPipeline({
      layout: 'auto',
      vertex: { module, entryPoint: `place${kind}` },
      fragment: { module, entryPoint: `paint${kind}`, targets: [{ format: 'bgra8unorm' }] },
      depthStencil: { format: 'depth32float', depthWriteEnabled: true, depthCompare: 'less' },
      multisample: { count: 4 },
    });
  }
}

/** A count of cells, and a mesh that follows its metric already, have kernels of their own. */
async function adaptingAgain(device: GPUDevice): Promise<void> {
  const { mesh, size } = MESHES['the plane'];
  const fields = { u: fieldOf(mesh, (x, y) => [Math.hypot(1, x, y) ** 3]) };
  await adapting(
    { ...mesh, fields },
    { metric: { from: 'solution', field: 'u', cells: 1500 } },
  )(device);
  const adapted = await adapt(mesh, { metric: size / 2, backend: 'cpu' });
  await adapting(adapted.mesh, { metric: size / 2 })(device);
}

export const JOBS: Record<string, Job> = Object.assign(
  {},
  ...Object.entries(MESHES).map(([name, { mesh, size }]) => jobsOn(name, mesh, size)),
  {
    'adapt to a count, and again': adaptingAgain,
    "build a goal's metric in the plane": buildingGoal(MESHES['the plane'].mesh),
    "build a goal's metric in a solid": buildingGoal(MESHES['a flat solid'].mesh),
    'grow layers': adapting(box(3, 3, 3), {
      metric: { from: 'wall', tags: [1, 3], firstHeight: 0.001, layers: 4 },
    }),
    'morph the plane': morphing(box(6, 6)),
    'morph a solid': morphing(box(4, 4, 4)),
    'benchmark the kernels': benchmarking,
    "compile the workbench's viewer": compilingViewer,
  },
);
