import { nodeCount, type Mesh } from '../../mesh/mesh.js';
import type { GmshWriter } from './gmsh-writer.js';
import type { GmshModel } from './model.js';

/** The physical group and the entity. */
const TAGS = 2;

/** Writes the nodes and the elements, and returns the order in which it has listed the elements. */
export function writeVersion2(out: GmshWriter, mesh: Mesh, model: GmshModel): Uint32Array {
  const count = nodeCount(mesh);
  out.section('Nodes', [count], () => {
    for (let node = 0; node < count; node++) {
      out.integer(node + 1);
      out.point(mesh.coordinates, mesh.dimension, node);
    }
  });
  out.section('Elements', [model.elementCount], () => {
    for (const placed of model.blocks) {
      const { kind, entityOfElement, offset } = placed;
      if (out.binary) out.integers(kind.code, entityOfElement.length, TAGS);
      for (let element = 0; element < entityOfElement.length; element++) {
        const { tag } = model.entities[entityOfElement[element]];
        out.integer(offset + element + 1);
        if (!out.binary) {
          out.integer(kind.code);
          out.integer(TAGS);
        }
        out.integer(placed.block.tags[element]);
        out.integer(tag);
        out.nodesOf(placed, element);
      }
    }
  });
  return new Uint32Array(model.elementCount).map((_, element) => element);
}
