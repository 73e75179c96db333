import type { WorkMesh } from '../cpu/work-mesh.js';
import type { Layers } from '../mesh/layers.js';
import { nodeCount, type Field, type Mesh } from '../mesh/mesh.js';
import { simplicesOf } from '../mesh/simplices.js';
import { spreadOverInput } from '../metric/spread.js';
import { inputLocatorOf, sagOf, type Adaptation } from './adaptation.js';
import { ConformityGauge, conformityOf } from './measure/conformity.js';
import type { Conformity } from './measure/report.js';
import type { CurvedResult, Problem } from './problem.js';
import { wallsOf } from './transfer/wall-values.js';
import { unload } from './unload.js';

/** The mesh as it stands, without its fields. */
export function snapshotOf(work: WorkMesh, { mesh, layers }: Problem): Promise<Mesh> {
  return withLayers(unload(work, mesh), layers);
}

async function withLayers(core: Mesh, layers: Layers | null): Promise<Mesh> {
  return layers ? (await import('../mesh/layers.js')).joinLayers(core, layers) : core;
}

export type Result = { mesh: Mesh; conformity: Conformity } & Partial<CurvedResult>;

/** The adapted mesh, with the input's fields and layers, and curved if the problem asks for that. */
export async function resultOf(adaptation: Adaptation): Promise<Result> {
  const { problem, operator, wallMap, readings } = adaptation;
  const { mesh: input, layers, background, highOrder } = problem;
  const work = operator.mesh;
  if (!readings) work.renumber();
  const conformity = readings
    ? ConformityGauge.from(readings)
    : await conformityOf(work, problem.context);
  if (highOrder) {
    const tolerance = sagOf(adaptation)?.tolerance;
    const curved = await highOrder.curve(problem, operator, tolerance, inputLocatorOf(adaptation));
    return { ...curved, conformity };
  }

  const core = unload(work, input);
  if (input.fields) {
    const { transferFields } = await import('./transfer/node-values.js');
    const { hostCells } = work.vertices;
    const destination = { mesh: simplicesOf(core), hostCells, walls: wallsOf(work, wallMap) };
    core.fields = transferFields(input.fields, background.mesh, background.neighbours, destination);
  }
  const mesh = await withLayers(core, layers);
  if (mesh.periodic) mesh.periodic = mesh.periodic.filter((pairs) => pairs.length > 0);
  return { mesh, conformity };
}

/** For a metric on the first nodes of a mesh. */
export function withMetricOnCore(mesh: Mesh, metric: Field, name: string): Mesh {
  const count = metric.values.length / metric.components;
  const nodesOfCore = count < nodeCount(mesh) ? new Uint32Array(count).map((_, v) => v) : null;
  const whole = spreadOverInput(metric, nodesOfCore, mesh);
  return { ...mesh, fields: { ...mesh.fields, [name]: whole } };
}
