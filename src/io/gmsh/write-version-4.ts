import { emptyBox, growBox } from '../../math/bounds.js';
import { nodeCount, type Mesh } from '../../mesh/mesh.js';
import { pointsInSpace } from '../../mesh/simplices.js';
import { placesByKey } from '../tables.js';
import type { GmshWriter } from './gmsh-writer.js';
import type { Entity, GmshModel } from './model.js';

/** Writes the entities, nodes and elements, and returns the order in which it has listed these. */
export function writeVersion4(out: GmshWriter, mesh: Mesh, model: GmshModel): Uint32Array {
  const { entities } = model;
  if (entities.length) writeEntities(out, entities, boxesOf(mesh, model));
  writeNodes(out, mesh, entities);
  // meshio takes a binary view's values only if the elements are listed in the order of their numbers.
  const hasCellFields = Object.values(mesh.fields ?? {}).some(({ at }) => at === 'cells');
  return writeElements(out, model, out.isBinary && hasCellFields ? runsOfKeys : placesByKey);
}

/** For each entity, the least three coordinates and then the greatest. */
function boxesOf(mesh: Mesh, { entities, blocks }: GmshModel): Float64Array {
  const points = pointsInSpace(mesh);
  const boxes = new Float64Array(6 * entities.length);
  entities.forEach(({ group }, place) => group === null || emptyBox(boxes, 6 * place));
  for (const { block, kind, entityOfElement } of blocks) {
    const { nodes } = block;
    for (let element = 0, at = 0; at < nodes.length; element++) {
      const box = 6 * entityOfElement[element];
      for (const end = at + kind.size; at < end; at++) growBox(boxes, box, points, 3 * nodes[at]);
    }
  }
  return boxes;
}

function writeEntities(out: GmshWriter, entities: Entity[], boxes: Float64Array): void {
  const places = placesByKey(Int32Array.from(entities, ({ dimension }) => dimension));
  const byDimension = [0, 1, 2, 3].map((dimension) => [...(places.get(dimension) ?? [])]);
  out.section('Entities', [], () => {
    out.integers(...byDimension.map(({ length }) => length));
    for (const place of byDimension.flat()) {
      const { dimension, tag, group } = entities[place];
      out.word(tag);
      for (let k = 0; k < (dimension ? 6 : 3); k++) out.real(boxes[6 * place + k]);
      // The physical groups, and then no bounding entities.
      out.integer(group === null ? 0 : 1, !dimension && group === null);
      if (group !== null) out.word(group, !dimension);
      if (dimension) out.integer(0, true);
    }
  });
}

/** All in one block, so that every reader keeps their order, as a solution file may need. */
function writeNodes(out: GmshWriter, mesh: Mesh, entities: Entity[]): void {
  const count = nodeCount(mesh);
  const owner = entities.reduce(
    (best, entity) => (entity.dimension > best.dimension ? entity : best),
    entities[0] ?? { dimension: 3, tag: 1 },
  );
  out.section('Nodes', [], () => {
    out.integers(1, count, 1, count);
    for (const word of [owner.dimension, owner.tag, 0]) out.word(word);
    out.integers(count);
    for (let node = 0; node < count; node++) out.integer(node + 1, true);
    for (let node = 0; node < count; node++) out.point(mesh.coordinates, mesh.dimension, node);
  });
}

/** Each stretch of equal keys, with its places. */
function* runsOfKeys(keys: Int32Array): Iterable<[number, Uint32Array]> {
  const places = new Uint32Array(keys.length).map((_, place) => place);
  for (let first = 0, end = 1; end <= keys.length; end++) {
    if (keys[end] === keys[first]) continue;
    yield [keys[first], places.subarray(first, end)];
    first = end;
  }
}

/** Elements are listed by entity, but numbered in the mesh's order, which reading restores. */
function writeElements(
  out: GmshWriter,
  { entities, blocks, elementCount }: GmshModel,
  group: (keys: Int32Array) => Iterable<[number, Uint32Array]>,
): Uint32Array {
  const runs = blocks.flatMap((placed) =>
    Array.from(group(placed.entityOfElement), ([place, elements]) => ({
      placed,
      entity: entities[place],
      elements,
    })),
  );
  const listing = new Uint32Array(elementCount);
  let row = 0;
  out.section('Elements', [], () => {
    out.integers(runs.length, elementCount, 1, elementCount);
    for (const { placed, entity, elements } of runs) {
      for (const word of [entity.dimension, entity.tag, placed.kind.code]) out.word(word);
      out.integers(elements.length);
      for (let k = 0; k < elements.length; k++) {
        listing[row++] = placed.offset + elements[k];
        out.integer(placed.offset + elements[k] + 1);
        out.nodesOf(placed, elements[k]);
      }
    }
  });
  return listing;
}
