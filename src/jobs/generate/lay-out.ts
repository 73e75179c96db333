import { addSimplex } from '../../cpu/editing.js';
import { Topology } from '../../cpu/topology.js';
import { STRIDE, Vertices } from '../../cpu/vertices.js';
import { WorkMesh } from '../../cpu/work-mesh.js';
import { entityAt, patchVertex } from '../../kernel/surrogate/patches.js';
import { copy } from '../../math/vector.js';
import { ContactFinder } from './imprint/contacts.js';
import { imprint, type Imprint } from './imprint/imprint.js';
import type { Model } from './model.js';

const UNIT_FACTOR = Float64Array.of(1, 0, 1, 0, 0, 1);

/**
 * The first surface mesh: the model's patches, straightened. Where a part touches an earlier one
 * they share their elements. The kept boundary's vertices are pinned.
 */
export function layOut(model: Model): WorkMesh {
  const { patches, parts } = model;
  const { points, corners } = patches.network;
  const vertices = new Vertices();
  vertices.reserve((vertices.count = points.length / 3));
  for (let v = 0; v < vertices.count; v++) {
    copy(points, 3 * v, vertices.records, STRIDE * v);
    vertices.setFactor(v, UNIT_FACTOR);
  }
  vertices.freedom.fill(2);
  for (const corner of corners) vertices.freedom[corner] = 0;
  const topology = new Topology(3, patches.patchCount, vertices.arena);
  topology.reserveVertices(vertices.capacity);
  const boundary = parts.findIndex(({ role }) => role === 'keptBoundary');
  const from = parts[boundary]?.firstVertex;
  const to = parts[boundary + 1]?.firstVertex ?? vertices.count;
  const pinned = new Uint32Array(boundary < 0 ? 0 : to - from).map((_, i) => from + i);
  const surface = new WorkMesh('surface', topology, vertices, patches, pinned);

  parts.forEach(({ role, patchIds }, i) => {
    const simplices = imprintsOf(model, patchIds);
    const hosts =
      role === 'farfield' ? [] : parts.slice(0, i).flatMap(({ patchIds }) => [...patchIds]);
    const contacts = hosts.length > 0 && new ContactFinder(surface, hosts, model.firstOwnPatch);
    const rest = contacts ? imprint(surface, simplices, contacts) : simplices;
    for (const piece of rest)
      addImprint(surface, piece, entityAt(patches, patches.entityOfPatch[piece.patch]).tag);
    for (let v = 0; v < vertices.count; v++)
      vertices.freedom[v] = Math.min(vertices.freedom[v], freedomOf(surface, v));
  });
  return surface;
}

export function imprintsOf({ patches, bits }: Model, patchIds: Int32Array): Imprint[] {
  return Array.from(patchIds, (patch) => {
    const own = patch < patches.triangleCount ? [0, 1, 2] : [0, 1];
    return { corners: own.map((k) => patchVertex(patches, patch, k)), patch, bits: bits[patch] };
  });
}

export function addImprint(surface: WorkMesh, piece: Imprint, tag: number): void {
  const { topology } = surface;
  const simplex = addSimplex(surface, piece.corners);
  topology.tags[simplex] = tag;
  topology.roles[simplex] = piece.bits;
  topology.patchIds[simplex] = piece.patch;
}

/** A corner is wherever the curves do not simply pass through. */
function freedomOf({ topology, patches }: WorkMesh, vertex: number): number {
  const edges = topology.ballOf(vertex).filter((simplex) => !topology.isCell(simplex));
  const [one, other] = edges.map((edge) => patches.entityOfPatch[topology.patchIds[edge]]);
  return edges.length === 0 ? 2 : Number(edges.length === 2 && one === other);
}
