import type { WorkMesh } from '../cpu/work-mesh.js';
import { joinLayers } from '../mesh/layers.js';
import { nodeCount, type Field, type Mesh } from '../mesh/mesh.js';
import { simplicesOf } from '../mesh/simplices.js';
import { spreadOverInput } from '../metric/spread.js';
import type { WallMap } from './deform/wall-map.js';
import type { Prepared } from './prepare.js';
import { transferFields } from './transfer/node-values.js';
import { wallsOf } from './transfer/wall-values.js';
import { metricOf, unload } from './unload.js';

/** The mesh as it stands, without its fields. */
export function snapshotOf(work: WorkMesh, { mesh, layers }: Prepared): Mesh {
  const core = unload(work, mesh);
  return layers ? joinLayers(core, layers) : core;
}

/** Of a renumbered work mesh: with the input's fields and layers. */
export function resultOf(work: WorkMesh, prepared: Prepared, wallMap: WallMap): Mesh {
  const { mesh: input, layers, background } = prepared;
  const core = unload(work, input);
  if (input.fields) {
    const destination = {
      mesh: simplicesOf(core),
      homes: work.vertices.homes,
      walls: wallsOf(work, wallMap),
    };
    core.fields = transferFields(input.fields, background.mesh, background.neighbours, destination);
  }
  const mesh = layers ? joinLayers(core, layers) : core;
  if (mesh.periodic) mesh.periodic = mesh.periodic.filter((pairs) => pairs.length > 0);
  return mesh;
}

/** The work mesh's vertices are the first nodes of `mesh`. */
export function withMetric(mesh: Mesh, work: WorkMesh, metricName?: string): Mesh {
  return metricName === undefined ? mesh : withMetricOnCore(mesh, metricOf(work), metricName);
}

/** For a metric on the first nodes of a mesh. */
export function withMetricOnCore(mesh: Mesh, metric: Field, name: string): Mesh {
  const count = metric.values.length / metric.components;
  const nodesOfCore = count < nodeCount(mesh) ? new Uint32Array(count).map((_, v) => v) : null;
  return {
    ...mesh,
    fields: { ...mesh.fields, [name]: spreadOverInput(metric, nodesOfCore, mesh) },
  };
}
