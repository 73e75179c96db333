import { concatenate, mergeBlocks, selectNodes } from './blocks.js';
import { DIMENSION_OF_TYPE, type ElementBlock, type Mesh } from './mesh.js';

/** Some cells of a mesh, with the other elements that lie on them but for points. */
export interface MeshPart {
  mesh: Mesh;
  /** Each node's number in the whole. */
  global: Uint32Array;
  /** The nodes that no earlier part has. Their numbers in the whole run on from those parts'. */
  own: Uint32Array;
}

/** A mesh that need not fit in memory. */
export interface MeshInParts {
  count: number;
  vertices: number;
  cells: number;
  points?: ElementBlock;
  tagNames?: Mesh['tagNames'];
  periodic?: Mesh['periodic'];
  read(part: number): Promise<MeshPart>;
}

/** A part as a stretch of the whole: its own nodes only, and elements by the whole's numbers. */
export function stretchOf({ mesh, global, own }: MeshPart): Mesh {
  return selectNodes(mesh, own, global);
}

/** With one block of each type, the lowest dimension first. */
export function mergedInOrder(mesh: Mesh): Mesh {
  const elements = mesh.elements.toSorted(
    (one, other) => DIMENSION_OF_TYPE[one.type] - DIMENSION_OF_TYPE[other.type],
  );
  return mergeBlocks({ ...mesh, elements });
}

export async function gather(divided: MeshInParts): Promise<Mesh> {
  const { count, points, tagNames, periodic, read } = divided;
  const stretches: Mesh[] = [];
  for (let part = 0; part < count; part++) stretches.push(stretchOf(await read(part)));
  const [{ dimension, fields }] = stretches;
  const joined = Object.entries(fields ?? {}).map(([name, field]) => [
    name,
    { ...field, values: concatenate(stretches.map((stretch) => stretch.fields![name].values)) },
  ]);
  return mergedInOrder({
    dimension,
    coordinates: concatenate(stretches.map(({ coordinates }) => coordinates)),
    elements: [...(points ? [points] : []), ...stretches.flatMap(({ elements }) => elements)],
    ...(fields && { fields: Object.fromEntries(joined) }),
    ...(tagNames && { tagNames }),
    ...(periodic && { periodic }),
  });
}
