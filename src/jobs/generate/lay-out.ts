import { Topology } from '../../cpu/topology.js';
import { STRIDE, Vertices } from '../../cpu/vertices.js';
import { WorkMesh } from '../../cpu/work-mesh.js';
import { chartVertex, entityAt } from '../../kernel/surrogate/patches.js';
import { copy } from '../../math/vector.js';
import { ContactFinder } from './imprint/contacts.js';
import { imprint } from './imprint/imprint.js';
import type { Model } from './model.js';

const UNIT_FACTOR = Float64Array.of(1, 0, 1, 0, 0, 1);

/**
 * The first surface mesh: the model's charts, straightened. Where a part touches an earlier one
 * they share their elements. The skin's vertices are pinned.
 */
export function layOut(model: Model): WorkMesh {
  const { atlas, parts, bits } = model;
  const { points, corners } = atlas.network;
  const vertices = new Vertices();
  vertices.reserve((vertices.count = points.length / 3));
  for (let v = 0; v < vertices.count; v++) {
    copy(points, 3 * v, vertices.records, STRIDE * v);
    vertices.setFactor(v, UNIT_FACTOR);
  }
  vertices.freedom.fill(2);
  for (const corner of corners) vertices.freedom[corner] = 0;
  const topology = new Topology(3, atlas.chartCount);
  topology.reserveVertices(vertices.capacity);
  const skin = parts.findIndex(({ role }) => role === 'skin');
  const [from, to = vertices.count] = [parts[skin]?.firstVertex, parts[skin + 1]?.firstVertex];
  const pinned = new Uint32Array(skin < 0 ? 0 : to - from).map((_, i) => from + i);
  const surface = new WorkMesh('surface', topology, vertices, atlas, pinned);

  parts.forEach(({ role, charts }, i) => {
    const simplices = Array.from(charts, (chart) => ({
      corners: Array.from({ length: chart < atlas.patchCount ? 3 : 2 }, (_, k) =>
        chartVertex(atlas, chart, k),
      ),
      chart,
      bits: bits[chart],
    }));
    const hosts = role === 'farfield' ? [] : parts.slice(0, i).flatMap(({ charts }) => [...charts]);
    const rest =
      hosts.length > 0
        ? imprint(surface, simplices, new ContactFinder(surface, hosts, model.firstOwnPatch))
        : simplices;
    for (const { corners, chart, bits } of rest) {
      const simplex = topology.add(corners);
      topology.tags[simplex] = entityAt(atlas, atlas.entityOfChart[chart]).tag;
      topology.roles[simplex] = bits;
      topology.charts[simplex] = chart;
    }
    for (let v = 0; v < vertices.count; v++)
      vertices.freedom[v] = Math.min(vertices.freedom[v], freedomOf(surface, v));
  });
  return surface;
}

/** A corner is wherever the curves do not simply pass through. */
function freedomOf({ topology, atlas }: WorkMesh, vertex: number): number {
  const edges = topology.ballOf(vertex).filter((simplex) => !topology.isCell(simplex));
  const [one, other] = edges.map((edge) => atlas.entityOfChart[topology.charts[edge]]);
  return edges.length === 0 ? 2 : Number(edges.length === 2 && one === other);
}
