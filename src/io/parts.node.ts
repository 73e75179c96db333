import { basename } from 'node:path';
import { flagged, requiredFlags, selectElements, sharpFlags } from '../mesh/blocks.js';
import { nodeCount, type ElementBlock, type Field, type Mesh } from '../mesh/mesh.js';
import type { MeshInParts } from '../mesh/mesh-in-parts.js';
import { replaceFiles, type WrittenFiles } from './disk.node.js';
import type { Layout } from './format.js';
import { MESH_FORMATS } from './formats.js';
import { NUMBER_ARRAY } from './vtk-grid/grid.js';
import { encode } from './write.js';

export function asOnePart(mesh: Mesh): MeshInParts {
  const global = new Uint32Array(nodeCount(mesh)).map((_, node) => node);
  return {
    count: 1,
    vertices: global.length,
    cells: 0,
    tagNames: mesh.tagNames,
    read: async () => ({ mesh, global, own: global }),
  };
}

/** Writes a `.pvtu`, and a `.vtu` for each part. */
export async function writeIndexed(
  path: string,
  divided: MeshInParts,
  options: Layout & { signal?: AbortSignal },
): Promise<WrittenFiles> {
  const { count, points, tagNames } = divided;
  const notes = new Set<string>();
  const partAt = async (part: number): Promise<Mesh> => {
    const { mesh, global, own } = await divided.read(part);
    // Every part lists the marks, or a reader would drop them.
    const elements = mesh.elements.map((block): ElementBlock => ({
      required: new Uint8Array(block.tags.length),
      sharp: sharpFlags(block),
      ...block,
    }));
    if (points) {
      const places = points.nodes.map((node) => node - global[own[0]]);
      const held = selectElements(
        { ...points, nodes: places },
        flagged(Uint8Array.from(places, (place) => +(place < own.length))),
      );
      elements.unshift({
        required: requiredFlags(held),
        sharp: sharpFlags(held),
        ...held,
        nodes: held.nodes.map((place) => own[place]),
      });
    }
    const values = Float64Array.from(global);
    const numbers: Field = { at: 'nodes', kind: 'scalar', components: 1, values };
    return { ...mesh, elements, tagNames, fields: { ...mesh.fields, [NUMBER_ARRAY]: numbers } };
  };
  async function* chunksOf(part: number): AsyncIterable<Uint8Array> {
    const layout = { ...options, format: 'vtu', gzip: false } as const;
    const encoded = await encode(MESH_FORMATS, await partAt(part), layout);
    for (const note of encoded.notes) notes.add(note);
    yield* encoded.chunks;
  }
  const parts = Array.from({ length: count }, (_, part) => ({
    path: `${path.slice(0, -'.pvtu'.length)}_${part}.vtu`,
    chunks: chunksOf(part),
  }));
  const { writeIndex } = await import('./vtu/pvtu.js');
  const sources = parts.map((part) => basename(part.path));
  const index = writeIndex(await partAt(0), sources);
  // The index is renamed last, so it never names a part that is missing.
  await replaceFiles([...parts, { path, chunks: [index] }], options.signal);
  return { paths: [path, ...parts.map((part) => part.path)], notes: [...notes] };
}
